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
		m.Kind == paste.Response && !strings.Contains(m.Body.Value, "http-error-codes") && strings.Contains(m.Body.Value, "/STU3/")
}

// Groups lists the rules in the order in which they run.
func Groups() []rule.Group {
	group := func(id, title string, stage rule.Stage, rules []*rule.Rule, endpoints ...string) rule.Group {
		return rule.Group{ID: id, Title: title, Standard: Name, Stage: stage, Endpoints: endpoints, Rules: rules}
	}
	return []rule.Group{
		group("cc-ssp", "Care Connect: at the Spine Secure Proxy", rule.AtSSP, rule.Rules(proxyChecks)),
		group("cc-provider", "Care Connect: at the provider", rule.AtProvider, rule.Rules(tokenChecks, providerChecks)),
		group("cc-slot", "Care Connect: searching for slots", rule.AtProvider, rule.Rules(searchChecks), "/Slot"),
		group("cc-book", "Care Connect: booking", rule.AtProvider, rule.Rules(bookingChecks), "/Appointment"),
		group("cc-record", "Care Connect: getting and cancelling a booking", rule.AtProvider, rule.Rules(recordChecks), "/Appointment/{id}"),
		group("cc-response", "Care Connect: a pasted response", "", rule.Rules(responseChecks)),
	}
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
