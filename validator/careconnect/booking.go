package careconnect

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/outcome"
	"barscheck/validator/rule"
)

func booksAppointment(q *request) bool { return isBooking(q) && q.appointment() != nil }

var bookingChecks = []check{
	{Rule: rule.Rule{
		ID: "cc-body", Title: "The body does not parse, or is not an Appointment", Answer: answer(400, "structure"), Source: sourceProvider,
		Counterpart: "message-syntax",
		Explanation: "A booking is one Appointment, in the format that Content-Type declares. Its Patient, Slot and DocumentReference are contained in it, not bundled.",
	}, Applies: func(q *request) bool { return isBooking(q) && !q.BodyUnknown }, Find: findNoAppointment},
	{Rule: rule.Rule{
		ID: "cc-required", Title: "A mandatory element is missing", Answer: answer(422, "required"), Source: sourceBooking, Counterpart: "payload-required",
		Explanation: "The Appointment has a status, a description, a start, an end, a slot and a participant. A contained Patient has a name, gender, birth date and address. A contained Slot has an identifier, schedule, status, start and end.",
	}, Applies: booksAppointment, Find: findMissingElements},
	{Rule: rule.Rule{
		ID: "cc-expected", Title: "The Appointment lacks something that a provider may insist on, or has an id", Severity: rule.Warning, Ours: true, Source: sourceBooking,
		Also:        []rule.Alternative{{Triple: answer(422, "required"), When: "The provider holds the Appointment to every line of the specification's table."}},
		Explanation: "The specification's table makes created, supportingInformation and the three contained resources mandatory, but its text lets a consumer leave them out. It also forbids an id, which the provider assigns.",
	}, Applies: booksAppointment, Find: findDoubtfulElements},
	{Rule: rule.Rule{
		ID: "cc-nhs-number", Title: "The NHS number is not valid", Source: sourceProvider, Counterpart: "payload-nhs-number",
		Answer:      outcome.Triple{Status: 422, Code: "INVALID_NHS_NUMBER", IssueCode: "value"},
		Explanation: "An NHS number is ten digits, and the last is a check on the others. Leave the identifier out if the number is not known.",
	}, Applies: booksAppointment, Find: findBadNHSNumber},
	{Rule: rule.Rule{
		ID: "cc-phone-rank", Title: "There are phone numbers, but not exactly one of rank 1", Answer: answer(422, "value"), Source: sourceProvider + "; NHS Booking, Patient contact details",
		Also:        []rule.Alternative{{Triple: answer(400, "invalid"), When: "The provider takes it for an invalid body, and not for one that fails validation."}},
		Explanation: "Rank 1 tells the service which number to ring first. The patient's own numbers and those of their contacts are ranked together.",
	}, Applies: booksAppointment, Find: findBadRanks},
	{Rule: rule.Rule{
		ID: "cc-value", Title: "The Appointment's status or times fail validation", Answer: answer(422, "value"), Source: sourceProvider, Counterpart: "payload-value",
		Explanation: "The status is booked, cancelled or entered-in-error. The start and the end are instants, in that order.",
	}, Applies: booksAppointment, Find: findBadValues},
	{Rule: rule.Rule{
		ID: "cc-slot-taken", Title: "The slot is no longer free", Given: "slot-busy", Answer: answer(422, "conflict"), Source: sourceProvider,
		Counterpart: "conflict-slot",
		Explanation: "No booking was made. Search again and offer another slot. After a timeout, it may be the consumer's own first attempt that holds it.",
	}, Applies: isBooking, Find: func(q *request, r *rule.Report) {
		r.Unseen()
		for slot := range q.appointment().All("slot") {
			if q.memory.Slots.Has(q.slotKey(slot)) && !r.Full() {
				r.Fault(q.body.At(slot.Nearest("reference"), "An earlier booking holds this slot."))
			}
		}
		if q.memory.ForgotSlots() {
			r.Assume("No booking that barscheck has forgotten holds the slot. It has met more than it can remember.")
		}
	}},
}

func findNoAppointment(q *request, r *rule.Report) {
	declared, found := fhir.FormatOf(rule.HeaderValue(q.Message, "Content-Type")), fhir.Sniff(q.body.Value)
	switch {
	case q.syntax != nil:
		r.Fault(q.body.AtSyntax(q.syntax))
	case q.root == nil:
		r.Fault(rule.Finding{Message: "There is no body. It must be an Appointment.", Span: q.Start})
	case declared != "" && declared != found:
		r.Fault(rule.AtHeader(q.Header("Content-Type"), "Content-Type", "Content-Type says "+strings.ToUpper(string(declared))+", but the body is not."))
	case q.appointment() == nil:
		r.Fault(rule.Finding{Message: "The body is not a FHIR Appointment.", Span: q.body.Span(q.root.Nearest("resourceType").Place())})
	}
}

func isPresent(n *fhir.Node) bool { return n != nil && (n.Text() != "" || n.First != nil) }

var mandatory = [][2]string{
	{"Appointment", "status description start end slot participant.actor"},
	{"Patient", "name gender birthDate address"},
	{"Slot", "identifier schedule status start end"},
}

func findMissingElements(q *request, r *rule.Report) {
	for _, resource := range slices.AppendSeq([]*fhir.Node{q.root}, q.root.All("contained")) {
		for _, row := range mandatory {
			for path := range strings.FieldsSeq(row[1]) {
				if row[0] == resource.Type() && !isPresent(resource.Get(path)) {
					fault := row[0] + "." + path + " is missing."
					r.Fault(q.body.At(resource.Nearest(path), fault).WithDiagnostics(fault))
				}
			}
		}
	}
	for _, path := range []string{"slot.reference", "participant.actor.reference", "supportingInformation.reference"} {
		for reference := range q.root.All(path) {
			if id, isLocal := strings.CutPrefix(reference.Text(), "#"); isLocal && !r.Full() && q.links.Resolve(reference.Parent) == nil {
				r.Fault(q.body.At(reference, "No contained resource has the id "+phrase.Quote(id)+".").WithDiagnostics("Appointment." + path + " names a resource that is not contained."))
			}
		}
	}
}

func findDoubtfulElements(q *request, r *rule.Report) {
	if id := q.root.Child("id"); id != nil {
		r.Fault(q.body.At(id, "A new Appointment must not have an id. The provider assigns it."))
	}
	for _, name := range []string{"created", "supportingInformation", "contained"} {
		if q.root.Child(name) == nil {
			r.Fault(q.body.At(q.root, "Appointment."+name+" is missing."))
		}
	}
}

func findBadNHSNumber(q *request, r *rule.Report) {
	for _, path := range []string{"contained.identifier", "participant.actor.identifier"} {
		for identifier := range q.root.All(path) {
			if number := identifier.Nearest("value"); identifier.Child("system").Text() == fhir.NHSNumberSystem && !fhir.IsNHSNumber(number.Text()) {
				r.Fault(q.body.At(number, phrase.Quote(number.Text())+" is not a valid NHS number. Look for a mistyped or missing digit."))
			}
		}
	}
}

func having(nodes []*fhir.Node, name, value string) []*fhir.Node {
	return slices.DeleteFunc(slices.Clone(nodes), func(n *fhir.Node) bool { return n.Child(name).Text() != value })
}

func findBadRanks(q *request, r *rule.Report) {
	for patient := range q.root.All("contained") {
		telecoms := slices.AppendSeq(slices.Collect(patient.All("telecom")), patient.All("contact.telecom"))
		phones, ranked := having(telecoms, "system", "phone"), having(telecoms, "rank", "1")
		first := having(phones, "rank", "1")
		switch {
		case patient.Type() != "Patient" || len(phones) == 0:
		case len(first) == 0:
			r.Fault(q.body.At(phones[0].Nearest("rank"), "No phone number has rank 1. Give it to the one to ring first."))
		case len(first) > 1:
			r.Fault(q.body.At(first[1].Child("rank"), phrase.Count(len(first), "phone number")+" have rank 1. Only one may, among the patient's and their contacts'."))
		case len(ranked) > 1:
			f := q.body.At(ranked[1].Child("rank"), "A phone number shares rank 1 with another kind of contact detail. A Patient should use it only once.")
			f.Severity = rule.Warning
			r.Fault(f)
		}
	}
}

var statuses = []string{"booked", "cancelled", "entered-in-error"}

func findBadValues(q *request, r *rule.Report) {
	bad := func(n *fhir.Node, needs string) {
		r.Fault(q.body.At(n, "Appointment."+n.Name+" is "+phrase.Quote(n.Text())+". It must be "+needs+".").WithDiagnostics("Appointment." + n.Name + " must be " + needs + "."))
	}
	if status := q.root.Child("status"); isPresent(status) && !slices.Contains(statuses, status.Text()) {
		bad(status, phrase.OneOf(statuses))
	}
	for _, n := range []*fhir.Node{q.root.Child("start"), q.root.Child("end")} {
		if _, precision := fhir.ParseTime(n.Text()); isPresent(n) && precision != fhir.Instant {
			bad(n, "an instant, such as 2026-03-03T10:00:00Z")
		}
	}
	start, _ := fhir.ParseTime(q.root.Child("start").Text())
	if end, precision := fhir.ParseTime(q.root.Child("end").Text()); precision == fhir.Instant && end.Before(start) {
		bad(q.root.Child("end"), "no earlier than the start")
	}
}
