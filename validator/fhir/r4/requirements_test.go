package r4

import (
	"bytes"
	"crypto/sha1" //nolint:gosec // R4 names this hash
	"strings"
	"testing"

	"barscheck/validator/fhir"
	"barscheck/validator/rule"
)

// Each resource has the one finding that is wanted, or none, as JSON and as XML.
func TestRequirements(t *testing.T) {
	value := func(member string) string { return `"Parameters","parameter":[{"name":"a",` + member + `}]` }
	attachment := func(members string) string {
		return value(`"valueAttachment":{"contentType":"text/plain; charset=utf-8","data":"YW Jj",` + members + `}`)
	}
	narrative := func(inside string) string {
		return `"Patient","text":{"status":"generated","div":"<div xmlns='http://www.w3.org/1999/xhtml'>` + inside + `</div>"}`
	}
	enabledBy := func(question string) string {
		return `"Questionnaire","status":"active","item":[{"linkId":"before","type":"boolean"},{"linkId":"own","type":"group","enableWhen":[{"question":"` +
			question + `","operator":"exists","answerBoolean":true}],"item":[{"linkId":"inner","type":"boolean"}]}]`
	}
	search := func(kind, expression string) string {
		return `"SearchParameter","url":"urn:a","name":"A","status":"draft","description":"a","code":"a","base":["Patient"],"type":"` + kind + `","expression":"` + expression + `"`
	}
	profile := func(path string) string {
		return `"StructureDefinition","url":"urn:a","name":"A","status":"draft","kind":"resource","abstract":false,"type":"Patient",` +
			`"baseDefinition":"urn:b","derivation":"constraint","differential":{"element":[{"id":"` + path + `","path":"` + path + `"}]}`
	}
	snomed := func(part string) string {
		return `"ValueSet","status":"draft","compose":{"include":[{"system":"http://snomed.info/sct",` + part + `}]}`
	}
	entry := func(url, resource string) string {
		return `{"fullUrl":"` + url + `","resource":{"resourceType":` + resource + `}}`
	}
	bundle := func(kind string, entries ...string) string {
		return `"Bundle","type":"` + kind + `","entry":[` + strings.Join(entries, ",") + `]`
	}
	const (
		base       = "https://example.org/fhir/"
		uuid       = "53fefa32-fcbb-4ff8-8a92-55ee120877b7"
		otherUUID  = "63fefa32-fcbb-4ff8-8a92-55ee120877b7"
		codeSystem = `"CodeSystem","status":"draft","concept":[{"code":"a","concept":[{"code":"b","property":[{"code":"p","valueBoolean":true}]}]}],`
		photo      = `,"contained":[{"resourceType":"Binary","id":"face","contentType":"image/png"}]`
		absent     = `{"extension":[{"url":"urn:a","valueCode":"unknown"}]}`
	)
	document := func(author string, entries ...string) string {
		composition := entry(base+"Composition/1", `"Composition","id":"1","status":"final","type":{"text":"a"},"date":"2026","title":"a","author":[{"reference":"`+author+`"}]`)
		return bundle("document", append([]string{composition}, entries...)...) + `,"identifier":{"system":"urn:a","value":"a"},"timestamp":"2026-03-02T09:00:00Z"`
	}
	patient := func(version string) string {
		return entry(base+"Patient/1", `"Patient","id":"1","meta":{"versionId":"`+version+`"}`)
	}
	registeredWith := func(reference string) string {
		return entry("urn:uuid:"+otherUUID, `"Patient","generalPractitioner":[{"reference":"`+reference+`"}]`)
	}
	for _, c := range []struct{ want, resource string }{
		{"absolute URI", value(`"valueCoding":{"system":"2.16.840.1"}`)},
		{"absolute URI", value(`"valueCoding":{"system":"my/codes:1"}`)},
		{"absolute URI", value(`"valueQuantity":{"system":"ucum"}`)},
		{"absolute URI", value(`"valueIdentifier":{"system":"local"}`)},
		{"absolute URI", value(`"valueIdentifier":{"system":"urn:ietf:rfc:3986","value":"` + uuid + `"}`)},
		{"", value(`"valueIdentifier":{"system":"urn:ietf:rfc:3986","value":"urn:oid:2.16.840.1"}`)},
		{"an OID after", value(`"valueUri":"urn:oid:2.x"`)},
		{"needs a URI", value(`"valueUri":"oid:2.16.840.1"`)},
		{"absolute URL", value(`"valueCanonical":"Library/1"`)},
		{"", value(`"valueCanonical":"urn:uuid:` + uuid + `|1.0"`)},
		{"absolute URI", `"ValueSet","status":"draft","url":"ValueSet/1"`},
		{"absolute URI", `"ValueSet","status":"draft","compose":{"include":[{"system":"codes"}]}`},
		{"SNOMED CT id", snomed(`"concept":[{"code":"22298006"},{"code":"1"}]`)},
		{"SNOMED CT id", snomed(`"filter":[{"property":"concept","op":"is-a","value":"pain"}]`)},
		{"", snomed(`"concept":[{"code":"22298006:246112005=24484000"}]`)},
		{"", snomed(`"filter":[{"property":"expressions","op":"=","value":"true"}]`)},

		{"", attachment(`"size":3,"hash":"qZk+NkcGgWq6PiVxeFDCbJzQ2J0="`)},
		{"it needs 3", attachment(`"size":4`)},
		{"SHA-1", attachment(`"hash":"YWJj"`)},
		{"", value(`"valueAttachment":{"url":"urn:a","size":4}`)},
		{"media type", `"Binary","contentType":"pdf"`},

		{"earlier element", `"Patient","name":[{"id":"a","text":"a"},{"id":"a","text":"b"}]`},
		{"", bundle("collection", entry("urn:a", `"Patient","name":[{"id":"a","text":"a"}]`), entry("urn:b", `"Patient","name":[{"id":"a","text":"a"}]`))},
		{"no code", `"Patient","_gender":` + absent},
		{"", `"Patient","_gender":{"extension":[{"url":"http://hl7.org/fhir/5.0/StructureDefinition/extension-Patient.gender","valueCode":"a"}]}`},
		{"no code", `"Location","hoursOfOperation":[{"daysOfWeek":["mon",null],"_daysOfWeek":[null,` + absent + `]}]`},
		{"", `"Patient","gender":"unknown","_gender":` + absent + `,"_birthDate":` + absent},
		{"It needs Organization", `"Patient","generalPractitioner":[{"reference":"Practitioner/1","type":"Organization"}]`},

		{"", narrative(`<img alt='a > b' src = '#face' xml:lang='en'/>`) + photo},
		{"Nothing refers", narrative(`<a href='#other'>#face</a>`) + photo},
		{`"onclick"`, narrative(`<p title='>' onclick='a()'>a</p>`)},
		{"runs a script", narrative(`<a href=' JavaScript:a()'>a</a>`)},

		{"", enabledBy("before")},
		{"its own item", enabledBy("own")},
		{"its own item", enabledBy("inner")},
		{"any item", enabledBy("other")},
		{"", codeSystem + `"content":"complete","count":2,"property":[{"code":"p","type":"boolean"}]`},
		{"which is 2", codeSystem + `"content":"complete","count":1`},
		{"has concepts", codeSystem + `"content":"not-present"`},
		{"must be supplement", codeSystem + `"content":"complete","supplements":"urn:a"`},
		{"must name", codeSystem + `"content":"supplement"`},
		{"declares", codeSystem + `"content":"complete","property":[{"code":"p","type":"code"}]`},
		{"earlier property", codeSystem + `"content":"complete","property":[{"code":"q","type":"code"},{"code":"q","type":"code"}]`},
		{"", search("string", "Person.name | (Patient.name)")},
		{"no type", search("string", "Person.name | Group.name")},
		{"components", search("composite", "Patient")},
		{"", profile("Patient.contact.name.family.extension")},
		{"", profile("Patient.deceased[x]")},
		{"does not have", profile("Patient.contact.name.surname")},

		{"fullUrl is missing", bundle("collection", `{"resource":{"resourceType":"Patient"}}`)},
		{"id is missing", bundle("collection", entry(base+"Patient/1", `"Patient"`))},
		{"", bundle("transaction", `{"fullUrl":"`+base+`Patient/1","resource":{"resourceType":"Patient"},"request":{"method":"POST","url":"Patient"}}`)},
		{"search finds", bundle("searchset", `{"resource":{"resourceType":"Patient"}}`)},
		{"needs an OperationOutcome", bundle("searchset", `{"resource":{"resourceType":"Patient","id":"1"},"search":{"mode":"outcome"}}`)},
		{"second next", `"Bundle","type":"searchset","link":[{"relation":"next","url":"urn:a"},{"relation":"self","url":"urn:b"},{"relation":"next","url":"urn:c"}]`},
		{"type Device", bundle("collection", registeredWith("urn:uuid:"+uuid), entry("urn:uuid:"+uuid, `"Device"`))},
		{"It needs Organization.", bundle("collection", registeredWith("Organization/"+uuid), entry("urn:uuid:"+uuid, `"Practitioner"`))},
		{"", bundle("collection", registeredWith("Organization/1"))},
		{"", document("Patient/1", patient("1"))},
		{"", document("Patient/1/_history/2", patient("1"), patient("2"))},
		{"more than one", document("Patient/1", patient("1"), patient("2"))},
		{"no entry", document("Patient/1/_history/2", patient("1"))},
		{"no entry", document("Patient/1", entry("urn:uuid:"+uuid, `"Patient","id":"1"`))},
		{"No references join", document("Patient/1", patient("1"), entry("urn:a", `"Device"`))},
		{"", document("Patient/1", patient("1"), entry("urn:a", `"Device","patient":{"reference":"`+base+`Patient/1"}`))},
	} {
		text := `{"resourceType":` + c.resource + `}`
		root, err := fhir.Parse(text)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		for _, text := range []string{text, Convert(root, fhir.XML)} {
			got := findings(t, text)
			if c.want == "" && len(got) > 0 || c.want != "" && (len(got) != 1 || !strings.Contains(got[0].Message, c.want)) {
				t.Errorf("%s: want %q, got %+v", text, c.want, got)
			}
		}
	}
}

func TestFaultsOfNHSEnglandsExamplesAreWarnings(t *testing.T) {
	for _, resource := range []string{
		`"Patient","maritalStatus":{"coding":[{"system":"http://hl7.org/fhir/ValueSet/marital-status"}]}`,
		`"CapabilityStatement","status":"active","date":"2026","kind":"requirements","description":"a","fhirVersion":"4.0.1","format":["json"],` +
			`"messaging":[{"supportedMessage":[{"mode":"receiver","definition":"MessageDefinition/a"}]}]`,
	} {
		if got := findings(t, `{"resourceType":`+resource+`}`); len(got) != 1 || got[0].Severity != rule.Warning || got[0].Rule != &badValue {
			t.Errorf("%s: got %+v", resource, got)
		}
	}
}

func TestSHA1AgreesWithTheStandardLibrary(t *testing.T) {
	var data []byte
	for i := range 200 {
		if want := sha1.Sum(data); !bytes.Equal(sha1Sum(bytes.Clone(data)), want[:]) { //nolint:gosec // R4 names this hash
			t.Errorf("wrong for %d bytes", i)
		}
		data = append(data, byte(i*37))
	}
}
