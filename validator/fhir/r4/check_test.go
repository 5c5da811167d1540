package r4

import (
	"math/bits"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"barscheck/validator/fhir"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// The faults of whole messages, in both formats and with their fixes, are tested in package payload.

func findings(t *testing.T, text string) []rule.Finding {
	t.Helper()
	body := rule.Body{Text: paste.FromHTTP("POST", "", "/", nil, text).Messages[0].Body}
	root, err := fhir.Parse(body.Value)
	if err != nil {
		t.Fatal(err)
	}
	var out rule.Findings
	Check(root, body, fhir.Sniff(text), &out)
	return out.List
}

func TestEveryTypeDecodes(t *testing.T) {
	if got := len(resourceTypes()); got != 146 {
		t.Errorf("got %d resource types, want R4's 146", got)
	}
	var group sync.WaitGroup
	for line := range strings.Lines(structureTable) {
		group.Go(func() {
			name, _, _ := strings.Cut(line, " ")
			s := structureNamed(name)
			for i := range s.elements {
				e := &s.elements[i]
				if e.binding != nil && e.binding.codes[0] == "" {
					t.Errorf("%s.%s has an empty value set", name, e.name)
				}
				holdsResource := slices.Contains([]string{"contained", "resource", "outcome"}, e.name)
				if s.find(e.name) != e || bits.OnesCount64(e.bit) != 1 || e.primitive == nil && e.structure == nil && !holdsResource {
					t.Errorf("%s.%s: %+v", name, e.name, e)
				}
			}
		})
	}
	group.Wait()
}

func TestPrimitiveFormats(t *testing.T) {
	for _, c := range []struct{ name, valid, invalid string }{
		{"code", "a|a b|entered-in-error", " a|a |a  b|a\tb"},
		{"uri", "a|https://example.org/é|urn:uuid:53fefa32-fcbb-4ff8-8a92-55ee120877b7", "a b|https://example.org/a b/cdefghij|urn:uuid:1|urn:uuid:53FEFA32-FCBB-4FF8-8A92-55EE120877B7"},
		{"id", "a.B-1", "a_b|" + strings.Repeat("a", 65)},
		{"instant", "2024-02-29T23:59:60.123+14:00", "2026-02-29T09:00:00Z|2026-03-02|2026-03-02T24:00:00Z|2026-03-02T09:00:00+15:00|2026-13-02T09:00:00Z"},
		{"dateTime", "2026|2026-03|2026-03-31T09:00:00-01:00", "0000|2026-3|2026-04-31|2026-03-02T09:00Z|02/03/2026"},
		{"time", "09:00:00.5", "09:00|09:00:00Z"},
		{"decimal", "-0.5|1e3", ".5|01|1,5"},
		{"integer", "-2147483648|0", "2147483648|1.0|+1|01"},
		{"unsignedInt", "0", "-1"},
		{"positiveInt", "1", "0"},
		{"base64Binary", "YQ==|YWJj\nYWJj", "YQ=|Y===|YQ=a|YW_j"},
		{"oid", "urn:oid:2.0.840", "2.16.840|urn:oid:3.1|urn:oid:2|urn:oid:2.01"},
	} {
		for want, values := range map[bool]string{true: c.valid, false: c.invalid} {
			for value := range strings.SplitSeq(values, "|") {
				if primitiveNamed(c.name).valid(value) != want {
					t.Errorf("%s %q: want %v", c.name, value, want)
				}
			}
		}
	}
}

func TestInvariants(t *testing.T) {
	value := func(member string) string {
		return `"Parameters","parameter":[{"name":"a",` + member + `}]`
	}
	repeat := func(members string) string { return value(`"valueTiming":{"repeat":{` + members + `}}`) }
	status := func(name, system, code string) string {
		return `"` + name + `Status":{"coding":[{"system":"http://terminology.hl7.org/CodeSystem/` + system + `","code":"` + code + `"}]}`
	}
	item := func(members string) string {
		return `"Questionnaire","status":"active","item":[{"linkId":"a",` + members + `}]`
	}
	const (
		allergy     = `"AllergyIntolerance","patient":{"display":"a"}`
		condition   = `"Condition","subject":{"display":"a"}`
		appointment = `"Appointment","participant":[{"actor":{"display":"a"},"status":"accepted"}]`
		observation = `"Observation","status":"final","code":{"text":"a"}`
		times       = `,"start":"2026-03-02T09:00:00Z","end":"2026-03-02T09:10:00Z"`
		basic       = `"resource":{"resourceType":"Patient","id":"1"}`
	)
	for _, c := range []struct{ want, resource string }{
		{"ext-1", `"Patient","extension":[{"url":"urn:a"}]`},
		{"att-1", value(`"valueAttachment":{"data":"YQ=="}`)},
		{"cpt-2", value(`"valueContactPoint":{"value":"1"}`)},
		{"qty-3", value(`"valueQuantity":{"code":"m"}`)},
		{"sqty-1", value(`"valueRange":{"low":{"comparator":"<"}}`)},
		{"age-1", value(`"valueAge":{"value":1}`)},
		{"cnt-3", value(`"valueCount":{"value":1}`)},
		{"dis-1", value(`"valueDistance":{"value":1}`)},
		{"drt-1", value(`"valueDuration":{"system":"http://unitsofmeasure.org","code":"d"}`)},
		{"per-1", value(`"valuePeriod":{"start":"2026-03-02","end":"2026-02"}`)},
		{"", value(`"valuePeriod":{"start":"2026-03-02T09:00:00Z","end":"2026-03-02"}`)},
		{"", value(`"valuePeriod":{"start":"2026-03-02T09:00:00+02:00","end":"2026-03-02T08:00:00Z"}`)},
		{"rng-2", value(`"valueRange":{"low":{"value":10},"high":{"value":9}}`)},
		{"", value(`"valueRange":{"low":{"value":10,"unit":"mm"},"high":{"value":9,"unit":"cm"}}`)},
		{"rat-1", value(`"valueRatio":{"numerator":{"value":1}}`)},
		{"tim-1", repeat(`"duration":1`)},
		{"tim-2", repeat(`"period":1`)},
		{"tim-4", repeat(`"duration":-1,"durationUnit":"d"`)},
		{"tim-5", repeat(`"period":-1,"periodUnit":"d"`)},
		{"tim-6", repeat(`"periodMax":1`)},
		{"tim-7", repeat(`"durationMax":1`)},
		{"tim-8", repeat(`"countMax":1`)},
		{"tim-9", repeat(`"offset":1`)},
		{"tim-10", repeat(`"timeOfDay":["09:00:00"],"when":["MORN"]`)},
		{"ait-1", allergy},
		{"ait-2", allergy + "," + status("clinical", "allergyintolerance-clinical", "active") + "," + status("verification", "allergyintolerance-verification", "entered-in-error")},
		{"app-1", `"Appointment","status":"proposed","participant":[{"status":"accepted"}]`},
		{"app-2", appointment + `,"status":"booked","start":"2026-03-02T09:00:00Z"`},
		{"app-3", appointment + `,"status":"booked"`},
		{"app-4", appointment + `,"status":"booked","cancelationReason":{"text":"a"}` + times},
		{"", appointment + `,"status":"noshow","cancelationReason":{"text":"a"}` + times},
		{"cpl-3", `"CarePlan","status":"active","intent":"plan","subject":{"display":"a"},"activity":[{"reference":{"display":"a"},"detail":{"status":"unknown"}}]`},
		{"con-1", condition + `,"stage":[{"type":{"text":"a"}}]`},
		{"con-2", condition + `,"evidence":[{"extension":[{"url":"urn:a","valueCode":"a"}]}]`},
		{"con-4", condition + `,"abatementString":"a",` + status("clinical", "condition-clinical", "active")},
		{"con-5", condition + "," + status("clinical", "condition-clinical", "active") + "," + status("verification", "condition-ver-status", "entered-in-error")},
		{"ppc-1", `"Consent","status":"active","scope":{"text":"a"},"category":[{"text":"a"}]`},
		{"obs-3", observation + `,"referenceRange":[{"type":{"text":"a"}}]`},
		{"obs-6", observation + `,"valueString":"a","dataAbsentReason":{"text":"a"}`},
		{"org-1", `"Organization"`},
		{"org-2", `"Organization","name":"a","address":[{"use":"home"}]`},
		{"org-3", `"Organization","name":"a","telecom":[{"use":"home"}]`},
		{"pat-1", `"Patient","contact":[{"gender":"male"}]`},
		{"que-1", item(`"type":"group"`)},
		{"que-4", item(`"type":"choice","answerValueSet":"urn:a","answerOption":[{"valueString":"a"}]`)},
		{"que-11", item(`"type":"choice","answerOption":[{"valueString":"a"}],"initial":[{"valueString":"a"}]`)},
		{"qrs-1", `"QuestionnaireResponse","status":"completed","item":[{"linkId":"a","answer":[{"valueString":"a"}],"item":[{"linkId":"b"}]}]`},
		{"prr-1", `"ServiceRequest","status":"active","intent":"plan","subject":{"display":"a"},"orderDetail":[{"text":"a"}]`},
		{"inv-1", `"Task","status":"draft","intent":"plan","authoredOn":"2026","lastModified":"2025"`},
		{"bdl-2", `"Bundle","type":"collection","entry":[{"fullUrl":"urn:a",` + basic + `,"search":{"mode":"match"}}]`},
		{"", `"Bundle","type":"searchset","total":1,"entry":[{` + basic + `,"search":{"mode":"match"}}]`},
		{"bdl-3", `"Bundle","type":"batch","entry":[{` + basic + `}]`},
		{"bdl-5", `"Bundle","type":"collection","entry":[{"fullUrl":"urn:a"}]`},
		{"bdl-8", `"Bundle","type":"collection","entry":[{"fullUrl":"https://example.org/Patient/1/_history/2",` + basic + `}]`},
		{"the id of its resource", `"Bundle","type":"collection","entry":[{"fullUrl":"https://example.org/Patient/2",` + basic + `}]`},
		{"start with a MessageHeader", `"Bundle","type":"message","entry":[{` + basic + `}]`},
	} {
		got := findings(t, `{"resourceType":`+c.resource+`}`)
		if c.want == "" && len(got) > 0 || c.want != "" && (len(got) != 1 || !strings.Contains(got[0].Message, c.want)) {
			t.Errorf("%s: want %q, got %+v", c.resource, c.want, got)
		}
	}
}

// These are HL7's own resources, with narratives, extensions of primitives and most datatypes.
func TestPublishedResourcesPass(t *testing.T) {
	for _, name := range []string{"conceptmaps", "extension-definitions", "profiles-others", "v2-tables", "v3-codesystems"} {
		text, err := os.ReadFile("../../../node_modules/@medplum/definitions/dist/fhir/r4/" + name + ".json")
		if err != nil {
			t.Skip("@medplum/definitions is not installed: run npm ci")
		}
		bundle, _ := fhir.Parse(string(text))
		for resource := range bundle.All("entry.resource") {
			for _, f := range findings(t, string(text[resource.Start:resource.End])) {
				// Many of their names, such as "v2.0001", do break the advice on names.
				if f.Severity != rule.Warning || !strings.HasSuffix(f.Message, "-0).") {
					t.Errorf("%s, %s: %s", name, resource.Child("id").Text(), f.Message)
				}
			}
		}
	}
}
