package r4

import (
	"slices"
	"strings"
	"testing"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/fhirpath"
	"barscheck/validator/rule"
)

// A clause that named a missing element or function would give "not checked" on every resource.
func TestEveryClauseCanBeEvaluated(t *testing.T) {
	keys := map[string]bool{}
	for line := range strings.Lines(invariantTable) {
		name, _, _ := strings.Cut(line, " ")
		// A node with no children will do, since names are checked against the type.
		steps := strings.Split(name, ".")
		text := `{"resourceType":"` + steps[0] + `"`
		for _, step := range steps[1:] {
			text += `,"` + step + `":{"id":"a"`
		}
		n, _ := fhir.Parse(text + strings.Repeat("}", len(steps)))
		if len(steps) > 1 {
			n = n.Get(strings.Join(steps[1:], "."))
		}
		for _, v := range structureNamed(name).invariants {
			if keys[steps[0]+v.key] = true; v.expression == nil {
				continue
			}
			x, err := v.expression()
			all := []*fhirpath.Expression{x}
			if err == nil && v.place != nil {
				x, err = v.place()
				all = append(all, x)
			}
			for i := 0; i < len(all) && err == nil; i++ {
				_, err = (&fhirpath.Env{Model: Types()}).Select(all[i], n)
			}
			if err != nil {
				t.Errorf("%s %s: %v", name, v.key, err)
			}
		}
	}
	t.Log(len(keys), "invariants")
}

func TestAShortcutPassesOnlyWhatItsClausePasses(t *testing.T) {
	members := []string{
		`"answerOption":[{"valueString":"a"}]`, `"answerValueSet":"urn:a"`, `"_answerValueSet":{"id":"a"}`, `"required":true`,
		`"enableWhen":[{"question":"a"},{"question":"b"}]`, `"initial":[{"valueString":"a"},{"valueString":"b"}]`, `"item":[{"linkId":"b"}]`, `"text":"a"`,
	}
	taken := map[string]bool{}
	for _, kind := range []string{"group", "display", "boolean", "choice"} {
		for _, member := range members {
			root, _ := fhir.Parse(`{"resourceType":"Questionnaire","item":[{"linkId":"a","type":"` + kind + `",` + member + `}]}`)
			for _, v := range structureNamed("Questionnaire.item").invariants {
				if v.shortcut == nil || !v.shortcut(root.Child("item")) {
					continue
				}
				taken[v.key] = true
				x, _ := v.expression()
				if holds, err := (&fhirpath.Env{Model: Types()}).Holds(x, root.Child("item")); !holds || err != nil {
					t.Errorf("%s: the shortcut passes a %s with %s, and the expression gives %v, %v", v.key, kind, member, holds, err)
				}
			}
		}
	}
	if len(taken) != 5 {
		t.Errorf("got the shortcuts %v, want five", taken)
	}
}

// Each case lists every finding, as its key and the path that it marks.
func TestInvariantFindings(t *testing.T) {
	value := func(member string) string { return `"Parameters","parameter":[{"name":"a",` + member + `}]` }
	item := func(members string) string {
		return `"Questionnaire","status":"active","item":[{"linkId":"a",` + members + `}]`
	}
	const (
		ucum      = `"system":"http://unitsofmeasure.org"`
		when      = `{"question":"b","operator":"exists","answerBoolean":true}`
		other     = `},{"linkId":"b","type":"string"`
		coding    = `{"coding":[{"system":"urn:a","code":"b"}]}`
		condition = `"Condition","subject":{"display":"a"},`
		clinical  = `"clinicalStatus":{"coding":[{"system":"http://terminology.hl7.org/CodeSystem/condition-clinical","code":`
		team      = `"CareTeam","participant":[{"onBehalfOf":{"display":"a"},"member":{"reference":`
	)
	for _, c := range []struct{ resource, want string }{
		{value(`"valueAge":{"value":-1,` + ucum + `,"code":"a"}`), "age-1 value"},
		{value(`"valueAge":{"value":1,"system":"urn:a","code":"a"}`), "age-1 system"},
		{value(`"valueCount":{"value":1.5,` + ucum + `,"code":"2"}`), "cnt-3 value, cnt-3 code"},
		{value(`"valueDuration":{"value":1,"system":"urn:a","code":"d"}`), "drt-1 system"},
		{value(`"valueTiming":{"repeat":{"when":["AC","CM"],"offset":5}}`), "tim-9 offset"},
		{value(`"valueTiming":{"repeat":{"when":["AC","PC"],"offset":5}}`), ""},
		{value(`"valueTriggerDefinition":{"type":"periodic"}`), "trd-3 valueTriggerDefinition"},
		{value(`"valueRange":{"low":{"value":1,` + ucum + `,"code":"kg"},"high":{"value":900,` + ucum + `,"code":"g"}}`), "rng-2 value"},
		{value(`"valueRange":{"low":{"unit":"g"},"high":{"value":1}}`), ""},
		{value(`"valueRange":{"low":{"value":2,"unit":"box"},"high":{"value":1,"unit":"jar"}}`), "info valueRange"},
		{value(`"valuePeriod":{"start":"2026-03-02T09:00:00+00:00","end":"2026-03-02T09:30:00+01:00"}`), "per-1 end"},
		{value(`"valuePeriod":{"start":"2026-03-02T09:00:00.5Z","end":"2026-03-02T09:00:00.2Z"}`), "per-1 end"},
		{value(`"valuePeriod":{"start":"2026","_end":{"extension":[{"url":"urn:a","valueCode":"a"}]}}`), ""},
		{`"Observation","status":"final","code":` + coding + `,"valueString":"a","component":[{"code":{"text":"a"}},{"code":` + coding + `}]`, "obs-7 code"},
		{`"Observation","status":"final","code":` + coding + `,"component":[{"code":` + coding + `}]`, ""},
		{condition + `"category":[{"coding":[{"code":"problem-list-item"}]}]`, "warning "},
		{condition + `"category":[` + coding + `]`, ""},
		{condition + `"abatementString":"a"`, "con-4 "},
		{item(`"type":"group","item":[{"linkId":"a","type":"string"}]`), "que-2 linkId"},
		{item(`"type":"display","code":[{"code":"a"}],"required":true,"readOnly":true`), "que-3 code, que-6 required, que-9 readOnly"},
		{item(`"type":"boolean","answerValueSet":"urn:a"`), "que-5 answerValueSet"},
		{item(`"type":"string","enableWhen":[` + when + `]` + other), ""},
		{item(`"type":"string","enableWhen":[{"question":"b","operator":"exists","answerString":"a"}]` + other), "que-7 answerString"},
		{item(`"type":"display","initial":[{"valueString":"a"}]`), "que-8 initial"},
		{item(`"type":"date","maxLength":1`), "que-10 maxLength"},
		{item(`"type":"string","enableWhen":[` + when + `,` + when + `]` + other), "que-12 item"},
		{item(`"type":"string","initial":[{"valueString":"a"},{"valueString":"b"}]`), "que-13 initial"},
		{item(`"type":"string","repeats":true,"initial":[{"valueString":"a"},{"valueString":"b"}]`), ""},
		{`"Questionnaire","status":"active","name":"Phone triage"`, "warning name"},
		{team + `"#a"}}],"contained":[{"resourceType":"Patient","id":"a"}]`, "ctm-1 onBehalfOf"},
		{team + `"#a"}}],"contained":[{"resourceType":"Practitioner","id":"a"}]`, ""},
		{team + `"Practitioner/1"}}]`, "info participant"},

		// One fault hides no other.
		{condition + clinical + `"gone","colour":"a"}]}`, "other code, other colour"},
		{`"Organization","name":"a","colour":"a","telecom":[{"use":"home"},{"use":"work"},{"use":"home"}]`, "other colour, org-3 use, org-3 use"},
		{`"Organization","name":"a","address":[{"use":"hom"},{"use":"home","type":"a"}]`, "other use, org-2 use, other type"},
		{value(`"valuePeriod":{"colour":"a","start":"2026","end":"2025"}`), "other colour, per-1 end"},
		{value(`"valueContactPoint":{"value":1}`), "cpt-2 valueContactPoint, other value"},
		{item(`"type":"group","item":[{"type":"string"},{"linkId":"a","type":"string"}]`), "other item, que-2 linkId"},

		// One fault is reported once.
		{condition + `"clinicalStatus":{"coding":[{"sytem":"urn:a","code":"active"}]}`, "other sytem"},
		{value(`"valuePeriod":{"start":"2026-13","end":"2025"}`), "other start"},
		{value(`"valuePeriod":{"start":"2026","start":"2027","end":"2028"}`), "other start"},
		{value(`"valueAge":{"value":"old",` + ucum + `,"code":"a"}`), "other value"},
		{value(`"valueStrng":"a"`), "other valueStrng"},
		{value(`"valueString":null`), "other valueString"},
		{condition + `"abatementString":"a",` + clinical + `"resolvd"}]}`, "other code"},
		{condition + `"abatementString":"a","clinicalStatus":{"text":"a"}`, "other clinicalStatus"},
		{item(`"type":"group","iten":[{"linkId":"b","type":"string"}]`), "other iten"},
		{`"Appointment","status":"propose","participant":[{"actor":{"display":"a"},"status":"accepted"}]`, "other status"},
	} {
		var got []string
		for _, f := range findings(t, `{"resourceType":`+c.resource+`}`) {
			kind := "other"
			if f.Severity != rule.Error {
				kind = string(f.Severity)
			} else if f.Rule == &brokenInvariant {
				kind = strings.Trim(f.Message[strings.LastIndexByte(f.Message, '('):], "().")
			}
			got = append(got, kind+" "+f.Node.Name)
		}
		if want := strings.FieldsFunc(strings.ReplaceAll(c.want, ", ", ","), func(r rune) bool { return r == ',' }); !slices.Equal(got, want) {
			t.Errorf("%s:\n got %q\nwant %q", c.resource, got, want)
		}
	}
}
