package careconnect

import (
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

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
		ID: "cc-booking-unknown", Title: "The provider has no booking with that id", Given: "not-found",
		Answer: answer(404, "not-found"), Source: sourceProvider, Counterpart: "read-not-found",
		Explanation: "The id is the one in the Location header of the 201.",
	}, Applies: func(q *request) bool { return isGet(q) || isCancel(q) }},
	{Rule: rule.Rule{
		ID: "cc-cancel-forbidden", Title: "This organisation may not cancel the booking", Given: "cancel-not-permitted",
		Answer: answer(403, "forbidden"), Source: sourceProvider, Counterpart: "receiver-access-denied",
		Explanation: "Each provider decides whether anyone but the organisation that made a booking may cancel it. The booking stands.",
	}, Applies: isCancel},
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
	}, Applies: isCancel},
	{Rule: rule.Rule{
		ID: "cc-cancel-body", Title: "A cancellation's body does not parse, or is not an Appointment", Answer: answer(400, "structure"), Source: sourceCancel,
		Counterpart: "message-syntax",
		Explanation: "A cancellation is the whole Appointment, as the provider gave it, with only its status changed.",
	}, Applies: func(q *request) bool { return isCancel(q) && !q.BodyUnknown }, Find: findNoAppointment},
	{Rule: rule.Rule{
		ID: "cc-cancel-status", Title: "A cancellation's status is not cancelled", Answer: answer(422, "value"), Source: sourceCancel,
		Counterpart: "workflow-unknown",
		Explanation: "Cancelling is the only update that Care Connect has. To move a booking, make a new one and cancel the old.",
	}, Applies: func(q *request) bool { return isCancel(q) && q.appointment() != nil }, Find: func(q *request, r *rule.Report) {
		if status := q.root.Child("status"); status.Text() != "cancelled" {
			r.Fault(q.body.At(q.root.Nearest("status"), "Appointment.status is "+phrase.Quote(status.Text())+`. A cancellation needs "cancelled".`).
				With(q.body.Replace(status, phrase.Nearest(status.Text(), []string{"cancelled"}))))
		}
	}},
}
