package source

import "strings"

// A Builder makes a new Text out of parts of others.
type Builder struct {
	value  strings.Builder
	pieces []piece
	empty  Text // the place of the result if nothing is added
	inside Quoting
}

// Copy adds a text as it is.
func (b *Builder) Copy(t Text, q Quoting) { b.add(t.Value, t, q, true) }

// Put adds the value that an escape or a variable stands for.
func (b *Builder) Put(value string, source Text, q Quoting) { b.add(value, source, q, false) }

// Join adds a value that is not in the document, at the end of a text.
func (b *Builder) Join(value string, after Text) {
	b.Put(value, after.From(len(after.Value)), Fixed)
}

func (b *Builder) add(value string, source Text, q Quoting, verbatim bool) {
	if source.layer == nil {
		// An implied value has a place in the document but no bytes there.
		source, q, verbatim = Text{offset: source.offset, layer: &layer{}}, Fixed, false
	}
	if value == "" {
		b.empty, b.inside = source, q
		return
	}
	p := piece{source.layer, int32(b.value.Len()), int32(source.offset), int32(source.offset + len(source.Value)), q, verbatim}
	b.value.WriteString(value)
	if n := len(b.pieces); n > 0 && verbatim && q != Margined {
		if last := &b.pieces[n-1]; last.verbatim && last.under == p.under && last.to == p.from && last.quoting == q {
			last.to = p.to
			return
		}
	}
	b.pieces = append(b.pieces, p)
}

func (b *Builder) Text() Text {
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

// PieceCount is the number of parts that are mapped, each of which costs memory.
func (b *Builder) PieceCount() int { return len(b.pieces) }

// SoFar returns what has been added.
func (b *Builder) SoFar() string { return b.value.String() }
