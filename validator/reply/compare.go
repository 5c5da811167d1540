package reply

import (
	"slices"
	"strings"

	"barscheck/validator/outcome"
	"barscheck/validator/rule"
)

// Gives reports whether a rule has the triple as an answer or as an alternative.
func Gives(r *rule.Rule, t outcome.Triple) bool {
	answers := r.Answers()
	return slices.Contains(answers, t) || slices.ContainsFunc(append(answers, outcome.Triple{}), func(answer outcome.Triple) bool {
		return slices.ContainsFunc(r.Others(answer, ""), func(a rule.Alternative) bool { return a.Triple == t })
	})
}

// Scenarios lists the rules that can give a triple.
func Scenarios(groups []rule.Group, t outcome.Triple) []*rule.Rule {
	var rules []*rule.Rule
	for _, group := range groups {
		for _, r := range group.Rules {
			if !t.OK() && Gives(r, t) {
				rules = append(rules, r)
			}
		}
	}
	return rules
}

// Compare sets the triple that came back beside the verdict on the request.
func Compare(request *rule.Verdict, got outcome.Triple) *rule.Comparison {
	if got.OK() {
		got = outcome.Triple{Status: got.Status}
	}
	c := &rule.Comparison{Expected: request.Triple, Match: rule.Possible, Text: "barscheck would have answered " + request.Triple.String() + "."}
	alternative := slices.IndexFunc(request.Alternatives, func(a rule.Alternative) bool { return a.Triple == got })
	open := slices.IndexFunc(request.Open, func(r *rule.Rule) bool { return Gives(r, got) })
	switch {
	case got == request.Triple:
		c.Match, c.Text = rule.Same, "This is what barscheck would have answered."
	case alternative >= 0:
		c.Match, c.Text = rule.ByAlternative, c.Text+" This is a listed alternative. "+request.Alternatives[alternative].When
	case open >= 0:
		c.Text += " This answer fits a fact that no request shows: " + lowerFirst(request.Open[open].Title) + "."
	case got.Retry() == outcome.RetryUnchanged, got.Code == "" && slices.Contains([]int{408, 429, 500, 502, 503, 504}, got.Status):
		c.Text += " This answer reports an outage or a limit, which no request shows."
	case request.Rule != nil && request.Rule.Local:
		c.Text += " That rests on a limit that each receiver sets for itself."
	case request.Rule != nil && request.Rule.Ours && got.Status/100 == 4:
		c.Text += " That is barscheck's own ruling: the standard allows another refusal."
	case request.OK() && got.Status/100 == 4 && request.Message != nil && request.Message.BodyUnknown && request.Message.Method != "GET":
		c.Text += " The cause may be in the request's body, which is not shown."
	case request.Rule != nil:
		c.Match, c.Text = rule.Different, c.Text+" "+request.Rule.Title+"."
	default:
		c.Match, c.Text = rule.Different, c.Text+" It knows of no rule that gives this answer to that request."
	}
	return c
}

func lowerFirst(title string) string { return strings.ToLower(title[:1]) + title[1:] }

// HasRequest reports whether the request came before the response.
func HasRequest(p *Reply) bool { return p.Request != nil }

// FindUnexpected reports an answer that nothing explains.
func FindUnexpected(p *Reply, r *rule.Report) {
	p.Comparison = Compare(p.Request, p.Triple)
	switch c := p.Comparison; {
	case c.Match != rule.Different:
	case p.Message.BodyUnknown && p.Triple.Status == p.Request.Status:
		c.Match, c.Text = rule.Possible, "barscheck would have answered "+c.Expected.String()+". The status is the same, and the codes are not shown."
	default:
		r.Fault(rule.Finding{Message: "The answer is " + p.Triple.String() + ". " + p.Comparison.Text, Span: p.Start})
	}
}
