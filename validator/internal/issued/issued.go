// Package issued gives a record an id of the receiver's own, when the message that made it came with the sender's.
package issued

import (
	"strings"

	"barscheck/validator/state"
)

// Key is the key under which a new record is kept, given the one that its sender's id would make.
func Key(senders string) string {
	resourceType, _, _ := strings.Cut(senders, "/")
	return resourceType + "/" + state.UUID("issued for "+senders)
}

// Find gives the key of the record that a request names, so that a sender which goes on using its own id is understood.
func Find(memory *state.Memory, key string) string {
	if own := Key(key); !memory.Records.Has(key) && memory.Records.Has(own) {
		return own
	}
	return key
}
