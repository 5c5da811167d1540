package validator_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"barscheck/validator"
	"barscheck/validator/rule"
)

// hl7Case is a test in the manifest of HL7's validator tests.
type hl7Case map[string]any

func (c hl7Case) text(key string) string {
	text, _ := c[key].(string)
	return text
}

// isSelfContained is true for an R4 test that names no package, profile, supporting file or setting.
func (c hl7Case) isSelfContained() bool {
	descriptive := strings.Fields("name file version module description documentation explanation comment errorCount " +
		"java firely-sdk-current firely-sdk-wip brianpos dotnet-brianpos")
	for key := range c {
		if !slices.Contains(descriptive, key) {
			return false
		}
	}
	return strings.HasPrefix(c.text("version"), "4.0") && c.text("java") != "" && c.text("module") != "security" && c.text("module") != "dsig"
}

// hasR4Error counts a refusal as an error. A Bundle alone is read as a request to $process-message, so the finding that
// it is not a message is left out: that is BaRS's rule, not R4's.
func hasR4Error(text string) bool {
	verdicts, err := validator.Check(text, validator.Options{})
	return err != nil || slices.ContainsFunc(verdicts, func(v *validator.Verdict) bool {
		return slices.ContainsFunc(v.Findings, func(f rule.Finding) bool { return f.Severity == rule.Error && f.Rule.ID != "message-bundle" })
	})
}

// FHIR_TEST_CASES names a checkout of github.com/FHIR/fhir-test-cases. docs/conformance.md gives the commit.
func TestAgainstHL7sValidatorTests(t *testing.T) {
	folder := os.Getenv("FHIR_TEST_CASES")
	if folder == "" {
		t.Skip("FHIR_TEST_CASES is not set")
	}
	read := func(path ...string) ([]byte, error) {
		return os.ReadFile(filepath.Join(folder, "validator", filepath.Join(path...)))
	}
	var manifest struct {
		Cases []hl7Case `json:"test-cases"`
	}
	text, err := read("manifest.json")
	if err != nil {
		t.Fatal(err)
	}
	if err := json.Unmarshal(text, &manifest); err != nil {
		t.Fatal(err)
	}
	pinned := hl7Disagreements(t)
	counts := map[string]int{}
	for _, c := range manifest.Cases {
		if !c.isSelfContained() {
			continue
		}
		input, inputErr := read(c.text("file"))
		outcome, outcomeErr := read("outcomes", c.text("java"))
		if inputErr != nil || outcomeErr != nil {
			t.Logf("%s is left out, since its input or its outcome is absent", c.text("name"))
			continue
		}
		type issue struct{ Severity string }
		var java struct{ Issue []issue }
		if err := json.Unmarshal(outcome, &java); err != nil {
			t.Fatalf("%s: %v", c.text("java"), err)
		}
		want := slices.ContainsFunc(java.Issue, func(i issue) bool { return i.Severity == "error" || i.Severity == "fatal" })
		kind, isPinned := pinned[c.text("name")]
		delete(pinned, c.text("name"))
		switch got := hasR4Error(string(input)); {
		case got == want && isPinned:
			t.Errorf("%s now agrees: take it out of disagreements.txt", c.text("name"))
		case got == want:
			counts["agree"]++
		case !isPinned || got != (kind == "false-alarm"):
			t.Errorf("%s (%s): has an error: %v; HL7's validator: %v", c.text("name"), c.text("file"), got, want)
		default:
			counts[kind]++
		}
	}
	if len(pinned) > 0 {
		t.Errorf("pinned, but not run: %v", pinned)
	}
	t.Log(counts)
}

// hl7Disagreements gives the kind of each, by the name of its test.
func hl7Disagreements(t *testing.T) map[string]string {
	t.Helper()
	text, err := os.ReadFile("testdata/hl7/disagreements.txt")
	if err != nil {
		t.Fatal(err)
	}
	kinds := map[string]string{}
	for line := range strings.Lines(string(text)) {
		if words := strings.Fields(line); len(words) > 1 && words[0] != "#" {
			kinds[words[1]] = words[0]
		}
	}
	return kinds
}
