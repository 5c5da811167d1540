package sandbox

import (
	"strings"

	"barscheck/validator"
	"barscheck/validator/outcome"
	"barscheck/validator/rule"
)

// answerAsProxy completes the two answers of the published proxy that are not FHIR. It reports false for any other.
func (x *exchange) answerAsProxy(a *Answer) bool {
	switch {
	case x.verdict.Source != outcome.API:
		return false
	case x.Method == "OPTIONS":
		// These are the values of the proxy's AssignMessage.AddCors.xml, which allow no BaRS header and no PATCH.
		a.Headers = [][2]string{
			{"Access-Control-Allow-Origin", rule.HeaderValue(x.Message, "Origin")},
			{"Access-Control-Allow-Headers", "origin, x-requested-with, accept, content-type, nhsd-session-urid"},
			{"Access-Control-Max-Age", "3628800"},
			{"Access-Control-Allow-Methods", "GET, PUT, POST, DELETE"},
		}
	case strings.HasSuffix(x.verdict.Request, " /_ping"):
		x.Object(func() {
			x.text("version", validator.Version, "revision", "1", "releaseId", "barscheck", "commitId", "none")
		})
		a.Headers, a.Body = [][2]string{{"Content-Type", "application/json"}}, string(x.Bytes)
	default:
		return false
	}
	return true
}
