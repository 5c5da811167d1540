package payload

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/fhirpath"
	"barscheck/validator/internal/profile"
	"barscheck/validator/rule"
)

// tableRow is one path of a row, with the slices' names taken out.
type tableRow struct {
	resource, path string
	*row
}

func rowsOf(t *testing.T, table string) (rows []tableRow) {
	resource, slice := "", regexp.MustCompile(`:\w+`)
	for line := range strings.Lines(table) {
		if line[0] == '[' {
			resource = strings.Trim(line, "[]\n")
		} else if line[0] != '#' && line != "\n" {
			constraint, r := readRow(line)
			constraint, meaning, _ := strings.Cut(constraint, " -- ")
			paths, err := profile.Paths(constraint)
			if err != nil {
				t.Errorf("%s: %v", line, err)
			}
			_, expression, holds := strings.Cut(constraint, " holds ")
			condition, _, _ := strings.Cut(constraint, " then ")
			condition, conditional := strings.CutPrefix(condition, "if ")
			if _, err := fhirpath.Compile(expression); holds && (err != nil || meaning == "") {
				t.Errorf("%s: needs valid FHIRPath, and its meaning in English: %v", line, err)
			}
			if _, err := fhirpath.Compile(condition); conditional && err != nil {
				t.Errorf("%s: %v", line, err)
			}
			for _, path := range paths {
				rows = append(rows, tableRow{resource, slice.ReplaceAllString(path, ""), r})
			}
		}
	}
	return rows
}

func TestEveryConstraintIsOnAnElementOfR4(t *testing.T) {
	for _, r := range append(rowsOf(t, applicationTable), rowsOf(t, adviceTable)...) {
		steps := strings.Split(r.path, ".")
		_, body, root := read(t, `{"resourceType":"`+r.resource+`","`+strings.Join(steps, `":{"`)+`":"a"`+strings.Repeat("}", len(steps)))
		var out rule.Findings
		r4.Check(root, body, fhir.JSON, &out)
		if slices.ContainsFunc(out.List, func(f rule.Finding) bool { return f.PastedName || f.Rule.ID == "payload-resource-type" }) {
			t.Errorf("%s.%s is not in FHIR R4", r.resource, r.path)
		}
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
