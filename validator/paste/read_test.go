package paste_test

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"barscheck/validator/paste"
)

var update = flag.Bool("update", false, "rewrite each .want file in testdata with the present reading")

// inputs returns the text of each case in testdata, by its path.
func inputs(t testing.TB, pattern string) map[string]string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join("testdata", pattern+".txt"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no cases match %s: %v", pattern, err)
	}
	texts := map[string]string{}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[path] = string(text)
	}
	return texts
}

// TestCases compares the reading of each NAME.txt with NAME.want. Only those in testdata/refused may be errors.
func TestCases(t *testing.T) {
	for path, text := range inputs(t, "*/*") {
		t.Run(filepath.ToSlash(path), func(t *testing.T) {
			got, wantPath := describe(text), strings.TrimSuffix(path, ".txt")+".want"
			if *update {
				if err := os.WriteFile(wantPath, []byte(got), 0o644); err != nil {
					t.Fatal(err)
				}
			}
			if want, err := os.ReadFile(wantPath); err != nil || got != string(want) {
				t.Errorf("got:\n%s\nwant:\n%s%v", got, want, err)
			}
			if strings.HasPrefix(got, "error") != (filepath.Base(filepath.Dir(path)) == "refused") {
				t.Errorf("only the cases in testdata/refused are errors, and all of them are. Got:\n%s", got)
			}
		})
	}
}

// describe writes out a reading, with the line and column of each part.
func describe(text string) string {
	d, err := paste.Read(text)
	if refusal := new(paste.Error); errors.As(err, &refusal) {
		return fmt.Sprintf("error %d:%d %s\n", refusal.Line, refusal.Column, refusal.Message)
	}
	var out strings.Builder
	write := func(at paste.Span, format string, args ...any) {
		line, column := d.Position(at.Start)
		fmt.Fprintf(&out, "%3d:%-3d %s\n", line, column, fmt.Sprintf(format, args...))
	}
	for _, m := range d.Messages {
		fmt.Fprintf(&out, "%s: %s%s%s\n", m.Kind, m.Form, when(m.HeadersUnknown, ", headers unknown"), when(m.BodyUnknown, ", body unknown"))
		for _, directive := range m.Directives {
			write(directive.Span, "@%s %q", directive.Name, directive.Value)
		}
		if m.Kind == paste.Request {
			write(m.Start, "%s %s%s", m.Method, m.Target.Value, when(m.Host != "", " at "+m.Host))
		} else {
			write(m.Start, "status %d", m.Status)
		}
		for _, h := range m.Headers {
			write(h.ValueSpan, "%s: %#q%s%s", h.Name, h.Value, when(h.Placeholder, " (placeholder)"), when(h.AddedBy != "", " (added by "+h.AddedBy+")"))
		}
		if m.Body.Value != "" {
			write(m.Body.Span(0, 1), "body %#q", m.Body.Value)
		}
		for _, note := range m.Notes {
			write(note.Span, "%s%s", when(note.Warning, "warning: ")+when(!note.Warning, "assumed: "), note.Text)
		}
	}
	return out.String()
}

func when(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}
