package website

import (
	"strings"
	"testing"

	"barscheck/validator"
	"barscheck/validator/bars"
	"barscheck/validator/rule"
)

func TestThePageOfRoutesHasEveryRuleOfBoth(t *testing.T) {
	needNodeModules(t)
	site, err := Build(Input{Checkout: checkout})
	if err != nil {
		t.Fatal(err)
	}
	refused, forwarded, _ := strings.Cut(read(t, site, "/docs/apigee/"), `id="what-the-proxy-forwards"`)
	links := func(part string, r *rule.Rule) bool { return strings.Contains(part, ruleAddress(r.ID)+`"`) }
	for _, group := range validator.Groups() {
		if group.Standard != bars.Name || group.Stage != rule.AtAPI {
			continue
		}
		for _, r := range group.Rules {
			if group.ID == "apigee" && (!links(refused, r) || links(forwarded, r)) {
				t.Errorf("%s is not among the proxy's refusals alone", r.ID)
			}
			if group.ID == "api-parameters" && !links(forwarded, r) {
				t.Errorf("%s is not among the faults that the proxy forwards", r.ID)
			}
		}
	}
}
