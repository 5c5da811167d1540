package paste

import (
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"barscheck/validator/internal/lines"
)

// The limits of what Read accepts.
const (
	MaxMessage  = 10 << 20 // bytes in one message
	MaxPaste    = 32 << 20 // bytes in all
	MaxMessages = 500
)

// maxParts bounds the headers, options and arguments of a message, and the variables of a paste.
const maxParts = 1000

// maxLines bounds the lines of a log or a quotation, each of which costs memory to map.
const maxLines = 1_000_000

func tooManyLines(at Text) *Error {
	return refuse(at, "there are more than 1,000,000 lines in this log or quotation")
}

// Document is pasted text and the messages in it.
type Document struct {
	// Text is the decoded text, with its line ends untouched. Every Span indexes it.
	Text     string
	Messages []*Message

	indexed sync.Once
	lines   []int32 // where each line starts
	points  []int32 // how many code points precede each stride of bytes
}

// stride bounds the bytes that Position counts, however long the line is.
const stride = 1024

// Error says why a text cannot be read. Line and Column count from 1, and are 0 when the fault has no place.
type Error struct {
	Line, Column int
	Message      string

	offset int
	// unrelated is true when the text looks like no message at all, as against a faulty one.
	unrelated bool
}

// Error returns the message, after its line number.
func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Message
	}
	return "line " + strconv.Itoa(e.Line) + ": " + e.Message
}

// refuse makes an error at the start of a text. Read fills in the line and the column.
func refuse(at Text, message string) *Error {
	return &Error{Message: message, offset: at.whole().Start}
}

// Position returns the line and the column of an offset in Text. Both count from 1, columns in code points.
func (d *Document) Position(offset int) (line, column int) {
	d.indexed.Do(d.index)
	offset = min(max(offset, 0), len(d.Text))
	line, _ = slices.BinarySearch(d.lines, int32(offset+1))
	start := int(d.lines[line-1])
	if offset-start <= stride {
		return line, codePoints(d.Text[start:offset]) + 1
	}
	return line, d.pointsBefore(offset) - d.pointsBefore(start) + 1
}

// Line returns line n, counted from 1, without its line end. It is empty when there is no such line.
func (d *Document) Line(n int) string {
	d.indexed.Do(d.index)
	if n < 1 || n > len(d.lines) {
		return ""
	}
	if n == len(d.lines) {
		return d.Text[d.lines[n-1]:]
	}
	return strings.TrimRight(d.Text[d.lines[n-1]:d.lines[n]], "\r\n")
}

func (d *Document) index() {
	var longest int
	d.lines, longest = lines.Starts(d.Text)
	for at, count := 0, 0; longest >= stride && at <= len(d.Text); at += stride {
		d.points = append(d.points, int32(count))
		count += codePoints(d.Text[at:min(at+stride, len(d.Text))])
	}
}

func (d *Document) pointsBefore(offset int) int {
	return int(d.points[offset/stride]) + codePoints(d.Text[offset-offset%stride:offset])
}

func codePoints(s string) (n int) {
	for i := range len(s) {
		if utf8.RuneStart(s[i]) {
			n++
		}
	}
	return n
}
