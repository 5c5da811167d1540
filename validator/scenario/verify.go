package scenario

import (
	"fmt"
	"slices"
	"strings"

	"barscheck/validator"
	"barscheck/validator/rule"
)

// Verify expands a recipe and checks it. It fails unless every message has a want line and meets them all.
func Verify(recipe string, options validator.Options) (text string, verdicts []*validator.Verdict, err error) {
	drafts, err := Drafts(recipe)
	if err != nil {
		return "", nil, err
	}
	if text, err = join(drafts); err != nil {
		return "", nil, err
	}
	if verdicts, err = validator.Check(text, options); err != nil {
		return text, nil, err
	}
	if len(verdicts) != len(drafts) {
		return text, verdicts, fmt.Errorf("the recipe has %d messages, but the text gets %d verdicts", len(drafts), len(verdicts))
	}
	for i, d := range drafts {
		if d.Wants == nil {
			return text, verdicts, fmt.Errorf("message %d has no want line", i+1)
		}
		for _, want := range d.Wants {
			if v := verdicts[i]; !meets(v, want) {
				return text, verdicts, fmt.Errorf("message %d: want %s, but got %s %s%s", i+1, want, v.Triple, v.Workflow, describe(v.Findings))
			}
		}
	}
	return text, verdicts, nil
}

// Finds reports whether a verdict has a finding of a rule.
func Finds(v *validator.Verdict, id string) bool {
	return slices.ContainsFunc(v.Findings, func(f rule.Finding) bool { return f.Rule.ID == id })
}

func meets(v *validator.Verdict, want string) bool {
	switch kind, value, _ := strings.Cut(want, " "); kind {
	case "finding":
		return Finds(v, value) || v.Rule != nil && v.Rule.ID == value
	case "retry":
		return string(v.Retry) == value
	case "clean":
		return !slices.ContainsFunc(v.Findings, func(f rule.Finding) bool { return f.Severity != rule.Info })
	}
	return want == v.Triple.String() || want == v.Triple.String()+" "+v.Workflow
}

func describe(findings []rule.Finding) (text string) {
	for _, f := range findings {
		text += fmt.Sprintf("\n\t%s %s, line %d: %s", f.Severity, f.Rule.ID, f.Line, f.Message)
	}
	return text
}
