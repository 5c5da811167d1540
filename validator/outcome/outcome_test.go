package outcome_test

import (
	"encoding/json"
	"encoding/xml"
	"strings"
	"testing"

	"barscheck/validator/fhir"
	"barscheck/validator/outcome"
)

func TestNewRefusesWhatIsNotTheStandards(t *testing.T) {
	for triple, cause := range map[outcome.Triple]string{
		{Code: "REC_OOPS", IssueCode: "value"}:                     "not a BaRS error code",
		{Status: 404, Code: "REC_CONFLICT", IssueCode: "conflict"}: "goes with status 409",
		{Code: "REC_CONFLICT", IssueCode: "clash"}:                 "not a FHIR issue code",
		{Code: "REC_CONFLICT", IssueCode: "conflict"}:              "diagnostics are empty",
	} {
		if _, err := outcome.New(triple, " "); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%v: got %v", triple, err)
		}
	}
}

func TestDiagnosticsSurviveBothFormats(t *testing.T) {
	const diagnostics = "a \"b\" <c> & \\ é\n\tend"
	o, err := outcome.New(outcome.Triple{Code: "REC_BAD_REQUEST", IssueCode: "value"}, diagnostics)
	if err != nil || !fhir.IsUUID(o.ID) {
		t.Fatal(o, err)
	}
	var asJSON struct {
		Issue []struct{ Diagnostics string }
	}
	var asXML struct {
		Diagnostics struct {
			Value string `xml:"value,attr"`
		} `xml:"issue>diagnostics"`
	}
	if err := json.Unmarshal([]byte(o.JSON()), &asJSON); err != nil || asJSON.Issue[0].Diagnostics != diagnostics {
		t.Errorf("JSON: %+v, %v", asJSON, err)
	}
	if err := xml.Unmarshal([]byte(o.XML()), &asXML); err != nil || asXML.Diagnostics.Value != diagnostics {
		t.Errorf("XML: %+v, %v", asXML, err)
	}
	if head := o.Response(fhir.JSON, "a\r\nSet-Cookie: b", "").Head(); strings.Contains(head, "Cookie") {
		t.Errorf("an ID split the response:\n%s", head)
	}
}

func TestReview(t *testing.T) {
	for diagnostics, want := range map[string]outcome.ConcernKind{
		"No patient 9990548609.":                                 outcome.NHSNumber,
		"NHS number 999-054-8608 is unknown":                     outcome.NHSNumber,
		"DOB 01/01/1970 differs":                                 outcome.PersonalDetail,
		"No address in ZZ99 3CZ.":                                outcome.PersonalDetail,
		"at Example.Booking.Save(String id) in B.cs:line 4":      outcome.StackTrace,
		"Error: x\n    at save (/app/booking.js:12:5)":           outcome.StackTrace,
		"Traceback (most recent call last):":                     outcome.StackTrace,
		"No value at Patient.identifier.where(use='official')":   "",
		"No service 9990548609.":                                 "",
		"Request 7d1f0c52-3b8e-4a61-9f27-9990548609ab is stale.": "",
		"Invalid value at Bundle.entry.where(resource)":          "",
	} {
		var got outcome.ConcernKind
		for _, concern := range outcome.Review(diagnostics) {
			got += concern.Kind
		}
		if got != want {
			t.Errorf("%q: got %q, want %q", diagnostics, got, want)
		}
	}
}
