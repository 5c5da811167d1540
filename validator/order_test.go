package validator_test

import (
	"slices"
	"strings"
	"testing"

	"barscheck/validator"
	"barscheck/validator/rule"
	"barscheck/validator/scenario"
)

// The order is stated here a second time, apart from the tables that the judges read: the stages below, and
// the rules of one stage as their recipes come. Only a request with two faults can show it.
var stageOrder = strings.Fields(`api api-parameters api-routing apigee transit receiver slot definition read
	lookup integrity message payload resource headers workflow conflict record processing
	cc-ssp cc-provider cc-slot cc-book cc-record`)

// A fault is a recipe in whose last message one rule decides.
type fault struct {
	rule    *rule.Rule
	stage   string
	recipes []string
}

func stageOf(group rule.Group) string {
	if strings.HasPrefix(group.ID, "payload") {
		return "payload"
	}
	return group.ID
}

// faultsInOrder lists the rules that can decide, in the order that is expected of them.
func faultsInOrder(t *testing.T) []*fault {
	byID := map[string]*fault{}
	for _, group := range validator.Groups() {
		for _, r := range group.Rules {
			if group.Stage != "" && r.Level() == rule.Error {
				byID[r.ID] = &fault{rule: r, stage: stageOf(group)}
			}
		}
	}
	var faults []*fault
	for _, s := range scenario.All() {
		if f := byID[s.Group]; f != nil {
			if f.recipes = append(f.recipes, s.Recipe); len(f.recipes) == 1 {
				faults = append(faults, f)
			}
			if !slices.Contains(stageOrder, f.stage) {
				t.Fatalf("the stage %s has no place in stageOrder", f.stage)
			}
		}
	}
	slices.SortStableFunc(faults, func(a, b *fault) int { return slices.Index(stageOrder, a.stage) - slices.Index(stageOrder, b.stage) })
	return faults
}

func TestTheCatalogueListsTheChecksInOrder(t *testing.T) {
	var want, got []string
	for _, f := range faultsInOrder(t) {
		want = append(want, f.stage+" "+f.rule.ID)
	}
	for _, group := range validator.Groups() {
		for _, r := range group.Rules {
			if name := stageOf(group) + " " + r.ID; slices.Contains(want, name) {
				got = append(got, name)
			}
		}
	}
	for i := range want {
		// The payload's rules run as one walk of the tree, so they have no order among themselves.
		if got[i] != want[i] && (!strings.HasPrefix(got[i], "payload ") || !strings.HasPrefix(want[i], "payload ")) {
			t.Fatalf("%s stands where %s should. A stage's recipes must come in the order of its checks", got[i], want[i])
		}
	}
}

// withBoth plants one fault in the last message of another's recipe. It gives nil unless both are then found.
func withBoth(a, b *fault) *validator.Verdict {
	options := fixed
	options.Strict = a.rule.Strict || b.rule.Strict
	for _, pair := range [][2]*fault{{a, b}, {b, a}} {
		for _, base := range pair[0].recipes {
			for _, planted := range pair[1].recipes {
				_, steps, _ := strings.Cut(planted, "\n")
				text, err := scenario.Expand(base + "\n" + steps)
				if err != nil || strings.Contains(planted, "###") {
					continue
				}
				verdicts, _ := validator.Check(text, options)
				if last := len(verdicts) - 1; last >= 0 && scenario.Finds(verdicts[last], a.rule.ID) && scenario.Finds(verdicts[last], b.rule.ID) {
					return verdicts[last]
				}
			}
		}
	}
	return nil
}

// These neighbours are of different routes, operations or standards, so no request meets both.
var stagesApart = []string{
	"api-routing apigee", "apigee transit", "slot definition", "definition read", "read lookup", "payload resource", "conflict record",
	"processing cc-ssp", "cc-slot cc-book", "cc-book cc-record",
}

func TestOfTwoFaultsTheEarlierDecides(t *testing.T) {
	faults, shown, requests := faultsInOrder(t), map[string]bool{}, 0
	for i, earlier := range faults {
		for j, later := range faults[i+1:] {
			stages := earlier.stage + " " + later.stage
			isNextStage := slices.Index(stageOrder, later.stage) == slices.Index(stageOrder, earlier.stage)+1
			// Each rule meets the three after it, and each stage the next.
			if stages == "payload payload" || j >= 3 && (!isNextStage || shown[stages] || slices.Contains(stagesApart, stages)) {
				continue
			}
			v := withBoth(earlier, later)
			if v == nil {
				continue
			}
			if requests++; v.Rule == later.rule {
				t.Errorf("%s decides, although %s comes before it", later.rule.ID, earlier.rule.ID)
			}
			shown[stages] = shown[stages] || v.Rule == earlier.rule
		}
	}
	for i := range stageOrder[1:] {
		if stages := stageOrder[i] + " " + stageOrder[i+1]; shown[stages] == slices.Contains(stagesApart, stages) {
			t.Errorf("%s: a request with a fault of each was found: %t", stages, shown[stages])
		}
	}
	t.Logf("%d requests had two faults", requests)
}
