package sandbox_test

import (
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/rule"
	"barscheck/validator/sandbox"
)

func ask(t *testing.T, receiver *sandbox.Receiver, recipe string) (answer sandbox.Answer) {
	t.Helper()
	for _, request := range sandbox.Requests(t, recipe) {
		answer = receiver.Answer(request)
	}
	return answer
}

func TestEveryBodyIsValidFHIRInBothFormats(t *testing.T) {
	for _, format := range []fhir.Format{fhir.JSON, fhir.XML} {
		var receiver sandbox.Receiver
		for _, c := range [][2]string{
			{"metadata", "CapabilityStatement"}, {"definitions", "Bundle"}, {"slot", "Bundle"},
			{"appointment", "Appointment"}, {"appointments", "Bundle"}, {"booking.new", "Bundle"}, {"referral.new\nheader X-Request-Id: 7d1f0c52-3b8e-4a61-9f27-5c0e8a4b0002", "Bundle"},
			{"appointment", "Appointment"}, {"appointments", "Bundle"}, {"servicerequest", "ServiceRequest"}, {"servicerequests", "Bundle"},
			{"metadata\nrequest GET /Organization", "OperationOutcome"},
			{"pointer", "DocumentReference"}, {"service", "HealthcareService"}, {"endpoint", "Endpoint"}, {"pointers", "Bundle"},
			{"pointer.replace", "OperationOutcome"}, {"pointers", "Bundle"}, {"template.create", "Endpoint"}, {"templates", "Bundle"},
			{"service.create", "HealthcareService"}, {"services", "Bundle"}, {"pointer.delete", "OperationOutcome"},
		} {
			answer := ask(t, &receiver, "from "+c[0]+"\nheader Accept: "+format.MediaType()+";version=1.1.0")
			root, err := fhir.Parse(answer.Body)
			if answer.Status != 200 || err != nil || root.Type() != c[1] || fhir.Sniff(answer.Body) != format || !strings.HasPrefix(answer.Headers[0][1], format.MediaType()) {
				t.Fatalf("%s: %v\n%s", c[0], err, answer.Response)
			}
			var findings rule.Findings
			if r4.Check(root, rule.Body{}, format, &findings); findings.Errors > 0 {
				t.Errorf("%s as %s: %s", c[0], format, findings.FirstError().Message)
			}
		}
	}
}

func TestASlotThatIsFoundCanBeBookedReadAndFreed(t *testing.T) {
	var receiver sandbox.Receiver
	get := func(recipe, path string) string { return gjson.Get(ask(t, &receiver, recipe).Body, path).String() }
	const firstID, busy = "entry.0.resource.id", "from slot\nreplace status=free => status=busy"
	slot := get("from slot", firstID)
	if total := get("from slot", "total"); total != "17" || get("from slot\nreplace =ge => =gt\nreplace =le => =lt", "total") != "15" {
		t.Errorf("09:00 to 17:00 has %s slots", total)
	}
	booked := get("from booking.new\nset Slot.id \""+slot+`"`, "entry.1.resource.id")
	read := "from appointment\nrequest GET /Appointment/" + booked
	if get(busy, firstID) != slot || get("from slot", firstID) == slot || get(read, "status") != "booked" || get("from appointments", firstID) != booked {
		t.Error("the booking cannot be seen")
	}
	if get("from appointments\nreplace 9990548609 => 9990548617", "total") != "0" {
		t.Error("another patient's search finds the booking")
	}
	if status := ask(t, &receiver, "from appointment\nreplace /b39 => /000").Status; status != 404 {
		t.Errorf("an unknown id gets %d", status)
	}
	ask(t, &receiver, "from booking.cancel\nheader X-Request-Id: 7d1f0c52-3b8e-4a61-9f27-5c0e8a4b0002\nremove Appointment.slot")
	if get(busy, "total") != "0" || get(read, "status") != "cancelled" {
		t.Error("the cancellation cannot be seen")
	}
}

func TestAnUnusableOptionIsNotAnOperationOutcome(t *testing.T) {
	for header, cause := range map[string]string{"Given: slot-bussy": "Did you mean", "Delay: 2h": "at most a minute", "Colour: red": "not an option"} {
		answer := ask(t, new(sandbox.Receiver), "from slot\nheader Barscheck-"+header)
		if answer.Status != 400 || !strings.HasPrefix(answer.Body, "barscheck: header") || !strings.Contains(answer.Body, cause) {
			t.Errorf("%s: %s", header, answer.Response)
		}
	}
}

func TestAPlaceholderOnTheWireIsNotValid(t *testing.T) {
	for _, recipe := range []string{"from slot\nheader X-Request-Id: {{$guid}}", "from appointment\nrequest GET /Appointment/{{id}}", "from definitions\nreplace 2000055555 => {{id}}"} {
		if answer := ask(t, new(sandbox.Receiver), recipe); answer.Status != 400 {
			t.Errorf("%q gets %d", recipe, answer.Status)
		}
	}
}
