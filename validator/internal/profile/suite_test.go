package profile

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"barscheck/validator/fhir"
)

// TestHL7Suite runs the R4 cases of FHIR/fhir-test-cases that validate against a profile and need no package.
// It compares whether there is an error with what HL7's Java validator found.
func TestHL7Suite(t *testing.T) {
	root := os.Getenv("FHIR_TEST_CASES")
	if root == "" {
		t.Skip("FHIR_TEST_CASES does not name a copy of FHIR/fhir-test-cases")
	}
	read := func(name string) string {
		text, _ := os.ReadFile(filepath.Join(root, "validator", name))
		return strings.TrimPrefix(string(text), "\ufeff")
	}
	type needs struct{ Supporting, Profiles, Packages []string }
	var manifest struct {
		Cases []struct {
			needs
			Name, File, Version string
			Profile             struct {
				needs
				Source string
				Java   any
			}
		} `json:"test-cases"`
	}
	if err := json.Unmarshal([]byte(read("manifest.json")), &manifest); err != nil {
		t.Fatal(err)
	}
	var agreed, missed, falseAlarms int
	for _, c := range manifest.Cases {
		outcome, _ := c.Profile.Java.(string)
		java, _ := fhir.Parse(read("outcomes/" + outcome))
		definition, _ := fhir.Parse(read(c.Profile.Source))
		resource, _ := fhir.Parse(read(c.File))
		if !strings.HasPrefix(c.Version, "4.0") || java == nil || definition == nil || resource == nil || c.Packages != nil || c.Profile.Packages != nil {
			continue
		}
		var files []File
		for _, name := range slices.Concat(c.Supporting, c.Profiles, c.Profile.Supporting, []string{c.Profile.Source}) {
			files = append(files, File{name, read(name)})
		}
		var want []string
		for issue := range java.All("issue") {
			if severity := text(issue, "severity"); severity == "error" || severity == "fatal" {
				want = append(want, text(issue, "details.text"))
			}
		}
		var got []string
		if set, err := Load(files...); err != nil {
			got = []string{"error " + err.Error()}
		} else {
			got = check(t, set, read(c.File), text(definition, "url"))
		}
		switch failed := slices.ContainsFunc(got, func(f string) bool { return strings.HasPrefix(f, "error") }); {
		case failed == (want != nil):
			agreed++
		case failed:
			falseAlarms++
			t.Logf("false alarm: %s: %q", c.Name, got)
		default:
			missed++
			t.Logf("missed: %s: %q, with %q", c.Name, want[0], got)
		}
	}
	if t.Logf("%d agree, %d missed, %d false alarms", agreed, missed, falseAlarms); agreed < leastAgreed || falseAlarms > mostFalseAlarms {
		t.Errorf("want at least %d to agree, and at most %d false alarms", leastAgreed, mostFalseAlarms)
	}
}

// docs/conformance.md accounts for the cases that differ.
const leastAgreed, mostFalseAlarms = 76, 4
