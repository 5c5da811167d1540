// Package r4 checks a resource against the structure that FHIR R4 gives it.
package r4

import (
	"barscheck/validator/fhir"
	"barscheck/validator/outcome"
	"barscheck/validator/rule"
)

var emptyRule = rule.Rule{
	ID: "payload-empty", Title: "An element is null or empty", Strict: true,
	Answer:      outcome.Triple{Status: 400, Code: "REC_BAD_REQUEST", IssueCode: "structure"},
	Explanation: "FHIR has no nulls, empty strings, empty objects or empty lists. Leave out an element that has nothing to say.",
	Source:      "FHIR R4, JSON and XML representations; invariant ele-1",
}

// Rules lists the rules of Check.
func Rules() []*rule.Rule { return []*rule.Rule{&emptyRule} }

// Check reports what is wrong with the structure of a resource, in document order.
func Check(resource *fhir.Node, body rule.Body, format fhir.Format, out *rule.Findings) {
	for n := resource.First; n != nil; n = n.Next {
		if n.Kind == fhir.EmptyList || n.First == nil && n.Text() == "" && n.Type() == "" && !n.Is(fhir.InList) {
			out.Add(&emptyRule, body.At(n, n.Label()+" is empty. Give it a value, or leave it out."))
		}
		Check(n, body, format, out)
	}
}
