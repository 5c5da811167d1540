package profile

import (
	"strconv"
	"strings"
	"testing"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
)

func patientProfile(url, base, view, elements string) string {
	return `{"resourceType":"StructureDefinition","url":"` + url + `","type":"Patient","baseDefinition":"` + base +
		`","` + view + `":{"element":[{"path":"Patient"}` + elements + `]}}`
}

func TestEveryFormOfADefinitionGivesTheSameLines(t *testing.T) {
	const elements = `,{"path":"Patient.identifier","slicing":{"discriminator":[{"type":"pattern","path":"type"}],"rules":"closed"},"min":1}` +
		`,{"path":"Patient.identifier","sliceName":"local","max":"2"}` +
		`,{"path":"Patient.identifier.type","patternCodeableConcept":{"coding":[{"code":"MR"}]}}` +
		`,{"path":"Patient.name.text","fixedString":"a\tb","constraint":[{"key":"a-1","severity":"warning","human":"Words.","expression":"true"}]}` +
		`,{"path":"Patient.gender","binding":{"strength":"required","valueSet":"urn:set|1"}}` +
		`,{"path":"Patient.deceased[x]","type":[{"code":"boolean"}]}`
	const want = `. is Patient
identifier
identifier sliced closed pattern:type
identifier:local occurs 0..2
identifier:local.type like {"coding":{"code":"MR"}}
name.text = "a\tb"
name.text prefers true -- a-1 (Words)
gender bound urn:set
deceased[x] is boolean
`
	for _, view := range []string{"differential", "snapshot"} {
		json := patientProfile("urn:p", coreBase+"Patient", view, elements)
		root, _ := fhir.Parse(json)
		for _, form := range []string{json, r4.Convert(root, fhir.XML)} {
			set, err := Load(File{"a", form})
			if err != nil || set.own["urn:p"] != want {
				t.Errorf("%s: got %v, %+v", form, err, set)
			}
		}
	}
}

func TestTheUsersDefinitionWins(t *testing.T) {
	const ukCore = "https://fhir.hl7.org.uk/StructureDefinition/UKCore-Patient"
	set, err := Load(File{"a", patientProfile(ukCore, coreBase+"Patient", "differential", `,{"path":"Patient.gender","min":1}`)})
	if err != nil {
		t.Fatal(err)
	}
	const patient = `{"resourceType":"Patient","identifier":[{"system":"https://fhir.nhs.uk/Id/nhs-number"}]}`
	for set, want := range map[*Set]string{set: "Patient.gender is missing", nil: "Patient.identifier.value is missing"} {
		if got := check(t, set, patient, ukCore); len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestABadDefinitionGetsItsCause(t *testing.T) {
	with := func(element string) []string {
		return []string{patientProfile("urn:p", coreBase+"Patient", "differential", ","+element)}
	}
	var chain []string
	for i := range maxChain + 1 {
		chain = append(chain, patientProfile("urn:"+strconv.Itoa(i), "urn:"+strconv.Itoa(i+1), "differential", ""))
	}
	for want, texts := range map[string][]string{
		"neither JSON nor XML":               {"Profile: A"},
		"line 2":                             {"{\n,"},
		"no resourceType":                    {"{}"},
		"larger than 16 MB":                  {strings.Repeat(" ", MaxFileBytes+1)},
		"has no url":                         {`{"resourceType":"ValueSet"}`},
		`no element "Patient.nmae"`:          with(`{"path":"Patient.nmae"}`),
		"does not start with":                with(`{"path":"Group.name"}`),
		`"2..1", which nothing can meet`:     with(`{"path":"Patient.name","min":2,"max":"1"}`),
		`discriminator of type "position"`:   with(`{"path":"Patient.name","slicing":{"discriminator":[{"type":"position"}]}}`),
		"more than 20000 constraints":        with(strings.Repeat(`{"path":"Patient.name","min":1},`, maxLines) + `{"path":"Patient"}`),
		"urn:a rests on urn:b rests on urn:": {patientProfile("urn:a", "urn:b", "differential", ""), patientProfile("urn:b", "urn:a", "differential", "")},
		"urn:v rests on urn:v":               {`{"resourceType":"ValueSet","url":"urn:v","compose":{"include":[{"valueSet":["urn:v"]}]}}`},
		"is for Group":                       {patientProfile("urn:a", coreBase+"Group", "differential", "")},
		"a chain of more than":               chain,
	} {
		var files []File
		for _, text := range texts {
			files = append(files, File{"mine.json", text})
		}
		if _, err := Load(files...); err == nil || !strings.HasPrefix(err.Error(), "mine.json: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
