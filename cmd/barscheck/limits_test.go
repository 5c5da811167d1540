//go:build linux

package main

import (
	"context"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// The caps are far above what is needed. They catch a blow-up, not a slow machine.
func TestTheLimitsHoldUnderACapOnMemoryAndTime(t *testing.T) {
	binary := filepath.Join(t.TempDir(), "barscheck")
	if out, err := exec.Command("go", "build", "-o", binary, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	message := expandRecipe(t, "from booking.new\nbare")
	for says, text := range map[string]string{
		"limit of 10 MB":              `{"id": "` + strings.Repeat("x", 11<<20) + `"}`,
		"limit of 32 MB":              strings.Repeat("x", 40<<20),
		"more than 100 levels":        strings.Repeat("[", 9<<20),
		"more than 1000000 elements":  "<a>" + strings.Repeat("<a/>", 2<<20) + "</a>",
		"more than 500 messages":      strings.Repeat("GET /metadata\n###\n", 1<<20),
		"1,000 headers or query":      "GET /Slot?" + strings.Repeat("a=1&", 1<<20),
		"has a DOCTYPE":               `<!DOCTYPE a [<!ENTITY a "&b;&b;"><!ENTITY b "&a;&a;">]><a>&a;</a>`,
		"more findings are not shown": strings.Replace(message, `"entry": [`, `"entry": [{"resource": {"resourceType": "MessageHeader"}},`+strings.Repeat(`{"resource":{"resourceType":"Slot","x":1}},`, 100_000), 1),
	} {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		command := exec.CommandContext(ctx, "sh", "-c", `ulimit -d 524288 && exec "$0" check`, binary)
		command.Stdin = strings.NewReader(text)
		out, err := command.CombinedOutput()
		if cancel(); err == nil || !strings.Contains(string(out), says) {
			t.Errorf("%s: %v\n%.300s", says, err, out)
		}
	}
}
