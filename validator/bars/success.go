package bars

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/internal/success"
	"barscheck/validator/reply"
	"barscheck/validator/rule"
)

// Interaction is FHIR's name for the operation, as a CapabilityStatement has it: "read", "search-type", "create" and so on.
func (o *Operation) Interaction() string {
	if o.Verb == "GET" && !strings.Contains(o.Path, "{id}") {
		return "search-type"
	}
	return map[string]string{"GET": "read", "POST": "create", "PUT": "update", "PATCH": "patch", "DELETE": "delete"}[o.Verb]
}

// shape is the body of the operation's success, from the OpenAPI description.
func (o *Operation) shape() success.Shape {
	switch name, interaction := o.ResourceType(), o.Interaction(); {
	case o.Path == MetadataPath:
		return success.Shape{Resource: "CapabilityStatement"}
	case o.Path == MessagePath:
		return success.Shape{Resource: "Bundle"}
	case interaction == "search-type":
		return success.Search(name)
	case interaction == "read":
		return success.Shape{Resource: name}
	default:
		return success.Shape{Resource: name, Tolerated: true, Optional: interaction == "delete" || o.Holder != Receiver}
	}
}

// answered is a success. Its request has no operation and no content when the response is alone.
type answered struct {
	*success.Answer
	request *request
}

type successCheck = rule.Check[*answered]

func when(test func(*success.Answer) bool) func(*answered) bool {
	return func(a *answered) bool { return test(a.Answer) }
}

func shared(find func(*success.Answer, *rule.Report)) func(*answered, *rule.Report) {
	return func(a *answered, r *rule.Report) { find(a.Answer, r) }
}

const sourceREST = "FHIR R4, RESTful API"

// successGroups is the order of the checks of a 2xx, and says which bodies meet each list.
var successGroups = []struct {
	id, title string
	applies   func(*answered) bool
	checks    []successCheck
}{
	{"success", "Every success", func(*answered) bool { return true }, everySuccessChecks},
	{"success-record", "A success that gives a record", func(*answered) bool { return true }, successRecordChecks},
	{"success-search", "The result of a search", when(success.IsSearch), successSearchChecks},
	{"success-slots", "The result of a slot search", when(success.IsSlotSearch), successSlotChecks},
	{"success-capabilities", "A CapabilityStatement", func(a *answered) bool { return a.Is("CapabilityStatement") }, capabilityChecks},
	{"success-definitions", "Message definitions", func(a *answered) bool { return a.definitions() != nil }, successDefinitionChecks},
	{"success-message", "The answer to a message", (*answered).isMessage, successMessageChecks},
}

func responseGroups() []rule.Group {
	groups := []rule.Group{{ID: "response", Title: "A pasted response", Standard: Name, Rules: rule.Rules(responseChecks)}}
	for _, g := range successGroups {
		groups = append(groups, rule.Group{ID: g.id, Title: g.title, Standard: Name, Rules: rule.Rules(g.checks)})
	}
	return groups
}

// checkSuccess leaves alone the answer to anything that is no operation, such as a ping.
func checkSuccess(p *reply.Reply, r *rule.Report) {
	a := &answered{request: &request{}}
	if p.Request == nil || p.Request.Message == nil {
		a.Answer = success.New(p, success.Guess(p.Root), nil)
	} else {
		q, refusal := read(p.Request.Message, nil)
		if refusal != nil || q.operation == nil || q.Method == "HEAD" {
			return
		}
		a.Answer, a.request = success.New(p, q.operation.shape(), q.Message), q
		if !q.idIsPlaceholder() {
			a.ID = q.id
		}
		if q.content != nil {
			a.Sent = q.content.root
		}
	}
	if a.isMessage() {
		a.findFocus()
	}
	for _, g := range successGroups {
		if g.applies(a) {
			rule.Run(r, "", a, g.checks)
		}
	}
}

func isFHIR(a *answered) bool { return a.Root.Type() != "" }

var everySuccessChecks = []successCheck{
	{Rule: rule.Rule{
		ID: "success-resource", Title: "The body is not the resource that the operation gives", Source: sourceOpenAPI,
		Explanation: "A search and a message give a Bundle, /metadata a CapabilityStatement, and a read or a write the record. FHIR lets a write give an OperationOutcome or nothing, so that is at most a warning.",
	}, Find: shared(success.FindWrongResource)},
	{Rule: rule.Rule{
		ID: "success-fhir", Title: "The body breaks FHIR R4, or a profile that it claims", Source: "FHIR R4, the definition of the resource",
		Explanation: "A sender reads the body with a FHIR library, which may refuse all of it for one bad element. These are the checks of structure and profiles that a request's payload gets.",
	}, Applies: isFHIR, Find: findInvalidFHIR},
	{Rule: rule.Rule{
		ID: "success-format", Title: "The body is not in the format that was asked for", Source: sourceREST,
		Explanation: "_format decides, or else Accept. For pointers and the catalogue this is a warning, since the OpenAPI description lists only JSON for them.",
	}, Applies: when(success.HasRequest), Find: func(a *answered, r *rule.Report) {
		if f, found := a.OtherFormat(); found {
			r.Fault(success.Warning(f, a.request.holder() != Receiver))
		}
	}},
	{Rule: rule.Rule{
		ID: "success-media-type", Title: "Content-Type is not one of FHIR's own two", Severity: rule.Warning, Source: sourceTKW,
		Explanation: "Most senders also read application/json and application/xml. The tool with which NHS England assures a receiver does not.",
	}, Applies: func(a *answered) bool { return isFHIR(a) && !a.HeadersUnknown }, Find: findPlainContentType},
	{Rule: rule.Rule{
		ID: "success-gzip", Title: "The body is not gzipped, although the request asked for that", Severity: rule.Warning, Source: sourceTKW,
		Explanation: "HTTP lets a server ignore Accept-Encoding. The tool with which NHS England assures a receiver does not. Some clients unzip a body and drop Content-Encoding before you see it.",
	}, Applies: func(a *answered) bool { return isFHIR(a) && !a.HeadersUnknown && a.Asked != nil }, Find: func(a *answered, r *rule.Report) {
		if asksForGzip(rule.HeaderValue(a.Asked, "Accept-Encoding")) && rule.HeaderValue(a.Message, "Content-Encoding") == "" {
			r.Fault(rule.Absent(a.Message, "Content-Encoding", "The request accepts gzip, but there is no Content-Encoding. "+sourceTKW+", wants the body gzipped."))
		}
	}},
}

func findInvalidFHIR(a *answered, r *rule.Report) {
	var found rule.Findings
	validate(profilesIn(r.Settings), a.Root, a.Body, &found)
	earlier := r.List
	for _, f := range found.List {
		// An OperationOutcome has had its issues checked already.
		if !slices.ContainsFunc(earlier, func(other rule.Finding) bool { return a.Outcome != nil && other.Span == f.Span }) {
			// Without its own rule and answer, it cannot change the status under --strict.
			r.Fault(rule.Finding{Severity: f.Severity, Message: f.Message, Span: f.Span, Node: f.Node, Fix: f.Fix})
		}
		if f.Severity == rule.Error {
			found.Errors--
		}
	}
	r.Cut, r.Errors = r.Cut+found.Cut, r.Errors+found.Errors
}

func findPlainContentType(a *answered, r *rule.Report) {
	format := fhir.Sniff(a.Body.Value)
	wants := sourceTKW + ", wants " + format.MediaType() + "."
	switch h := a.Header("Content-Type"); {
	case h == nil:
		r.Fault(rule.Absent(a.Message, "Content-Type", "There is no Content-Type. "+wants))
	case fhir.FormatOf(h.Value) == format && !strings.HasPrefix(strings.ToLower(h.Value), format.MediaType()):
		r.Fault(rule.AtHeader(h, "Content-Type", "Content-Type is "+phrase.Quote(h.Value)+". "+wants))
	}
}

func asksForGzip(acceptEncoding string) bool {
	for coding := range strings.SplitSeq(strings.ToLower(strings.ReplaceAll(acceptEncoding, " ", "")), ",") {
		if name, weight, isWeighed := strings.Cut(coding, ";q="); name == "gzip" {
			return !isWeighed || strings.Trim(weight, "0.") != ""
		}
	}
	return false
}
