package message

import "barscheck/validator/internal/source"

// Text is a string that was read from the document and knows where each of its bytes came from.
// The zero Text is empty and has no place. It is a type of its own to keep the readers' methods out of the public API.
type Text source.Text

// Span maps a range of bytes in Value to the document. A range out of bounds is clipped.
func (t Text) Span(start, end int) Span { return source.Text(t).Span(start, end) }

// Edit returns the change to the document that replaces a range of bytes in Value, quoted as its
// surroundings need. It reports false when there is no such change.
func (t Text) Edit(start, end int, replacement string) (Edit, bool) {
	return source.Text(t).Edit(start, end, replacement)
}

// Span is a range of bytes in Document.Text.
type Span = source.Span

// Edit replaces a span of the document with new text.
type Edit = source.Edit
