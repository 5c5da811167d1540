// Package rule is what every standard's checks are made of: the declaration of a rule, the findings that
// it makes, the runner that takes checks in order, and the verdict.
package rule

import (
	"barscheck/validator/outcome"
)

// Severity says how much a finding matters.
type Severity string

// The severities.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Info    Severity = "info"
)

// Stage is where on a request's way a check is made.
type Stage string

// The stages of BaRS, then those of Care Connect.
const (
	AtAPI      Stage = "api"
	OnTheWay   Stage = "transit"
	AtReceiver Stage = "receiver"
	AtSSP      Stage = "ssp"
	AtProvider Stage = "provider"
)

// Party is the one in whose name the stage answers. The API reports a fault on the way as the receiver's.
func (s Stage) Party() outcome.Party {
	if s == OnTheWay {
		return outcome.Receiver
	}
	return outcome.Party(s)
}

// Rule is the one declaration of a check. The site's tables, `explain` and verdicts are all made from it.
type Rule struct {
	ID string
	// Title names the fault, without a full stop.
	Title string
	// Explanation says why it is a fault and what to change.
	Explanation string
	// Source names the page and section of the standard. A row in sources.go makes the name a link.
	Source string
	// Ours is true when the standard is silent, and the answer is barscheck's ruling.
	Ours bool
	// Severity is that of the rule's findings. The zero value is Error; see Level.
	Severity Severity
	// Given names the fact, which no request shows, that brings the fault about. GivenTitle words that
	// fact when it is narrower than Title.
	Given, GivenTitle string
	// Local is true when a receiver's own limits, or a history that the text does not show, can settle the
	// rule either way.
	Local bool
	// Answer is the triple when the rule decides. A rule without one never decides, unless its finding has one.
	Answer outcome.Triple
	// Strict is true when only a receiver that validates payloads gives the answer.
	Strict bool
	// Variants replace Answer in an edition or at an endpoint. The first that fits wins.
	Variants []Variant
	// Also lists the other answers that the standard supports.
	Also []Alternative
	// Counterpart is the id of the BaRS rule for the same fault, in another standard's rule.
	Counterpart string
	// Misprints are rows of the standard's tables that this rule covers, but that no one should return.
	Misprints []string
}

// Variant is a rule's answer in one edition, at one endpoint, or both. An empty field fits any.
type Variant struct {
	Edition  Edition
	Endpoint string
	Answer   outcome.Triple
}

// Alternative is another answer that a sender may meet.
type Alternative struct {
	outcome.Triple
	When string
	// Endpoint, in a rule's declaration, confines the alternative to one endpoint.
	Endpoint string
}

// Level is the severity of the rule's findings.
func (r *Rule) Level() Severity {
	if r.Severity == "" {
		return Error
	}
	return r.Severity
}

// AnswerFor picks the triple for an edition and an endpoint.
func (r *Rule) AnswerFor(edition Edition, endpoint string) outcome.Triple {
	for _, v := range r.Variants {
		if (v.Edition == "" || v.Edition == edition) && (v.Endpoint == "" || v.Endpoint == endpoint) {
			return v.Answer
		}
	}
	return r.Answer
}

// Answers lists every triple that the rule can decide on, without those in Also.
func (r *Rule) Answers() []outcome.Triple {
	var answers []outcome.Triple
	if r.Answer.Status != 0 {
		answers = append(answers, r.Answer)
	}
	for _, v := range r.Variants {
		answers = append(answers, v.Answer)
	}
	return answers
}

// Others lists the alternatives to one of the rule's answers: those in Also, and the unprefixed twin of
// each PROXY_ code. An empty endpoint stands for all of them.
func (r *Rule) Others(answer outcome.Triple, endpoint string) []Alternative {
	var others []Alternative
	twin := func(t outcome.Triple) {
		if code, _ := outcome.Lookup(t.Code); code.Twin != "" {
			when := "The API has dropped the prefix from " + t.Code + ", as the standard says that it will."
			t.Code = code.Twin
			others = append(others, Alternative{Triple: t, When: when})
		}
	}
	twin(answer)
	for _, also := range r.Also {
		if also.Triple != answer && (also.Endpoint == "" || endpoint == "" || also.Endpoint == endpoint) {
			others = append(others, also)
			twin(also.Triple)
		}
	}
	return others
}

// Group is the rules of one stage or endpoint, in the order in which they run.
type Group struct {
	ID, Title string
	Standard  string
	// Stage is empty for the rules that judge a pasted response.
	Stage Stage
	// Endpoints confines the group to those paths. It is empty when the group applies to all.
	Endpoints []string
	Rules     []*Rule
}
