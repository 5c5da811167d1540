package sandbox

import (
	"strings"
	"time"

	"barscheck/validator/bars"
	"barscheck/validator/outcome"
)

var barsReceiver = standard{
	Standard: &bars.Standard,
	routes: []route{
		{"GET /metadata", (*exchange).writeCapabilities},
		{"GET /MessageDefinition", (*exchange).writeDefinitions},
		{"GET /Slot", (*exchange).writeSlotSearch},
		{"POST /$process-message", (*exchange).writeResponseMessage},
		{"GET /Appointment", barsAppointment.writePatientSearch},
		{"GET /Appointment/{id}", barsAppointment.writeRead},
		{"GET /ServiceRequest", barsServiceRequest.writePatientSearch},
		{"GET /ServiceRequest/{id}", barsServiceRequest.writeRead},
	},
	errors: errorCodes{
		notFound:    outcome.Triple{Status: 404, Code: "REC_NOT_FOUND", IssueCode: "not-found"},
		timeout:     outcome.Triple{Status: 408, Code: "REC_TIMEOUT", IssueCode: "timeout"},
		tooLong:     outcome.Triple{Status: 413, Code: "REC_BAD_REQUEST", IssueCode: "too-long"},
		serverError: outcome.Triple{Status: 500, Code: "REC_SERVER_ERROR", IssueCode: "exception"},
	},
	timeoutRule: "receiver-timeout",
	profile:     outcome.Profile,
	echoesIDs:   true,
}

// writeSlotSearch answers a BaRS search. A gt or an lt keeps that end of the range out.
func (x *exchange) writeSlotSearch() {
	from, to, _ := bars.SlotRange(x.Query())
	for _, p := range x.Query() {
		if p.Name == "start" && strings.HasPrefix(p.Value, "gt") {
			from = from.Add(time.Nanosecond)
		} else if p.Name == "start" && strings.HasPrefix(p.Value, "lt") {
			to = to.Add(-time.Nanosecond)
		}
	}
	x.writeSlots(x.param(bars.ServiceParams...), x.param("status"), from, to)
}
