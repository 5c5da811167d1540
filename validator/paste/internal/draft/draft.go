// Package draft holds a message while its parts are being read.
package draft

import (
	"slices"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
)

// A Message is a request or a response that is still being read.
type Message struct {
	message.Message
	// Target and Body stand in for those of the embedded message, which Publish sets. Until then, its Path and Query are empty.
	Target, Body source.Text
	// AddHeader writes a new header in the form that was pasted. It is nil when the form has no place for one.
	AddHeader func(name, value string) (source.Edit, bool)
	// BodyOptional is true when the form often leaves the body out, so that its absence says nothing.
	BodyOptional bool
	// IsCommand is true for a command or a script, which may be followed by its output.
	IsCommand bool
	// Depth counts the fences, quotes and logs round the message.
	Depth int
	// InLog is true for a message from a log, where other entries may come between its lines.
	InLog bool
}

// The values of Message.Form, other than the names of commands.
const (
	FormRaw     = "raw HTTP"
	FormHeaders = "header lines"
	FormBundle  = "a bundle alone"
	FormOutcome = "an OperationOutcome alone"
	FormURL     = "a URL"
	FormPanel   = "a network panel"
)

// Supply adds a header that a tool sends unless it is told otherwise.
func (m *Message) Supply(tool, name, value string, cause source.Span) {
	if m.Header(name) == nil {
		m.Headers = append(m.Headers, message.Header{
			Name: name, Value: value, NameSpan: cause, ValueSpan: cause,
			Placeholder: scan.IsPlaceholder(value), AddedBy: tool,
		})
	}
}

// WithNote adds a note unless it has been made already.
func WithNote(notes []message.Note, note message.Note) []message.Note {
	if slices.ContainsFunc(notes, func(n message.Note) bool { return n.Text == note.Text }) {
		return notes
	}
	return append(notes, note)
}

// Assume notes something that was taken to be so.
func (m *Message) Assume(at source.Span, text string) {
	m.Notes = WithNote(m.Notes, message.Note{Text: text, Span: at})
}

// Warn notes that the real tool might send something other than what was meant.
func (m *Message) Warn(at source.Span, text string) {
	m.Notes = WithNote(m.Notes, message.Note{Text: text, Span: at, Warning: true})
}

// HideBody records that the request has a body which the text does not show.
func (m *Message) HideBody(at source.Span, why string) {
	m.Body, m.BodyUnknown = source.Implied("", at.Start), true
	m.Assume(at, why+", so it is not checked.")
}

// Request starts a request. form names what was pasted, and start is the place of its request line or URL.
func Request(form string, start source.Span) *Message {
	return &Message{Message: message.Message{Kind: message.Request, Form: form, Start: start}}
}

// Response starts a response, as Request does a request.
func Response(form string, start source.Span) *Message {
	return &Message{Message: message.Message{Kind: message.Response, Form: form, Start: start}}
}

// Publish returns the message as the rules see it.
func (m *Message) Publish() *message.Message {
	m.Message.Target, m.Message.Body = message.Text(m.Target), message.Text(m.Body)
	message.AddHeadersWith(&m.Message, m.AddHeader)
	return &m.Message
}

func (m *Message) TakesBody() bool {
	return m.Kind == message.Response || scan.Listed("POST PUT PATCH", m.Method)
}

func (m *Message) AwaitsHeaders() bool {
	return m.Headers == nil && m.Body.Value == "" && !m.IsCommand
}

// ReplaceHead takes the request line and the headers from a trace of how a request went out. A trace shows no body.
func (m *Message) ReplaceHead(sent *Message) {
	if sent.Body.Value != "" || sent.Method != m.Method {
		m.Body, m.BodyUnknown = sent.Body, sent.BodyUnknown
	}
	if sent.Host != "" || sent.Header("Host") != nil {
		m.Host = sent.Host
	}
	m.Method, m.Target, m.Start, m.Headers = sent.Method, sent.Target, sent.Start, sent.Headers
	m.HeadersUnknown, m.IsCommand, m.AddHeader = false, false, nil
}
