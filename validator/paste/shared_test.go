package paste_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"barscheck/validator/paste"
)

const standard = "../../../shared/standard"

// Each acceptance case gives as many messages as it expects verdicts, and the reader assumes nothing about them.
func TestAcceptanceInputs(t *testing.T) {
	files, _ := filepath.Glob("../testdata/acceptance/*.jsonl")
	if len(files) == 0 {
		t.Fatal("there are no acceptance cases")
	}
	read := func(path string) string {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	for _, file := range files {
		for line := range strings.Lines(read(file)) {
			var c struct {
				Name, Input, File string
				Expect            []any
			}
			if err := json.Unmarshal([]byte(line), &c); err != nil {
				t.Fatal(err)
			}
			if c.File != "" {
				if _, err := os.Stat(standard); err != nil {
					continue
				}
				c.Input = read(filepath.Join(standard, c.File))
			}
			if len(c.Expect) == 0 {
				continue
			}
			d, err := paste.Read(c.Input)
			if err != nil || len(d.Messages) != len(c.Expect) {
				t.Errorf("%s: want %d messages, got:\n%s", c.Name, len(c.Expect), describe(c.Input))
				continue
			}
			// What a client prints or logs has lines around the message, and the reader is right to say so.
			if filepath.Base(file) == "clients.jsonl" {
				continue
			}
			for _, m := range d.Messages {
				if slices.ContainsFunc(m.Notes, func(n paste.Note) bool { return !n.Warning }) {
					t.Errorf("%s: got the notes %v", c.Name, m.Notes)
				}
			}
		}
	}
}
