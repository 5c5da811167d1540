package careconnect

import (
	"cmp"
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
	"barscheck/validator/state"
)

func judge(m *paste.Message, asked *rule.Settings, memory *state.Memory) (*rule.Verdict, *rule.Refusal) {
	settings := *asked
	settings.Via = rule.SSP
	q, refusal := read(m, &settings, memory)
	if refusal != nil {
		return nil, refusal
	}
	r := rule.NewReport(m, q.Settings, q.pattern)
	for _, s := range stages {
		rule.Run(r, s.at, q, s.checks)
	}
	r.AssumeUnshown()
	if q.operation == &list {
		r.Assume("A search for a patient's bookings has no failure table. Only its headers and token were checked.")
	}
	if r.Failed() && r.Failures[0].Stage == rule.AtProvider && r.Failures[0].Answer.Code == "" {
		r.Assume("Care Connect gives no issue codes for a provider's failures, so this one is barscheck's ruling.")
	}
	if !r.Failed() {
		r.Assume("Nothing stops it that a request cannot show, such as the ASIDs' authorisation or the provider's own data. Set a given to see those answers.")
	}
	v := r.Verdict(outcome.Triple{Status: cmp.Or(q.operation, &metadata).status})
	q.complete(v)
	// Behind a timeout, the provider still acts.
	if !slices.ContainsFunc(r.Failures, func(f rule.Failure) bool { return f.Rule.ID != timeoutID }) && q.appointment() != nil {
		v.Receipt = q.remember()
	}
	return v, nil
}

func (q *request) complete(v *rule.Verdict) {
	format := rule.FormatAsked(q.Message)
	v.Standard, v.Retry, v.Request = Name, v.Triple.Retry(), rule.RequestName(cmp.Or(q.operation, &operation{verb: q.Method}).verb, q.pattern)
	if v.Detail != nil && q.token.claims != nil {
		v.Detail.Decoded = []rule.Decoded{{Name: "Authorization (the JWT's claims)", Value: q.token.text, Span: q.token.header.ValueSpan}}
	}
	if !v.Passed {
		v.Outcome = v.NewOutcome(q.NewID())
		v.Outcome.Profile, v.Outcome.System = Profile, System
		v.Outcome.Expression = cmp.Or(v.Outcome.Expression, q.subject())
		v.Response = v.Outcome.Response(format, "", "")
		return
	}
	v.Source, v.Response = outcome.Provider, outcome.NewResponse(v.Status, format, "", "")
	v.Summary += " " + outcome.StatusText(v.Status)
	v.Why = "It passes every check that Care Connect gives for " + v.Request + "."
	if isSearch(q) && q.Has("no-slots") {
		v.Outcome = &outcome.Outcome{
			Triple: answer(200, "informational"), ID: q.NewID(), Severity: "information", Profile: Profile,
			Diagnostics: "No slot in that window is open to this consumer.", Expression: q.subject(),
		}
		v.Response.Body = emptySearch(v.Outcome, format)
	}
}

// subject is where an outcome points when no one element or header is at fault.
func (q *request) subject() string {
	if q.pattern == "" || q.pattern == metadata.pattern {
		return "http.path"
	}
	return strings.TrimSuffix(q.pattern[1:], "/{id}")
}

// emptySearch is a search result that holds only an outcome.
func emptySearch(o *outcome.Outcome, format fhir.Format) string {
	body := `{"resourceType": "Bundle", "type": "searchset", "total": 0, "entry": [{"resource": ` + o.JSON() + `, "search": {"mode": "outcome"}}]}`
	return fhir.InFormat(body, format)
}
