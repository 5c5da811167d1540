package source

import (
	"strings"

	"barscheck/validator/internal/scan"
)

// A Cursor is a place in a text.
type Cursor struct {
	Text
	Pos int
}

func (c *Cursor) Done() bool { return c.Pos >= len(c.Value) }

func (c *Cursor) Rest() string { return c.Value[c.Pos:] }

// Here returns the empty text at the cursor.
func (c *Cursor) Here() Text { return c.Slice(c.Pos, c.Pos) }

// Take returns the next n bytes and moves past them.
func (c *Cursor) Take(n int) Text {
	start := c.Pos
	c.Pos = min(c.Pos+n, len(c.Value))
	return c.Slice(start, c.Pos)
}

// TakeUntil returns what precedes the first of some bytes, or the rest, and moves past it.
func (c *Cursor) TakeUntil(stops string) Text {
	n := strings.IndexAny(c.Rest(), stops)
	if n < 0 {
		n = len(c.Rest())
	}
	return c.Take(n)
}

// Accept moves past the prefix, if it comes next.
func (c *Cursor) Accept(prefix string) bool {
	if !strings.HasPrefix(c.Rest(), prefix) {
		return false
	}
	c.Pos += len(prefix)
	return true
}

// PeekLine returns the rest of the line, trimmed, and the start of the next.
func (c *Cursor) PeekLine() (line Text, next int) {
	end := scan.LineEnd(c.Value, c.Pos)
	return c.Slice(c.Pos, end).Trim(), scan.NextLine(c.Value, end)
}

func (c *Cursor) TakeLine() (line Text) {
	line, c.Pos = c.PeekLine()
	return line
}

// Indent returns what precedes the cursor on its line, if that is only white space.
func (c *Cursor) Indent() string {
	before := c.Value[:c.Pos]
	return before[len(strings.TrimRightFunc(before, scan.IsBlank)):]
}

func (c *Cursor) AtLineStart() bool {
	start := c.Pos - len(c.Indent())
	return start == 0 || scan.IsLineEnd(c.Value[start-1])
}

// Newline returns the line end that the text uses at or after the cursor.
func (c *Cursor) Newline() string {
	end := scan.LineEnd(c.Value, c.Pos)
	if end == len(c.Value) {
		if end = strings.LastIndexAny(c.Value, "\r\n"); end < 0 {
			return "\n"
		}
		if strings.HasSuffix(c.Value[:end+1], "\r\n") {
			end--
		}
	}
	return c.Value[end:scan.NextLine(c.Value, end)]
}

// LongestGlance bounds the look at a line that decides what it starts, which keeps reading linear
// when one line holds many things.
const LongestGlance = 8 << 10

// Glance returns the rest of the line, or the start of it if it is long.
func (c *Cursor) Glance() Text {
	end := scan.LineEnd(c.Value[:min(len(c.Value), c.Pos+LongestGlance)], c.Pos)
	line := c.Slice(c.Pos, end)
	return line.Slice(0, len(strings.TrimRightFunc(line.Value, scan.IsSpace)))
}

// Window returns the next few lines, which are enough to hold the start of a resource.
func (c *Cursor) Window() string { return c.Value[c.Pos:min(len(c.Value), c.Pos+512)] }
