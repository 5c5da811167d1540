package paste

import (
	"slices"
	"strings"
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
	quoting      quoting
	verbatim     bool // byte for byte; otherwise an escape, which cannot be split
}

func documentText(s string) Text { return Text{Value: s, layer: &layer{value: s}} }

func implied(value string, at int) Text { return Text{Value: value, offset: at} }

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
			if q.under != p.under || q.quoting == fixed {
				return Edit{}, false
			}
		}
		from, fromOK := l.lower(first, start, false)
		to, toOK := l.lower(last, end, true)
		if !fromOK || !toOK || to < from || l.pieces[last].quoting != p.quoting {
			return Edit{}, false
		}
		if p.quoting == margined && to > int(l.pieces[last].from) && isLineEnd(p.under.value[to-1]) {
			// The next line's margin would be left in the middle of a line.
			return Edit{}, false
		}
		if at := int(l.pieces[last].from); (p.quoting == cmdBare || p.quoting == cmdQuoted) && to > at && p.under.value[at] == '"' {
			// After this quote, cmd is in its other state.
			if from < to {
				return Edit{}, false
			}
			p.quoting = cmdBare + cmdQuoted - p.quoting
		}
		var ok bool
		if replacement, ok = p.quoting.write(replacement, p.under.value[:from], p.under.value[:p.from]); !ok {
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
	i, _ := slices.BinarySearchFunc(l.pieces, at, func(p piece, at int) int { return int(p.at) - at })
	return max(i-1, 0)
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

func (t Text) whole() Span { return t.Span(0, len(t.Value)) }

func (t Text) slice(start, end int) Text {
	if t.layer == nil {
		return implied(t.Value[start:end], t.offset)
	}
	return Text{t.Value[start:end], t.offset + start, t.layer}
}

func (t Text) from(start int) Text { return t.slice(start, len(t.Value)) }

// trim drops white space, seen and unseen, from both ends.
func (t Text) trim() Text {
	t = t.from(skipSpace(t.Value, 0))
	return t.slice(0, len(strings.TrimRightFunc(t.Value, isSpace)))
}

// cut splits the text round the first separator.
func (t Text) cut(separator string) (before, after Text, found bool) {
	i := strings.Index(t.Value, separator)
	if i < 0 {
		return t, t.from(len(t.Value)), false
	}
	return t.slice(0, i), t.from(i + len(separator)), true
}

// A builder makes a new Text out of parts of others.
type builder struct {
	value  strings.Builder
	pieces []piece
	empty  Text // the place of the result if nothing is added
	inside quoting
}

// copy adds a text as it is.
func (b *builder) copy(t Text, q quoting) { b.add(t.Value, t, q, true) }

// put adds the value that an escape or a variable stands for.
func (b *builder) put(value string, source Text, q quoting) { b.add(value, source, q, false) }

// join adds a value that is not in the document, at the end of a text.
func (b *builder) join(value string, after Text) {
	b.put(value, after.from(len(after.Value)), fixed)
}

func (b *builder) add(value string, source Text, q quoting, verbatim bool) {
	if source.layer == nil {
		// An implied value has a place in the document but no bytes there.
		source, q, verbatim = Text{offset: source.offset, layer: &layer{}}, fixed, false
	}
	if value == "" {
		b.empty, b.inside = source, q
		return
	}
	p := piece{source.layer, int32(b.value.Len()), int32(source.offset), int32(source.offset + len(source.Value)), q, verbatim}
	b.value.WriteString(value)
	if n := len(b.pieces); n > 0 && verbatim && q != margined {
		if last := &b.pieces[n-1]; last.verbatim && last.under == p.under && last.to == p.from && last.quoting == q {
			last.to = p.to
			return
		}
	}
	b.pieces = append(b.pieces, p)
}

func (b *builder) text() Text {
	if b.pieces == nil {
		if b.empty.layer == nil {
			return Text{}
		}
		at := int32(b.empty.offset)
		b.pieces = []piece{{b.empty.layer, 0, at, at, b.inside, true}}
	}
	value := b.value.String()
	return Text{Value: value, layer: &layer{value, b.pieces}}
}
