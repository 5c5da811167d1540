package website

import (
	"errors"
	"fmt"
	"html/template"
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

// The build's clock is fixed, so that it can be repeated. A reader's is not, so an example must hold at both of these.
var (
	buildTime   = time.Date(2026, time.January, 1, 9, 0, 0, 0, time.UTC)
	distantTime = buildTime.AddDate(50, 0, 0)
)

func optionsAt(now time.Time) validator.Options {
	return validator.Options{Now: now, NewID: func() string { return sampleOutcomeID }}
}

// An example is a text that the site offers to run, with the engine's verdicts on it.
type example struct {
	Title string
	// Address is where the text is served.
	Address  string
	Verdicts []verdictView

	text string
	// original is the sample that the text was made from, if there is one.
	original string
}

func (s *site) exampleFence(f fence) (template.HTML, error) {
	if f.argument == "" {
		return "", errors.New("an example needs a title after ```example")
	}
	e, err := s.recipeExample(f.argument, f.body)
	if err != nil {
		return "", err
	}
	return s.execute("example", e)
}

func (s *site) ruleExample(r *rule.Rule) (*example, error) {
	found, ok := scenario.ForRule(r.ID)
	if !ok {
		return nil, errors.New("validator/scenario has no recipe for it")
	}
	return s.recipeExample(r.Title, found.Recipe)
}

// recipeExample fails unless the engine gives the verdicts that the recipe wants.
func (s *site) recipeExample(title, recipe string) (*example, error) {
	text, verdicts, err := scenario.Verify(recipe, optionsAt(buildTime))
	if err != nil {
		return nil, err
	}
	if _, _, err := scenario.Verify(recipe, optionsAt(distantTime)); err != nil {
		return nil, fmt.Errorf("the verdict depends on the clock, so the recipe needs a now line: %w", err)
	}
	e := &example{Title: title, Address: s.addText(text), text: text}
	if start, _, _ := strings.Cut(recipe, "\n"); strings.HasPrefix(start, "from ") {
		e.original, err = scenario.Expand(start)
	}
	lines := strings.Split(text, "\n")
	for i, v := range verdicts {
		e.Verdicts = append(e.Verdicts, verdictView{v, i + 1, givensIn(lines[v.Line-1 : min(v.EndLine, len(lines))])})
	}
	return e, err
}

func (s *site) addText(text string) string {
	return s.addHashed(assetsFolder+"examples/example.txt", []byte(text))
}

func givensIn(lines []string) string {
	var givens []string
	for _, line := range lines {
		if names, ok := strings.CutPrefix(line, "# @given "); ok {
			givens = append(givens, names)
		}
	}
	return strings.Join(givens, ", ")
}

// Verdict is the one that the example explains: the last, since a conversation leads up to it.
func (e *example) Verdict() verdictView { return e.Verdicts[len(e.Verdicts)-1] }

// Excerpt is the part of the text that the verdict is about.
func (e *example) Excerpt() []excerptLine { return excerpt(e.text, e.original, e.Verdict().Verdict) }

// OtherFindings are those shown beside the one that decided, which the verdict's reason has already given.
func (e *example) OtherFindings() []rule.Finding {
	v := e.Verdict()
	return slices.DeleteFunc(slices.Clone(shownFindings(v.Verdict)), func(f rule.Finding) bool { return strings.Contains(v.Why, f.Message) })
}

// Lanes names the parties of the example's sequence diagram.
func (e *example) Lanes() []string {
	switch {
	case e.Verdict().Standard != bars.Name:
		return []string{"Consumer", "SSP", "Provider"}
	case slices.ContainsFunc(e.Verdicts, func(v verdictView) bool { return v.Via != rule.Direct || v.Source == outcome.API }):
		return []string{"Sender", "API", "Receiver"}
	}
	return []string{"Sender", "Receiver"}
}

// A verdictView words a verdict as site/checker/banner.ts does.
type verdictView struct {
	*validator.Verdict
	Number int
	Givens string
}

func (v verdictView) Tone() string {
	switch {
	case !v.Passed:
		return "fail"
	case v.Errors > 0:
		return "warn"
	}
	return "pass"
}

func (v verdictView) Headline() string {
	party := map[outcome.Party]string{
		outcome.API: "the API", outcome.Receiver: "the receiver", outcome.SSP: "the Spine Secure Proxy", outcome.Provider: "the provider",
	}[v.Source]
	switch {
	case v.Kind == paste.Resource:
		return v.Summary
	case v.Kind == paste.Response && v.Passed:
		return "This response keeps to the standard"
	case v.Kind == paste.Response:
		return "This response breaks the standard"
	case !v.Passed:
		return "Error from " + party
	case v.Errors > 0:
		return v.Summary
	}
	return "Accepted by " + party
}
