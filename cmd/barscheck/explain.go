package main

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"barscheck/cmd/barscheck/internal/report"
	"barscheck/validator"
	"barscheck/validator/outcome"
	"barscheck/validator/rule"
	"barscheck/validator/scenario"
)

func explain(_ context.Context, c console, f *flags) error {
	example := f.Bool("example", false, "print a request that breaks the rule, ready for check")
	operands, err := f.parse(1)
	if err != nil {
		return err
	}
	p := report.Printer{Writer: c.out, Colour: hasColour(c.out)}
	if operands == nil {
		listRules(p)
		return nil
	}
	name := operands[0]
	rules := rulesWhere(func(r *rule.Rule) bool { return strings.EqualFold(r.ID, name) })
	if rules == nil {
		rules = rulesWhere(func(r *rule.Rule) bool { return name != "" && strings.EqualFold(r.Given, name) })
	}
	if *example {
		if rules == nil {
			return fmt.Errorf("--example needs a rule or a given, and %q is neither", name)
		}
		s, _ := scenario.ForRule(rules[0].ID) // A test proves that every rule has one.
		_, err := fmt.Fprint(c.out, s.Text())
		return err
	}
	for _, r := range rules {
		explainRule(p, r)
	}
	if rules != nil || explainAnswer(p, name) {
		return nil
	}
	return unknownTopic(name)
}

func rulesWhere(keep func(*rule.Rule) bool) []*rule.Rule {
	return append([]*rule.Rule(nil), slices.DeleteFunc(validator.Rules(), func(r *rule.Rule) bool { return !keep(r) })...)
}

func listRules(p report.Printer) {
	for _, group := range validator.Groups() {
		fmt.Fprintln(p, p.Paint(report.Bold, group.Title))
		for _, r := range group.Rules {
			title := r.Title
			if r.Given != "" {
				title += " (given " + r.Given + ")"
			}
			p.Wrap(fmt.Sprintf("  %-30s ", r.ID), title)
		}
		fmt.Fprintln(p)
	}
	fmt.Fprintln(p, `Run "barscheck explain" with a rule, an error code, a status or a given.`)
}

func explainRule(p report.Printer, r *rule.Rule) {
	fmt.Fprintf(p, "%s: %s\n\n", p.Paint(report.Bold, r.ID), r.Title)
	p.Wrap("", r.Explanation)
	var answers, others, about []string
	switch {
	case r.Answer.Status != 0 && r.Strict:
		answers = append(answers, r.Answer.String()+", from a receiver that validates payloads (--strict)")
	case r.Answer.Status != 0:
		answers = append(answers, r.Answer.String())
	default:
		about = append(about, "Severity: "+string(r.Level()))
	}
	for _, v := range r.Variants {
		answers = append(answers, v.Answer.String()+" ("+strings.TrimSpace(string(v.Edition)+" "+v.Endpoint)+")")
	}
	for _, other := range r.Others(r.Answer, "") {
		others = append(others, other.Triple.String()+": "+other.When)
	}
	if r.Given != "" {
		about = append(about, "Bring it about with: --given "+r.Given)
	}
	if r.Ours {
		about = append(about, "The standard is silent here, so this is barscheck's ruling.")
	}
	p.List("Answer", answers)
	p.List("Other answers you may meet", others)
	p.List("About", append(about, "Source: "+r.Source, "Try it: barscheck explain --example "+r.ID+" | barscheck check"))
	p.List("Read the source", r.SourceURLs())
	fmt.Fprintln(p)
}

// explainAnswer lists the rules that give an error code, a status or an issue code.
func explainAnswer(p report.Printer, name string) (found bool) {
	var lines []string
	for _, r := range validator.Rules() {
		triples := r.Answers()
		for _, other := range r.Others(r.Answer, "") {
			triples = append(triples, other.Triple)
		}
		for _, t := range triples {
			matches := strings.EqualFold(t.Code, name) || strconv.Itoa(t.Status) == name || strings.EqualFold(t.IssueCode, name)
			if line := t.String() + ": " + r.Title + " [" + r.ID + "]"; matches && name != "" && !slices.Contains(lines, line) {
				lines = append(lines, line)
			}
		}
	}
	code, isCode := outcome.Lookup(strings.ToUpper(name))
	if isCode {
		fmt.Fprintln(p, p.Paint(report.Bold, strconv.Itoa(code.Status)+" "+code.Name))
		p.Wrap("", code.Meaning)
		next := []string{code.Retry.Advice()}
		if duplicate := (outcome.Triple{Status: code.Status, Code: code.Name, IssueCode: "duplicate"}); duplicate.Retry() != code.Retry {
			next = []string{"With issue code duplicate: " + duplicate.Retry().Advice(), "Otherwise: " + next[0]}
		}
		p.List("Next", next)
	}
	p.List("When it is returned", lines)
	return isCode || lines != nil
}

func unknownTopic(name string) error {
	var near []string
	for _, r := range rulesWhere(func(r *rule.Rule) bool { return strings.Contains(r.ID, strings.ToLower(name)) }) {
		near = append(near, r.ID)
	}
	for _, code := range outcome.Codes() {
		if strings.Contains(code.Name, strings.ToUpper(name)) {
			near = append(near, code.Name)
		}
	}
	if near != nil && name != "" {
		return fmt.Errorf("%q is not a rule or a code. These are like it: %s", name, strings.Join(near, ", "))
	}
	return fmt.Errorf(`%q is not a rule, an error code, a status or a given. "barscheck explain" lists the rules`, name)
}
