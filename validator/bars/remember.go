package bars

import (
	"cmp"
	"slices"

	"barscheck/validator/fhir"
	"barscheck/validator/outcome"
	"barscheck/validator/rule"
	"barscheck/validator/state"
)

// remember notes what the receiver would after a message. That can differ from what the sender saw: behind
// a timeout, the message is still processed.
func (t *transaction) remember(r *rule.Report) *rule.Receipt {
	answer, recorded := t.processed(r)
	if !recorded || !isMessage(t) || t.isRetry() {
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
		t.memory.Requests.Put(t.requestID, t.correlationID)
	}
	if !answer.OK() || t.workflow == nil {
		return &rule.Receipt{Attempt: t.attempt}
	}
	t.accept()
	return &rule.Receipt{Attempt: t.attempt, Record: t.content.recordKey(), MessageID: t.content.root.Child("id").Text()}
}

// processed is how processing ends. It reports false when the request stops before its IDs are recorded.
func (t *transaction) processed(r *rule.Report) (outcome.Triple, bool) {
	for i, failure := range r.Failures {
		switch id := failure.Rule.ID; {
		case id == timeoutID || id == tooEarlyID:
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

func (t *transaction) accept() {
	c := t.content
	if key := c.bundleKey(); key != "" {
		t.memory.Bundles.Put(key, struct{}{})
	}
	if updated, precision := fhir.ParseTime(c.root.Get("meta.lastUpdated").Text()); precision != fhir.Invalid {
		t.memory.Updates.Put(t.thread(), updated)
	}
	key := c.recordKey()
	record, _ := t.memory.Records.Get(key)
	record.Updated, record.Patient = t.Now, cmp.Or(c.patient(), record.Patient)
	// Only a status from the table is kept, since any other could be any text.
	for _, need := range t.workflow.Needs {
		if i := slices.Index(need.Statuses, c.focus().Child("status").Text()); i >= 0 && c.subjects[need.Subject] == c.focus() {
			record.Status = need.Statuses[i]
		}
	}
	if t.workflow.Event == bookingRequest {
		record.Slot, record.Thread = t.moveSlots(key, record.Slot), t.thread()
		start, _ := fhir.ParseTime(c.focus().Child("start").Text())
		end, _ := fhir.ParseTime(c.focus().Child("end").Text())
		record.Start, record.End = cmp.Or(start, record.Start), cmp.Or(end, record.End)
	}
	t.memory.Records.Put(key, record)
}

// thread is what ties an update to the messages before it: the correlation ID or, when the headers are
// not shown, the record itself.
func (t *transaction) thread() string {
	return cmp.Or(t.correlationID, t.content.recordKey())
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
