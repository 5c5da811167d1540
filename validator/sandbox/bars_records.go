package sandbox

import (
	"cmp"
	"strings"

	"barscheck/validator/bars"
	"barscheck/validator/fhir"
	"barscheck/validator/state"
)

var (
	barsAppointment    = recordType{"Appointment", (*exchange).writeAppointment}
	barsServiceRequest = recordType{"ServiceRequest", (*exchange).writeServiceRequest}
)

func (x *exchange) writeServiceRequest(r state.Record) {
	x.text("status", cmp.Or(r.Status, "active"), "intent", "plan")
	x.object("subject", "display", notKept)
}

// writePatientSearch finds records by a patient's identifier. A search by name or birth date finds nothing, as
// neither is kept.
func (t recordType) writePatientSearch(x *exchange) {
	system, value, _ := strings.Cut(x.param(bars.PatientParams...), "|")
	var entries []func()
	for key, r := range x.memory.Records.All() {
		if id, is := strings.CutPrefix(key, t.name+"/"); is && value != "" && r.Patient == state.Fingerprint(system, value) {
			entries = append(entries, x.entry(t.name, id, "match", x.record(t, r)))
		}
	}
	x.searchSet(len(entries), entries)
}

// writeResponseMessage acknowledges a message, and gives the id by which its record can be read.
func (x *exchange) writeResponseMessage() {
	receipt := x.verdict.Receipt
	resourceType, id, _ := strings.Cut(receipt.Record, "/")
	r, _ := x.memory.Records.Get(receipt.Record)
	t, event, answered := barsServiceRequest, "servicerequest-response", receipt.MessageID
	if resourceType == barsAppointment.name {
		t, event = barsAppointment, "booking-response"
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
		x.list("entry", header, x.entry(t.name, id, "", x.record(t, r)))
	})
}
