package mend_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"barscheck/validator"
	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/mend"
	"barscheck/validator/scenario"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// request is a sample, ready to be written in any form.
type request struct {
	headers [][2]string
	body    string
}

func sample(name string, format fhir.Format) request {
	d := must(scenario.Drafts("from " + name + "\nset Patient.name.family \"O'Zoë-£ $5\""))[0]
	root, _ := fhir.Parse(d.Body)
	d.SetHeader("Content-Type", format.MediaType())
	return request{d.Headers, must(mend.Format(r4.Convert(root, format), nil))}
}

func (r request) each(pattern, newline string) (lines string) {
	for _, h := range r.headers {
		lines += fmt.Sprintf(pattern, h[0], h[1]) + newline
	}
	return lines
}

func (r request) raw(newline string) string {
	body := strings.ReplaceAll(r.body, "\n", newline)
	return "POST /$process-message HTTP/1.1" + newline + r.each("%s: %s", newline) + fmt.Sprint("Content-Length: ", len(body)) + newline + newline + body
}

func (r request) curl(quote string, escapes ...string) string {
	return "curl 'https://receiver.example/$process-message' \\\n" + r.each("  -H '%s: %s' \\", "\n") +
		fmt.Sprintf("  -H 'Content-Length: %d' \\\n  --data-raw ", len(r.body)) + quote + strings.NewReplacer(escapes...).Replace(r.body) + quote + "\n"
}

var forms = map[string]func(request) string{
	"alone":         func(r request) string { return r.body + "\n" },
	"raw":           func(r request) string { return r.raw("\n") + "\n" },
	"raw with CRLF": func(r request) string { return r.raw("\r\n") },
	"capture":       func(r request) string { return r.raw("\r\n") + "HTTP/1.1 200 OK\r\nContent-Length: 0\r\n\r\n" },
	"quoted":        func(r request) string { return "> " + strings.ReplaceAll(r.raw("\n"), "\n", "\n> ") + "\n" },
	"single quotes": func(r request) string { return r.curl("'", "'", `'\''`) },
	"double quotes": func(r request) string { return r.curl(`"`, `"`, `\"`, "$", `\$`, `\`, `\\`) },
	// encoding/json writes < and > as \u003c and \u003e, which no fix would.
	"Postman": func(r request) string {
		return `{"info": {"name": "x", "schema": "https://schema.getpostman.com/json/collection/v2.1.0/collection.json"}, "item": [{"name": "x", "request": {"method": "POST", ` +
			`"url": "https://receiver.example/$process-message", "header": [` + strings.TrimSuffix(r.each(`{"key": %q, "value": %q}`, ","), ",") +
			`], "body": {"mode": "raw", "raw": ` + string(must(json.Marshal(r.body))) + "}}}]}\n"
	},
}

var encodings = map[string]func(string) string{
	"UTF-8":    func(s string) string { return s },
	"with BOM": func(s string) string { return "\uFEFF" + s },
	"UTF-16": func(s string) string {
		var out []byte
		for _, unit := range utf16.Encode([]rune("\uFEFF" + s)) {
			out = append(out, byte(unit), byte(unit>>8))
		}
		return string(out)
	},
	"Windows-1252": strings.NewReplacer("ë", "\xEB", "£", "\xA3").Replace,
}

// faults are patterns, each with what to put for one of its matches.
var faults = map[fhir.Format][][2]string{
	fhir.JSON: {
		{`"birthDate"`, `"birthdate"`}, {`"identifier"`, `"identifer"`}, {`"system"`, `"sytsem"`}, {`"reference":`, `"Reference":`},
		{`"status": "active"`, `"status": "Active"`}, {`"resourceType": "Patient"`, `"resourceType": "Pateint"`},
		{`"(gender|intent|display)": ("[^"]*")`, `"$1": [$2]`}, {`"(lastUpdated|timestamp)": "(.{10})T`, `"$1": "$2 `},
		{`"resourceType": "Patient",`, `$0 "photo": [],`}, {`"resourceType": "Organization",`, `$0 "language": null,`},
		{`"value": "(9\d\d)(\d{3})(\d{4})"`, `"value": "$1 $2 $3"`}, {`"value": "([1-9]\d{9})"`, `"value": $1`},
		{`"fullUrl": "urn:uuid:`, `"fullUrl": "uuid:`},
	},
	fhir.XML: {
		{`<birthDate `, `<birthdate `}, {`<system `, `<sytsem `}, {`(?s)<meta>(.*?)</meta>`, `<Meta>$1</Meta>`},
		{`<status value="active"`, `<status value="Active"`}, {`(?s)<Patient>(.*?)</Patient>`, `<Pateint>$1</Pateint>`},
		{`(\s+<system [^>]*>)(\s+<code [^>]*>)`, `$2$1`}, {`(\s+<family [^>]*>)(\s+<given [^>]*>)`, `$2$1`},
		{`(?s)(\s+<timestamp [^>]*>)(.*</entry>)`, `$2$1`}, {`<code value=`, `<code vlaue=`},
		{`<Patient>`, `<Patient><language value=""/>`},
	},
}

func plant(random *rand.Rand, body string, fault [2]string) string {
	pattern := regexp.MustCompile(fault[0])
	matches := pattern.FindAllStringSubmatchIndex(body, -1)
	if matches == nil {
		return body
	}
	m := matches[random.IntN(len(matches))]
	return body[:m[0]] + string(pattern.ExpandString(nil, fault[1], body, m)) + body[m[1]:]
}

func difference(got, want string) string {
	at := 0
	for at < min(len(got), len(want)) && got[at] == want[at] {
		at++
	}
	from := max(0, at-80)
	return fmt.Sprintf("\n got %q\nwant %q", got[from:min(len(got), at+120)], want[from:min(len(want), at+120)])
}

func sorted[T any](m map[string]T) (names []string) {
	for name := range m {
		names = append(names, name)
	}
	slices.Sort(names)
	return names
}

func TestFixRestoresTheOriginal(t *testing.T) {
	turn := 0
	random, planted := rand.New(rand.NewPCG(15, 2)), map[[2]string]bool{}
	for _, format := range []fhir.Format{fhir.JSON, fhir.XML} {
		samples := []request{sample("referral.new", format), sample("booking.new", format), sample("validation.new", format)}
		for _, form := range sorted(forms) {
			for _, encoding := range sorted(encodings) {
				good := samples[random.IntN(len(samples))]
				bad := good
				for i := range 1 + random.IntN(8) {
					fault, before := faults[format][random.IntN(len(faults[format]))], bad.body
					if i == 0 {
						fault, turn = faults[format][turn%len(faults[format])], turn+1
					}
					bad.body = plant(random, before, fault)
					planted[fault] = planted[fault] || bad.body != before
				}
				want := encodings[encoding](forms[form](good))
				for _, r := range []request{good, bad} {
					fixed := must(validator.Fix(encodings[encoding](forms[form](r)), validator.Options{}))
					if fixed.Text != want || (len(fixed.Applied) == 0) != (r.body == good.body) {
						t.Errorf("%s, %s, %s, %d fixes:%s", format, form, encoding, len(fixed.Applied), difference(fixed.Text, want))
					}
				}
			}
		}
		for _, fault := range faults[format] {
			if !planted[fault] {
				t.Errorf("%s was never planted", fault[0])
			}
		}
	}
}

func TestWhatIsSafe(t *testing.T) {
	const patient, xml = `{"resourceType": "Patient", `, `<Patient xmlns="http://hl7.org/fhir">`
	for _, c := range [][2]string{
		// With nothing beside it, a text must stay as it is.
		{patient + `"gender": "mael"}`},
		{patient + `"gender": "Male"}`, patient + `"gender": "male"}`},
		{patient + `"deceasedDateTime": "2026-03-02T09:00:00"}`},
		{patient + `"identifier": [{"system": "https://fhir.nhs.uk/Id/nhs-number", "value": "9434765918"}]}`},
		{patient + `"gendr": "male", "gnder": "female"}`},
		{patient + `"gendr": "male", "gender": "female"}`},
		{patient + `"line": [{"type": "seealso"}]}`},
		{patient + `"colour": "red"}`},
		{`{"resourceType": "Observation", "valueQuantity": {"value": "37.50"}}`, `{"resourceType": "Observation", "valueQuantity": {"value": 37.50}}`},
		{`{"resourceType": "AllergyIntolerance", "recorded": {"display": "A"}}`},
		{patient + `"Name": {"Given": "Zo\u00eb", "famly": ["A\/B"]}, "active": "true"}`, patient + `"name": [{"given": ["Zo\u00eb"], "family": "A\/B"}], "active": true}`},
		{xml + `<gender>male</gender><active value="True"/></Patient>`, xml + `<active value="true"/><gender value="male"/></Patient>`},
		{xml + `<active value="true"/><gender><!-- ask --></gender></Patient>`},
		{xml + "<name><text>A\nB</text></name></Patient>"},
		{"PATCH /Appointment/0a6d2f91-47c3-4b58-9e10-f3b8c5a7d264\n\n" + `{"resourceType": "Appointment", "comment": null, "status": "booked"}`},
		{"@e =\nGET https://a.example/MessageDefinition?context=a%7Cb HTTP/1.1\nX-Request-Id: {{e}}\nX-Correlation-Id: {{e}}\n"},
		{"@e =\nPUT https://a.example/Appointment/1 HTTP/1.1\nX-Request-Id: 1\nContent-Type: application/fhir+json\n\n" + `{"resourceType": "Appointment", "comment": "{{e}}"}`},
		{"GET /slots", "GET /Slot?_include=Slot:schedule&_include=Schedule:actor:HealthcareService&_include=Schedule:actor:Practitioner"},
		{"GET /Appointment?patient:identifier=9434765919"},
	} {
		want := c[1]
		if want == "" {
			want = c[0]
		}
		if got := must(validator.Fix(c[0], validator.Options{})).Text; got != want {
			t.Errorf("%s gave %s, want %s", c[0], got, want)
		}
	}
}

func TestHeaders(t *testing.T) {
	for _, c := range []struct {
		recipe string
		passes bool
	}{
		{"from referral.new\nheader X-Request-Id:", true},
		{"from referral.new\nheader X-Correlation-Id:", true},
		{"from referral.new\nheader X-Request-Id: {0a6d2f9147c34b589e10f3b8c5a7d264}", true},
		{"from referral.new\nheader Content-Type: text/plain", true},
		{"from referral.new\nheader NHSD-Target-Identifier: {\"system\":\"https://fhir.nhs.uk/Id/dos-service-id\",\"value\":\"2000055555\"}", true},
		{"from referral.new\nheader X-Request-Id: order-1042", false},
		{"from referral.cancel\nheader X-Correlation-Id:", false},
		{"from referral.new\nheader Accept: application/fhir+json; version=2.0.0", false},
		{"from referral.new\n###\nagain", false},
	} {
		text := must(scenario.Expand(c.recipe))
		fixed := must(validator.Fix(text, validator.Options{}))
		if last := fixed.Verdicts[len(fixed.Verdicts)-1]; last.Passed != c.passes || (fixed.Text != text) != c.passes {
			t.Errorf("%q: %s after %d fixes", c.recipe, last.Summary, len(fixed.Applied))
		}
	}
}

func TestLengthIsCountedAsItWas(t *testing.T) {
	text := func(body string, length int) string {
		return fmt.Sprintf("POST /$process-message HTTP/1.1\r\nX-Request-Id: 1\r\nContent-Type: application/fhir+json\r\nContent-Length: %d\r\n\r\n%s\r\n", length, body)
	}
	body := strings.ReplaceAll(sample("booking.new", fhir.JSON).body, "\n", "")
	for _, c := range []struct {
		encoding    string
		given, want int
	}{{"UTF-8", 2, 2}, {"UTF-8", 1, 0}, {"UTF-8", 500, 0}, {"Windows-1252", -2, -2}, {"UTF-16", 0, 0}} {
		bad := strings.Replace(body, `"identifier"`, `"identifer"`, 1)
		got := must(validator.Fix(encodings[c.encoding](text(bad, len(bad)+c.given)), validator.Options{})).Document.Messages[0]
		if want := fmt.Sprint(len(body) + c.want); got.Body.Value != body || got.Header("Content-Length").Value != want {
			t.Errorf("%v: the length is %s, want %s", c, got.Header("Content-Length").Value, want)
		}
	}
}

// Every rule has a scenario, so this meets most of the fixes that the engine offers.
func TestFixSettles(t *testing.T) {
	for _, s := range scenario.All() {
		once, err := validator.Fix(s.Text(), validator.Options{})
		if err != nil || once.Applied == nil {
			continue
		}
		if twice := must(validator.Fix(once.Text, validator.Options{})); twice.Applied != nil {
			t.Errorf("%s: a second run applies %q", s.Recipe, twice.Applied[0].Fix.Title)
		}
	}
}
