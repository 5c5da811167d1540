package careconnect

import (
	"cmp"
	"slices"
	"strings"

	"barscheck/validator/internal/success"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/reply"
	"barscheck/validator/rule"
)

const sourceDuties = "Care Connect error handling, the provider's responsibilities"

var responseChecks = []rule.Check[*reply.Reply]{
	{Rule: rule.Rule{
		ID: "cc-response-outcome", Title: "The failure has no OperationOutcome, or its body is not FHIR", Source: sourceDuties, Counterpart: "response-outcome",
		Explanation: "A provider sends an OperationOutcome with every 4xx and 5xx, and the proxy passes it on unchanged.",
	}, Find: reply.FindNoOutcome},
	{Rule: rule.Rule{
		ID: "cc-response-issue", Title: "The outcome lacks an id, a severity or an issue code", Source: sourceDuties, Counterpart: "response-issue",
		Explanation: "Those three are the least that a Care Connect outcome holds. The id lets the provider find the failure in its logs.",
	}, Applies: reply.HasOutcome, Find: func(p *reply.Reply, r *rule.Report) {
		if p.Outcome.Child("id").Text() == "" {
			r.Fault(p.Body.At(p.Outcome, "The OperationOutcome has no id."))
		}
		reply.FindBadIssue(p, r)
	}},
	{Rule: rule.Rule{
		ID: "cc-response-nhs-number", Title: "The diagnostics hold an NHS number", Severity: rule.Warning, Ours: true, Source: sourceDuties, Counterpart: "response-nhs-number",
		Explanation: "Diagnostics end up in logs. Care Connect does not forbid this, but BaRS does.",
	}, Applies: reply.HasOutcome, Find: reply.FindInDiagnostics(outcome.NHSNumber)},
}

// looksLikeSTU3 tells a Care Connect body from a BaRS one, which may use a code system of STU3's too.
func looksLikeSTU3(body string) bool {
	has := func(mark string) bool { return strings.Contains(body, mark) }
	// Only STU3's CapabilityStatement has acceptUnknown.
	return slices.ContainsFunc([]string{"/STU3/", "acceptUnknown"}, has) && !slices.ContainsFunc([]string{"http-error-codes", "/UKCore-", "-bars"}, has)
}

func explain(m *paste.Message, s *rule.Settings, request *rule.Verdict) (*rule.Verdict, *rule.Refusal) {
	p, refusal := reply.Read(m, request, System)
	if refusal != nil {
		return nil, refusal
	}
	r := rule.NewReport(m, s, "")
	if m.Status == 0 {
		inferStatus(p, r)
	}
	rule.Run(r, "", p, responseChecks)
	if success.Applies(p) {
		checkSuccess(p, r)
	}
	if request != nil {
		// Providers choose their own issue codes, so the status alone has to agree.
		if p.Comparison = reply.Compare(request, p.Triple); p.Triple.Status == request.Status {
			p.Comparison.Match, p.Comparison.Text = rule.Same, "This is the status that barscheck would have answered."
		}
	}
	retry := p.NextStep()
	source, reading := advise(p, retry)
	v := p.Verdict(r, Name, retry, reading)
	v.Source, v.Via = source, rule.SSP
	return v, nil
}

// rulesGiving lists the rules whose answer passes a test.
func rulesGiving(fits func(outcome.Triple) bool) []*rule.Rule {
	rules := rule.Rules(proxyChecks, tokenChecks, providerChecks, searchChecks, bookingChecks, recordChecks)
	return slices.DeleteFunc(rules, func(r *rule.Rule) bool { return r.Answer.Status == 0 || !fits(r.Answer) })
}

func inferStatus(p *reply.Reply, r *rule.Report) {
	rules := rulesGiving(func(t outcome.Triple) bool { return t.Code == p.Code && t.IssueCode == p.IssueCode })
	switch {
	case p.Issue != nil && !reply.IsFailure(p.Issue):
		p.Triple.Status = 200
		r.Assume("The outcome reports no error, so it is taken to have come with a 200.")
	case len(rules) > 0:
		p.Triple.Status = rules[0].Answer.Status
		r.Assume("The text shows no status. It is taken from the first rule that gives these codes.")
	default:
		r.Assume("The text shows no status, and no rule gives these codes, so the status is unknown.")
	}
}

func advise(p *reply.Reply, retry outcome.Retry) (outcome.Party, *rule.Reading) {
	status := p.Triple.Status
	reading := &rule.Reading{
		Scenarios: rulesGiving(func(t outcome.Triple) bool { return t.Status == status && (p.Code == "" || t.Code == p.Code) }),
		Producer:  "The provider answered.",
		Next:      "Do not send it again until the cause is mended.",
		Log:       []string{"The time, the operation, the Ssp-TraceID and the DoS service id.", "The HTTP status, and the outcome's id, issue code and diagnostics."},
		Contact:   "Your own IT support. If the response is malformed, the provider's supplier.",
		EndUser:   "The service has not accepted this. Choose another service, or contact your IT help desk.",
	}
	switch {
	case p.OK():
		reading.Next, reading.Contact, reading.EndUser = retry.Advice(), "No one.", "The service has received this."
	case status >= 500 || retry == outcome.RetryUnchanged:
		reading.Next = "A search or a read can be repeated. Care Connect cannot recognise a retry, so before repeating a booking, find out whether it was made."
		reading.EndUser = "We cannot confirm that the service has received this. Phone the service before trying again."
	case status == 422 && cmp.Or(p.IssueCode, "conflict") == "conflict":
		reading.EndUser = "That appointment is no longer available. Choose another."
	}
	if slices.Contains([]int{405, 415, 502, 504}, status) {
		reading.Producer = "The Spine Secure Proxy probably answered."
		return outcome.SSP, reading
	}
	return outcome.Provider, reading
}
