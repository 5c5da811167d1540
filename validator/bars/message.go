package bars

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

var bodyChecks = []check{
	{Rule: rule.Rule{
		ID: "message-media-type", Title: "Content-Type is neither JSON nor XML", Ours: true,
		Answer: answer(415, "REC_BAD_REQUEST", "not-supported"), Source: "FHIR R4, RESTful API",
		Also:        []rule.Alternative{also(badRequest("value"), "The receiver uses the general table's row for a bad header value.")},
		Explanation: "A message is application/fhir+json or application/fhir+xml. BaRS has no row for this, so the status is FHIR's.",
	}, Find: findMediaType},
	{Rule: rule.Rule{
		ID: "message-media-type-missing", Title: "There is no Content-Type", Severity: rule.Warning, Ours: true, Source: "FHIR R4, RESTful API",
		Explanation: "barscheck tells the format from the body. Many servers refuse to.",
	}, Find: func(t *transaction, r *rule.Report) {
		if !t.HeadersUnknown && rule.HeaderValue(t.Message, "Content-Type") == "" {
			r.Fault(t.missing("Content-Type").With(t.setMediaType()))
		}
	}},
	{Rule: rule.Rule{
		ID: "message-media-type-plain", Title: "Content-Type is not one of FHIR's own types", Severity: rule.Warning, Source: sourceTKW,
		Also:        []rule.Alternative{also(answer(415, "REC_BAD_REQUEST", "not-supported"), "The receiver takes only FHIR's own types, as NHS England's test tool, TKW, expects.")},
		Explanation: "FHIR lets a server take application/json and application/xml. The tool with which NHS England assures suppliers fails a sender that uses them, and expects a receiver to refuse them.",
	}, Find: findPlainMediaType},
	{Rule: rule.Rule{
		ID: "message-body-missing", Title: "The request has no body", Ours: true, Answer: badRequest("required"), Source: sourceMessage,
		Explanation: "The body is the message Bundle. In raw HTTP it follows a blank line.",
	}, Applies: hasBody, Find: func(t *transaction, r *rule.Report) {
		if t.content.isEmpty() {
			r.Fault(rule.Finding{Message: "There is no body. POST /$process-message needs a message Bundle.", Span: t.Start})
		}
	}},
	{Rule: rule.Rule{
		ID: "message-syntax", Title: "The body does not parse in the format that it declares", Ours: true, Answer: badRequest("structure"), Source: sourceMessage,
		Explanation: "A receiver can look at nothing in a message until it is well-formed JSON, or well-formed XML in FHIR's namespace.",
	}, Applies: hasBody, Find: findUnparsable},
	{Rule: rule.Rule{
		ID: "message-bundle", Title: "The body is not a message Bundle that starts with a MessageHeader", Ours: true,
		Answer: badRequest("structure"), Source: "FHIR R4, Messaging",
		Explanation: "FHIR messaging needs a Bundle of type message whose first entry is the MessageHeader.",
	}, Applies: hasBody, Find: findNotMessage},
	{Rule: rule.Rule{
		ID: "message-version-missing", Title: "The Bundle has no meta.versionId",
		Answer: answer(422, "REC_BAD_REQUEST", "invariant"), Source: sourcePseudoCode,
		Variants:    []rule.Variant{{Edition: rule.Edition2026, Answer: badRequest("invariant")}},
		Explanation: "BaRS uses Bundle.meta.versionId for the version of the Application that the message follows.",
	}, Applies: hasBundle, Find: func(t *transaction, r *rule.Report) {
		if c := t.content; c.root.Get("meta.versionId").Text() == "" {
			r.Fault(c.At(c.root.Nearest("meta.versionId"), `Bundle.meta.versionId is missing. It must be a version such as "1.1.0".`))
		}
	}},
	{Rule: rule.Rule{
		ID: "message-version-unsupported", Title: "The receiver does not support the message's version", Local: true,
		Answer: answer(422, "REC_UNPROCESSABLE_ENTITY", "not-supported"), Source: sourcePseudoCode,
		Explanation: "Each receiver has its own list. barscheck's ruling is that any 1.x.y passes, with or without a suffix, unless a receiver file gives the list.",
	}, Applies: hasBundle, Find: findUnsupportedVersion},
	{Rule: rule.Rule{
		ID: "message-use-case-unsupported", Title: "The receiver does not take the message's use case", Local: true,
		Answer: answer(422, "REC_UNPROCESSABLE_ENTITY", "not-supported"), Source: "BaRS Applications, use case categories",
		Explanation: "A receiver's MessageDefinitions list the use cases that it takes. barscheck checks this only when a receiver file lists them.",
	}, Applies: hasBundle, Find: findUnsupportedUseCase},
}

// setMediaType is the fix that makes Content-Type agree with the body.
func (q *request) setMediaType() *rule.Fix {
	if q.content == nil || q.content.format == "" {
		return nil
	}
	mediaType := q.content.format.MediaType()
	value, old := mediaType, rule.HeaderValue(q.Message, "Content-Type")
	if at := strings.IndexByte(old, ';'); at >= 0 && fhir.FormatOf(old) != "" && !strings.Contains(old, ",") {
		value += old[at:]
	}
	return rule.SetHeader(q.Message, "Send it as "+mediaType, "Content-Type", value).SafeIf(true)
}

func findMediaType(t *transaction, r *rule.Report) {
	h := t.Header("Content-Type")
	if !r.HeadersShown() || !rule.IsOtherMediaType(h) {
		return
	}
	found := "Content-Type is " + phrase.Quote(h.Value) + "."
	if h.AddedBy != "" {
		found = "There is no Content-Type, so " + h.AddedBy + " sends " + phrase.Quote(h.Value) + "."
	}
	r.Fault(rule.AtHeader(h, "Content-Type", found+" It must be application/fhir+json or application/fhir+xml.").With(t.setMediaType()))
}

func findUnparsable(t *transaction, r *rule.Report) {
	c := t.content
	if h := t.Header("Content-Type"); h != nil && c.format != "" {
		if declared := fhir.FormatOf(h.Value); declared != "" && declared != c.format {
			fault := "Content-Type says " + strings.ToUpper(string(declared)) + ", but the body is " + strings.ToUpper(string(c.format)) + "."
			r.Fault(rule.AtHeader(h, "Content-Type", fault).WithDiagnostics(fault).With(t.setMediaType()))
		}
	}
	switch {
	case c.syntax != nil:
		r.Fault(c.AtSyntax(c.syntax))
	case c.root.Is(fhir.Foreign):
		const fault = `The root element is not in FHIR's namespace. It needs xmlns="` + fhir.Namespace + `".`
		f := c.atRoot(fault).WithDiagnostics(fault)
		if tag, _, _ := strings.Cut(c.Value[c.root.Start:], ">"); !strings.Contains(tag, "xmlns=") && c.root.NameAt == c.root.Start+1 {
			at := int(c.root.NameAt) + len(c.root.Type())
			f.Fix = rule.NewFix("Add the namespace")(c.Edit(at, at, ` xmlns="`+fhir.Namespace+`"`)).SafeIf(true)
		}
		r.Fault(f)
	}
}

// atRoot marks the root without naming it, since its type may be any pasted text.
func (c *content) atRoot(message string) rule.Finding {
	if c.format == fhir.XML {
		return rule.Finding{Message: message, Span: c.Span(int(c.root.NameAt), int(c.root.NameAt)+len(c.root.Type()))}
	}
	return rule.Finding{Message: message, Span: c.Span(c.root.Nearest("resourceType").Place())}
}

func findNotMessage(t *transaction, r *rule.Report) {
	c := t.content
	switch {
	case c.root == nil || c.root.Is(fhir.Foreign):
		return
	case c.root.Type() == "":
		r.Fault(c.atRoot(`The body is not a FHIR resource. It must be an object whose resourceType is "Bundle".`))
		return
	case c.root.Type() != "Bundle":
		meant := phrase.Nearest(c.root.Type(), []string{"Bundle"})
		r.Fault(c.atRoot("The body is a " + phrase.Quote(c.root.Type()) + `. It must be a "Bundle".`).With(c.Replace(c.root.Child("resourceType"), meant).SafeIf(true)))
		return
	}
	if kind := c.root.Child("type"); kind.Text() != "message" {
		r.Fault(c.At(c.root.Nearest("type"), "Bundle.type "+is(kind)+`. It must be "message".`).
			WithDiagnostics(`Bundle.type must be "message".`).With(c.Replace(kind, "message")))
	}
	const needs = "The first entry must be the MessageHeader."
	switch entry := c.root.Child("entry"); {
	case entry == nil:
		r.Fault(c.At(c.root, "The Bundle has no entries. "+needs).WithDiagnostics(needs))
	case entry.Child("resource").Type() == "":
		r.Fault(c.At(entry.Nearest("resource"), "This entry holds no resource with a type. "+needs).WithDiagnostics(needs))
	case entry.Child("resource").Type() != "MessageHeader":
		first := entry.Child("resource")
		f := c.At(first, "This entry is a "+phrase.Quote(first.Type())+". "+needs)
		if name := first.Child("resourceType"); name != nil {
			f.Span = c.Span(name.Place())
		}
		r.Fault(f.WithDiagnostics(needs))
	}
}

// is words a primitive's value: `is "draft"` or `is missing`.
func is(n *fhir.Node) string {
	switch {
	case n == nil:
		return "is missing"
	case n.Kind == fhir.Object:
		return "has no value"
	}
	return "is " + phrase.Quote(n.Text())
}

// fitsVersion compares a version with a pattern such as 1.x.x. A pattern without a suffix takes any suffix.
func fitsVersion(version, pattern string) bool {
	if version == pattern {
		return !strings.Contains(pattern, "x.") && !strings.HasSuffix(pattern, ".x")
	}
	if suffix := strings.TrimLeft(version, "0123456789."); strings.Trim(suffix, "-+") != "" && !strings.Contains(suffix, " ") {
		version = strings.TrimSuffix(version, suffix)
	}
	return slices.EqualFunc(strings.Split(version, "."), strings.Split(pattern, "."), func(part, wanted string) bool {
		return fhir.IsDigits(part) && (part == wanted || wanted == "x")
	})
}

func findUnsupportedVersion(t *transaction, r *rule.Report) {
	version, supported := t.content.root.Get("meta.versionId"), t.Receiver.Versions
	if len(supported) == 0 {
		supported = []string{"1.x.x"}
	}
	if version.Text() != "" && !slices.ContainsFunc(supported, func(pattern string) bool { return fitsVersion(version.Text(), pattern) }) {
		takes := "The receiver supports " + phrase.List(supported, "and") + "."
		r.Fault(t.content.At(version, "Bundle.meta.versionId "+is(version)+". "+takes))
	}
}

func findUnsupportedUseCase(t *transaction, r *rule.Report) {
	useCase := t.content.useCase()
	switch {
	case len(t.Receiver.UseCases) == 0:
		r.Unseen()
	case useCase == nil:
		r.Unseen()
		r.Assume("The message names no use case, so the receiver's list of use cases is not applied.")
	case !slices.ContainsFunc(t.Receiver.UseCases, func(listed string) bool { return strings.EqualFold(listed, useCase.Text()) }):
		takes := "The receiver takes " + phrase.List(t.Receiver.UseCases, "and") + "."
		r.Fault(t.content.At(useCase, "The use case "+is(useCase)+". "+takes))
	}
}
