package rule_test

import (
	"net/url"
	"path"
	"slices"
	"strings"
	"testing"

	"barscheck/validator"
	"barscheck/validator/rule"
)

func TestEveryRuleLinksToItsSource(t *testing.T) {
	// These sources are barscheck's own, and name no page.
	own := []string{"The behaviour of the tool that the finding names", "The rule that decided the request"}
	for _, r := range validator.Rules() {
		if slices.Contains(own, r.Source) {
			continue
		}
		if parts := r.SourceParts(); len(parts) == 0 || parts[0].URL == "" {
			t.Errorf("%s: no row of sources.go starts its source, %q", r.ID, r.Source)
		}
		for _, address := range r.SourceURLs() {
			if u, err := url.Parse(address); err != nil || u.Scheme != "https" || u.String() != address {
				t.Errorf("%s: %q is not an https address", r.ID, address)
			}
		}
	}
}

func TestASourceIsSplitAtTheNamesOfPages(t *testing.T) {
	for source, want := range map[string]string{
		"":                      "",
		"Our own notes":         "Our own notes",
		"See FHIR R4, Bundle 2": "See [FHIR R4, Bundle](bundle.html) 2",
		"FHIR R4, Bundle: resolving references in bundles": "[FHIR R4, Bundle: resolving references in bundles](bundle.html#references)",
		"FHIR R4, Terminologies; BaRS CodeSystems":         "[FHIR R4, Terminologies](terminologies.html); [BaRS CodeSystems](CodeSystem)",
	} {
		var got strings.Builder
		for _, part := range (&rule.Rule{Source: source}).SourceParts() {
			if part.URL != "" {
				part.Text = "[" + part.Text + "](" + path.Base(part.URL) + ")"
			}
			got.WriteString(part.Text)
		}
		if got.String() != want {
			t.Errorf("got %q, want %q", got.String(), want)
		}
	}
}
