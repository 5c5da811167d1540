package paste

import (
	"strconv"

	"barscheck/validator/internal/fragment"
	"barscheck/validator/internal/message"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/reader"
)

// Error says why a text cannot be read. Line and Column count from 1, and are 0 when the fault has no place.
type Error struct {
	Line, Column int
	Message      string
}

// Error returns the message, after its line number.
func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Message
	}
	return "line " + strconv.Itoa(e.Line) + ": " + e.Message
}

// Read decodes a text and finds the messages in it. The error, if there is one, is an *Error.
func Read(raw string) (*Document, error) { return read(forms, raw) }

func read(forms []*reader.Form, raw string) (*Document, error) {
	if reader.StartsCompressed(raw) {
		return nil, &Error{Message: reader.Compressed}
	}
	text, encoding, err := decode(raw)
	if err != nil {
		return nil, err
	}
	d := message.NewDocument(text, encoding)
	if f := fragment.Read(text); f != nil {
		whole := source.Document(text).Trim().Whole()
		m := &Message{Kind: Response, Form: f.Form, Span: whole, Start: whole, HeadersUnknown: true, BodyUnknown: true, Prepared: f}
		if f.Parts != nil {
			m.Kind = Resource
		}
		d.Messages = []*Message{m}
		return d, nil
	}
	drafts, refused := reader.Read(forms, d)
	if refused != nil {
		line, column := d.Position(refused.Offset)
		return nil, &Error{Line: line, Column: column, Message: refused.Message}
	}
	// Windows-1252 is only a guess, and another code page could make a byte of a letter into a backslash.
	if encoding.Width == 1 {
		for _, m := range drafts {
			m.Assume(m.Start, "The text is not UTF-8, so it was read as Windows-1252. FHIR is always sent as UTF-8.")
		}
	}
	for _, m := range drafts {
		d.Messages = append(d.Messages, m.Publish())
	}
	return d, nil
}
