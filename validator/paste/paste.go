// Package paste reads pasted text as HTTP messages, and keeps the place of every part in that text.
//
// [Read] takes raw HTTP, a command for curl or another client, a log, a URL, header lines or a body alone,
// and returns a [Document] of messages. [FromHTTP] and [FromResponse] make one of real traffic.
package paste

import (
	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
)

// The types are declared in internal packages, so that the rules can use them without the readers.
// go doc does not show the members of an alias, so each comment lists them, and a test keeps the lists whole.

// Document is pasted text and the messages in it.
//
//	Text     string // decoded, with its line ends untouched; every Span indexes it
//	Messages []*Message
//
//	Position(offset int) (line, column int) // both from 1, columns in code points
//	Line(n int) string                      // without its line end; empty when there is no such line
//	Original(e Edit) (Edit, bool)           // for the bytes that were read; false when their encoding cannot hold it
type Document = message.Document

// Message is one request or response.
//
//	Kind           Kind
//	Form           string // what was pasted, for people: "raw HTTP", "curl", "a bundle alone"
//	Name           string // what a collection calls the request, after its folders
//	Span           Span   // the whole message, with its directives
//	Start          Span   // its request line, status line or URL
//	Method         string // as sent; POST when the form implies it
//	Host           string // lower case, without a port; empty when unknown or a placeholder
//	Target         Text   // path and query, still percent-encoded
//	Status         int    // of a response; 0 for an OperationOutcome alone
//	Headers        []Header
//	Body           Text
//	HeadersUnknown bool // the form shows no headers, so none counts as missing
//	BodyUnknown    bool // the form does not show the body, as when it is read from a file
//	Directives     []Directive
//	Notes          []Note
//	Prepared       any // what a standard has already read of it
//
//	Header(name string) *Header                // the first of that name, ignoring case, or nil
//	SetHeader(name, value string) (Edit, bool) // replaces or adds it; false when the form cannot hold it
//	Path() string                              // percent-decoded
//	Query() []Param                            // in order
//	IsLiteral() bool                           // real traffic, in which nothing is a placeholder
type Message = message.Message

// Kind is a string that tells a request from a response.
type Kind = message.Kind

// The kinds of message.
const (
	Request  Kind = message.Request
	Response Kind = message.Response
	// Resource is the kind of an encoded value alone. A resource alone is read as a Request, and its verdict has this kind.
	Resource Kind = message.Resource
)

// Header is one header line.
//
//	Name        string
//	Value       string
//	NameSpan    Span
//	ValueSpan   Span
//	Placeholder bool   // the value is masked or holds a variable, so its real value is unknown
//	AddedBy     string // the tool, such as "curl", that sends it although the text does not show it
type Header = message.Header

// Param is one parameter of a query. Its offsets are in the Value of the message's Target.
//
//	Name        string // percent-decoded; a plus is left as a plus
//	Value       string // likewise
//	Start       int
//	ValueStart  int // End, when there is no equals sign
//	End         int
//	Placeholder bool // the value holds a variable, so its real value is unknown
type Param = message.Param

// Directive is a comment above a message that sets an option: "# @given slot-busy".
//
//	Name  string // without the @, in lower case
//	Value string
//	Span  Span
type Directive = message.Directive

// Note is something that the reader noticed and that the user should know.
//
//	Text    string
//	Span    Span
//	Warning bool // the real tool might send something other than what was meant; otherwise it is an assumption
type Note = message.Note

// Text is a string that was read from the document and knows where each of its bytes came from.
// The zero Text is empty and has no place.
//
//	Value string
//
//	Span(start, end int) Span                             // where those bytes of Value are in the document
//	Edit(start, end int, replacement string) (Edit, bool) // replaces them, quoted as their surroundings need
type Text = message.Text

// Span is a range of bytes in the Text of a Document.
//
//	Start int
//	End   int
type Span = message.Span

// Edit replaces a span of the document with new text.
//
//	Span Span
//	Text string
type Edit = message.Edit

// The limits of what Read accepts.
const (
	MaxMessage  = source.MaxMessage  // 10 MB in one message
	MaxPaste    = source.MaxPaste    // 32 MB in all
	MaxMessages = source.MaxMessages // 500
)

// IsPlaceholder reports whether s is or holds a variable, so that its real value is unknown: {{name}}, $NAME,
// ${NAME}, $env:NAME, $(command), `command`, %NAME%, {name} or <name>. A FHIR operation such as
// $process-message is not one.
func IsPlaceholder(s string) bool { return scan.IsPlaceholder(s) }
