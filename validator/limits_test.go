package validator_test

import (
	"strings"
	"testing"

	"barscheck/validator"
	"barscheck/validator/rule"
)

func TestPastALimitThereIsARefusal(t *testing.T) {
	for cause, text := range map[string]string{
		"10 MB":        `{"resourceType":"Bundle","id":"` + strings.Repeat("x", 10<<20) + `"}`,
		"100 levels":   strings.Repeat(`{"a":`, 101) + "1" + strings.Repeat("}", 101),
		"nested more":  strings.Repeat("[", 101),
		"levels deep":  strings.Repeat("<a>", 100_000),
		"500 messages": strings.Repeat("GET /metadata\n###\n", 501),
	} {
		if _, err := validator.Check(text, fixed); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v", cause, err)
		}
	}
	if v := check(t, strings.Repeat(`{"a":`, 100)+"1"+strings.Repeat("}", 100), fixed)[0]; v.IssueCode != "structure" {
		t.Errorf("nesting of 100: got %s", v.Summary)
	}
}

func TestACutListSaysHowMuchWasCutAndKeepsWhatDecided(t *testing.T) {
	const faults = 1500
	given := `set Patient.name.given [` + strings.Repeat("1,", faults-1) + "1]"
	v := check(t, expand(t, "from booking.new\n"+given+"\nset Appointment.status \"proposed\""), fixed)[0]
	if len(v.Findings) != rule.MaxFindings || v.Errors < faults || len(v.Findings)+v.FindingsCut < v.Errors || v.Findings[0].Rule.ID != "workflow-unknown" {
		t.Errorf("%d findings, %d cut, %d errors, first %s", len(v.Findings), v.FindingsCut, v.Errors, v.Findings[0].Rule.ID)
	}
}

func TestAnUnusableOptionIsNamed(t *testing.T) {
	for _, c := range [][3]string{
		{"given", "slot-bussy", `Did you mean "slot-busy"?`},
		{"via", "post", "auto, api, apigee or direct"},
		{"edition", "2024", "2023 or 2026"},
		{"edition", "", "needs a value"},
		{"now", "2026-03-02", "RFC 3339"},
		{"strict", "very", "true or false"},
		{"colour", "red", "not an option"},
		{"receiver", `{"versions": "1.1.0"}`, "list of one or more strings"},
		{"receiver", `{"useCases": []}`, "list of one or more strings"},
		{"receiver", `{"maxSlotSearchDays": 0}`, "whole number"},
		{"receiver", `{"usecases": ["a1t1"]}`, "unknown field"},
		{"receiver", `{"version": 2}`, "format version"},
		{"receiver", `[1]`, "JSON object"},
		{"receiver", `{"versions": [`, "not JSON"},
	} {
		if err := new(validator.Options).Set(c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s %s: got %v", c[0], c[1], err)
		}
	}
}

// This file must keep opening in every later release.
func TestAReceiverFileOfVersion1Opens(t *testing.T) {
	r, err := validator.ParseReceiver("\uFEFF" + `{"version": 1, "versions": ["1.1.x"], "useCases": ["A1T1"], "maxSlotSearchDays": 400}`)
	if err != nil {
		t.Fatal(err)
	}
	for recipe, status := range map[string]int{
		"from referral.new":   200,
		"from validation.new": 422,
		"from booking.new\nset Bundle.meta.versionId \"1.2.0\"": 422,
		"from slot\nreplace le2026 => le2027":                   200,
		"from slot\nreplace le2026 => le2028":                   422,
	} {
		if v := check(t, expand(t, recipe), validator.Options{Receiver: r})[0]; v.Status != status {
			t.Errorf("%q: got %s", recipe, v.Summary)
		}
	}
}

func TestAGuessedEncodingIsAnAssumption(t *testing.T) {
	// This is a letter in Shift JIS whose second byte is a backslash.
	v := check(t, "{\"resourceType\": \"Bundle\", \"id\": \"\x95\x5C \"}", fixed)[0]
	if v.IssueCode != "structure" || !strings.Contains(strings.Join(v.Assumptions, " "), "not UTF-8") {
		t.Error(v.Summary, v.Assumptions)
	}
}
