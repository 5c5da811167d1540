package bars

import (
	"slices"

	"barscheck/validator/outcome"
	"barscheck/validator/rule"
)

// apiCatalogue stands for the endpoint when a rule's variant is picked for the Endpoint Catalogue on the API's route.
const apiCatalogue = "the API's catalogue"

// asAPIAnswer gives a receiver's answer the code that the API has for the same fault.
func asAPIAnswer(t outcome.Triple) outcome.Triple {
	switch {
	case t.IssueCode == "structure":
		t.Code = "PROXY_BAD_REQUEST"
	case t.Status == 403:
		t.Code = "SEND_FORBIDDEN"
	case t.Status == 404:
		t.Code = "PROXY_NOT_FOUND"
	case t.Status == 409:
		t.Code = "PROXY_CONFLICT"
	default:
		t.Code = "SEND_BAD_REQUEST"
	}
	return t
}

func inCatalogue(t outcome.Triple) []rule.Variant {
	return []rule.Variant{{Endpoint: apiCatalogue, Answer: asAPIAnswer(t)}}
}

// alsoInCatalogue gives some checks the variant for the API's catalogue.
func alsoInCatalogue(checks []check, ids ...string) []check {
	for i := range checks {
		if c := &checks[i]; slices.Contains(ids, c.ID) {
			c.Variants = inCatalogue(c.Answer)
		}
	}
	return checks
}
