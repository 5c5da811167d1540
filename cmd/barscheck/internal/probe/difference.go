package probe

import (
	"fmt"
	"strings"

	"barscheck/validator"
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

func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

func shorten(text string) string {
	const longest = 2000
	if len(text) > longest {
		text = text[:longest] + "…"
	}
	return strings.ToValidUTF8(text, "\uFFFD")
}
