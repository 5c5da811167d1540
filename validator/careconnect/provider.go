package careconnect

import (
	"slices"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

var providerChecks = []check{
	{Rule: rule.Rule{
		ID: "cc-access-denied", Title: "The organisation or the user in the JWT may not do this", Given: "access-denied",
		Answer: answer(403, "forbidden"), Source: sourceProvider, Counterpart: "receiver-access-denied",
		Explanation: "Each provider decides locally who may search and book. The diagnostics should say what permission is lacking.",
	}},
	{Rule: rule.Rule{
		ID: "cc-format", Title: "The provider cannot give the format that is asked for", Answer: answer(400, "not-supported"), Source: sourceProvider,
		Counterpart: "receiver-not-acceptable",
		Explanation: "A provider answers in FHIR JSON or FHIR XML. _format wins over Accept. Care Connect has 400 here, where BaRS has 406.",
	}, Find: findUnmetFormat},
	{Rule: rule.Rule{
		ID: "cc-path", Title: "The provider has no such path", Ours: true, Answer: answer(404, "not-found"), Source: "FHIR STU3, RESTful API",
		Counterpart: "receiver-not-implemented",
		Explanation: "The booking API has /metadata, /Slot, /Appointment and /Appointment/{id}. Paths are case-sensitive.",
	}, Find: func(q *request, r *rule.Report) {
		if q.pattern == "" {
			r.Fault(rule.Finding{Message: "The path " + phrase.Quote(q.Path()) + " is not one of the booking API's.", Span: q.Start})
		}
	}},
	{Rule: rule.Rule{
		ID: "cc-verb", Title: "The path does not take that verb", Ours: true, Answer: answer(405, "not-supported"), Source: "FHIR STU3, RESTful API",
		Counterpart: "receiver-wrong-verb",
		Explanation: "A booking is made with POST, and cancelled with a PUT of the whole Appointment, not with DELETE.",
	}, Find: func(q *request, r *rule.Report) {
		if q.pattern != "" && q.operation == nil {
			fault := q.pattern + " does not take " + phrase.Quote(q.Method) + "."
			if q.pattern == book.pattern && q.Method == cancel.verb {
				fault += " A cancellation has the booking's id in its path: " + cancel.pattern + "."
			}
			r.Fault(rule.Finding{Message: fault, Span: q.Start})
		}
	}},
}

func findUnmetFormat(q *request, r *rule.Report) {
	query := q.Query()
	if i := slices.IndexFunc(query, func(p paste.Param) bool { return p.Name == "_format" }); i >= 0 {
		if p := query[i]; !p.Placeholder && fhir.FormatParameter(p.Value) == "" {
			r.Fault(rule.AtParam(q.Message, p, "_format", "_format is "+phrase.Quote(p.Value)+". It must be json or xml."))
		}
		return
	}
	accept := rule.HeaderValue(q.Message, "Accept")
	if r.HeadersShown() && accept != "" && !q.Header("Accept").Placeholder && fhir.Negotiate(accept, fhir.AnyVersion) == "" {
		r.Fault(rule.AtHeader(q.Header("Accept"), "Accept", "Accept is "+phrase.Quote(accept)+". It must allow FHIR JSON or FHIR XML."))
	}
}
