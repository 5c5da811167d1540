package payload

import (
	"slices"
	"strings"
	"testing"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/rule"
)

func constraintsOf(tables ...string) map[string][]*constraint {
	all := map[string][]*constraint{}
	for _, table := range tables {
		for line := range strings.Lines(table) {
			if name := strings.Trim(line, "[]\n"); line[0] == '[' {
				all[name] = append(all[name], readSection(table, name)...)
			}
		}
	}
	return all
}

func TestEveryConstraintIsOnAnElementOfR4(t *testing.T) {
	for name, constraints := range constraintsOf(applicationTable, adviceTable) {
		for _, c := range constraints {
			if c.path == "" {
				continue
			}
			steps := strings.Split(c.path, ".")
			_, body, root := read(t, `{"resourceType":"`+name+`","`+strings.Join(steps, `":{"`)+`":"a"`+strings.Repeat("}", len(steps)))
			var out rule.Findings
			r4.Check(root, body, fhir.JSON, &out)
			if slices.ContainsFunc(out.List, func(f rule.Finding) bool { return f.PastedName || f.Rule.ID == "payload-resource-type" }) {
				t.Errorf("%s.%s is not in FHIR R4", name, c.path)
			}
		}
	}
}

func TestTheDataAndTheCodeNameTheSameChecks(t *testing.T) {
	var inData, inCode []string
	for _, c := range constraintsOf(applicationTable, adviceTable)["message"] {
		if c.test == named {
			inData = append(inData, c.value)
		}
	}
	for _, check := range messageChecks {
		inCode = append(inCode, check.name)
	}
	for _, check := range adviceChecks {
		inCode = append(inCode, check.name)
	}
	if !slices.Equal(inData, inCode) {
		t.Errorf("the tables have %q, and the code has %q", inData, inCode)
	}
}

func TestAScopeNamedForAResourceIsThePayloadsThatRequireIt(t *testing.T) {
	for word, resource := range map[string]string{"with-encounter": "Encounter", "with-careplan": "CarePlan"} {
		var want scope
		for _, d := range definitions {
			if slices.ContainsFunc(d.counts, func(c count) bool { return c.resource == resource && c.least > 0 }) {
				want |= d.payloads
			}
		}
		if got := scopeNamed(word); got != want {
			t.Errorf("%s is %b, but the definitions that require a %s are %b", word, got, resource, want)
		}
	}
}
