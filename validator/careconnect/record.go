package careconnect

import (
	"slices"
	"strings"

	"barscheck/validator/internal/phrase"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
	"barscheck/validator/state"
)

func cancelsAppointment(q *request) bool { return isCancel(q) && q.appointment() != nil }

// booking is what is known of the booking in the path, which may be nothing.
func (q *request) booking() state.Record {
	record, _ := q.memory.Records.Get(recordKey(q.id))
	return record
}

var recordChecks = []check{
	{Rule: rule.Rule{
		ID: "cc-parameter", Title: "A query parameter is not supported", Answer: answer(400, "not-supported"), Source: sourceProvider,
		Explanation: "Getting a booking needs only its id, in the path. The one parameter is _format.",
	}, Applies: isGet, Find: func(q *request, r *rule.Report) {
		for _, p := range q.Query() {
			if p.Name != "_format" {
				r.Fault(rule.AtParam(q.Message, p, "query", "The parameter "+phrase.Quote(p.Name)+" is not supported. Only _format is."))
			}
		}
	}},
	{Rule: rule.Rule{
		ID: "cc-cancel-forbidden", Title: "This organisation may not cancel the booking", Given: "cancel-not-permitted",
		Answer: answer(403, "forbidden"), Source: sourceProvider, Counterpart: "receiver-access-denied",
		Explanation: "Each provider decides whether anyone but the organisation that made a booking may cancel it. The booking stands.",
	}, Applies: isCancel},
	{Rule: rule.Rule{
		ID: "cc-cancel-id", Title: "A cancellation's id is missing, or is not the one in the path", Answer: answer(400, "value"), Source: "FHIR STU3, RESTful API",
		Explanation: "A PUT names the booking twice, in its path and in Appointment.id, and the two must agree. Send back the Appointment that the provider gave, and not the one that was posted.",
	}, Applies: cancelsAppointment, Find: findOtherID},
	{Rule: rule.Rule{
		ID: "cc-booking-unknown", Title: "The provider has no booking with that id", Given: "not-found",
		Answer: answer(404, "not-found"), Source: sourceProvider, Counterpart: "read-not-found",
		Explanation: "The id is the one in the Location header of the 201.",
	}, Applies: func(q *request) bool { return isGet(q) || isCancel(q) }},
	{Rule: rule.Rule{
		ID: "cc-if-match", Title: "A cancellation has no If-Match", Answer: answer(412, "required"), Source: sourceCancel,
		Explanation: `Get the booking first, and send its ETag back, as in If-Match: W/"1". That stops a cancellation from overwriting a change that the consumer has not seen.`,
	}, Applies: isCancel, Find: func(q *request, r *rule.Report) {
		if r.HeadersShown() && rule.HeaderValue(q.Message, "If-Match") == "" {
			r.Fault(rule.Absent(q.Message, "If-Match", "If-Match is missing. It must hold the booking's ETag."))
		}
	}},
	{Rule: rule.Rule{
		ID: "cc-version-conflict", Title: "The booking has changed since the consumer got it", Given: "updated-locally",
		Answer: answer(409, "conflict"), Source: sourceCancel, Counterpart: "conflict-update",
		Explanation: "If-Match names an old version. Get the booking again, and cancel that.",
	}, Applies: isCancel, Find: findOtherVersion},
	{Rule: rule.Rule{
		ID: "cc-cancel-body", Title: "A cancellation's body does not parse, or is not an Appointment", Answer: answer(400, "structure"), Source: sourceCancel,
		Counterpart: "message-syntax",
		Explanation: "A cancellation is the whole Appointment, as the provider gave it, with only its status changed.",
	}, Applies: func(q *request) bool { return isCancel(q) && !q.BodyUnknown }, Find: findNoAppointment},
	{Rule: rule.Rule{
		ID: "cc-cancel-status", Title: "A cancellation's status is not cancelled", Answer: answer(422, "value"), Source: sourceCancel,
		Counterpart: "workflow-unknown",
		Explanation: "Cancelling is the only update that Care Connect has. To move a booking, make a new one and cancel the old.",
	}, Applies: cancelsAppointment, Find: func(q *request, r *rule.Report) {
		if status := q.root.Child("status"); status.Text() != "cancelled" {
			r.Fault(q.body.At(q.root.Nearest("status"), "Appointment.status is "+phrase.Quote(status.Text())+`. A cancellation needs "cancelled".`).
				With(q.body.Replace(status, phrase.Nearest(status.Text(), []string{"cancelled"}))))
		}
	}},
	{Rule: rule.Rule{
		ID: "cc-cancel-patient", Title: "A cancellation's patient differs from the booking's", Answer: answer(422, "value"), Source: sourceCancel, Local: true,
		Explanation: "A cancellation may change nothing but the status. barscheck compares the patient's identifiers, name, gender, birth date, address and telecoms, when it has seen the booking.",
	}, Applies: cancelsAppointment, Find: func(q *request, r *rule.Report) {
		if booked, patient := q.booking().Patient, patientOf(q.root); booked == 0 || patient == 0 {
			r.Unseen()
		} else if patient != booked {
			at := q.root.Nearest("participant.actor")
			for resource := range q.root.All("contained") {
				if resource.Type() == "Patient" {
					at = resource
				}
			}
			r.Fault(q.body.At(at, "The patient's details are not those of the booking. Change only Appointment.status."))
		}
	}},
}

func findOtherID(q *request, r *rule.Report) {
	switch id := q.root.Child("id"); {
	case id.Text() == "" && q.pathImplied:
		// The body was pasted alone, as the specification's own example is.
		f := q.body.At(q.root, "Appointment.id is missing. FHIR wants it to be the id in the path.")
		f.Severity = rule.Warning
		r.Fault(f)
	case id.Text() == "":
		r.Also(outcome.Triple{Status: cancel.status}, "The provider goes by the path alone. The specification's own example has no id.")
		r.Fault(q.body.At(q.root.Nearest("id"), "Appointment.id is missing. It must be the id in the path."))
	case q.pathImplied || paste.IsPlaceholder(q.id) || paste.IsPlaceholder(id.Text()):
		r.Unseen()
	case id.Text() != q.id:
		r.Fault(q.body.At(id, "Appointment.id is "+phrase.Quote(id.Text())+", but the path has "+phrase.Quote(q.id)+"."))
	}
}

func findOtherVersion(q *request, r *rule.Report) {
	issued, h := q.booking().Version, q.Header("If-Match")
	if issued == 0 || h == nil || h.Placeholder {
		r.Unseen()
		return
	}
	fits := func(tag string) bool { return strings.TrimSpace(tag) == "*" || versionOf(tag) == issued }
	if !slices.ContainsFunc(strings.Split(h.Value, ","), fits) {
		r.Fault(rule.AtHeader(h, "If-Match", "If-Match is "+phrase.Quote(h.Value)+", which is not the booking's latest ETag."))
	}
}
