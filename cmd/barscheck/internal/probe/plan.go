package probe

import (
	"cmp"
	"context"
	"regexp"
	"slices"
	"strings"

	"barscheck/validator"
	"barscheck/validator/bars"
	"barscheck/validator/rule"
	"barscheck/validator/scenario"
)

// An exercise is one scenario: a request, or a sequence that meets one receiver.
type exercise struct {
	name, recipe string
	// skip is the reason that it cannot be sent to any receiver.
	skip string
	// step takes the place of the recipe, for a step in the life of a record.
	step func(context.Context, *Result) error
}

const otherBundle = `set Bundle.id "5f0c1d7e-2a44-4b9c-8e31-6d2b7a90c4f8"` + "\n" + `set Appointment.id "9a4e2c61-0f7b-4d35-b8a2-3c6d1e5f7a90"`

// passing are the requests and sequences that a receiver must take, beyond the samples of its searches.
var passing = []exercise{
	{name: "Capabilities, in XML", recipe: "from metadata\nheader Accept: application/fhir+xml; version=1.1.0"},
	{name: "Capabilities, in XML by _format", recipe: "from metadata\nrequest GET /metadata?_format=xml"},
	{name: "Capabilities, gzipped", recipe: "from metadata\nheader Accept-Encoding: gzip"},
	{name: "A slot search, in XML", recipe: "from slot\nheader Accept: application/fhir+xml; version=1.1.0"},
	{name: "A new referral", recipe: "from referral.new"},
	{name: "A new referral, in XML", recipe: "from referral.new\nformat xml"},
	{name: "A new validation request, updated, then cancelled", recipe: "from validation.new\n###\nfrom validation.update\n###\nfrom validation.cancel"},
	{name: "A referral, then its cancellation", recipe: "from referral.new\n###\nfrom referral.cancel"},
	{name: "A double booking", recipe: "from booking.new\n###\nfrom booking.new\n" + otherBundle},
	{name: "A cancellation frees the slot", recipe: "from booking.new\n###\nfrom booking.cancel\n###\nfrom booking.new\n" + otherBundle},
}

// plan lists what the receiver must take, then each scenario of a rule that prescribes an answer.
func (p *Prober) plan() []exercise {
	var exercises []exercise
	for _, o := range bars.Operations() {
		// A read needs an id that the receiver gave, and Run asks for the capabilities itself.
		if o.Verb == "GET" && o.Sample != "" && o.Path != bars.MetadataPath && !strings.Contains(o.Path, "{id}") {
			exercises = append(exercises, exercise{name: o.Title, recipe: "from " + o.Sample})
		}
	}
	exercises = append(exercises, passing...)
	for _, c := range p.collections {
		exercises = append(append(exercises, p.lifeOf(c)...), c.faults()...)
	}
	var rules []*rule.Rule
	for _, group := range validator.Groups() {
		if group.Standard == bars.Name && (group.Stage == rule.AtReceiver || group.Stage == rule.OnTheWay) {
			rules = append(rules, group.Rules...)
		}
	}
	for _, r := range rules {
		if r.Strict || r.Level() != rule.Error {
			continue
		}
		for _, s := range scenario.All() {
			// The double booking above has two appointments, as a real one would.
			if s.Group == r.ID && (r.ID != "conflict-slot" || s.Title != "a slot booked twice") {
				exercises = withScenario(exercises, r, s)
			}
		}
	}
	return exercises
}

var (
	optionStep = regexp.MustCompile(`(?m)^(given|edition|receiver|core-only)\b`)
	// routeStep is dropped, since the URL and the flags give the route.
	routeStep = regexp.MustCompile(`(?m)^via .*$`)
)

// withScenario leaves out a scenario that shows another edition or another receiver, since the flags say which this is.
func withScenario(exercises []exercise, r *rule.Rule, s scenario.Scenario) []exercise {
	t := exercise{name: strings.TrimSuffix(r.Title+": "+s.Title, ": "), recipe: routeStep.ReplaceAllString(s.Recipe, "")}
	step := optionStep.FindStringSubmatch(s.Recipe)
	if step != nil {
		t.name, t.skip = cmp.Or(r.GivenTitle, r.Title), "It needs a given, which no request can bring about."
	}
	if step != nil && step[1] != "given" || slices.ContainsFunc(exercises, func(other exercise) bool { return other.name == t.name }) {
		return exercises
	}
	return append(exercises, t)
}
