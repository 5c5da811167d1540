package sandbox

import (
	"cmp"
	"strings"
	"time"

	"barscheck/validator/fhir"
	"barscheck/validator/state"
)

const notKept = "Not kept by this receiver"

// A recordType is a type of resource that a standard keeps, and how to write one from the little that the
// memory has.
type recordType struct {
	name  string
	write func(*exchange, state.Record)
}

func (x *exchange) record(t recordType, r state.Record) func() {
	return func() {
		x.Key("meta").Object(func() { x.time("lastUpdated", r.Updated) })
		t.write(x, r)
	}
}

// writeAppointment uses only elements that are the same in STU3 and R4.
func (x *exchange) writeAppointment(r state.Record) {
	// FHIR needs both times on a booked appointment, even if the message had neither.
	start := cmp.Or(r.Start, r.Updated.Truncate(time.Hour))
	x.text("status", cmp.Or(r.Status, "booked"))
	x.time("start", start)
	x.time("end", cmp.Or(r.End, start.Add(slotLength)))
	if fhir.IsID(r.Slot) {
		x.list("slot", func() { x.object("identifier", "value", r.Slot) })
	}
	x.list("participant", func() {
		x.object("actor", "display", notKept)
		x.text("status", "accepted")
	})
}

func (x *exchange) holdsAny(resourceType string) bool {
	for key := range x.memory.Records.All() {
		if strings.HasPrefix(key, resourceType+"/") {
			return true
		}
	}
	return false
}

// writeRead writes the record that the path names. Until the receiver has a record of that type it makes one
// up, so that a read sent alone gets the 200 that `check` gives it.
func (t recordType) writeRead(x *exchange) {
	id := state.UUID(fhir.Tail(strings.TrimRight(x.Path(), "/")))
	r, found := x.memory.Records.Get(t.name + "/" + id)
	if !found && x.holdsAny(t.name) {
		x.noRecord = true
		return
	}
	r.Updated = cmp.Or(r.Updated, x.options.Now)
	x.resource(t.name, id, x.record(t, r))
}
