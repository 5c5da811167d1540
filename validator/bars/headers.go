package bars

import (
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// The API and the receiver look for the same faults in these headers, and differ only in their answers.

var idHeaders = [...]string{outcome.RequestID, outcome.CorrelationID}

// missing words the absence of a header, pointing at a near miss if there is one.
func (q *request) missing(name string) rule.Finding {
	if h := q.Header(name); h != nil {
		return rule.AtHeader(h, name, name+" is empty.").WithDiagnostics(name + " is empty.")
	}
	f := rule.Absent(q.Message, name, name+" is missing.").WithDiagnostics(name + " is missing.")
	for i := range q.Headers {
		if h := &q.Headers[i]; phrase.Nearest(h.Name, []string{name}) != "" {
			f.Span, f.Message = h.NameSpan, f.Message+" There is a "+phrase.Quote(h.Name)+", which is not the same name."
		}
	}
	return f
}

func (t *transaction) freshID(name string) *rule.Fix {
	return rule.SetHeader(t.Message, "Use a new UUID", name, t.NewID())
}

func (t *transaction) missingID(name string) rule.Finding {
	f := t.missing(name)
	f.Message += " It must hold a UUID."
	return f.With(t.freshID(name).SafeIf(name == outcome.RequestID || t.startsConversation()))
}

// startsConversation is false for a request that may have to carry the correlation ID of an earlier one.
func (t *transaction) startsConversation() bool {
	return t.Method == "GET" || hasBundle(t) && t.content.reason.Text() == "new" && strings.HasSuffix(t.content.event.Text(), "-request")
}

func findMissingID(t *transaction, r *rule.Report) {
	if !r.HeadersShown() {
		return
	}
	for _, name := range idHeaders {
		if rule.HeaderValue(t.Message, name) == "" {
			r.Fault(t.missingID(name))
		}
	}
}

func findMalformedID(t *transaction, r *rule.Report) {
	if !r.HeadersShown() {
		return
	}
	for _, name := range idHeaders {
		h, value := t.Header(name), rule.HeaderValue(t.Message, name)
		if value == "" || fhir.IsUUID(value) || h.Placeholder && couldBeUUID(value) {
			continue
		}
		f := rule.AtHeader(h, name, name+" is "+phrase.Quote(value)+". It must be a UUID: 8-4-4-4-12 hexadecimal digits.")
		switch mended := asUUID(value); {
		case value != h.Value:
			f.Message = name + " is sent more than once, and a server joins the values. Send one UUID."
		case mended != "":
			f.Fix = rule.SetHeader(t.Message, "Write it as "+mended, name, mended).SafeIf(true)
		default:
			f.Fix = t.freshID(name)
		}
		r.Fault(f.WithDiagnostics(name + " is not a UUID."))
	}
}

// couldBeUUID is false when the text before a placeholder already rules one out, as in req-{{$guid}}.
func couldBeUUID(value string) bool {
	start := max(0, strings.IndexAny(value, "{$%<`["))
	return strings.Trim(value[:start], "0123456789abcdefABCDEF-") == ""
}

// asUUID mends a UUID that has braces, quotes or a URN prefix, or lacks its hyphens. It gives "" for anything else.
func asUUID(value string) string {
	digits := strings.ReplaceAll(strings.TrimPrefix(strings.Trim(value, `{}()"',; `), "urn:uuid:"), "-", "")
	if len(digits) != 32 {
		return ""
	}
	if id := digits[:8] + "-" + digits[8:12] + "-" + digits[12:16] + "-" + digits[16:20] + "-" + digits[20:]; fhir.IsUUID(id) {
		return id
	}
	return ""
}

// uuidIn is the value of an ID header, or "" if that is not a UUID.
func uuidIn(m *paste.Message, name string) string {
	if value := rule.HeaderValue(m, name); fhir.IsUUID(value) {
		return value
	}
	return ""
}

func isVersionOne(version string) bool {
	return version == "" || version == "1" || strings.HasPrefix(version, "1.") || paste.IsPlaceholder(version)
}

func findUnacceptable(t *transaction, r *rule.Report) {
	h, accept := t.Header("Accept"), rule.HeaderValue(t.Message, "Accept")
	if !r.HeadersShown() || accept == "" || h.Placeholder || fhir.Negotiate(accept, isVersionOne) != "" {
		if isForPointers(t) {
			findVersionWithoutPointers(t, r)
		}
		return
	}
	fault := "Accept allows neither FHIR JSON nor FHIR XML."
	if fhir.Negotiate(accept, fhir.AnyVersion) != "" {
		fault = "Accept asks for a version other than 1.x."
	}
	usual := t.format().MediaType() + "; version=1.1.0"
	f := rule.AtHeader(h, "Accept", fault+" It is "+phrase.Quote(accept)+", where "+phrase.Quote(usual)+" would pass.")
	r.Fault(f.WithDiagnostics(fault).With(rule.SetHeader(t.Message, "Ask for "+usual, "Accept", usual)))
}
