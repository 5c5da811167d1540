package validator_test

import (
	"encoding/json"
	"strings"
	"testing"

	"barscheck/validator"
	"barscheck/validator/paste"
	"barscheck/validator/scenario"
)

func TestABodyThatAHARFileLacksIsNoFaultOfTheResponse(t *testing.T) {
	const ids = `"headers": [{"name": "X-Request-Id", "value": "3f0c7a52-9d14-4e6b-8a27-c5b1e9d04f68"},
		{"name": "X-Correlation-Id", "value": "b7e41d09-2c58-4f3a-9610-8d7a5c2e3b14"}, {"name": "Content-Type", "value": "application/fhir+json"}]`
	for _, c := range []struct {
		request, status string
		passes          bool
	}{
		{`"method": "POST", "url": "https://r.example/$process-message"`, "400", true},
		{`"method": "GET", "url": "https://r.example/Slot"`, "400", true},
		{`"method": "GET", "url": "https://r.example/Slot"`, "200", false},
	} {
		verdicts, err := validator.Check(`{"log": {"entries": [{"request": {`+c.request+", "+ids+`}, "response": {"status": `+c.status+", "+ids+`}}]}}`, validator.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if verdicts[1].Passed != c.passes {
			t.Errorf("%s answered with %s: got %s", c.request, c.status, verdicts[1].Summary)
		}
	}
}

func TestAVariableInACollectionsBodyIsValidUntilItHasAValue(t *testing.T) {
	text, err := scenario.Expand("from referral.new\nset Bundle.meta.versionId \"{{version}}\"\nset Patient.birthDate \"{{born}}\"")
	if err != nil {
		t.Fatal(err)
	}
	d, err := paste.Read(text)
	if err != nil {
		t.Fatal(err)
	}
	var headers strings.Builder
	for _, h := range d.Messages[0].Headers {
		headers.WriteString(h.Name + ": " + h.Value + "\n")
	}
	request, _ := json.Marshal(map[string]any{
		"method": "POST", "url": "{{base}}/$process-message", "header": headers.String(), "body": map[string]string{"raw": d.Messages[0].Body.Value},
	})
	for env, want := range map[string]string{
		"": "200 OK: referral.new",
		`{"values": [{"key": "version", "value": "9.0.0"}]}`: "422",
		`{"values": [{"key": "born", "value": "soon"}]}`:     "200, but",
	} {
		verdicts, err := validator.Check(`{"item": [{"name": "Refer", "request": `+string(request)+`}]}`, validator.Options{Env: env})
		if err != nil {
			t.Fatal(err)
		}
		if v := verdicts[0]; !strings.HasPrefix(v.Summary, want) || v.Name != "Refer" {
			t.Errorf("with %q: got %q for %q, want %q", env, v.Summary, v.Name, want)
		}
	}
}
