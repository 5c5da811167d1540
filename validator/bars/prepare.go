package bars

import (
	"barscheck/validator/internal/own"
	"barscheck/validator/paste"
)

// Prepare does the slow part of judging a request, which needs no memory, and leaves the result in the message.
// It gives the number of slots that the request names.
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
	return len(q.content.slots())
}
