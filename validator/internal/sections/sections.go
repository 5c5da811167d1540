// Package sections reads the files in which a line "== heading" starts each case. See docs/formats.md.
package sections

import (
	"iter"
	"strings"
)

// All yields each heading, with the text below it up to the line end before the next heading. What comes before
// the first heading is a comment.
func All(text string) iter.Seq2[string, string] {
	return func(yield func(heading, body string) bool) {
		for _, section := range strings.Split("\n"+text, "\n== ")[1:] {
			if heading, body, _ := strings.Cut(section, "\n"); !yield(heading, body) {
				return
			}
		}
	}
}
