package website

import (
	"cmp"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"barscheck/validator"
	"barscheck/validator/bars"
	"barscheck/validator/rule"
)

// sourcePage reads one of the standard's pages, which are kept beside the checkout and not in it.
func sourcePage(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(checkout + "/../shared/standard/pages/" + name)
	if err != nil {
		t.Skip("../shared/standard/pages is absent")
	}
	return string(text)
}

// shownAnswers lists the triples that the site's tables show for the groups that apply at an endpoint,
// with the misprints that their rules own up to. An empty endpoint stands for all of them.
func shownAnswers(endpoint string, include func(rule.Group) bool) []string {
	var answers []string
	for _, g := range validator.Groups() {
		if !include(g) || endpoint != "" && len(g.Endpoints) > 0 && !slices.Contains(g.Endpoints, endpoint) {
			continue
		}
		for _, r := range g.Rules {
			for _, edition := range []rule.Edition{rule.Edition2023, rule.Edition2026} {
				answer := r.AnswerFor(edition, endpoint)
				answers = append(answers, answer.String())
				for _, other := range r.Others(answer, endpoint) {
					answers = append(answers, other.String())
				}
			}
			answers = append(answers, r.Misprints...)
		}
	}
	return answers
}

// choices splits a cell such as "A / B", and mends the stray spaces and marks in its codes.
func choices(cell, joiner string) []string {
	var all []string
	for choice := range strings.SplitSeq(cell, "/") {
		words := strings.FieldsFunc(choice, func(c rune) bool { return strings.ContainsRune(" ?"+joiner, c) })
		all = append(all, strings.Join(words, joiner))
	}
	return all
}

func TestEveryRowOfTheBaRSTablesIsARuleOrAnAlternative(t *testing.T) {
	heading := regexp.MustCompile(`^#.* (?:GET|POST) (/\S+)`)
	var endpoint, status string
	rows := 0
	for number, line := range strings.Split(sourcePage(t, "failure-scenarios.md"), "\n") {
		if found := heading.FindStringSubmatch(line); found != nil {
			endpoint = strings.Replace(found[1], "/Slots", bars.SlotPath, 1)
		}
		cells := strings.Split(line, "|")
		if len(cells) < 5 || cells[0] != "" || strings.Contains(cells[1], "HTTP") || strings.Contains(cells[1], "---") {
			continue
		}
		rows++
		// A row with no status shares that of the row above.
		status = cmp.Or(strings.TrimSpace(cells[1]), status)
		answers := shownAnswers(endpoint, func(g rule.Group) bool { return g.Standard == bars.Name })
		for _, code := range choices(cells[2], "_") {
			for _, issueCode := range choices(cells[3], "-") {
				if triple := status + " " + code + " " + issueCode; !slices.Contains(answers, triple) {
					t.Errorf("line %d: no rule of %s accounts for %s", number+1, cmp.Or(endpoint, "any endpoint"), triple)
				}
			}
		}
	}
	if rows != 98 {
		t.Errorf("%d rows were read, and the page has 98", rows)
	}
}
