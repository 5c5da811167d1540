package profile

import (
	"strings"
	"testing"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
)

// others are the definitions that the cases below call for.
var others = map[string]string{
	"urn:named":    ". is Patient\nname\n",
	"urn:born":     ". is Patient\nbirthDate\n",
	"urn:official": ". is HumanName\nuse\nuse = official\n",
	"urn:sliced":   ". is Patient\nidentifier sliced open value:system\nidentifier:a.system = urn:a\n",
	"urn:linked":   ". is Patient\nactive\nlink.other > urn:linked urn:born\n",
	"urn:codes":    "codes urn:codes a b\n",
	"urn:set":      "system urn:codes\nexcept urn:codes b\n",
	"urn:partly":   "codes urn:codes a\nunlisted urn:more\n",
	"urn:note":     ". is Extension\n. on Patient.birthDate HumanName\n. once\nvalue[x] is string\n",
	"urn:negated":  ". is Extension\n. on Patient\n. modifies\n",
	"urn:parted":   ". is Extension\n. on Patient\n. where active = true\nextension:a occurs 1..1\n",
}

func TestEachTestOfTheGrammar(t *testing.T) {
	const (
		a, b     = `{"system":"urn:a","value":"1"}`, `{"system":"urn:b"}`
		twoSlice = "\nidentifier:a.system = urn:a\nidentifier:b.system = urn:b"
		linked   = `"link":[{"type":"seealso","other":{"reference":"#p"}}],"contained":[{"resourceType":"Patient","id":"p"`
		note     = `{"url":"urn:note","valueString":"a"}`
	)
	marital := func(system, code string) string {
		return `"maritalStatus":{"coding":[{"system":"` + system + `","code":"` + code + `"}]}`
	}
	// Each case is the lines of a Patient profile, content that passes, content that does not, and the one finding.
	for _, c := range [][4]string{
		{"name.family", `"name":[{"family":"A"}]`, `"name":[{"text":"A"}]`, "error Patient.name.family is missing. The profile urn:p needs it."},
		{"active", `"_active":{"extension":[{"url":"urn:x","valueCode":"a"}]}`, `"id":"a"`, "error Patient.active is missing"},
		{"gender", `"gender":"male"`, `"Gender":"male"`, `error Patient has no element "Gender"`},
		{"identifier occurs 2..2", `"identifier":[` + a + "," + b + "]", `"identifier":[` + a + "]", "needs at least 2"},
		{"identifier once", `"identifier":[` + a + "]", `"identifier":[` + a + "," + b + "]", "allows one"},
		{"active never", `"id":"a"`, `"active":true`, "does not allow it"},
		{"gender in male female", `"gender":"male"`, `"gender":"other"`, "needs male or female"},
		{"identifier.system has urn:a", `"identifier":[` + b + "," + a + "]", `"identifier":[` + b + "]", `needs "urn:a"`},
		{"id longest 2", `"id":"ab"`, `"id":"abc"`, "allows 2 characters"},
		{"birthDate at-least 2000-06-01", `"birthDate":"2000"`, `"birthDate":"2000-05"`, "needs at least"},
		{"multipleBirth[x] at-most 9", `"multipleBirthInteger":9`, `"multipleBirthInteger":10`, "allows at most 9"},
		{"deceased[x] is boolean", `"deceasedBoolean":true`, `"deceasedDateTime":"2000"`, "needs deceasedBoolean in its place"},
		{`identifier like {"system":"urn:a"}`, `"identifier":[` + a + "]", `"identifier":[` + b + "]", "needs it to have"},
		{`identifier exactly {"system":"urn:b"}`, `"identifier":[` + b + "]", `"identifier":[{"system":"urn:b","value":"1"}]`, "and nothing more"},
		{"name conforms urn:official", `"name":[{"use":"official"}]`, `"name":[{"use":"old"}]`, `The profile urn:official needs "official"`},
		{"name conforms urn:lost", `"id":"a"`, `"name":[{"use":"old"}]`, "info The profile urn:lost is not checked"},
		{". extends urn:born", `"birthDate":"2000"`, `"id":"a"`, "The profile urn:born needs it"},
		{". extends urn:sliced\nidentifier:a.value", `"identifier":[` + b + "]", `"identifier":[{"system":"urn:a"}]`, "identifier.value is missing"},
		{"link.other > RelatedPerson", `"id":"a"`, linked + "}]", "needs RelatedPerson"},
		{"link.other > urn:born", linked + `,"birthDate":"2000"}]`, linked + "}]", "The profile urn:born needs it"},
		{"link.other > urn:born urn:named", linked + `,"name":[{"text":"A"}]}]`, linked + "}]", "conforms to none"},
		{"link.other > urn:linked urn:named", linked + `,"active":true,"link":[{"type":"seealso","other":{"reference":"#p"}}]}]`, linked + "}]", "conforms to none"},
		{"link.other > urn:born", `"id":"a"`, `"link":[{"type":"seealso","other":{"reference":"Patient/1"}}]`, "info The target of"},
		{"contained conforms " + coreBase + "Group", `"id":"a"`, linked + "}]", "error This resource is of type Patient"},
		{"maritalStatus bound urn:set", marital("urn:codes", "a"), `"maritalStatus":{"text":"a"}`, "error Patient.maritalStatus has no code"},
		{"maritalStatus extensible urn:set", `"maritalStatus":{"text":"a"}`, marital("urn:codes", "b"), "warning Patient.maritalStatus.coding.code"},
		{"maritalStatus bound urn:partly", marital("urn:codes", "a"), marital("urn:more", "z"), "info The codes of urn:partly cannot all be listed"},
		{"", marital("urn:codes", "b"), marital("urn:codes", "c"), "The code system urn:codes does not have it"},
		{"", marital(snomedSystem, "1659111000000107"), marital(snomedSystem, "1659111000000100"), "wrong check digit"},
		{"", marital(snomedSystem, "22298006"), marital(snomedSystem, "37436014"), "not the id of a SNOMED CT concept"},
		{"name holds family.exists() -- n-1", `"name":[{"family":"A"}]`, `"name":[{"text":"A"}]`, "error Patient.name breaks a constraint"},
		{". prefers active.exists()", `"active":true`, `"id":"a"`, "warning Patient breaks"},
		{"active holds noSuchFunction()", `"id":"a"`, `"active":true`, "info The FHIRPath noSuchFunction() is not checked"},
		{"if use = 'old' then name.period", `"name":[{"text":"A"}]`, `"name":[{"use":"old"}]`, "Patient.name.period is missing"},

		{"identifier sliced closed value:system" + twoSlice, `"identifier":[` + b + "," + a + "]", `"identifier":[{"value":"1"}]`, "fits none of its slices"},
		{"identifier sliced open ordered value:system" + twoSlice, `"identifier":[` + a + "," + b + "]", `"identifier":[` + b + "," + a + "]", "needs a before b"},
		{"identifier sliced openAtEnd value:system" + twoSlice, `"identifier":[` + a + `,{"value":"1"}]`, `"identifier":[{"value":"1"},` + a + "]", "to come first"},
		{"identifier sliced open pattern:$this\nidentifier:a like {\"system\":\"urn:a\"}\nidentifier:a", `"identifier":[` + a + "]", `"identifier":[` + b + "]", "(a) is missing"},
		{"identifier sliced open exists:value\nidentifier:bare.value identifier:bare never", `"identifier":[` + a + "]", `"identifier":[` + b + "]", "(bare) is given"},
		{"deceased[x]:when is dateTime\ndeceased[x]:when at-least 2000", `"deceasedBoolean":true`, `"deceasedDateTime":"1999"`, "needs at least 2000"},
		{"name sliced open profile:$this\nname:o conforms urn:official\nname:o", `"name":[{"use":"official"}]`, `"name":[{"use":"old"}]`, "(o) is missing"},
		{"link sliced open type:other.resolve()\nlink:p.other > Patient\nlink:p never", `"id":"a"`, linked + "}]", "(p) is given"},
		{"name sliced closed value:use\nname:a occurs 0..1", `"id":"a"`, `"name":[{"use":"old"}]`, "info The slices of Patient.name are not checked"},

		{"", `"birthDate":"2000","_birthDate":{"extension":[` + note + "]}", `"extension":[` + note + "]", "may be used only on"},
		{"", `"extension":[{"url":"urn:x","valueCode":"a"}]`, `"name":[{"extension":[` + note + "," + note + "]}]", "allows 1 use"},
		{"birthDate.extension:n conforms urn:note\nbirthDate.extension:n", `"birthDate":"2000","_birthDate":{"extension":[` + note + "]}", `"birthDate":"2000"`, "(urn:note) is missing"},
		{"", `"modifierExtension":[{"url":"urn:negated","valueCode":"a"}]`, `"modifierExtension":[{"url":"urn:x","valueCode":"a"}]`, "warning Patient.modifierExtension.url"},
		{"", `"id":"a"`, `"extension":[{"url":"urn:negated","valueCode":"a"}]`, "belongs in modifierExtension"},
		{"", `"active":true,"extension":[{"url":"urn:parted","extension":[{"url":"a","valueCode":"a"}]}]`, `"active":true,"extension":[{"url":"urn:parted","extension":[{"url":"b","valueCode":"a"}]}]`, "has no such part"},
		{"", `"id":"a"`, `"active":false,"extension":[{"url":"urn:parted","extension":[{"url":"a","valueCode":"a"}]}]`, "only where active = true"},
		{"", `"meta":{"profile":["` + coreBase + `Patient|4.0.1"]}`, `"meta":{"profile":["` + coreBase + `Group"]}`, "is for the type Group"},
	} {
		set := &Set{own: map[string]string{"urn:p": ". is Patient\n" + c[0] + "\n"}}
		for url, lines := range others {
			set.own[url] = lines
		}
		for i, content := range c[1:3] {
			json := `{"resourceType":"Patient",` + content + "}"
			root, _ := fhir.Parse(json)
			for _, resource := range []string{json, r4.Convert(root, fhir.XML)} {
				if got := check(t, set, resource, "urn:p"); len(got) != i || i == 1 && !strings.Contains(got[0], c[3]) {
					t.Errorf("%q on %s: want %d of %q, got %q", c[0], resource, i, c[3], got)
				}
			}
		}
	}
}

type scopeJudge uint32

func (j scopeJudge) Covers(scopes uint32) bool { return uint32(j)&scopes != 0 }

func (scopeJudge) Source(tag any) Source {
	name, _ := tag.(string)
	return Source{Name: name, Required: &lacksElement, Value: &wrongValue, Severity: "warning", Note: " So there."}
}

func TestACallersLinesHoldInTheirScopes(t *testing.T) {
	var lines Lines
	if lines.Add("name", 1, "The first") != nil || lines.Add("gender", 2, "The second") != nil {
		t.Fatal("the lines do not parse")
	}
	c, root := checkerOf(t, nil, `{"resourceType":"Patient"}`)
	c.Apply(root, &lines, scopeJudge(2))
	if got := strings.Join(findings(c), "\n"); got != "warning Patient.gender is missing. The second needs it. So there." {
		t.Errorf("got %q", got)
	}
}

func TestEveryShippedLineIsSound(t *testing.T) {
	for url, lines := range shippedSections() {
		for line := range strings.Lines(lines) {
			if kind := shipped.kindOf(url); kind != "" && line != "\n" && line[0] != '#' && !strings.Contains(line, "%extension") {
				if err := Verify(kind, line); err != nil {
					t.Errorf("%s: %s: %v", url, line, err)
				}
			}
		}
		if d := shipped.definition(url); d != nil && d.missingBase != "" {
			t.Errorf("%s rests on %s, which is not shipped", url, d.missingBase)
		}
	}
}
