package bars

import (
	"slices"
	"strings"

	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/message"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/outcome"
	"barscheck/validator/payload"
	"barscheck/validator/rule"
)

// isResourceAlone reports whether the text is a resource to validate. One of Care Connect's is not FHIR R4.
func (q *request) isResourceAlone() bool {
	if q.Form != message.FormResource {
		return false
	}
	for claim := range q.content.root.All("meta.profile") {
		if strings.Contains(claim.Text(), "/STU3/") {
			return false
		}
	}
	return true
}

// judgeAlone validates a resource that came with no request. No receiver sees it, so nothing is remembered.
func (t *transaction) judgeAlone() *rule.Verdict {
	c, r := t.content, rule.NewReport(t.Message, t.Settings, "")
	rule.Run(r, rule.AtReceiver, t, syntaxChecks)
	if !r.Failed() {
		payload.CheckResource(c.profiles, c.root, c.Body, c.format, &r.Findings)
		r.Assume("The resource is alone, so its references are not followed, and no Application's rules apply. Paste the whole message to check those.")
	}
	// The findings stand, but no check decides an answer.
	r.Failures, r.Alternatives, r.Trace = nil, nil, nil
	v := r.Verdict(accepted)
	v.Kind, v.Standard, v.Source, v.Retry, v.Passed = message.Resource, Name, outcome.Receiver, accepted.Retry(), v.Errors == 0
	if v.Request = "resource"; r4.IsResourceType(c.root.Type()) {
		v.Request = c.root.Type()
	}
	const scope = "FHIR R4 and the profiles that it claims"
	v.Summary, v.Why = "This "+v.Request+" is valid", "barscheck finds no error against "+scope+"."
	if slices.ContainsFunc(v.Findings, func(f rule.Finding) bool { return strings.HasSuffix(f.Rule.ID, "not-checked") }) {
		v.Summary, v.Why = v.Summary+", as far as it was checked", "barscheck finds no error, but the findings name something that it could not check."
	}
	if !v.Passed {
		errors := phrase.Count(v.Errors, "error")
		v.Summary, v.Why = "This "+v.Request+" is not valid: "+errors, "It has "+errors+" against "+scope+"."
		v.Retry = outcome.DoNotRetry
	}
	v.AddAlternative(t.otherwise(func(*transaction) {}), "It is sent like this to $process-message, which takes only a message Bundle.")
	return v
}

// syntaxChecks is the one check of a message that a resource alone meets too.
var syntaxChecks = slices.DeleteFunc(slices.Clone(bodyChecks), func(c check) bool { return c.ID != "message-syntax" })
