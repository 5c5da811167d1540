package rule_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"barscheck/validator"
	"barscheck/validator/rule"
)

// Package payload tests that each line of its tables is broken by the examples that it names.
func TestMarkedWarningsOccurInTheOfficialMessages(t *testing.T) {
	paths, _ := filepath.Glob("../../../shared/standard/messages/*")
	if paths == nil {
		t.Skip("../shared/standard is absent")
	}
	var marked []rule.Finding
	total := 0
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		verdicts, err := validator.Check(string(text), validator.Options{})
		if err != nil {
			t.Errorf("%s: %v", path, err)
			continue
		}
		for _, f := range verdicts[0].Findings {
			if f.Severity != rule.Error {
				total++
			}
			if f.InExamples() {
				marked = append(marked, f)
			}
			if f.InExamples() && f.Severity == rule.Error || !f.InExamples() && strings.Contains(f.Message, "Official examples") {
				t.Errorf("%s: wrongly marked, or unmarked: %s %s", path, f.Severity, f.Message)
			}
		}
	}
	for _, row := range rule.MarkedWarnings() {
		if !slices.ContainsFunc(marked, func(f rule.Finding) bool { return f.Rule.ID == row[0] && strings.HasPrefix(f.Message, row[1]) }) {
			t.Errorf("no official message earns %q", row)
		}
	}
	t.Logf("%d of %d warnings and notes are marked", len(marked), total)
}

func TestNeitherAnErrorNorASendersOwnSlipIsMarked(t *testing.T) {
	for _, row := range rule.MarkedWarnings() {
		f := rule.Finding{Rule: &rule.Rule{ID: row[0]}, Message: row[1], Severity: rule.Warning}
		asWarning := f.InExamples()
		if f.Severity = rule.Error; !asWarning || f.InExamples() {
			t.Errorf("%q must be marked as a warning, and not as an error", row)
		}
	}
	own := rule.Finding{Rule: &rule.Rule{ID: "payload-nhs-number"}, Severity: rule.Warning, Message: `The NHS number "9000000008" has the wrong check digit.`}
	if own.InExamples() {
		t.Error("a mistyped NHS number is marked")
	}
}
