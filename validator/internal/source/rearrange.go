package source

// These edits carry bytes of the document over as they are. Quoting a value again would respell its escapes,
// and would turn a shell's variable into plain text.

// Surround replaces the bytes of whole that lie before and after kept. Both are ranges of Value.
func (t Text) Surround(whole, kept Span, before, after string) (Edit, bool) {
	// Without its first bytes, the text takes an insertion as the start of what follows.
	head, headOK := t.From(whole.Start).Edit(0, kept.Start-whole.Start, before)
	tail, tailOK := t.Edit(kept.End, whole.End, after)
	document := t.documentAt(whole.Start)
	if !headOK || !tailOK || head.Span.End > tail.Span.Start || tail.Span.Start > len(document) {
		return Edit{}, false
	}
	return Edit{Span{head.Span.Start, tail.Span.End}, head.Text + document[head.Span.End:tail.Span.Start] + tail.Text}, true
}

// Swap exchanges the bytes of Value from start to middle with those from middle to end.
func (t Text) Swap(start, middle, end int) (Edit, bool) {
	first, firstOK := t.Edit(start, middle, "")
	second, secondOK := t.Edit(middle, end, "")
	a, b := first.Span, second.Span
	if !firstOK || !secondOK || a.End > b.Start {
		return Edit{}, false
	}
	if _, isOneQuoting := t.Edit(start, end, ""); !isOneQuoting {
		return Edit{}, false
	}
	document := t.documentAt(start)
	return Edit{Span{a.Start, b.End}, document[b.Start:b.End] + document[a.End:b.Start] + document[a.Start:a.End]}, true
}

// documentAt returns the document that a byte of Value came from.
func (t Text) documentAt(at int) string {
	l, at := t.layer, t.offset+at
	if l == nil {
		return ""
	}
	for l.pieces != nil {
		i := l.find(at, false)
		at, _ = l.lower(i, at, false)
		l = l.pieces[i].under
	}
	return l.value
}
