package sandbox

import (
	"cmp"
	"strconv"
	"strings"

	"barscheck/validator/careconnect"
	"barscheck/validator/fhir"
	"barscheck/validator/internal/own"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/state"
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
	takes:   careconnect.Takes,
	prepare: func(m *paste.Message, _ *own.Set) int { return careconnect.Prepare(m) },
	lacks:   (*exchange).lacksBooking,
	inXML:   func(json string) string { return fhir.InFormat(json, fhir.XML) },
	errors: errorCodes{
		// The Spine Secure Proxy gives this answer when a provider is slow.
		timeout:     outcome.Triple{Status: 504, IssueCode: "transient"},
		tooLong:     outcome.Triple{Status: 413, IssueCode: "too-long"},
		serverError: outcome.Triple{Status: 500, IssueCode: "exception"},
		full:        outcome.Triple{Status: 500, IssueCode: "no-store"},

		unknownEncoding: outcome.Triple{Status: 415, IssueCode: "not-supported"},
		brokenEncoding:  outcome.Triple{Status: 400, IssueCode: "structure"},
		busy:            outcome.Triple{Status: 503, IssueCode: "transient"},
	},
	timeoutRule: "cc-provider-timeout",
	profile:     careconnect.Profile,
}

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

// bookingKey names the booking whose id is in the path. It is empty when the path has none.
func (x *exchange) bookingKey() string {
	path, _, _ := strings.Cut(strings.TrimRight(x.Path(), "/"), "/_history/")
	slash := strings.LastIndexByte(path, '/')
	if slash < 0 || !strings.HasSuffix(path[:slash], "/Appointment") {
		return ""
	}
	return "Appointment/" + state.UUID(path[slash+1:])
}

// lacksBooking refuses the cancellation of any id that the provider has not issued.
func (x *exchange) lacksBooking() bool {
	key := x.bookingKey()
	r, isIssued := x.memory.Records.Get(key)
	switch {
	case key == "":
		return false
	case !isIssued:
		return x.Method != "GET" || x.isMissing(key)
	case r.IsBaRS():
		return true
	case r.Version == 0:
		// State of version 1 has no versions, and its bookings went out as the first.
		r.Version = 1
		x.memory.Records.Put(key, r)
	}
	return false
}

func (x *exchange) writeBooking() { x.writeVersioned(x.bookingKey()) }

// writeChangedBooking writes the booking that the request has just made or cancelled.
func (x *exchange) writeChangedBooking() {
	key := x.verdict.Receipt.Record
	r, _ := x.memory.Records.Get(key)
	location := key + "/_history/" + strconv.Itoa(max(r.Version, 1))
	if url, _, _ := strings.Cut(x.url, "?"); strings.Contains(url, "/Appointment") {
		location = url[:strings.LastIndex(url, "/Appointment")+1] + location
	}
	x.headers = append(x.headers, [2]string{"Location", location})
	x.writeVersioned(key)
}

func (x *exchange) writeVersioned(key string) {
	r, _ := x.memory.Records.Get(key)
	x.tag(strconv.Itoa(max(r.Version, 1)))
	x.writeRecord(key)
}
