// Package mend rewrites a paste: it applies the safe fixes, and converts or indents the bodies. Whatever it does
// not set out to change stays as it was pasted.
package mend

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"barscheck/validator/paste"
)

// A draft is the user's bytes, and what is read from them.
type draft struct {
	*paste.Document
	raw          string
	environments []string
}

func read(raw string, environments []string) (*draft, error) {
	d, err := paste.ReadWith(raw, environments...)
	return &draft{d, raw, environments}, err
}

func (d *draft) refuse(offset int, message string) error {
	line, column := d.Position(offset)
	return &paste.Error{Line: line, Column: column, Message: message}
}

// change applies edits that do not overlap, and makes each Content-Length follow its body. It gives nil if the
// result is no longer read as the same messages.
func (d *draft) change(edits []paste.Edit) *draft {
	// In a capture, only the length says where a body ends. So it is estimated before the text is read again.
	all := slices.Clone(edits)
	for _, m := range d.Messages {
		body, growth := m.Body.Span(0, len(m.Body.Value)), 0
		for _, e := range edits {
			if e.Span.Start >= body.Start && e.Span.End <= body.End {
				growth += len(e.Text) - (e.Span.End - e.Span.Start)
			}
		}
		if size, ok := declaredLength(m); ok && growth != 0 {
			all = withLength(all, m, max(0, size+growth))
		}
	}
	next := d.apply(all)
	if next == nil {
		return nil
	}
	var lengths []paste.Edit
	for i, m := range next.Messages {
		if size, ok := declaredLength(m); ok && m.Body.Value != d.Messages[i].Body.Value {
			if right := d.lengthOf(m.Body.Value, d.Messages[i]); right != size {
				lengths = withLength(lengths, m, right)
			}
		}
	}
	if lengths == nil {
		return next
	}
	return next.apply(lengths)
}

func (d *draft) apply(edits []paste.Edit) *draft {
	slices.SortFunc(edits, func(a, b paste.Edit) int { return a.Span.Start - b.Span.Start })
	var out strings.Builder
	at := 0
	for _, e := range edits {
		e, ok := d.Original(e)
		if !ok || e.Span.Start < at {
			return nil
		}
		out.WriteString(d.raw[at:e.Span.Start])
		out.WriteString(e.Text)
		at = e.Span.End
	}
	out.WriteString(d.raw[at:])
	next, err := read(out.String(), d.environments)
	if err != nil || len(next.Messages) != len(d.Messages) {
		return nil
	}
	return next
}

// declaredLength is false when the length is not that of the body as it is shown.
func declaredLength(m *paste.Message) (int, bool) {
	h, coding := m.Header("Content-Length"), m.Header("Content-Encoding")
	if h == nil || h.AddedBy != "" || coding != nil && !strings.EqualFold(coding.Value, "identity") {
		return 0, false
	}
	size, err := strconv.Atoi(h.Value)
	return size, err == nil
}

func withLength(edits []paste.Edit, m *paste.Message, size int) []paste.Edit {
	if e, ok := m.SetHeader("Content-Length", strconv.Itoa(size)); ok {
		return append(edits, e)
	}
	return edits
}

// lengthOf counts the bytes of a new body in the way that the old one was counted: with or without the line end
// after it, and in UTF-8 or in the file's Windows-1252. If the old count was wrong, it is the body alone.
func (d *draft) lengthOf(body string, old *paste.Message) int {
	declared, _ := declaredLength(old)
	after := d.Text[old.Body.Span(0, len(old.Body.Value)).End:]
	blank := len(after) - len(strings.TrimLeft(after, " \t\r\n"))
	count := func(s string) int { return len(s) }
	if pound, _ := d.Original(paste.Edit{Text: "£"}); len(pound.Text) == 1 && (declared < len(old.Body.Value) || declared > len(old.Body.Value)+blank) {
		count = utf8.RuneCountInString
	}
	if extra := declared - count(old.Body.Value); extra > 0 && extra <= blank && !strings.HasPrefix(after[extra-1:], "\r\n") {
		return count(body) + extra
	}
	return count(body)
}
