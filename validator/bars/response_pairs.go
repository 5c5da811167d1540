package bars

import (
	"cmp"
	"slices"
	"strings"

	"barscheck/validator/internal/phrase"
	"barscheck/validator/outcome"
	"barscheck/validator/reply"
	"barscheck/validator/rule"
)

// pairedByPages has what the standard pairs beyond the answers of our rules.
var pairedByPages = []outcome.Triple{
	answer(400, "PROXY_BAD_REQUEST", "required"),
	answer(429, "PROXY_TOO_MANY_REQUESTS", "throttled"),
}

// usualName gives one name to a code that has several spellings.
func usualName(name string) string {
	switch code, _ := outcome.Lookup(name); name {
	case "REC_UNAVAILABLE":
		return "REC_SERVICE_UNAVAILABLE"
	case "UNAVAILABLE":
		return "SERVICE_UNAVAILABLE"
	default:
		return cmp.Or(code.Twin, name)
	}
}

// pairedWith lists the FHIR issue codes that go with an error code. They are ours when only our rulings pair them.
func pairedWith(name string) (issueCodes []string, ours bool) {
	name, ours = usualName(name), true
	known := outcome.IssueCodes()
	add := func(t outcome.Triple, isRuling bool) {
		if usualName(t.Code) == name && slices.Contains(known, t.IssueCode) {
			issueCodes, ours = append(issueCodes, t.IssueCode), ours && isRuling
		}
	}
	for _, group := range requestGroups() {
		for _, r := range group.Rules {
			for _, t := range r.Answers() {
				add(t, r.Ours)
			}
			for _, other := range r.Also {
				add(other.Triple, r.Ours)
			}
		}
	}
	for _, t := range pairedByPages {
		add(t, false)
	}
	slices.Sort(issueCodes)
	return slices.Compact(issueCodes), ours
}

func findUnpaired(p *reply.Reply, r *rule.Report) {
	// The standard has no row for a body that is too long. This is the answer of barscheck's own receiver.
	if p.Triple == answer(413, "REC_BAD_REQUEST", "too-long") {
		return
	}
	paired, ours := pairedWith(p.Code)
	// An issue code that is not FHIR's has a finding already.
	if paired == nil || slices.Contains(paired, p.IssueCode) || !slices.Contains(outcome.IssueCodes(), p.IssueCode) {
		return
	}
	f := p.Body.At(p.Issue.Child("code"), "issue.code is "+phrase.Quote(p.IssueCode)+". "+p.Code+" goes with "+phrase.OneOf(paired)+".")
	if ours {
		f.Severity, f.Message = rule.Warning, strings.TrimSuffix(f.Message, ".")+", by barscheck's ruling."
	}
	r.Fault(f)
}
