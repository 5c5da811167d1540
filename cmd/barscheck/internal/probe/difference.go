package probe

import (
	"fmt"
	"strings"

	"barscheck/validator"
	"barscheck/validator/bars"
	"barscheck/validator/fhir"
	"barscheck/validator/outcome"
)

// difference names the first way in which an answer departs from the verdict.
func difference(expected, actual *validator.Verdict) string {
	var fault string
	switch {
	case actual.Status/100 == 3:
		return fmt.Sprintf("The receiver redirects with %d. BaRS has no redirects, and the probe follows none.", actual.Status)
	case actual.OK() && !expected.OK() && expected.IssueCode == "duplicate":
		return "A duplicate was accepted. A retry would make a second referral."
	case actual.OK() && expected.Rule != nil && (expected.Rule.ID == "conflict-slot" || strings.HasPrefix(expected.Rule.ID, "record-slot")):
		return "A double booking was accepted: the slot had been taken."
	case actual.OK() && !expected.OK():
		fault = "The receiver accepted a request that it must refuse."
	case expected.OK() && !actual.OK():
		fault = "The receiver refused a request that it must accept."
	case actual.Status != expected.Status:
		fault = fmt.Sprintf("Wrong HTTP status: it must be %d.", expected.Status)
	case actual.Code != expected.Code:
		fault = "Wrong error code: it must be " + expected.Code + "."
	default:
		fault = "Wrong issue code: it must be " + expected.IssueCode + "."
	}
	switch {
	case expected.Request == "GET /metadata" && expected.Rule == nil:
		fault += " Check that the URL is the receiver's base address."
	case expected.Rule == nil && actual.Status == 404 && !strings.Contains(expected.Request, "{id}"):
		fault += " Check --service."
	case expected.Rule == nil:
	case expected.Rule.Ours:
		fault += " " + expected.Findings[0].Message + " The standard is silent here, so the expected answer is barscheck's ruling."
	default:
		fault += " " + expected.Findings[0].Message
	}
	return fault
}

// checkSuccessBody looks at the kind of resource that a success holds.
func checkSuccessBody(expected *validator.Verdict, response outcome.Response, result *Result) {
	wanted := "Bundle"
	if strings.HasSuffix(expected.Request, "/metadata") {
		wanted = "CapabilityStatement"
	}
	root, _ := fhir.Parse(response.Body) // A body that does not parse has no type.
	switch isMessage := expected.Request == "POST "+bars.MessagePath; {
	// The life of a record is judged by what can be read back.
	case !isMessage && (!strings.HasPrefix(expected.Request, "GET ") || strings.Contains(expected.Request, "{id}")):
	case root.Type() == wanted, isMessage && root.Type() == "OperationOutcome":
	case isMessage && strings.TrimSpace(response.Body) == "":
		result.Warnings = append(result.Warnings, "The 200 to a message has no body. The OpenAPI description gives it a Bundle, from which a sender learns the record's id.")
	default:
		result.fail("The body of the 200 is not a " + wanted + ".")
	}
	if asked := fhir.FormatOf(expected.Response.Headers[0][1]); root != nil && fhir.Sniff(response.Body) != asked {
		result.fail("The body is not in " + strings.ToUpper(string(asked)) + ", which Accept asked for.")
	}
}

func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

func shorten(text string) string {
	const longest = 2000
	if len(text) > longest {
		text = text[:longest] + "…"
	}
	return strings.ToValidUTF8(text, "\uFFFD")
}
