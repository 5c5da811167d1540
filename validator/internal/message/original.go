package message

import "barscheck/validator/internal/charset"

// NewDocument holds a text that was decoded from an encoding.
func NewDocument(text string, from charset.Encoding) *Document {
	d := &Document{Text: text, encoding: from}
	for at, length := 0, 0; from.Width > 0 && at <= len(text); at += stride {
		d.lengths = append(d.lengths, length)
		length += from.Length(text[at:min(at+stride, len(text))])
	}
	return d
}

// Original turns an edit of Text into one of the bytes that were read, whatever their encoding and byte-order mark.
// It reports false when that encoding lacks a character of the new text. The span holds even then.
func (d *Document) Original(e Edit) (_ Edit, ok bool) {
	e.Span = Span{Start: d.originalOffset(e.Span.Start), End: d.originalOffset(e.Span.End)}
	e.Text, ok = d.encoding.Encode(e.Text)
	return e, ok
}

func (d *Document) originalOffset(offset int) int {
	if offset = min(max(offset, 0), len(d.Text)); d.lengths != nil {
		offset = d.lengths[offset/stride] + d.encoding.Length(d.Text[offset-offset%stride:offset])
	}
	return d.encoding.Mark + offset
}
