package sandbox

import (
	"cmp"
	"strings"

	"barscheck/validator/careconnect"
	"barscheck/validator/outcome"
)

// writeCareConnect makes the STU3 resource of a success. The elements used are the same as in R4.
func (x *exchange) writeCareConnect(endpoint string, response *outcome.Response) (found bool) {
	switch {
	case endpoint == "/metadata":
		x.resource("CapabilityStatement", "barscheck", func() {
			x.describe("3.0.1")
			x.text("acceptUnknown", "no")
			x.Key("format").Strings("json", "xml")
			x.list("rest", func() {
				x.text("mode", "server")
				x.list("resource", x.offer("Slot", "search-type"), x.offer("Appointment", "read", "create", "update"))
			})
		})
	case endpoint == "/Slot":
		from, to := careconnect.SlotRange(x.Query(), x.options.Now)
		x.writeSlots(cmp.Or(x.param(careconnect.ServiceParam), "1"), cmp.Or(x.param("status"), "free,busy"), from, to)
	case x.verdict.Receipt != nil:
		key := x.verdict.Receipt.Record
		r, _ := x.memory.Records.Get(key)
		response.Add("Location", key)
		response.Add("ETag", `W/"1"`)
		x.resource("Appointment", strings.TrimPrefix(key, "Appointment/"), x.record("Appointment", r))
	case endpoint == "/Appointment":
		x.searchSet(0, nil)
	default:
		response.Add("ETag", `W/"1"`)
		return x.writeRead("Appointment")
	}
	return true
}
