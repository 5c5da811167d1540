package outcome

// Retry says what the sender does next.
type Retry string

// The sender's next steps. A retry repeats the message unchanged, with the same two IDs.
const (
	Delivered         Retry = "delivered"
	RetryUnchanged    Retry = "retry"
	RetryWithNewToken Retry = "retry-with-new-token"
	DoNotRetry        Retry = "do-not-retry"
)

// Retry gives the next step after a BaRS response that echoed both IDs and, unless it is a success,
// held an OperationOutcome. Any other response is a communications failure, and is retried.
func (t Triple) Retry() Retry {
	if t.OK() || t == (Triple{409, "REC_CONFLICT", "duplicate"}) {
		return Delivered
	}
	if code, known := Lookup(t.Code); known {
		return code.Retry
	}
	return DoNotRetry
}

// Advice puts the step in a sentence, for the sender of a message.
func (r Retry) Advice() string { return r.AdviceFor(true) }

// AdviceFor puts the step in a sentence. A receiver remembers the IDs of a message, but not those of a read.
func (r Retry) AdviceFor(isMessage bool) string {
	switch r {
	case Delivered:
		return "Delivered. Do not send it again."
	case RetryUnchanged:
		return "Send it again unchanged, with the same two IDs, waiting longer each time."
	case RetryWithNewToken:
		return "Get a new access token, then send it again with the same two IDs."
	}
	if isMessage {
		return "Do not send it again as it is. A corrected message needs a new X-Request-Id."
	}
	return "Do not send it again as it is."
}
