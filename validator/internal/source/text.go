// Package source holds text that knows its place in a document, through any number of layers of quoting.
// That is how a finding gets its line, and a fix its edit.
package source

import (
	"sort"
	"strings"

	"barscheck/validator/internal/scan"
)

// Text is a string that was read from the document and knows where each of its bytes came from.
// The zero Text is empty and has no place.
type Text struct {
	Value string

	// offset is where Value starts in layer.value. Without a layer, it is the place in the document
	// at which the value is implied.
	offset int
	layer  *layer
}

// A layer is the document, or a string made from other layers by undoing one kind of quoting.
type layer struct {
	value  string
	pieces []piece // nil for the document
}

// A piece says that a layer's bytes, from at to the next piece, stand for under.value[from:to].
type piece struct {
	under        *layer
	at, from, to int32
	quoting      Quoting
	verbatim     bool // byte for byte; otherwise an escape, which cannot be split
}

// Document returns the text from which all others are made.
func Document(s string) Text { return Text{Value: s, layer: &layer{value: s}} }

// Implied returns a value that has a place in the document but no bytes there.
func Implied(value string, at int) Text { return Text{Value: value, offset: at} }

// Span maps a range of bytes in Value to the document. A range out of bounds is clipped.
func (t Text) Span(start, end int) Span {
	if t.layer == nil {
		return Span{t.offset, t.offset}
	}
	start = min(max(start, 0), len(t.Value))
	end = min(max(end, start), len(t.Value))
	if start == end {
		at := t.layer.locate(t.offset+start, start > 0 && start == len(t.Value))
		return Span{at, at}
	}
	from := t.layer.locate(t.offset+start, false)
	return Span{from, max(from, t.layer.locate(t.offset+end, true))}
}

// Edit returns the change to the document that replaces a range of bytes in Value, quoted as its
// surroundings need. It reports false when there is no such change.
func (t Text) Edit(start, end int, replacement string) (Edit, bool) {
	if t.layer == nil || start < 0 || end < start || end > len(t.Value) {
		return Edit{}, false
	}
	// An insertion joins the byte before it, unless that byte is not part of Value.
	after := start > 0
	l, start, end := t.layer, t.offset+start, t.offset+end
	for l.pieces != nil {
		first, last := l.find(start, after && start == end), l.find(end, after || start < end)
		p := l.pieces[first]
		for _, q := range l.pieces[first : last+1] {
			if q.under != p.under || q.quoting == Fixed {
				return Edit{}, false
			}
		}
		from, fromOK := l.lower(first, start, false)
		to, toOK := l.lower(last, end, true)
		if !fromOK || !toOK || to < from || l.pieces[last].quoting != p.quoting {
			return Edit{}, false
		}
		if p.quoting == Margined && to > int(l.pieces[last].from) && scan.IsLineEnd(p.under.value[to-1]) {
			// The next line's margin would be left in the middle of a line.
			return Edit{}, false
		}
		if at := int(l.pieces[last].from); (p.quoting == CmdBare || p.quoting == CmdQuoted) && to > at && p.under.value[at] == '"' {
			// After this quote, cmd is in its other state.
			if from < to {
				return Edit{}, false
			}
			p.quoting = CmdBare + CmdQuoted - p.quoting
		}
		var ok bool
		if replacement, ok = p.quoting.Write(replacement, p.under.value[:from], p.under.value[:p.from]); !ok {
			return Edit{}, false
		}
		l, start, end, after = p.under, from, to, from > int(p.from)
	}
	return Edit{Span{start, end}, replacement}, true
}

// find returns the piece that holds the byte at an offset, or the byte before it.
func (l *layer) find(at int, before bool) int {
	if !before {
		at++
	}
	return max(sort.Search(len(l.pieces), func(i int) bool { return int(l.pieces[i].at) >= at })-1, 0)
}

// lower maps an offset through one piece. Inside an escape, it rounds outwards and reports false.
func (l *layer) lower(i, at int, isEnd bool) (int, bool) {
	p, limit := l.pieces[i], len(l.value)
	if i+1 < len(l.pieces) {
		limit = int(l.pieces[i+1].at)
	}
	switch {
	case p.verbatim:
		return int(p.from) + at - int(p.at), true
	case at == int(p.at):
		return int(p.from), true
	case at == limit || isEnd:
		return int(p.to), at == limit
	}
	return int(p.from), false
}

func (l *layer) locate(at int, isEnd bool) int {
	for l.pieces != nil {
		i := l.find(at, isEnd)
		at, _ = l.lower(i, at, isEnd)
		l = l.pieces[i].under
	}
	return at
}

// IsImplied reports whether the text has no bytes in the document.
func (t Text) IsImplied() bool { return t.layer == nil }

// Whole returns the place of all of the text.
func (t Text) Whole() Span { return t.Span(0, len(t.Value)) }

func (t Text) Slice(start, end int) Text {
	if t.layer == nil {
		return Implied(t.Value[start:end], t.offset)
	}
	return Text{t.Value[start:end], t.offset + start, t.layer}
}

func (t Text) From(start int) Text { return t.Slice(start, len(t.Value)) }

// Trim drops white space, seen and unseen, from both ends.
func (t Text) Trim() Text {
	t = t.From(scan.SkipSpace(t.Value, 0))
	return t.Slice(0, len(strings.TrimRightFunc(t.Value, scan.IsSpace)))
}

// Cut splits the text round the first separator.
func (t Text) Cut(separator string) (before, after Text, found bool) {
	i := strings.Index(t.Value, separator)
	if i < 0 {
		return t, t.From(len(t.Value)), false
	}
	return t.Slice(0, i), t.From(i + len(separator)), true
}

// Span is a range of bytes in Document.Text.
type Span struct{ Start, End int }

// Edit replaces a span of the document with new text.
type Edit struct {
	Span Span
	Text string
}
