package sandbox

import (
	"cmp"
	"strings"

	"barscheck/validator/careconnect"
	"barscheck/validator/outcome"
)

// careConnectProvider answers in FHIR STU3. Its errors have a status and an issue code, and no error code.
var careConnectProvider = standard{
	Standard: &careconnect.Standard,
	routes: []route{
		{"GET /metadata", (*exchange).writeProviderCapabilities},
		{"GET /Slot", (*exchange).writeProviderSlots},
		{"POST /Appointment", (*exchange).writeChangedBooking},
		// The provider keeps nothing of a patient, so it finds no bookings for one.
		{"GET /Appointment", func(x *exchange) { x.searchSet(0, nil) }},
		{"GET /Appointment/{id}", (*exchange).writeBooking},
		{"PUT /Appointment/{id}", (*exchange).writeChangedBooking},
	},
	errors: errorCodes{
		notFound: outcome.Triple{Status: 404, IssueCode: "not-found"},
		// The Spine Secure Proxy gives this answer when a provider is slow.
		timeout:     outcome.Triple{Status: 504, IssueCode: "transient"},
		tooLong:     outcome.Triple{Status: 413, IssueCode: "too-long"},
		serverError: outcome.Triple{Status: 500, IssueCode: "exception"},
	},
	timeoutRule: "cc-provider-timeout",
	profile:     careconnect.Profile,
}

var careConnectAppointment = recordType{"Appointment", (*exchange).writeAppointment}

// bookingVersion is the ETag of every booking, since the memory keeps no versions.
var bookingVersion = [2]string{"ETag", `W/"1"`}

func (x *exchange) writeProviderCapabilities() {
	x.resource("CapabilityStatement", "barscheck", func() {
		x.describe("3.0.1")
		x.text("acceptUnknown", "no")
		x.Key("format").Strings("json", "xml")
		x.list("rest", func() {
			x.text("mode", "server")
			x.list("resource", x.offer("Slot", "search-type"), x.offer("Appointment", "read", "create", "update"))
		})
	})
}

func (x *exchange) writeProviderSlots() {
	from, to := careconnect.SlotRange(x.Query(), x.options.Now)
	x.writeSlots(cmp.Or(x.param(careconnect.ServiceParam), "1"), cmp.Or(x.param("status"), "free,busy"), from, to)
}

func (x *exchange) writeBooking() {
	x.headers = append(x.headers, bookingVersion)
	careConnectAppointment.writeRead(x)
}

// writeChangedBooking writes the booking that the request has just made or cancelled.
func (x *exchange) writeChangedBooking() {
	key := x.verdict.Receipt.Record
	resourceType, id, _ := strings.Cut(key, "/")
	r, _ := x.memory.Records.Get(key)
	x.headers = append(x.headers, [2]string{"Location", key}, bookingVersion)
	x.resource(resourceType, id, x.record(careConnectAppointment, r))
}
