package bars

import (
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/outcome"
	"barscheck/validator/rule"
	"barscheck/validator/state"
)

const tooEarlyID, duplicateID = "retry-too-early", "retry-duplicate"

var duplicate = answer(409, "REC_CONFLICT", "duplicate")

var integrityChecks = []check{
	{Rule: rule.Rule{
		ID: tooEarlyID, Title: "The receiver is still processing an earlier attempt", Given: "still-processing",
		Answer: answer(425, "REC_TOO_EARLY", "duplicate"), Source: sourceIntegrity,
		Explanation: "The first attempt may yet succeed or fail, so this confirms nothing. Wait, then send the message again with the same two IDs.",
	}, Find: func(t *transaction, r *rule.Report) {
		if attempt, seen := t.earlier(r); seen && t.Now.Before(attempt.ReadyAt) {
			r.Fault(t.atRequestID("The first message with these two IDs is still being processed."))
		}
	}},
	{Rule: rule.Rule{
		ID: duplicateID, Title: "The receiver has already processed this message", Given: "already-processed",
		Answer: duplicate, Source: sourceIntegrity,
		Explanation: "For a retry, this confirms that the first attempt was delivered: treat it as a success, and do not send it under new IDs. A different message has not been processed, and needs a new X-Request-Id.",
	}, Find: func(t *transaction, r *rule.Report) {
		if attempt, seen := t.earlier(r); seen && attempt.Answer.OK() && !t.isTooEarly(attempt) {
			r.Fault(t.atRequestID("A message with these two IDs has already been accepted."))
		}
	}},
	{Rule: rule.Rule{
		ID: "retry-inherited", Title: "An earlier attempt at this message failed", Source: sourceIntegrity,
		Explanation: "A retry gets the answer that its first attempt earned, so that a timeout cannot hide a failure. A corrected message needs a new X-Request-Id.",
	}, Find: func(t *transaction, r *rule.Report) {
		if attempt, seen := t.earlier(r); seen && !attempt.Answer.OK() && !t.isTooEarly(attempt) {
			f := t.atRequestID("The first message with these two IDs failed with " + attempt.Answer.String() + ", so this one does too.")
			f.Answer = attempt.Answer
			r.Fault(f.With(t.freshID(outcome.RequestID)))
		}
	}},
	{Rule: rule.Rule{
		ID: "retry-changed", Title: "A different message has the IDs of an earlier one", Severity: rule.Warning, Ours: true, Source: sourceIntegrity,
		Explanation: "A receiver goes by the two IDs alone. It answers for the earlier message and never reads this one, which is lost although the answer may say delivered.",
	}, Applies: hasBundle, Find: func(t *transaction, r *rule.Report) {
		if attempt, seen := t.memory.Attempts.Get(t.attempt); seen && attempt.Bundle != "" && attempt.Bundle != t.content.bundleKey() {
			r.Fault(t.atRequestID("This Bundle.id is not that of the first message with these two IDs, so this message is lost. Give it its own X-Request-Id.").With(t.freshID(outcome.RequestID)))
		}
	}},
	{Rule: rule.Rule{
		ID: "retry-request-id-reused", Title: "The request ID has been used under another correlation ID", Severity: rule.Warning, Source: sourceIntegrity,
		Also:        []rule.Alternative{also(duplicate, "The receiver follows the pseudo-code, which compares the request ID alone. The sender would then take a lost message for a delivered one.")},
		Explanation: "A duplicate has both IDs the same, so this message is processed. But every new request needs its own X-Request-Id.",
	}, Find: func(t *transaction, r *rule.Report) {
		if t.memory.Requests.Has(t.requestID) && !t.isRetry() {
			r.Fault(t.atRequestID("This X-Request-Id has been seen before, with another X-Correlation-Id.").With(t.freshID(outcome.RequestID)))
		}
	}},
}

var conflictChecks = []check{
	{Rule: rule.Rule{
		ID: "conflict-bundle-id", Title: "A new message has the Bundle.id of one already accepted", Ours: true,
		Answer: badRequest("invariant"), Source: "FHIR R4, Messaging",
		Explanation: "This is what a retry under fresh IDs looks like, and taking it would make a second referral. Retry with the first attempt's IDs, or give a new message its own Bundle.id.",
	}, Applies: startsRecord, Find: func(t *transaction, r *rule.Report) {
		if c := t.content; !t.isRetry() && t.memory.Bundles.Has(c.bundleKey()) {
			r.Fault(c.At(c.root.Child("id"), "This is "+t.workflow.Title()+", but a message with this Bundle.id has already been accepted."))
		}
	}},
	{Rule: rule.Rule{
		ID: "conflict-slot", Title: "The slot has been taken", Given: "slot-busy",
		Answer: answer(409, "REC_CONFLICT", "conflict"), Source: sourcePseudoCode,
		Explanation: "No booking was made. Search again and offer another slot. Unlike a duplicate, this 409 is a failure.",
	}, Applies: func(t *transaction) bool { return t.workflow != nil && t.workflow.Name == bookingNew }, Find: func(t *transaction, r *rule.Report) {
		if r.Unseen(); !t.isRetry() {
			t.findSlotsHeld(r, "")
		}
	}},
	{Rule: rule.Rule{
		ID: "conflict-slot-moved", Title: "An update moves a booking to a slot that another holds", Ours: true, Local: true,
		Answer: conflict, Source: sourcePseudoCode,
		Explanation: "The booking keeps its old slot. The pseudo-code tests the slot only for a new booking, but no slot can be held twice. barscheck can see this only when it has met the other booking.",
	}, Applies: func(t *transaction) bool { return t.workflow != nil && t.workflow.Name == bookingUpdate }, Find: func(t *transaction, r *rule.Report) {
		if r.Unseen(); !t.isRetry() {
			t.findSlotsHeld(r, t.messageRecord())
		}
	}},
	{Rule: rule.Rule{
		ID: "conflict-update", Title: "The receiver holds newer data than the update", Given: "updated-locally",
		GivenTitle: "The receiver has changed the record since the sender last saw it",
		Answer:     answer(409, "REC_CONFLICT", "conflict"), Source: sourceMessage,
		Explanation: "Taking the update would lose someone's work. Read the record again, and base a new update on that.",
	}, Applies: func(t *transaction) bool { return hasReason(t, "update") }, Find: func(t *transaction, r *rule.Report) {
		r.Unseen()
		node := t.content.root.Get("meta.lastUpdated")
		sent, precision := fhir.ParseTime(node.Text())
		if last, known := t.memory.Updates.Get(t.thread()); known && precision != fhir.Invalid && sent.Before(last) && !t.isRetry() {
			r.Fault(t.content.At(node, "Bundle.meta.lastUpdated is older than that of the last accepted message, "+fhir.FormatTime(last)+"."))
		}
	}},
	{Rule: rule.Rule{
		ID: "conflict-update-patient", Title: "An update has an older copy of the Patient", Severity: rule.Warning, Source: sourceTKW,
		Also:        []rule.Alternative{also(answer(409, "REC_CONFLICT", "conflict"), "The receiver compares the Patient's time too, as NHS England's test tool, TKW, expects.")},
		Explanation: "The pseudo-code accepts the message and ignores an older entry, so a change to the patient's details is lost. The tool with which NHS England assures a receiver expects it to refuse the message.",
	}, Applies: func(t *transaction) bool { return hasReason(t, "update") }, Find: func(t *transaction, r *rule.Report) {
		node := t.content.patientUpdated()
		sent, precision := fhir.ParseTime(node.Text())
		if last, known := t.memory.PatientUpdates.Get(t.thread()); known && precision != fhir.Invalid && sent.Before(last) && !t.isRetry() {
			r.Fault(t.content.At(node, "Patient.meta.lastUpdated is older than in the last accepted message, "+fhir.FormatTime(last)+". "+sourceTKW+", expects a receiver to refuse this."))
		}
	}},
}

// startsRecord leaves out later messages, since each Application keeps one Bundle.id through them.
func startsRecord(t *transaction) bool {
	return t.workflow != nil && strings.HasSuffix(t.workflow.Name, ".new")
}

func hasReason(t *transaction, reason string) bool {
	return hasBundle(t) && t.content.reason.Text() == reason
}

// readIDs takes a request ID that is a placeholder to be new each time, and so leaves it empty.
// A correlation ID that is one stands for itself.
func (q *request) readIDs() {
	q.requestID = strings.ToLower(uuidIn(q.Message, outcome.RequestID))
	q.correlationID = state.Key(strings.ToLower(rule.HeaderValue(q.Message, outcome.CorrelationID)))
	if q.requestID != "" && q.correlationID != "" && q.has("integrity") {
		q.attempt = q.requestID + " " + q.correlationID
	}
}

func (t *transaction) isRetry() bool { return t.memory.Attempts.Has(t.attempt) }

// earlier looks for the first attempt. Without one, the text cannot show that the receiver has had none.
func (t *transaction) earlier(r *rule.Report) (state.Attempt, bool) {
	attempt, seen := t.memory.Attempts.Get(t.attempt)
	if !seen {
		r.Unseen()
	}
	return attempt, seen
}

func (t *transaction) isTooEarly(attempt state.Attempt) bool {
	return t.Now.Before(attempt.ReadyAt) || t.Has("still-processing")
}

func (q *request) atRequestID(message string) rule.Finding {
	return rule.AtHeader(q.Header(outcome.RequestID), outcome.RequestID, message).WithDiagnostics(message)
}
