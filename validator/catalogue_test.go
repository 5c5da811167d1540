package validator_test

import (
	"encoding/json"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"barscheck/validator"
	"barscheck/validator/outcome"
	"barscheck/validator/reply"
	"barscheck/validator/rule"
)

func TestEveryRuleIsWhollyDeclared(t *testing.T) {
	ids := map[string]bool{}
	for _, r := range validator.Rules() {
		if ids[r.ID] || r.ID == "" || r.Title == "" || strings.HasSuffix(r.Title, ".") || !strings.HasSuffix(r.Explanation, ".") || r.Source == "" {
			t.Errorf("%q is repeated, or lacks a title, an explanation or a source", r.ID)
		}
		ids[r.ID] = true
	}
	for _, group := range validator.Groups() {
		for _, r := range group.Rules {
			if r.Counterpart != "" && !ids[r.Counterpart] {
				t.Errorf("%s has an unknown counterpart", r.ID)
			}
			for _, answer := range r.Answers() {
				// The published proxy gives two errors their status as an issue code, which the builder refuses.
				if strings.HasPrefix(r.ID, "apigee-") && answer.IssueCode == strconv.Itoa(answer.Status) {
					answer.IssueCode = "processing"
				}
				if _, err := outcome.New(answer, r.Title); group.Standard == "bars" && err != nil {
					t.Errorf("%s: %v", r.ID, err)
				}
			}
		}
	}
}

func TestTheCatalogueIsJSON(t *testing.T) {
	var catalogue struct {
		Codes  []struct{ Code string }
		Groups []struct{ Rules []struct{ ID string } }
	}
	if err := json.Unmarshal(validator.Catalogue(), &catalogue); err != nil {
		t.Fatal(err)
	}
	rules := 0
	for _, group := range catalogue.Groups {
		rules += len(group.Rules)
	}
	if rules != len(validator.Rules()) || len(catalogue.Codes) != len(outcome.Codes())+1 {
		t.Errorf("it has %d rules and %d codes", rules, len(catalogue.Codes))
	}
	if last := catalogue.Codes[len(catalogue.Codes)-1].Code; last != "INVALID_NHS_NUMBER" {
		t.Errorf("the last code is %s", last)
	}
}

// accounts reports whether some rule has the triple as an answer or an alternative. The failure scenarios
// page is tested beside the site's tables, in build/website.
func accounts(standard string, t outcome.Triple) bool {
	return reply.Scenarios(slices.DeleteFunc(validator.Groups(), func(g rule.Group) bool { return g.Standard != standard }), t) != nil
}

func TestEveryCodeOfTheOtherPagesIsKnown(t *testing.T) {
	for name, text := range shared(t, "standard/pages/*") {
		for _, code := range regexp.MustCompile(`\b(SEND|PROXY|REC)_[A-Z_]+\b`).FindAllString(text, -1) {
			if _, known := outcome.Lookup(code); !known {
				t.Errorf("%s: %s is not in the catalogue", name, code)
			}
		}
	}
	examples := regexp.MustCompile(`(?m)^(?:(\d{3}) )?((?:SEND|PROXY|REC)_[A-Z_]+) `).FindAllStringSubmatch(shared(t, "standard/pages/error-handling.txt")["error-handling.txt"], -1)
	for _, row := range examples {
		code, _ := outcome.Lookup(row[2])
		given := func(issueCode string) bool {
			return accounts("bars", outcome.Triple{Status: code.Status, Code: code.Name, IssueCode: issueCode})
		}
		if row[1] != "" && row[1] != strconv.Itoa(code.Status) || !slices.ContainsFunc(outcome.IssueCodes(), given) {
			t.Errorf("no rule accounts for %s", row[0])
		}
	}
	if len(examples) != 9 {
		t.Errorf("%d rows of examples were read, want 9", len(examples))
	}
}

func TestEveryRowOfTheCareConnectTablesIsAccountedFor(t *testing.T) {
	page := shared(t, "standard/pages/care-connect-errors.md")["care-connect-errors.md"]
	proxyRows := regexp.MustCompile(`(?m)^\|\s*(\d{3})\s*\|\s*([a-z-]+)`).FindAllStringSubmatch(page, -1)
	for _, row := range proxyRows {
		if status, _ := strconv.Atoi(row[1]); !accounts("careconnect", outcome.Triple{Status: status, IssueCode: row[2]}) {
			t.Errorf("no rule accounts for %s", row[0])
		}
	}
	// The provider's table has no codes, so its rows are matched to rules by their order.
	ids := strings.Fields(`cc-body cc-format cc-token cc-access-denied cc-service-unknown cc-search-value cc-no-slots cc-search-past
		cc-body cc-slot-taken cc-required cc-nhs-number cc-booking-unknown cc-parameter cc-cancel-forbidden`)
	providerRows := regexp.MustCompile(`<td>(\d{3}) `).FindAllStringSubmatch(page, -1)
	if len(proxyRows) != 5 || len(providerRows) != len(ids) {
		t.Fatalf("%d and %d rows were read", len(proxyRows), len(providerRows))
	}
	for i, row := range providerRows {
		if !slices.ContainsFunc(validator.Rules(), func(r *rule.Rule) bool { return r.ID == ids[i] && strconv.Itoa(max(r.Answer.Status, 200)) == row[1] }) {
			t.Errorf("%s does not answer %s", ids[i], row[1])
		}
	}
}
