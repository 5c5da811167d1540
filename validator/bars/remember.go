package bars

import (
	"cmp"
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/issued"
	"barscheck/validator/outcome"
	"barscheck/validator/rule"
	"barscheck/validator/state"
)

// remember notes what the receiver would after a message or a write. That can differ from what the sender saw: behind
// a timeout, the message is still processed.
func (t *transaction) remember(r *rule.Report) *rule.Receipt {
	answer, recorded := t.processed(r)
	if !recorded || t.operation == nil || t.Method == "GET" || t.operation.Stages == nil || t.isRetry() {
		return nil
	}
	if t.attempt != "" {
		attempt := state.Attempt{Answer: answer}
		if hasBundle(t) {
			attempt.Bundle = t.content.bundleKey()
		}
		if t.Processing > 0 {
			attempt.ReadyAt = t.Now.Add(t.Processing)
		}
		t.memory.Attempts.Put(t.attempt, attempt)
		t.memory.NoteRequest(t.requestID, t.correlationID)
	}
	switch {
	case answer.OK() && t.has("record"):
		return &rule.Receipt{Attempt: t.attempt, Record: t.acceptWrite()}
	case !answer.OK() || t.workflow == nil:
		return &rule.Receipt{Attempt: t.attempt}
	}
	return &rule.Receipt{Attempt: t.attempt, Record: t.accept(), MessageID: t.content.root.Child("id").Text()}
}

// processed is how processing ends. It reports false when the request stops before its IDs are recorded.
func (t *transaction) processed(r *rule.Report) (outcome.Triple, bool) {
	for i, failure := range r.Failures {
		switch id := failure.Rule.ID; {
		case failure.Rule.Given == timeoutGiven || id == tooEarlyID:
		case i < t.early:
			return outcome.Triple{}, false
		case id == duplicateID:
			return accepted, true
		default:
			return failure.Answer, true
		}
	}
	return accepted, true
}

// recordKey names the message's Appointment or ServiceRequest as a read would: its type and a UUID.
func (c *content) recordKey() string {
	return c.focus().Type() + "/" + state.UUID(fhir.ResourceID(c.focus()))
}

// accept notes a message, and gives the key of its record.
func (t *transaction) accept() string {
	c := t.content
	if key := c.bundleKey(); key != "" {
		t.memory.Bundles.Put(key, struct{}{})
	}
	if updated, precision := fhir.ParseTime(c.root.Get("meta.lastUpdated").Text()); precision != fhir.Invalid {
		t.memory.Updates.Put(t.thread(), updated)
	}
	if updated, precision := fhir.ParseTime(c.patientUpdated().Text()); precision != fhir.Invalid {
		t.memory.PatientUpdates.Put(t.thread(), updated)
	}
	key := t.messageRecord()
	record, _ := t.memory.Records.Get(key)
	wasActive := !isCancelled(record.Status)
	record.Updated, record.Patient = t.Now, cmp.Or(c.patient(), record.Patient)
	// Only a status from the table is kept, since any other could be any text.
	for _, need := range t.workflow.Needs {
		if i := slices.Index(need.Statuses, c.focus().Child("status").Text()); i >= 0 && c.subjects[need.Subject] == c.focus() {
			record.Status = need.Statuses[i]
		}
	}
	if t.workflow.Event != bookingRequest {
		t.memory.Keep(key, record)
		return key
	}
	switch cancels := t.workflow.Name == bookingCancellation; {
	case t.workflow.Name == bookingNew && wasActive:
		// A second new booking under one Appointment id does not undo the first.
		record.Slots = t.slotKeys(record.Slots)
	case t.workflow.Name == bookingNew, c.slots() != nil && !cancels:
		record.Slots = t.slotKeys("")
	}
	record.Thread = t.thread()
	noteTimes(&record, c.focus())
	t.memory.Book(key, record, t.workflow.Name != bookingCancellation)
	return key
}

func noteTimes(record *state.Record, appointment *fhir.Node) {
	start, _ := fhir.ParseTime(appointment.Child("start").Text())
	end, _ := fhir.ParseTime(appointment.Child("end").Text())
	record.Start, record.End = cmp.Or(start, record.Start), cmp.Or(end, record.End)
}

// acceptWrite notes a POST, PUT, PATCH or DELETE, and gives the key of its record. The memory keeps only a
// receiver's records, since no rule depends on the history of a pointer or of the catalogue.
func (t *transaction) acceptWrite() string {
	key := t.pathKey()
	if t.id == "" {
		key += state.UUID(t.NewID())
	}
	if t.holder() != Receiver {
		return key
	}
	resource, isAppointment, earlier := t.resource(), t.operation.ResourceType() == "Appointment", key
	if isAppointment && t.id != "" {
		earlier = t.booking(key, t.Method == "DELETE" || isCancelled(resource.Child("status").Text()))
	}
	record, _ := t.memory.Records.Get(earlier)
	if earlier != key || t.Method == "DELETE" {
		t.memory.Forget(earlier)
	}
	// Only a status that R4 allows is kept, since any other could be any text.
	if status := resource.Child("status"); status != nil && t.content.faultAt(status) == nil {
		record.Status = strings.Clone(status.Text())
	}
	record.Updated, record.Patient = t.Now, cmp.Or(t.patient(), record.Patient)
	switch {
	case t.Method == "DELETE":
	case isAppointment:
		if t.replacesSlots() || t.content.slots() != nil {
			record.Slots = t.slotKeys("")
		}
		record.Thread = t.thread()
		noteTimes(&record, resource)
		t.memory.Book(key, record, !isCancelled(record.Status))
	default:
		t.memory.Keep(key, record)
	}
	return key
}

// patient is the fingerprint of the patient of a message or a write, or 0.
func (t *transaction) patient() (fingerprint int) {
	if hasBundle(t) {
		return t.content.patient()
	}
	for _, path := range []string{"subject.identifier", "participant.actor.identifier"} {
		for identifier := range t.resource().All(path) {
			if identifier.Child("system").Text() == fhir.NHSNumberSystem {
				fingerprint = state.Fingerprint(fhir.NHSNumberSystem, identifier.Child("value").Text())
			}
		}
	}
	return fingerprint
}

// pathKey names the record whose id is in the path.
func (t *transaction) pathKey() string {
	if t.id == "" {
		return t.operation.ResourceType() + "/"
	}
	return issued.Find(t.memory, t.operation.ResourceType()+"/"+state.UUID(t.id))
}

// thread is what ties an update to the messages before it: the correlation ID or, when the headers are
// not shown, the record itself.
func (t *transaction) thread() string {
	if t.correlationID != "" {
		return t.correlationID
	}
	if isMessage(t) {
		return t.content.recordKey()
	}
	return t.pathKey()
}

func (c *content) patientUpdated() *fhir.Node {
	return c.bundle.First("Patient").Get("meta.lastUpdated")
}

func (c *content) bundleKey() string { return state.Key(c.root.Child("id").Text()) }

// patient is the fingerprint of the first Patient's NHS number, or else of its first identifier.
func (c *content) patient() (fingerprint int) {
	for identifier := range c.bundle.First("Patient").All("identifier") {
		if system := identifier.Child("system").Text(); fingerprint == 0 || system == fhir.NHSNumberSystem {
			fingerprint = state.Fingerprint(system, identifier.Child("value").Text())
		}
	}
	return fingerprint
}
