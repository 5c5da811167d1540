package bars

import (
	"barscheck/validator/internal/issued"
	"barscheck/validator/rule"
)

func isResponse(t *transaction) bool { return hasBundle(t) && t.content.isResponse() }

var workflowChecks = []check{
	{Rule: rule.Rule{
		ID: "workflow-response-missing", Title: "A response does not say what it answers", Answer: badRequest("invariant"), Source: sourcePseudoCode,
		Explanation: "MessageHeader.response.identifier holds the id of the message that is being answered. It is how the receiver finds its own request.",
	}, Applies: isResponse, Find: func(t *transaction, r *rule.Report) {
		if c := t.content; c.header.Child("response") == nil {
			r.Fault(c.At(c.event, "The event is a response, but MessageHeader.response is missing.").WithDiagnostics("A response must have MessageHeader.response."))
		}
	}},
	{Rule: rule.Rule{
		ID: "workflow-response-unknown", Title: "The receiver does not know the message that is being answered", Given: "response-unknown",
		Answer: badRequest("invariant"), Source: sourcePseudoCode,
		Variants:    []rule.Variant{{Edition: rule.Edition2026, Answer: answer(404, "REC_NOT_FOUND", "not-found")}},
		Explanation: "MessageHeader.response.identifier must be the id of a message that this receiver sent.",
	}, Applies: isResponse},
	{Rule: rule.Rule{
		ID: "workflow-unknown", Title: "The message matches no workflow", Answer: badRequest("invariant"), Source: sourceMessage,
		Misprints:   []string{"424002 REC_BAD_REQUEST invariant"},
		Explanation: "A receiver works out what a message is for from its event, reason, category and statuses. It refuses any combination that is not in the workflow table.",
	}, Applies: hasBundle, Find: func(t *transaction, r *rule.Report) {
		if t.workflow = t.content.match(t.offers); t.workflow == nil {
			t.explainMismatch(r)
		}
	}},
	{Rule: rule.Rule{
		ID: "workflow-referral-unknown", Title: "The receiver has no ambulance referral to update", Given: "not-found", Ours: true,
		Answer: answer(404, "REC_NOT_FOUND", "not-found"), Source: sourceApplications,
		Explanation: "An update in Application 6 must be to a referral that this receiver has accepted. The pseudo-code gives REC_NOT_FOUND the status 400, but every table has 404.",
	}, Applies: func(t *transaction) bool {
		return t.workflow != nil && t.workflow.Name == referralUpdate && t.workflow.Gate == AmbulanceReferral
	}},
	{Rule: rule.Rule{
		ID: "workflow-application", Title: "Only an Application's workflow accepts the message", Severity: rule.Warning, Ours: true,
		Source:      sourceApplications,
		Also:        []rule.Alternative{also(badRequest("invariant"), coreOnlyReceiver)},
		Explanation: "The Applications and NHS England's own examples use combinations that the Core pseudo-code refuses. A receiver built for the Application takes them. One built from the pseudo-code alone does not.",
	}, Applies: func(t *transaction) bool { return t.workflow != nil && t.coreWorkflow() == nil }, Find: func(t *transaction, r *rule.Report) {
		r.Fault(t.content.At(t.content.event, "This is taken as "+t.workflow.Title()+" ("+t.workflow.Conditions()+"), which its Application allows but the Core pseudo-code does not."))
	}},
	{Rule: rule.Rule{
		ID: "workflow-misread", Title: "Core's pseudo-code takes the message for something else", Severity: rule.Warning, Ours: true, Source: sourceApplications,
		Explanation: "Core takes any response whose referral is revoked for a did-not-attend. To reject a referral without that risk, leave the ServiceRequest active, as Application 6's payload page does.",
	}, Applies: func(t *transaction) bool { return t.workflow != nil && t.workflow.Gate != Core }, Find: func(t *transaction, r *rule.Report) {
		if c, other := t.content, t.coreWorkflow(); other != nil {
			r.Fault(c.At(c.focus().Nearest("status"), "This is taken as "+t.workflow.Title()+", but the Core pseudo-code takes it as "+other.Title()+"."))
		}
	}},
	{Rule: rule.Rule{
		ID: "workflow-booking-update", Title: "No Application has an update to a booking", Severity: rule.Info, Source: sourceApplications,
		Also:        []rule.Alternative{noBookingUpdate},
		Explanation: "Core takes an update that leaves an Appointment booked. In the Applications' own pseudo-code, the only update to a booking is its cancellation.",
	}, Applies: func(t *transaction) bool { return t.workflow != nil && t.workflow.Name == bookingUpdate }, Find: func(t *transaction, r *rule.Report) {
		r.Also(noBookingUpdate.Triple, noBookingUpdate.When)
		r.Fault(t.content.At(t.content.reason, "Core takes this update, but the Applications do not. To move a booking, make the new one and then cancel the old."))
	}},
	{Rule: rule.Rule{
		ID: "workflow-cancellation-patient", Title: "A cancellation changes whom the booking is for", Severity: rule.Warning, Source: sourceTKW,
		Also:        []rule.Alternative{also(answer(422, "REC_UNPROCESSABLE_ENTITY", "value"), "The receiver compares a cancellation with its booking, as NHS England's test tool, TKW, expects. The issue code is barscheck's.")},
		Explanation: "The pseudo-code reads only the status of a cancelled Appointment. The tool with which NHS England assures a receiver expects it to refuse one whose patient has changed.",
	}, Applies: func(t *transaction) bool { return t.workflow != nil && t.workflow.Name == bookingCancellation }, Find: findOtherPatient},
}

func findOtherPatient(t *transaction, r *rule.Report) {
	c := t.content
	patient := c.bundle.First("Patient")
	if booking, _ := t.memory.Records.Get(issued.Find(t.memory, c.recordKey())); booking.Patient != 0 && c.patient() != 0 && booking.Patient != c.patient() {
		r.Fault(c.At(patient.Nearest("identifier"), "The booking was made for a patient with another identifier. "+sourceTKW+", expects a receiver to refuse this."))
		return
	}
	for actor := range c.focus().All("participant.actor") {
		if c.bundle.Resolve(actor).Type() == "Patient" {
			return
		}
	}
	if reference := c.focus().Get("participant.actor.reference"); patient != nil && reference != nil {
		r.Fault(c.At(reference, "No participant refers to the message's Patient. "+sourceTKW+", expects a receiver to refuse this."))
	}
}

const sourceApplications = "BaRS Applications, their pseudo-code and example messages"

var noBookingUpdate = also(badRequest("invariant"), "The receiver follows its Application's pseudo-code, which has no update to a booking.")
