package main

import (
	"encoding/json"

	"barscheck/validator/paste"
	"barscheck/validator/scenario"
)

// The worker runs these recipes as it loads, so that its first request finds the common code compiled.
// Each adds to the time of that start, which Cloudflare limits.
var (
	rehearsedChecks = []string{
		"from booking.new\nvia api",
		"from referral.new\nset CarePlan.status \"draft\"\nset Patient.gender \"mail\"\nset Patient.colour 1\nset Patient.birthDate \"1970-13\"\nremove Consent",
		"from validation.new\nformat xml\nbare",
		"from large\nbare",
		"from slot\nno-header X-Request-Id\n###\nresponse 400 REC_BAD_REQUEST invalid",
		"from cc-book",
		"text\ncurl -H 'Accept: application/fhir+json' https://receiver.example/metadata",
	}
	rehearsedRequests = []string{"from booking.new", "from metadata", "from slot", "from appointment.create"}
)

// rehearsalJSON gives the value of REHEARSAL in edge/engine.ts, as JSON.
func rehearsalJSON() (string, error) {
	var texts []string
	for _, recipe := range rehearsedChecks {
		text, err := scenario.Expand(recipe)
		if err != nil {
			return "", err
		}
		texts = append(texts, text)
	}
	var requests []map[string]any
	for _, recipe := range rehearsedRequests {
		text, err := scenario.Expand(recipe)
		if err != nil {
			return "", err
		}
		document, err := paste.Read(text)
		if err != nil {
			return "", err
		}
		m := document.Messages[0]
		var headers [][2]string
		for _, h := range m.Headers {
			headers = append(headers, [2]string{h.Name, h.Value})
		}
		requests = append(requests, map[string]any{"method": m.Method, "host": m.Host, "target": m.Target.Value, "headers": headers, "body": m.Body.Value})
	}
	encoded, err := json.Marshal(map[string]any{"texts": texts, "requests": requests})
	return string(encoded), err
}
