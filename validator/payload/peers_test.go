package payload

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"slices"
	"testing"

	"barscheck/validator/rule"
)

// askPeers gives the first error of @medplum/core and of fhir on each text, or "" for none.
func askPeers(t *testing.T, texts []string) [][2]string {
	t.Helper()
	if _, err := os.Stat("../../node_modules/@medplum/definitions"); err != nil {
		t.Skip("the npm packages are not installed: run npm ci")
	}
	var input bytes.Buffer
	for _, text := range texts {
		if err := json.Compact(&input, []byte(text)); err != nil {
			t.Fatal(err)
		}
		input.WriteByte('\n')
	}
	node := exec.Command("node", "testdata/peers.mjs")
	node.Stdin, node.Stderr = &input, os.Stderr
	output, err := node.Output()
	if err != nil {
		t.Fatal(err)
	}
	answers := make([][2]string, len(texts))
	decoder := json.NewDecoder(bytes.NewReader(output))
	for i := range answers {
		if err := decoder.Decode(&answers[i]); err != nil {
			t.Fatal(err)
		}
	}
	return answers
}

// A mutation counts as a fault if it is one by construction, or if either peer says so. Our own
// findings play no part in that. Run with -v for the rates in docs/conformance.md.
func TestAgainstOtherValidators(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs two validators in Node")
	}
	all, names := mutations(t, 50), sampleNames(t)
	var texts []string
	for _, m := range all {
		texts = append(texts, m.text)
	}
	for _, name := range names {
		texts = append(texts, sample(t, name))
	}
	answers := askPeers(t, texts)
	for i, name := range names {
		if answer := answers[len(all)+i]; answer != [2]string{} {
			t.Errorf("a peer refuses the unchanged sample %s: %q", name, answer)
		}
	}

	type tally struct{ faults, ours, medplum, fhir int }
	byKind := map[string]*tally{"all": {}}
	for i, m := range all {
		if !m.certain && answers[i] == [2]string{} {
			continue
		}
		c := check(t, m.text)
		found := slices.ContainsFunc(c.List, func(f rule.Finding) bool { return f.Severity == rule.Error && c.line(f) == m.line })
		if !found {
			t.Errorf("%v: no error on line %d. The peers say %q. We say:%v", m, m.line, answers[i], c)
		}
		if byKind[m.name] == nil {
			byKind[m.name] = &tally{}
		}
		for _, sum := range []*tally{byKind[m.name], byKind["all"]} {
			sum.faults++
			sum.ours += oneIf(found)
			sum.medplum += oneIf(answers[i][0] != "")
			sum.fhir += oneIf(answers[i][1] != "")
		}
	}
	if byKind["all"].faults < 1000 {
		t.Errorf("only %d faults were compared", byKind["all"].faults)
	}
	t.Logf("%d mutations. Columns: faults, barscheck, @medplum/core, fhir", len(all))
	for _, m := range slices.Concat(mutators, []mutator{{name: "all"}}) {
		if sum := byKind[m.name]; sum != nil {
			t.Logf("| %s | %d | %d | %d | %d |", m.name, sum.faults, sum.ours, sum.medplum, sum.fhir)
		}
	}
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
