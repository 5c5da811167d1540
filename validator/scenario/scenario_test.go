package scenario_test

import (
	"slices"
	"strings"
	"testing"

	"barscheck/validator"
	"barscheck/validator/scenario"
)

func TestEveryRecipeGetsItsVerdict(t *testing.T) {
	for _, s := range scenario.All() {
		_, verdicts, err := scenario.Verify(s.Recipe, validator.Options{})
		if err != nil {
			t.Errorf("%s %s: %v", s.Group, s.Title, err)
		} else if !slices.ContainsFunc(verdicts, func(v *validator.Verdict) bool { return scenario.Finds(v, s.Group) }) {
			t.Errorf("%s %s: the rule makes no finding", s.Group, s.Title)
		}
	}
}

func TestEveryRuleHasARecipe(t *testing.T) {
	for _, r := range validator.Rules() {
		if _, found := scenario.ForRule(r.ID); !found {
			t.Errorf("%s has no recipe", r.ID)
		}
	}
}

func TestTheGalleryGetsItsVerdicts(t *testing.T) {
	for _, s := range scenario.Gallery() {
		options := validator.Options{Strict: strings.HasSuffix(s.Group, "that pass")}
		if _, _, err := scenario.Verify(s.Recipe, options); err != nil {
			t.Errorf("%s: %v", s.Title, err)
		}
	}
}

func TestVerifyRefusesAWrongOrBrokenRecipe(t *testing.T) {
	for recipe, cause := range map[string]string{
		"from slot\nwant 400 REC_BAD_REQUEST value": "but got 200",
		"from booking.new\nwant 200 booking.cancel": "but got 200 booking.new",
		"from slot\nwant finding slot-path":         "want finding",
		"from slot":                                 "no want line",
		"from nowhere":                              "no such sample",
		"from slot\nreplace absent => x":            "not there",
		"from booking.new\nremove Appointment.nope": "no such element",
		"from booking.new\nset Task.status 1":       "no such resource",
		"stir well":                                 "no such step",
	} {
		if _, _, err := scenario.Verify(recipe, validator.Options{}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q: got %v, want an error with %q", recipe, err, cause)
		}
	}
}
