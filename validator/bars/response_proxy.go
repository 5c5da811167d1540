package bars

import (
	"strings"

	"barscheck/validator/internal/phrase"
	"barscheck/validator/outcome"
	"barscheck/validator/reply"
	"barscheck/validator/rule"
)

// What the published proxy's own errors look like, from its ErrorRepository.js and AssignMessage.SetErrorResponse.xml.

const proxysSystem = "http://hl7.org/fhir/ValueSet/operation-outcome"

// proxysStatuses has the errors to which the proxy gives their status as an issue code.
var proxysStatuses = map[string]int{"PROXY_BAD_REQUEST 400": 400, "PROXY_TOO_MANY_REQUESTS 429": 429}

// statusAsIssueCode is the status that the proxy has put in issue.code, or 0.
func statusAsIssueCode(p *reply.Reply) int { return proxysStatuses[p.Code+" "+p.IssueCode] }

func hasProxysSystem(p *reply.Reply) bool {
	return reply.HasSystem(p.Coding, proxysSystem) && (p.Code == "PROXY_BAD_REQUEST" || p.Code == "PROXY_TOO_MANY_REQUESTS")
}

// isAPIsOwnError reports whether the API refused the request in its own name, which it does without the IDs.
func isAPIsOwnError(p *reply.Reply) bool {
	code, _ := outcome.Lookup(p.Code)
	return !p.OK() && (code.Party == outcome.API || strings.HasPrefix(p.Code, "SEND_") || strings.HasPrefix(p.Code, "PROXY_"))
}

func findProxysForm(p *reply.Reply, r *rule.Report) {
	if statusAsIssueCode(p) != 0 {
		r.Fault(p.Body.At(p.Issue.Child("code"), "issue.code is "+phrase.Quote(p.IssueCode)+", as the published proxy sends it. That is not one of FHIR's, so a strict parser will refuse this outcome."))
	}
	if hasProxysSystem(p) {
		r.Fault(p.Body.At(p.Coding.Child("system"), "The system is "+proxysSystem+", as the published proxy sends it. A sender that looks only for "+outcome.System+" will miss the error code."))
	}
}
