package sandbox

import (
	"cmp"
	"strings"
	"time"

	"barscheck/validator/bars"
	"barscheck/validator/fhir"
	"barscheck/validator/state"
)

const notKept = "Not kept by this receiver"

// record writes the elements of an Appointment or a ServiceRequest from the little that the memory has.
func (x *exchange) record(resourceType string, r state.Record) func() {
	return func() {
		x.Key("meta").Object(func() { x.time("lastUpdated", r.Updated) })
		if resourceType == "ServiceRequest" {
			x.text("status", cmp.Or(r.Status, "active"), "intent", "plan")
			x.object("subject", "display", notKept)
			return
		}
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
}

func (x *exchange) holdsAny(resourceType string) bool {
	for key := range x.memory.Records.All() {
		if strings.HasPrefix(key, resourceType+"/") {
			return true
		}
	}
	return false
}

// writeRead reports false for an unknown id. Until the receiver has a record of that type it makes one up,
// so that a read sent alone gets the 200 that `check` gives it.
func (x *exchange) writeRead(resourceType string) (found bool) {
	id := state.UUID(fhir.Tail(strings.TrimRight(x.Path(), "/")))
	r, found := x.memory.Records.Get(resourceType + "/" + id)
	if !found && x.holdsAny(resourceType) {
		return false
	}
	r.Updated = cmp.Or(r.Updated, x.options.Now)
	x.resource(resourceType, id, x.record(resourceType, r))
	return true
}

// writeSearch finds records by a patient's identifier. A search by name or birth date finds nothing, as
// neither is kept.
func (x *exchange) writeSearch(resourceType string) {
	system, value, _ := strings.Cut(x.param(bars.PatientParams...), "|")
	var entries []func()
	for key, r := range x.memory.Records.All() {
		if id, is := strings.CutPrefix(key, resourceType+"/"); is && value != "" && r.Patient == state.Fingerprint(system, value) {
			entries = append(entries, x.entry(resourceType, id, "match", x.record(resourceType, r)))
		}
	}
	x.searchSet(len(entries), entries)
}

// writeResponseMessage acknowledges a message, and gives the id by which its record can be read.
func (x *exchange) writeResponseMessage() {
	receipt := x.verdict.Receipt
	resourceType, id, _ := strings.Cut(receipt.Record, "/")
	r, _ := x.memory.Records.Get(receipt.Record)
	event, answered := "servicerequest-response", receipt.MessageID
	if resourceType == "Appointment" {
		event = "booking-response"
	}
	if !fhir.IsID(answered) {
		answered = x.verdict.RequestID
	}
	header := x.entry("MessageHeader", x.options.NewID(), "", func() {
		x.object("eventCoding", "system", eventSystem, "code", event)
		x.object("source", "name", "barscheck", "endpoint", "urn:uuid:"+state.UUID("barscheck"))
		x.Key("reason").Object(func() { x.one("coding", "system", "https://fhir.nhs.uk/CodeSystem/message-reason-bars", "code", "new") })
		x.object("response", "identifier", answered, "code", "ok")
		x.one("focus", "reference", "urn:uuid:"+id)
	})
	x.resource("Bundle", x.options.NewID(), func() {
		x.Key("meta").Object(func() {
			x.text("versionId", barsVersion)
			x.time("lastUpdated", x.options.Now)
		})
		x.text("type", "message")
		x.time("timestamp", x.options.Now)
		x.list("entry", header, x.entry(resourceType, id, "", x.record(resourceType, r)))
	})
}
