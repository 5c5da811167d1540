// Package jsontext writes JSON without reflection, which keeps encoding/json out of the WebAssembly file.
package jsontext

import (
	"strconv"
	"unicode/utf8"
)

// Writer appends JSON to Bytes and puts in the commas.
type Writer struct {
	Bytes []byte
	// Indent asks for one member a line, indented by two spaces.
	Indent bool

	depth    int
	started  bool // the open object or array has a member
	afterKey bool
}

func (w *Writer) separate() {
	if w.afterKey {
		w.afterKey = false
		return
	}
	if w.started {
		w.Bytes = append(w.Bytes, ',')
	}
	if w.Indent && w.depth > 0 {
		w.newLine()
	}
	w.started = true
}

func (w *Writer) newLine() {
	w.Bytes = append(w.Bytes, '\n')
	for range w.depth {
		w.Bytes = append(w.Bytes, "  "...)
	}
}

func (w *Writer) enclose(opening, closing byte, members func()) {
	w.separate()
	w.Bytes = append(w.Bytes, opening)
	w.depth++
	w.started = false
	members()
	w.depth--
	if w.Indent && w.started {
		w.newLine()
	}
	w.Bytes = append(w.Bytes, closing)
	w.started = true
}

// Object writes braces round whatever members writes.
func (w *Writer) Object(members func()) { w.enclose('{', '}', members) }

// Array writes brackets round whatever items writes.
func (w *Writer) Array(items func()) { w.enclose('[', ']', items) }

// Key names the next value. The name is the program's own, and needs no escapes.
func (w *Writer) Key(name string) *Writer {
	w.separate()
	w.Bytes = append(append(append(w.Bytes, '"'), name...), '"', ':')
	if w.Indent {
		w.Bytes = append(w.Bytes, ' ')
	}
	w.afterKey = true
	return w
}

// Raw writes text that is JSON already.
func (w *Writer) Raw(text string) {
	w.separate()
	w.Bytes = append(w.Bytes, text...)
}

// Int writes a number.
func (w *Writer) Int(n int) {
	w.separate()
	w.Bytes = strconv.AppendInt(w.Bytes, int64(n), 10)
}

// Bool writes true or false.
func (w *Writer) Bool(b bool) { w.Raw(strconv.FormatBool(b)) }

// String writes a string.
func (w *Writer) String(s string) {
	w.separate()
	w.Bytes = AppendString(w.Bytes, s)
}

// StringOrNull writes null for the empty string.
func (w *Writer) StringOrNull(s string) {
	if s == "" {
		w.Raw("null")
		return
	}
	w.String(s)
}

// Optional writes a member unless its value is empty.
func (w *Writer) Optional(name, value string) {
	if value != "" {
		w.Key(name).String(value)
	}
}

// Strings writes an array of strings.
func (w *Writer) Strings(items ...string) {
	w.Array(func() {
		for _, item := range items {
			w.String(item)
		}
	})
}

// Objects writes an array with an object for each item.
func Objects[T any](w *Writer, items []T, members func(*T)) {
	w.Array(func() {
		for i := range items {
			w.Object(func() { members(&items[i]) })
		}
	})
}

// isControl is true of what could drive a terminal, break a line or turn text round.
func isControl(r rune) bool {
	return r < ' ' || r >= 0x7F && r <= 0x9F || r == 0x61C || r == 0x200E || r == 0x200F || r >= 0x2028 && r <= 0x202E || r >= 0x2066 && r <= 0x2069
}

// AppendString appends s in quotes, with every control escaped. Bytes that are not UTF-8 become U+FFFD.
func AppendString(b []byte, s string) []byte {
	const hex = "0123456789abcdef"
	b = append(b, '"')
	from := 0
	for i := 0; i < len(s); i++ {
		c := s[i]
		if c >= ' ' && c != '"' && c != '\\' && c < 0x7F {
			continue
		}
		r, size := utf8.DecodeRuneInString(s[i:])
		at := i
		if i += size - 1; size > 1 && !isControl(r) {
			continue
		}
		b = append(b, s[from:at]...)
		from = i + 1
		switch {
		case c == '\n':
			b = append(b, '\\', 'n')
		case isControl(r):
			b = append(b, '\\', 'u', hex[r>>12], hex[r>>8&15], hex[r>>4&15], hex[r&15])
		case c < utf8.RuneSelf:
			b = append(b, '\\', c)
		default:
			b = append(b, "\uFFFD"...)
		}
	}
	return append(append(b, s[from:]...), '"')
}
