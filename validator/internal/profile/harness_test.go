package profile

import (
	"testing"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// checkerOf has been through R4's checks of a resource.
func checkerOf(t *testing.T, set *Set, resource string) (*Checker, *fhir.Node) {
	t.Helper()
	document, refusal := paste.Read("POST /a HTTP/1.1\n\n" + resource)
	if refusal != nil {
		t.Fatal(refusal)
	}
	c := &Checker{Set: set, Survey: &r4.Survey{}, Body: rule.Body{Text: document.Messages[0].Body}, Out: &rule.Findings{}}
	root, syntax := fhir.Parse(c.Body.Value)
	if syntax != nil {
		t.Fatalf("%s in %s", syntax, resource)
	}
	c.Survey.Check(root, c.Body, fhir.Sniff(c.Body.Value), c.Out)
	return c, root
}

func findings(c *Checker) (all []string) {
	for _, f := range c.Out.List {
		all = append(all, string(f.Severity)+" "+f.Message)
	}
	return all
}

// check gives the findings of a resource that is held to a profile, as well as to those that it claims.
func check(t *testing.T, set *Set, resource, url string) []string {
	t.Helper()
	c, root := checkerOf(t, set, resource)
	c.Implied = func(n *fhir.Node) string {
		if n == root {
			return url
		}
		return ""
	}
	c.Check(root)
	return findings(c)
}
