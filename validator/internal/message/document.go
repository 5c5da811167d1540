package message

import (
	"slices"
	"strings"
	"sync"

	"barscheck/validator/internal/charset"
	"barscheck/validator/internal/lines"
)

// Document is pasted text and the messages in it.
type Document struct {
	// Text is the decoded text, with its line ends untouched. Every Span indexes it.
	Text     string
	Messages []*Message

	encoding charset.Encoding
	lengths  []int // how many of the file's bytes precede each stride, unless it is UTF-8

	indexed, counted sync.Once
	lines            []int32 // where each line starts
	points           []int32 // how many code points precede each stride of bytes
}

// stride bounds the bytes that Position counts, however long the line is.
const stride = 1024

// Position returns the line and the column of an offset in Text. Both count from 1, columns in code points.
func (d *Document) Position(offset int) (line, column int) {
	d.indexed.Do(d.index)
	offset = min(max(offset, 0), len(d.Text))
	line, _ = slices.BinarySearch(d.lines, int32(offset+1))
	start := int(d.lines[line-1])
	if offset-start <= stride {
		return line, lines.CodePoints(d.Text[start:offset]) + 1
	}
	d.counted.Do(d.count)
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

func (d *Document) index() { d.lines = lines.Starts(d.Text) }

func (d *Document) count() {
	for at, count := 0, 0; at <= len(d.Text); at += stride {
		d.points = append(d.points, int32(count))
		count += lines.CodePoints(d.Text[at:min(at+stride, len(d.Text))])
	}
}

func (d *Document) pointsBefore(offset int) int {
	return int(d.points[offset/stride]) + lines.CodePoints(d.Text[offset-offset%stride:offset])
}
