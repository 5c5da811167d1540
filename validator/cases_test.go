package validator_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"barscheck/validator"
	"barscheck/validator/bars"
	"barscheck/validator/internal/sections"
	"barscheck/validator/rule"
	"barscheck/validator/scenario"
)

var update = flag.Bool("update", false, "rewrite testdata/*.want")

var fixed = validator.Options{Now: time.Date(2026, 3, 2, 9, 0, 0, 0, time.UTC), NewID: func() string { return "00000000-0000-4000-8000-000000000000" }}

func check(t testing.TB, text string, options validator.Options) []*validator.Verdict {
	t.Helper()
	verdicts, err := validator.Check(text, options)
	if err != nil {
		t.Fatal(err)
	}
	return verdicts
}

func expand(t testing.TB, recipe string) string {
	t.Helper()
	text, err := scenario.Expand(recipe)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// shared reads the files of the material that is kept beside the checkout.
func shared(t *testing.T, pattern string) map[string]string {
	names, _ := filepath.Glob(filepath.Join("..", "..", "shared", pattern))
	if names == nil {
		t.Skip("../shared/standard is absent")
	}
	texts := map[string]string{}
	for _, name := range names {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		texts[filepath.Base(name)] = string(text)
	}
	return texts
}

func render(text string) (out string) {
	verdicts, err := validator.Check(text, fixed)
	if err != nil {
		return "refused: " + err.Error() + "\n"
	}
	for _, v := range verdicts {
		out += fmt.Sprintf("%s | %s | %s | %s\n", strings.TrimSpace(v.Triple.String()+" "+v.Workflow), v.Request, v.Via, v.Retry)
		for _, f := range v.Findings {
			// The payload's findings and the headers that a short case leaves out have tests of their own.
			leftOut := f.Rule.ID == "receiver-header-missing" || strings.HasPrefix(f.Message, "Accept is missing") || strings.HasPrefix(f.Message, "use-context is missing")
			if !strings.HasPrefix(f.Rule.ID, "payload") && !leftOut {
				out += fmt.Sprintf("  %d:%d %s %s: %s\n", f.Line, f.Column, f.Severity, f.Rule.ID, f.Message)
			}
		}
		for _, other := range v.Alternatives {
			out += fmt.Sprintf("  also %s\n", other.Triple)
		}
	}
	return out
}

// Each section of testdata/NAME.txt is a paste. NAME.want holds what is said of it.
func TestCases(t *testing.T) {
	names, _ := filepath.Glob("testdata/*.txt")
	if names == nil {
		t.Fatal("there are no cases")
	}
	for _, name := range names {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		got, wantFile := "", strings.TrimSuffix(name, ".txt")+".want"
		for title, pasted := range sections.All(string(text)) {
			got += "== " + title + "\n" + render(pasted)
		}
		if *update {
			if err := os.WriteFile(wantFile, []byte(got), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		want, _ := os.ReadFile(wantFile)
		for _, section := range strings.Split(got, "== ") {
			if !slices.Contains(strings.Split(string(want), "== "), section) {
				t.Errorf("%s does not have:\n%s", wantFile, section)
			}
		}
	}
}

func TestTheOfficialMessagesPass(t *testing.T) {
	messages, refusedByCore := shared(t, "standard/messages/*"), 0
	for name, text := range messages {
		if v := check(t, text, fixed)[0]; v.Status != 200 || v.Workflow == "" {
			t.Errorf("%s: %s", name, v.Summary)
		}
		if !check(t, text, validator.Options{CoreOnly: true})[0].OK() {
			refusedByCore++
		}
	}
	if len(messages) != 36 || refusedByCore != 19 {
		t.Errorf("Core refuses %d of %d messages, want 19 of 36", refusedByCore, len(messages))
	}
}

func TestTheSamplesEarnNoWarningAboutAHeaderOrTheURL(t *testing.T) {
	recipes := []string{"from slot", "from definitions", "from appointments", "from referral.cancel\nset MessageHeader.reason.coding.code \"delete\""}
	for _, w := range bars.Workflows() {
		recipes = append(recipes, "from "+w.Name)
	}
	for _, recipe := range recipes {
		for _, f := range check(t, expand(t, recipe), fixed)[0].Findings {
			if group, _, _ := strings.Cut(f.Rule.ID, "-"); slices.Contains([]string{"header", "message", "slot", "context", "read"}, group) {
				t.Errorf("%s: %s", recipe, f.Message)
			}
		}
	}
}

// Whichever status is changed, a refusal must mark that line.
func TestAChangedStatusIsMarked(t *testing.T) {
	for name, text := range shared(t, "standard/messages/*") {
		lines, refusals := strings.Split(text, "\n"), 0
		for i, line := range lines {
			before, rest, found := strings.Cut(strings.Replace(line, `"status": "`, `<status value="`, 1), `<status value="`)
			old, _, _ := strings.Cut(rest, `"`)
			if !found || strings.Contains(before, "<!--") {
				continue
			}
			for _, status := range []string{"draft", "active", "completed", "revoked", "finished", "in-progress", "cancelled"} {
				changed := slices.Clone(lines)
				changed[i] = strings.Replace(line, `"`+old+`"`, `"`+status+`"`, 1)
				if v := check(t, strings.Join(changed, "\n"), fixed)[0]; !v.OK() {
					refusals++
					marks := func(f rule.Finding) bool { return f.Line == i+1 && f.Severity == rule.Error && f.Rule == v.Rule }
					if v.Triple.String() != "400 REC_BAD_REQUEST invariant" || !slices.ContainsFunc(v.Findings, marks) {
						t.Errorf("%s, line %d as %s: %s, and the line is not marked", name, i+1, status, v.Summary)
					}
				}
			}
		}
		if refusals == 0 {
			t.Errorf("%s: no change of status is refused", name)
		}
	}
}
