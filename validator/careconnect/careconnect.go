// Package careconnect holds the rules of the older NHS Booking API: FHIR STU3, behind the Spine Secure Proxy.
package careconnect

import (
	"slices"
	"strings"

	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// Name is the value of --standard that picks Care Connect.
const Name = "careconnect"

// The profile and the code system of a Care Connect outcome, as the error handling page's example has them.
const (
	Profile = "https://www.hl7.org/fhir/STU3/operationoutcome.html"
	System  = "https://fhir.nhs.uk/STU3/ValueSet/Spine-ErrorOrWarningCode-1"
)

// Standard is Care Connect.
var Standard = rule.Standard{Name: Name, Claims: claims, Groups: Groups, Judge: judge, Explain: explain}

func claims(m *paste.Message) bool {
	isSSP := func(h paste.Header) bool { return len(h.Name) > 4 && strings.EqualFold(h.Name[:4], "Ssp-") }
	return slices.ContainsFunc(m.Headers, isSSP) ||
		m.Kind == paste.Response && looksLikeSTU3(m.Body.Value)
}

// stages is the order of checks. The first failure decides, so moving a row can change a verdict.
var stages = []struct {
	id, title string
	at        rule.Stage
	// endpoints is empty when the stage is for all of them.
	endpoints []string
	checks    []check
}{
	{"cc-ssp", "at the Spine Secure Proxy", rule.AtSSP, nil, proxyChecks},
	{"cc-provider", "at the provider", rule.AtProvider, nil, slices.Concat(tokenChecks, providerChecks)},
	{"cc-slot", "searching for slots", rule.AtProvider, []string{search.pattern}, searchChecks},
	{"cc-book", "booking", rule.AtProvider, []string{book.pattern}, bookingChecks},
	{"cc-record", "getting and cancelling a booking", rule.AtProvider, []string{get.pattern}, recordChecks},
}

// Groups lists the rules in the order in which they run.
func Groups() []rule.Group {
	var groups []rule.Group
	for _, s := range stages {
		groups = append(groups, rule.Group{
			ID: s.id, Title: "Care Connect: " + s.title, Standard: Name, Stage: s.at, Endpoints: slices.Clone(s.endpoints), Rules: rule.Rules(s.checks),
		})
	}
	return append(groups, rule.Group{ID: "cc-response", Title: "Care Connect: a pasted response", Standard: Name, Rules: rule.Rules(responseChecks)},
		rule.Group{ID: "cc-success", Title: "Care Connect: a success", Standard: Name, Rules: rule.Rules(successChecks)})
}

type check = rule.Check[*request]

// The parts of the standard that rules cite.
const (
	sourceProxy    = "Care Connect error handling, Consumer to SSP"
	sourceProvider = "Care Connect error handling, the provider's table"
	sourceToken    = "NHS Booking, Authentication"
	sourceBooking  = "NHS Booking API, Book an appointment"
	sourceCancel   = "NHS Booking API, Cancel an appointment"
)

// answer has no error code, as nearly all of Care Connect's have none.
func answer(status int, issueCode string) outcome.Triple {
	return outcome.Triple{Status: status, IssueCode: issueCode}
}
