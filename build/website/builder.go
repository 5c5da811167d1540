package website

import (
	"html/template"
	"slices"

	"barscheck/validator/fhir"
	"barscheck/validator/outcome"
)

// The IDs in the site's own responses are fixed, so that a build can be repeated.
const (
	sampleOutcomeID     = "7d1f0b52-3c6e-4a89-9f24-5be8a1c07d36"
	sampleRequestID     = "c2a9e6f4-81d7-4b35-a0c8-6e4f2d9b1a70"
	sampleCorrelationID = "5e8b3d17-f4a2-4c96-b7e1-09d6c3a8f524"
)

// builderFence makes the OperationOutcome builder, with one scenario's response already built.
func (s *site) builderFence() (template.HTML, error) {
	var groups []groupEntry
	for _, g := range s.catalogue.Groups {
		g.Entries = slices.DeleteFunc(slices.Clone(g.Entries), func(r *ruleEntry) bool {
			code, known := outcome.Lookup(r.Answer.Code)
			return !known || code.Party != outcome.Receiver || r.Group.ID != g.ID
		})
		if len(g.Entries) > 0 {
			groups = append(groups, g)
		}
	}
	opening := first(s.catalogue.Rules, func(r *ruleEntry) bool { return r.Given == "slot-busy" })
	built := outcome.Outcome{Triple: opening.Answer, ID: sampleOutcomeID, Diagnostics: opening.Title + "."}
	return s.execute("builder", map[string]any{
		"Groups": groups, "Opening": opening, "Outcome": built, "RequestID": sampleRequestID, "CorrelationID": sampleCorrelationID,
		"Response": built.Response(fhir.JSON, sampleRequestID, sampleCorrelationID),
	})
}
