// Package paste reads pasted text as HTTP messages, and keeps the place of every part in that text.
package paste

import (
	"slices"
	"strings"
)

// Kind tells a request from a response.
type Kind string

// The kinds of message.
const (
	Request  Kind = "request"
	Response Kind = "response"
)

// Span is a range of bytes in Document.Text.
type Span struct{ Start, End int }

// Edit replaces a span of the document with new text.
type Edit struct {
	Span Span
	Text string
}

// Header is one header line.
type Header struct {
	Name      string
	Value     string
	NameSpan  Span
	ValueSpan Span
	// Placeholder is true when the value is masked or holds a variable such as {{token}}, so its real value is unknown.
	Placeholder bool
	// AddedBy names the tool, such as "curl", that sends this header although the text does not show it.
	AddedBy string

	// value is the value as pasted. gap is what follows the name when the value is empty.
	value, gap Text
	folded     int
}

// Directive is a comment above a message that sets an option: "# @given slot-busy".
type Directive struct {
	Name  string // without the @, in lower case
	Value string
	Span  Span
}

// Note is something that the reader noticed and that the user should know.
type Note struct {
	Text string
	Span Span
	// Warning is true when the real tool might send something other than what was meant.
	// Otherwise the note is an assumption.
	Warning bool
}

// Message is one request or response.
type Message struct {
	Kind Kind
	// Form names what was pasted, for people: "raw HTTP", "curl", "a bundle alone".
	Form string
	// Span covers the whole message, with its directives. Start covers its request line, status line or URL.
	Span, Start Span

	Method string // as sent; POST when the form implies it
	Host   string // lower case, without a port; empty when unknown or a placeholder
	Target Text   // path and query, still percent-encoded; "/$process-message" when the form implies it
	Status int    // of a response; 0 for an OperationOutcome alone

	Headers []Header
	Body    Text
	// HeadersUnknown is true when the form shows no headers, so that none counts as missing.
	HeadersUnknown bool
	// BodyUnknown is true when the form does not show the body: header lines alone, or a body read from a file.
	BodyUnknown bool

	Directives []Directive
	Notes      []Note

	// addHeader writes a new header in the form that was pasted. It is nil when the form has no place for one.
	addHeader func(name, value string) (Edit, bool)
	// literal is true for real traffic, in which nothing is a placeholder.
	literal bool
	// bodyOptional is true when the form often leaves the body out, so that its absence says nothing.
	bodyOptional bool
	// isCommand is true for a command or a script, which may be followed by its output.
	isCommand bool
	// depth counts the fences, quotes and logs round the message.
	depth int
}

// IsLiteral reports whether the message is real traffic, in which nothing is a placeholder.
func (m *Message) IsLiteral() bool { return m.literal }

// Header returns the first header of that name, ignoring case, or nil.
func (m *Message) Header(name string) *Header {
	for i := range m.Headers {
		if strings.EqualFold(m.Headers[i].Name, name) {
			return &m.Headers[i]
		}
	}
	return nil
}

// SetHeader returns an edit that replaces the value of the first header of that name, or adds the header,
// in the form that was pasted. It reports false when that form cannot hold the header.
func (m *Message) SetHeader(name, value string) (Edit, bool) {
	if !isToken(name) || strings.ContainsAny(value, "\r\n\x00") {
		return Edit{}, false
	}
	switch h := m.Header(name); {
	case h == nil || h.AddedBy != "":
		if m.addHeader == nil {
			return Edit{}, false
		}
		return m.addHeader(name, value)
	case h.gap.Value != "":
		return h.gap.Edit(0, len(h.gap.Value), ": "+value)
	default:
		return h.value.Edit(0, len(h.value.Value), value)
	}
}

func newHeader(name, value Text) Header {
	return Header{
		Name: name.Value, NameSpan: name.whole(),
		Value: value.Value, ValueSpan: value.whole(),
		Placeholder: isUnknownHeader(name.Value, value.Value),
		value:       value,
	}
}

// supply adds a header that a tool sends unless it is told otherwise.
func (m *Message) supply(tool, name, value string, cause Span) {
	if m.Header(name) == nil {
		m.Headers = append(m.Headers, Header{
			Name: name, Value: value, NameSpan: cause, ValueSpan: cause,
			Placeholder: IsPlaceholder(value), AddedBy: tool,
		})
	}
}

// withNote adds a note unless it has been made already.
func withNote(notes []Note, note Note) []Note {
	if slices.ContainsFunc(notes, func(n Note) bool { return n.Text == note.Text }) {
		return notes
	}
	return append(notes, note)
}

func (m *Message) assume(at Span, text string) {
	m.Notes = withNote(m.Notes, Note{Text: text, Span: at})
}

func (m *Message) warn(at Span, text string) {
	m.Notes = withNote(m.Notes, Note{Text: text, Span: at, Warning: true})
}

// hideBody records that the request has a body which the text does not show.
func (m *Message) hideBody(at Span, why string) {
	m.Body, m.BodyUnknown = implied("", at.Start), true
	m.assume(at, why+", so it is not checked.")
}
