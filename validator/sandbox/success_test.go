package sandbox_test

import (
	"strings"
	"testing"

	"barscheck/validator"
	"barscheck/validator/bars"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
	"barscheck/validator/sandbox"
	"barscheck/validator/scenario"
)

// passesItsOwnChecks sends the last request of a recipe, after the others, and gives the body of its answer.
func passesItsOwnChecks(t *testing.T, recipe string) (body string) {
	t.Helper()
	drafts, err := scenario.Drafts(recipe)
	if err != nil {
		t.Fatal(err)
	}
	var receiver sandbox.Receiver
	for _, d := range drafts {
		for _, comment := range d.Comments {
			name, value, _ := strings.Cut(comment[1:], " ")
			if err := receiver.Options.Set(name, value); err != nil {
				t.Fatal(err)
			}
		}
		words := strings.Fields(d.Start)
		a := receiver.Answer(sandbox.Request{Method: words[0], Host: "receiver.example", Target: words[1], Headers: d.Headers, Body: d.Body})
		asked, err := new(validator.Conversation).CheckDocument(paste.FromHTTP(words[0], "receiver.example", words[1], d.Headers, d.Body), receiver.Options)
		if err != nil {
			t.Fatal(err)
		}
		v, err := validator.CheckExchange(asked[0], paste.FromResponse(a.Status, a.Headers, a.Body), receiver.Options)
		if err != nil || !v.OK() {
			t.Fatalf("%q: got %d, %v", recipe, a.Status, err)
		}
		for _, f := range v.Findings {
			if f.Severity != rule.Info {
				t.Errorf("%q: %s", recipe, f.Message)
			}
		}
		body = a.Body
	}
	return body
}

func TestEverySuccessPassesTheChecksOfAResponse(t *testing.T) {
	recipes := []string{
		"from cc-metadata", "from cc-search", "from cc-book", "from validation.new\nformat xml", "from definitions\nheader Accept: application/fhir+xml",
		"from booking.new\n###\nfrom appointment\n###\nfrom appointments\n###\nfrom booking.update\n###\nfrom booking.cancel",
		"from referral.new\n###\nfrom servicerequests\n###\nfrom referral.cancel",
	}
	for _, o := range bars.Operations() {
		if o.Sample != "" {
			recipes = append(recipes, "from "+o.Sample)
		}
	}
	for _, recipe := range recipes {
		passesItsOwnChecks(t, recipe)
	}
}

func TestDefinitionsNameTheServiceAmongTheContexts(t *testing.T) {
	const useCase = "https://fhir.nhs.uk/CodeSystem/usecases-categories-bars%7Ca1t1"
	for query, service := range map[string]string{
		useCase + "&context=2000066666": "2000066666", useCase + "%26context=2000066666": "2000066666",
		"2000066666%26context=a1t1": "2000066666", "a1t1": scenario.ServiceID,
	} {
		body := passesItsOwnChecks(t, "from definitions\nrequest GET /MessageDefinition?context="+query)
		if !strings.Contains(body, `"code": "`+service+`"`) {
			t.Errorf("%s: the definitions are not for %s", query, service)
		}
	}
}
