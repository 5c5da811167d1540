package sandbox

import (
	"cmp"

	"barscheck/validator/fhir"
	"barscheck/validator/state"
)

// writeResponseMessage acknowledges a message, and gives the id by which its record can be read.
func (x *exchange) writeResponseMessage() {
	receipt := x.verdict.Receipt
	resourceType, id, _ := splitKey(receipt.Record)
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
	x.resource("Bundle", cmp.Or(answered, x.options.NewID()), func() {
		x.Key("meta").Object(func() {
			x.text("versionId", barsVersion)
			x.time("lastUpdated", x.options.Now)
		})
		x.text("type", "message")
		x.time("timestamp", x.options.Now)
		x.list("entry", header, x.entryOf(id, "", func() { x.writeRecord(receipt.Record) }))
	})
}
