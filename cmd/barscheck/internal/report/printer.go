package report

import (
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"barscheck/cmd/barscheck/internal/plain"
)

// A Style is a terminal's code for a colour or a weight.
type Style string

// The styles.
const (
	Bold   Style = "1"
	Dim    Style = "2"
	Red    Style = "1;31"
	Green  Style = "1;32"
	Yellow Style = "1;33"
	Blue   Style = "1;34"
)

const width = 100

// Printer writes wrapped text, in colour if asked to.
type Printer struct {
	io.Writer
	Colour bool
}

// Paint styles a text.
func (p Printer) Paint(style Style, text string) string {
	if !p.Colour {
		return text
	}
	return "\x1b[" + string(style) + "m" + text + "\x1b[0m"
}

// Wrap writes a text after a prefix, and indents its other lines to match.
func (p Printer) Wrap(prefix, text string) {
	line, indent := prefix, strings.Repeat(" ", utf8.RuneCountInString(prefix))
	for i, word := range strings.Split(Printable(text), " ") {
		switch {
		case i == 0:
			line += word
		case utf8.RuneCountInString(line+word) >= width:
			fmt.Fprintln(p, line)
			line = indent + word
		default:
			line += " " + word
		}
	}
	fmt.Fprintln(p, line)
}

// List writes a heading and its items, unless there are none.
func (p Printer) List(heading string, items []string) {
	if len(items) > 0 {
		fmt.Fprintf(p, "\n%s\n", p.Paint(Bold, heading))
	}
	for _, item := range items {
		p.Wrap("  - ", item)
	}
}

// Printable escapes each control character, so that someone else's text cannot drive the terminal.
func Printable(text string) string { return plain.Line(text) }
