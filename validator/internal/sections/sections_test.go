package sections

import (
	"slices"
	"testing"
)

func TestAll(t *testing.T) {
	for text, want := range map[string][]string{
		"":                                 nil,
		"a comment alone\n":                nil,
		"== first\nbody":                   {"first", "body"},
		"# note\n== a: b\n x\n\n== c\ny\n": {"a: b", " x\n", "c", "y\n"},
		"== empty\n== last":                {"empty", "", "last", ""},
		"== a\nx == y\n==z":                {"a", "x == y\n==z"},
	} {
		var got []string
		for heading, body := range All(text) {
			got = append(got, heading, body)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}
