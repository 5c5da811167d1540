package sandbox

import (
	"strings"
	"time"

	"barscheck/validator/bars"
	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/outcome"
)

var barsReceiver = standard{
	Standard: &bars.Standard,
	routes: []route{
		{"GET /metadata", (*exchange).writeCapabilities},
		{"GET /MessageDefinition", (*exchange).writeDefinitions},
		{"GET /Slot", (*exchange).writeSlotSearch},
		{"POST /$process-message", (*exchange).writeResponseMessage},
	},
	rest: bars.OperationFor,
	takes: func(verb, path string) bool {
		_, _, ok := bars.OperationFor(verb, path)
		return ok
	},
	prepare: bars.Prepare,
	inXML: func(json string) string {
		root, _ := fhir.Parse(json)
		return r4.Convert(root, fhir.XML)
	},
	lacks: (*exchange).lacksRecord,
	errors: errorCodes{
		full:        outcome.Triple{Status: 500, Code: "REC_SERVER_ERROR", IssueCode: "no-store"},
		timeout:     outcome.Triple{Status: 408, Code: "REC_TIMEOUT", IssueCode: "timeout"},
		tooLong:     outcome.Triple{Status: 413, Code: "REC_BAD_REQUEST", IssueCode: "too-long"},
		serverError: outcome.Triple{Status: 500, Code: "REC_SERVER_ERROR", IssueCode: "exception"},

		unknownEncoding: outcome.Triple{Status: 415, Code: "REC_BAD_REQUEST", IssueCode: "not-supported"},
		brokenEncoding:  outcome.Triple{Status: 400, Code: "REC_BAD_REQUEST", IssueCode: "structure"},
		busy:            outcome.Triple{Status: 503, Code: "REC_SERVICE_UNAVAILABLE", IssueCode: "transient"},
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
