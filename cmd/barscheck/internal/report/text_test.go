package report

import (
	"strings"
	"testing"

	"barscheck/validator"
	"barscheck/validator/paste"
)

func TestTextListsTheExamplesWarningsLast(t *testing.T) {
	const number = `{"system":"https://fhir.nhs.uk/Id/nhs-number","value":`
	document, err := paste.Read(`{"resourceType":"Patient","identifier":[` + number + `"3478526985"},` + number + `"9000000008"}]}`)
	if err != nil {
		t.Fatal(err)
	}
	verdicts, err := new(validator.Conversation).CheckDocument(document, validator.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	(&text{Printer: Printer{Writer: &out}}).Add(&Input{Document: document, Verdicts: verdicts})
	first, last, _ := strings.Cut(out.String(), "Also found in NHS England's own examples: 1")
	if !strings.Contains(first, `number "9000000008"`) || strings.Contains(first, `number "3478526985"`) || !strings.Contains(last, `number "3478526985"`) {
		t.Errorf("got:\n%s", out.String())
	}
}
