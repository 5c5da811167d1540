package website

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"barscheck/validator/fhir"
	"barscheck/validator/outcome"
)

// renderCodePages adds a page for each error code.
func (s *site) renderCodePages() error {
	var faults []error
	parent := first(s.Pages, func(p *page) bool { return p.Address == codesAddress })
	for _, code := range s.catalogue.Codes {
		p := &page{Address: codeAddress(code.Name), Title: code.Name, Description: code.Meaning, Parent: parent}
		example, err := s.codeExample(code)
		if err == nil {
			p.Body, err = s.execute("code", map[string]any{"Code": code, "Example": example})
		}
		if err != nil {
			faults = append(faults, fmt.Errorf("the page of %s: %w", code.Name, err))
		}
		s.Pages = append(s.Pages, p)

		keys := strconv.Itoa(code.Status)
		for _, t := range code.Triples {
			if t.Status == code.Status {
				keys += " " + t.IssueCode
			}
		}
		entry := searchEntry{Title: code.Name, Context: "Error code", URL: p.Address, Keys: keys, Text: code.Meaning}
		// A search for a status or an issue code leads first to the codes that requests really get.
		if slices.ContainsFunc(code.Triples, func(t *tripleEntry) bool { return len(t.Rules) > 0 }) {
			entry.Weight = 6
		}
		s.index(entry)
	}
	return errors.Join(faults...)
}

// codeExample is a request that gets the code. Where no request does, it is a response that holds the code.
func (s *site) codeExample(code *codeEntry) (*example, error) {
	for _, r := range s.catalogue.Rules {
		if v := r.Example.Verdict(); v.Code == code.Name && v.Rule == r.Rule {
			return r.Example, nil
		}
	}
	triple := outcome.Triple{Status: code.Status, Code: code.Name, IssueCode: "processing"}
	if len(code.Triples) > 0 {
		triple = code.Triples[0].Triple
	}
	built := outcome.Outcome{Triple: triple, ID: sampleOutcomeID, Diagnostics: "The cause, in words that a developer can act on."}
	response := built.Response(fhir.JSON, sampleRequestID, sampleCorrelationID)
	return s.recipeExample("A response with this code", "text\n"+response.String()+"\nwant "+triple.String())
}

// RetryVaries reports whether the sender's next step depends on the issue code.
func (c *codeEntry) RetryVaries() bool {
	return slices.ContainsFunc(c.Triples, func(t *tripleEntry) bool { return t.Retry() != c.Retry })
}
