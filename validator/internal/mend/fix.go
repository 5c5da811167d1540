package mend

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// mostRounds bounds the checks. One fix may uncover another, and fixes that touch wait for the next round.
const mostRounds = 64

// Result is a text with its safe fixes applied.
type Result struct {
	Text     string
	Applied  []rule.Finding
	Document *paste.Document
	Verdicts []*rule.Verdict
}

// Fix applies the safe fixes that check offers, until it offers none.
func Fix(raw string, environments []string, check func(*paste.Document) ([]*rule.Verdict, error)) (*Result, error) {
	d, err := read(raw, environments)
	if err != nil {
		return nil, err
	}
	result := &Result{}
	for round := 0; ; round++ {
		result.Text, result.Document = d.raw, d.Document
		if result.Verdicts, err = check(d.Document); err != nil {
			return nil, err
		}
		var applied []rule.Finding
		if round < mostRounds {
			d, applied = d.fix(d.choose(result.Verdicts))
		}
		if applied == nil {
			return result, nil
		}
		result.Applied = append(result.Applied, applied...)
	}
}

// choose lists findings whose fixes are safe and do not touch each other, in the order of the text.
func (d *draft) choose(verdicts []*rule.Verdict) (chosen []rule.Finding) {
	var safe []rule.Finding
	for _, v := range verdicts {
		for _, f := range v.Findings {
			if f.Fix == nil || !f.Fix.Safe || d.Text[f.Fix.Span.Start:f.Fix.Span.End] == f.Fix.Text || d.hidesVariable(f.Fix.Edit) {
				continue
			}
			if _, fits := d.Original(f.Fix.Edit); fits {
				safe = append(safe, f)
			}
		}
	}
	slices.SortStableFunc(safe, func(a, b rule.Finding) int { return a.Fix.Span.Start - b.Fix.Span.Start })
	end := -1
	for _, f := range safe {
		if f.Fix.Span.Start > end {
			chosen, end = append(chosen, f), f.Fix.Span.End
		}
	}
	return chosen
}

// hidesVariable reports an edit that would remove a variable, or fill the gap that one leaves when it is empty.
// The variable may have a value in another environment.
func (d *draft) hidesVariable(e paste.Edit) bool {
	old, after := d.Text[e.Span.Start:e.Span.End], strings.TrimLeft(d.Text[e.Span.End:], " ")
	fillsGap := strings.Trim(old, ": ") == ""
	for _, mark := range [...]string{"{{", "$"} {
		if strings.Count(old, mark) > strings.Count(e.Text, mark) || fillsGap && strings.HasPrefix(after, mark) {
			return true
		}
	}
	return false
}

// fix applies the fixes of some findings. If together they would spoil the text, it applies a half that does not.
func (d *draft) fix(findings []rule.Finding) (*draft, []rule.Finding) {
	const mostTries = 32
	parts := [][]rule.Finding{findings}
	for i := 0; i < min(len(parts), mostTries) && findings != nil; i++ {
		part := parts[i]
		edits := make([]paste.Edit, len(part))
		for j, f := range part {
			edits[j] = f.Fix.Edit
		}
		if next := d.change(edits); next != nil && slices.EqualFunc(d.Messages, next.Messages, stillParses) {
			return next, part
		}
		if half := len(part) / 2; half > 0 {
			parts = append(parts, part[:half], part[half:])
		}
	}
	return d, nil
}

func stillParses(before, after *paste.Message) bool {
	parses := func(m *paste.Message) bool {
		_, err := fhir.Parse(m.Body.Value)
		return err == nil
	}
	return before.Body.Value == after.Body.Value || parses(after) || !parses(before)
}
