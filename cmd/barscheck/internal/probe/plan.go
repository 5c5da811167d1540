package probe

import (
	"cmp"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"barscheck/validator"
	"barscheck/validator/bars"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
	"barscheck/validator/scenario"
)

// An exercise is one scenario: a request, or a sequence that meets one receiver.
type exercise struct {
	name, recipe string
	// skip is the reason that it cannot be sent to any receiver.
	skip string
}

const otherBundle = `set Bundle.id "5f0c1d7e-2a44-4b9c-8e31-6d2b7a90c4f8"` + "\n" + `set Appointment.id "9a4e2c61-0f7b-4d35-b8a2-3c6d1e5f7a90"`

// passing are the requests and sequences that a receiver must take, beyond the samples of its searches.
var passing = []exercise{
	{name: "Capabilities, in XML", recipe: "from metadata\nheader Accept: application/fhir+xml; version=1.1.0"},
	{name: "A new referral", recipe: "from referral.new"},
	{name: "A new referral, in XML", recipe: "from referral.new\nformat xml"},
	{name: "A new validation request, updated, then cancelled", recipe: "from validation.new\n###\nfrom validation.update\n###\nfrom validation.cancel"},
	{name: "A referral, then its cancellation", recipe: "from referral.new\n###\nfrom referral.cancel"},
	{name: "A double booking", recipe: "from booking.new\n###\nfrom booking.new\n" + otherBundle},
	{name: "A cancellation frees the slot", recipe: "from booking.new\n###\nfrom booking.cancel\n###\nfrom booking.new\n" + otherBundle},
}

// plan lists what the receiver must take, then each scenario of a rule that prescribes an answer.
func plan() []exercise {
	var exercises []exercise
	for _, o := range bars.Operations() {
		// A read needs an id that the receiver gave, and Run asks for the capabilities itself.
		if o.Verb == "GET" && o.Sample != "" && o.Path != bars.MetadataPath && !strings.Contains(o.Path, "{id}") {
			exercises = append(exercises, exercise{name: o.Title, recipe: "from " + o.Sample})
		}
	}
	exercises = append(exercises, passing...)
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
			if s.Group == r.ID && s.Title != "a slot booked twice" {
				exercises = withScenario(exercises, r, s)
			}
		}
	}
	return exercises
}

var optionStep = regexp.MustCompile(`(?m)^(given|edition|receiver|core-only)\b`)

// withScenario leaves out a scenario that shows another edition or another receiver, since the flags say which this is.
func withScenario(exercises []exercise, r *rule.Rule, s scenario.Scenario) []exercise {
	t := exercise{name: strings.TrimSuffix(r.Title+": "+s.Title, ": "), recipe: s.Recipe}
	step := optionStep.FindStringSubmatch(s.Recipe)
	if step != nil {
		t.name, t.skip = cmp.Or(r.GivenTitle, r.Title), "It needs a given, which no request can bring about."
	}
	if step != nil && step[1] != "given" || slices.ContainsFunc(exercises, func(other exercise) bool { return other.name == t.name }) {
		return exercises
	}
	return append(exercises, t)
}

// request is a message of an exercise, ready to send.
type request struct {
	method, target string
	headers        [][2]string
	body           string
}

var uuid = regexp.MustCompile(`[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}`)

// requests expands an exercise for this receiver: its service, tomorrow's date, and IDs that it has never seen.
// IDs that are equal within the exercise stay equal.
func (p *Prober) requests(t exercise, slot *freeSlot) ([]request, error) {
	text, err := scenario.Expand(t.recipe)
	if err != nil {
		return nil, err
	}
	fresh, now := map[string]string{}, time.Now().UTC()
	text = uuid.ReplaceAllStringFunc(text, func(id string) string {
		fresh[id] = cmp.Or(fresh[id], outcome.NewID())
		return fresh[id]
	})
	// The samples are written on 2 March 2026, for slots on the next day. Their messages move to yesterday,
	// so that no time in them is still to come.
	day := func(offset int) string { return now.AddDate(0, 0, offset).Format(time.DateOnly) }
	text = strings.NewReplacer(
		"2026-03-02", day(-1), "2026-03-03", day(1), "2026-03-04", day(2), "2027-03-03", day(366),
		scenario.Target(scenario.ServiceID), scenario.Target(p.Service), scenario.ServiceID, p.Service,
	).Replace(text)
	document, err := paste.Read(text)
	if err != nil {
		return nil, err
	}
	var requests []request
	for _, m := range document.Messages {
		requests = append(requests, request{m.Method, escape(m.Target.Value), p.headersOf(m), slot.book(m.Body.Value)})
	}
	return requests, nil
}

// escape keeps a pipe out of the request line, which some servers refuse whole.
func escape(target string) string { return strings.ReplaceAll(target, "|", url.QueryEscape("|")) }

// headersOf lays the extra headers over a sample's, except where the scenario has changed one on purpose.
func (p *Prober) headersOf(m *paste.Message) [][2]string {
	var headers [][2]string
	for _, h := range m.Headers {
		if h.Name != "Host" {
			headers = append(headers, [2]string{h.Name, h.Value})
		}
	}
	for _, extra := range p.headers {
		switch i := slices.IndexFunc(headers, func(h [2]string) bool { return strings.EqualFold(h[0], extra[0]) }); {
		case i < 0:
			headers = append(headers, extra)
		case headers[i][1] == p.usual.Header(extra[0]):
			headers[i] = extra
		}
	}
	return headers
}
