// Package payload finds what a receiver that validates messages would refuse.
package payload

import (
	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/rule"
)

// Check reports the faults of a message Bundle that starts with a MessageHeader.
func Check(b *fhir.Bundle, body rule.Body, format fhir.Format, out *rule.Findings) {
	r4.Check(b.Root, body, format, out)
}

// Groups lists the rules of Check, in the order in which they run.
func Groups() []rule.Group {
	return []rule.Group{{
		ID: "payload-structure", Title: "FHIR R4 structure", Standard: "bars", Stage: rule.AtReceiver,
		Endpoints: []string{"/$process-message"}, Rules: r4.Rules(),
	}}
}
