// Package message holds an HTTP message as the rules see it, whatever form it was pasted in.
// Package paste publishes these types, so each of their exported fields and methods is public.
package message

// Kind tells a request from a response.
type Kind string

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
	// Name is what a collection calls the request, after its folders: "Booking / Cancel".
	Name string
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
	// template is true when the body holds variables that a tool fills in before it sends the request.
	template bool
	// Prepared is what a standard has already read of the message, if it was asked to do that early.
	Prepared any
}

// The kinds of message.
const (
	Request  Kind = "request"
	Response Kind = "response"
	// Resource is a kind of verdict only. The message is a Request whose Form is FormResource.
	Resource Kind = "resource"
)

// FormResource is the Form of a resource alone that is neither a Bundle nor the body of a response.
const FormResource = "a resource alone"

// IsLiteral reports whether the message is real traffic, in which nothing is a placeholder.
func (m *Message) IsLiteral() bool { return m.literal }

// MarkLiteral records that a message is real traffic.
func MarkLiteral(m *Message) { m.literal = true }

// MarkTemplate records that a message's body holds variables whose values are unknown.
func MarkTemplate(m *Message) { m.template = true }

// IsTemplate reports what MarkTemplate recorded.
func IsTemplate(m *Message) bool { return m.template }
