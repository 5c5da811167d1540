package sandbox_test

import (
	"os"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"barscheck/validator/bars"
	"barscheck/validator/outcome"
	"barscheck/validator/sandbox"
	"barscheck/validator/state"
)

// A sender gives each request new IDs, and passes the receiver's memory through its stored format.
type sender struct {
	*testing.T
	sandbox.Receiver
}

// send sends a recipe, to another target or with another body if one is given.
func (s *sender) send(status int, recipe, target, body string) sandbox.Answer {
	s.Helper()
	request := sandbox.Requests(s.T, "from "+recipe+"\nheader X-Request-Id: "+outcome.NewID())[0]
	if target != "" {
		request.Target = "/" + target
	}
	if body != "" {
		request.Body = body
	}
	a := s.Answer(request)
	stored, _ := s.Memory.MarshalJSON()
	if err := s.Memory.UnmarshalJSON(stored); err != nil || a.Status != status {
		s.Fatalf("%s %s: want %d, got %v\n%.900s", recipe, target, status, err, a.Response)
	}
	return a
}

func (s *sender) expect(a sandbox.Answer, path, want string) {
	s.Helper()
	if got := gjson.Get(a.Body, path).String(); got != want {
		s.Errorf("%s is %q, want %q\n%s", path, got, want, a.Body)
	}
}

// location is the path of a new record. Care Connect gives a whole URL, with a version.
func location(a sandbox.Answer) string {
	for _, h := range a.Headers {
		if h[0] == "Location" {
			path, _, _ := strings.Cut(strings.TrimPrefix(h[1], "http://provider.example/"), "/_history/")
			return path
		}
	}
	return ""
}

func idIn(path string) string { return strings.Split(path, "/")[1] }

func TestEveryKindOfRecordIsCreatedFoundReplacedAndDeleted(t *testing.T) {
	for _, o := range bars.Operations() {
		kind, creates := strings.CutSuffix(o.Sample, ".create")
		if !creates {
			continue
		}
		s := sender{T: t}
		path := location(s.send(o.Status, o.Sample, "", ""))
		s.expect(s.send(200, kind+"s", "", ""), "entry.#.resource.id", `["`+idIn(path)+`"]`)
		replace := kind + ".replace\nset " + o.ResourceType() + `.id "` + idIn(path) + `"`
		s.send(200, replace, path, "")
		s.expect(s.send(200, kind+"s", "", ""), "entry.0.resource.meta.versionId", "2")
		s.send(404, kind+".delete", "", "")
		s.send(200, kind+".delete", path, "")
		s.send(404, kind+".delete", path, "")
		s.expect(s.send(200, kind+"s", "", ""), "total", "0")
		if kind != "template" {
			s.send(404, kind, path, "")
		}
		s.send(map[bool]int{true: 201, false: 404}[o.Holder == bars.Catalogue], replace, path, "")
	}
}

const whole = `{"resourceType":"ServiceRequest","text":{"status":"generated","div":"<div xmlns=\"http://www.w3.org/1999/xhtml\">A &amp; <b>B</b></div>"},` +
	`"contained":[{"resourceType":"Patient","id":"p","name":[{"family":"Testpatient","given":["Sam",null],"_given":[null,{"id":"g","extension":[{"url":"urn:x","valueBoolean":true}]}]}],` +
	`"birthDate":"1970-01-20","address":[{"postalCode":"ZZ9 9ZZ"}]}],"identifier":[{"system":"urn:s","value":"1"}],"status":"active","intent":"plan",` +
	`"quantityQuantity":{"value":1.50},"subject":{"id":"s","reference":"#p"},"occurrenceDateTime":"2026","note":[{"text":"é \"<\n"}]}`

func TestAResourceSurvivesBothFormats(t *testing.T) {
	s := sender{T: t}
	first := location(s.send(200, "servicerequest.create", "", whole))
	xml := s.send(200, "servicerequest\nheader Accept: application/fhir+xml", first, "").Body
	second := location(s.send(200, "servicerequest.create\nheader Content-Type: application/fhir+xml", "", xml))
	for _, path := range []string{first, second} {
		_, got, _ := strings.Cut(gjson.Get(s.send(200, "servicerequest", path, "").Body, "@ugly").Raw, `},`)
		if _, want, _ := strings.Cut(whole, ","); got != want {
			t.Errorf("got  %s\nwant %s\n%s", got, want, xml)
		}
	}
	patched := s.send(200, "servicerequest.change", first, `{"resourceType":"ServiceRequest","note":null,"occurrencePeriod":{"start":"2027"}}`)
	s.expect(patched, "[note,occurrenceDateTime,occurrencePeriod.start,quantityQuantity.value,meta.versionId]", `["2027",1.50,"2"]`)
}

func TestSearchesFilter(t *testing.T) {
	s := sender{T: t}
	s.send(200, "servicerequest.create", "", whole)
	s.send(201, "pointer.create", "", "")
	s.send(200, "template.create", "", "")
	s.send(200, "endpoint.create", "", "")
	endpoint := location(s.send(200, "endpoint.create", "", ""))
	service := location(s.send(200, "service.create\nreplace Endpoint/d4a60b72-c19e-4835-97fa-1e8b5c30d649 => "+endpoint, "", ""))
	const pointers = "DocumentReference?subject:identifier=https://fhir.nhs.uk/Id/nhs-number|9990548609"
	for _, target := range []string{
		"ServiceRequest?ServiceRequest.identifier=urn:s|1", "ServiceRequest?patient:name=sam%20testp", "ServiceRequest?patient:birthdate=eq20/01/1970", "ServiceRequest?patient:address-postalcode=zz99zz",
		pointers, pointers + "&type=http://snomed.info/sct|749001000000101", pointers + "&custodian:identifier=https://fhir.nhs.uk/Id/ods-organization-code|ZZ901",
		"HealthcareService?HealthcareService.providedBy=other,ZZ901", "HealthcareService?HealthcareService.identifier=2000055555",
		"Endpoint?_has:HealthcareService.Id=" + idIn(service), "Endpoint?_has:HealthcareService.Identifier=https://fhir.nhs.uk/Id/dos-service-id|2000055555",
		"Endpoint/$template?ConnectionType=hl7-fhir-rest", "Endpoint/$template?Endpoint.identifier=P.ZZZ-901",
	} {
		s.expect(s.send(200, "pointers\nedition 2026", target, ""), "total", "1")
		s.expect(s.send(200, "pointers\nedition 2026", target+"7", ""), "total", "0")
	}
	s.expect(s.send(200, "endpoints", "Endpoint", ""), "total", "2")
}

func TestMessagesAndRESTShareRecords(t *testing.T) {
	s := sender{T: t}
	booked := "Appointment/" + gjson.Get(s.send(200, "booking.new", "", "").Body, "entry.1.resource.id").Str
	s.expect(s.send(200, "appointment.change", booked, `{"resourceType":"Appointment","comment":"Late"}`), "[status,comment]", `["booked","Late"]`)
	s.send(200, "booking.cancel", "", "")
	s.expect(s.send(200, "appointment", booked, ""), "[status,comment,meta.versionId]", `["cancelled","Late","3"]`)
	s.send(404, "cc-get", booked, "")
	s.send(404, "appointment", location(s.send(201, "cc-book", "", "")), "")
}

func TestAWriteBehindATimeoutIsStored(t *testing.T) {
	s := sender{T: t}
	s.send(408, "appointment.create\nheader Barscheck-Delay: 4s", "", "")
	s.expect(s.send(200, "appointments", "", ""), "entry.0.resource.description", "Earache for two days")
}

func TestAWritePastALimitChangesNothing(t *testing.T) {
	s := sender{T: t}
	of := func(size int) string { return strings.Replace(whole, "é", strings.Repeat("x", size), 1) }
	var path string
	for range 6 {
		path = location(s.send(200, "servicerequest.create", "", of(250<<10)))
	}
	before, _ := s.Memory.MarshalJSON()
	s.send(413, "servicerequest.create", "", of(256<<10))
	s.send(413, "servicerequest.create", "", strings.Replace(whole, `"2026"`, strings.Repeat("[", 98)+strings.Repeat("]", 98), 1))
	s.expect(s.send(500, "servicerequest.create", "", of(250<<10)), "issue.0.code", "no-store")
	if after, _ := s.Memory.MarshalJSON(); string(after) != string(before) {
		t.Error("the memory changed")
	}
	s.send(200, "servicerequest.delete", path, "")
	s.send(200, "servicerequest.create", "", of(250<<10))
}

// The file is what release 0.1.0 stored after the samples booking.new and referral.new.
func TestReleasedStateOpens(t *testing.T) {
	s := sender{T: t}
	stored, _ := os.ReadFile("testdata/version1.state")
	if err := s.Memory.UnmarshalJSON(stored); err != nil || gjson.GetBytes(stored, "version").Int() >= state.Version {
		t.Fatal(err)
	}
	s.expect(ask(t, &s.Receiver, "from booking.new"), "issue.0.code", "duplicate")
	s.expect(s.send(200, "servicerequests", "", ""), "total", "1")
	s.send(404, "appointment\nreplace /b39 => /000", "", "")
	s.expect(s.send(200, "appointment.change", "", ""), "[status,description]", `["booked","Earache for three days"]`)
}

func TestTheProxyAnswersForItself(t *testing.T) {
	s := sender{T: t}
	s.expect(s.send(200, "metadata\nvia apigee", "_ping", ""), "releaseId", "barscheck")
	s.expect(s.send(200, "metadata\nvia apigee", "", ""), `rest.0.resource.#(type=="Appointment").interaction.#`, "6")
	a := s.send(200, "metadata\nvia apigee\nrequest OPTIONS /Slot\nheader Origin: https://sender.example\nheader Access-Control-Request-Method: GET", "", "")
	if a.Body != "" || !strings.Contains(a.Head(), "Allow-Origin: https://sender.example") {
		t.Error(a.Response)
	}
}
