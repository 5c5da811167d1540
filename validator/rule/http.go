package rule

import (
	"cmp"
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
)

// HeaderValue joins the values of every header of one name, as a server does.
func HeaderValue(m *message.Message, name string) string {
	joined := ""
	for i := range m.Headers {
		if h := &m.Headers[i]; strings.EqualFold(h.Name, name) && h.Value != "" {
			joined = strings.TrimPrefix(joined+", "+h.Value, ", ")
		}
	}
	return joined
}

// FormatAsked is the format that _format asks for, or else Accept. It is JSON when neither says.
func FormatAsked(m *message.Message) fhir.Format {
	for _, p := range m.Query() {
		if format := fhir.FormatParameter(p.Value); p.Name == "_format" && format != "" {
			return format
		}
	}
	return cmp.Or(fhir.Negotiate(HeaderValue(m, "Accept"), fhir.AnyVersion), fhir.JSON)
}

// IsOtherMediaType reports whether a Content-Type is there, and is surely neither JSON nor XML.
func IsOtherMediaType(h *message.Header) bool {
	if h == nil || h.Value == "" {
		return false
	}
	name, _, hasParameters := strings.Cut(h.Value, ";")
	isUnknown := h.Placeholder && (!hasParameters || scan.IsPlaceholder(name))
	return !isUnknown && fhir.FormatOf(name) == ""
}

// SetHeader is the fix that adds a header or replaces its value.
func SetHeader(m *message.Message, title, name, value string) *Fix {
	return NewFix(title)(m.SetHeader(name, value))
}

// AddParam is the fix that appends a parameter, already encoded, to the query.
func AddParam(m *message.Message, parameter string) *Fix {
	separator, end := "&", len(m.Target.Value)
	if !strings.Contains(m.Target.Value, "?") {
		separator = "?"
	}
	return NewFix("Add " + parameter)(m.Target.Edit(end, end, separator+parameter))
}

// AtSyntax marks the place at which a body stops parsing.
func (b Body) AtSyntax(err *fhir.SyntaxError) Finding {
	return Finding{Message: err.Message, Span: b.Span(err.Offset, err.Offset+1), Diagnostics: "The body is not well-formed JSON or XML."}
}

// RequestName gives a verb and an endpoint, which is empty if it is unknown. It repeats no pasted text,
// since `receive` logs it.
func RequestName(verb, endpoint string) string {
	if !slices.Contains([]string{"GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS", "TRACE", "CONNECT"}, verb) {
		verb = "(unknown verb)"
	}
	return verb + " " + cmp.Or(endpoint, "(unknown path)")
}

// Refuse turns a fault in reading a body into the reason that there is no verdict.
func (b Body) Refuse(err *fhir.SyntaxError) *Refusal {
	return &Refusal{Offset: b.Span(err.Offset, err.Offset).Start, Message: err.Message}
}
