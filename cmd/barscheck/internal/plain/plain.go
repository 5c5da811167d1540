// Package plain keeps someone else's text from driving a terminal, breaking a line or turning text round.
package plain

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"unicode"
)

// isControl is true of C0 and C1 controls, line and paragraph separators, and the marks that set a direction.
func isControl(c rune) bool {
	return unicode.IsControl(c) || unicode.In(c, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// Escape writes each control but a line feed or a tab as \uXXXX. JSON stays JSON, with the same meaning.
func Escape(text string) string {
	var out strings.Builder
	for _, c := range text {
		if c != '\n' && c != '\t' && isControl(c) {
			fmt.Fprintf(&out, `\u%04x`, c)
		} else {
			out.WriteRune(c)
		}
	}
	return out.String()
}

// WriteJSON writes a value as indented JSON, with the controls that JSON allows escaped too.
func WriteJSON(w io.Writer, value any) error {
	text, err := json.MarshalIndent(value, "", "  ")
	if err == nil {
		_, err = fmt.Fprintln(w, Escape(string(text)))
	}
	return err
}

// Line is Escape for text that must stay on one line. A tab or a line end becomes a space.
func Line(text string) string { return Escape(blanks.Replace(text)) }

var blanks = strings.NewReplacer("\t", " ", "\n", " ", "\r", " ")
