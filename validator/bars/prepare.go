package bars

import (
	"barscheck/validator/internal/own"
	"barscheck/validator/paste"
	"barscheck/validator/state"
)

// Prepare does the slow part of judging a request, which needs no memory, and leaves the result in the message.
// It gives the most slots that the request could take.
func Prepare(m *paste.Message, profiles *own.Set) (slots int) {
	q, refusal := read(m, profiles)
	if refusal != nil {
		return 0
	}
	m.Prepared = q
	if !hasBody(&transaction{request: q}) {
		return 0
	}
	q.content.payloadFindings()
	if slots = len(q.content.slots()); slots == 0 && q.content.subjects[Appointment].Child("status").Text() == "booked" {
		// It may restore a cancelled booking of any size.
		return state.MaxEntries
	}
	return slots
}
