package careconnect

import (
	"cmp"
	"strconv"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
	"barscheck/validator/state"
)

func recordKey(id string) string { return "Appointment/" + state.UUID(id) }

// versionOf reads an ETag or a versionId. It is 0 for none, and below 0 for one that is not a number.
func versionOf(tag string) int {
	tag = strings.Trim(strings.TrimPrefix(strings.TrimSpace(tag), "W/"), `"`)
	if tag == "" || paste.IsPlaceholder(tag) {
		return 0
	}
	if n, err := strconv.ParseInt(tag, 10, 32); err == nil && n > 0 {
		return int(n)
	}
	return -state.Fingerprint("version", tag)
}

// patientOf is a fingerprint of who an Appointment is for, the same in JSON and XML. It is 0 when it does not say.
func patientOf(appointment *fhir.Node) int {
	var details strings.Builder
	add := func(n *fhir.Node, paths string) {
		for path := range strings.FieldsSeq(paths) {
			for value := range n.All(path) {
				details.WriteString(path + "=" + value.Text() + "\n")
			}
		}
	}
	for resource := range appointment.All("contained") {
		if resource.Type() == "Patient" {
			add(resource, "identifier.value name.family name.given gender birthDate address.line address.city address.postalCode telecom.value")
		}
	}
	if details.Len() == 0 {
		for identifier := range appointment.All("participant.actor.identifier") {
			if identifier.Child("system").Text() == fhir.NHSNumberSystem {
				add(identifier, "value")
			}
		}
	}
	if details.Len() == 0 {
		return 0
	}
	return state.Fingerprint("patient", details.String())
}

// Learn notes what a provider's successful response says of a booking: the id and the version that it issued, and
// a fingerprint of the patient. The verdict is that of the request.
func Learn(memory *state.Memory, request *paste.Message, verdict *rule.Verdict, response *paste.Message) {
	q, refusal := read(request, nil, memory)
	if refusal != nil || !isBooking(q) && !isGet(q) && !isCancel(q) {
		return
	}
	booking, _ := fhir.Parse(response.Body.Value)
	if booking.Type() != "Appointment" {
		booking = nil
	}
	location, version, _ := strings.Cut(rule.HeaderValue(response, "Location"), "/_history/")
	located, isBookings := matchPath(strings.TrimRight(location, "/"), get.pattern)
	if !isBookings {
		located = ""
	}
	id := cmp.Or(q.id, located, booking.Child("id").Text())
	if id == "" {
		return
	}
	key := recordKey(id)
	record, _ := memory.Records.Get(key)
	if isBooking(q) && verdict.Receipt != nil {
		// Until now the booking had an id that barscheck made up.
		record, _ = memory.Records.Get(verdict.Receipt.Record)
		memory.Forget(verdict.Receipt.Record)
		record.Thread = ""
	}
	record.Version = cmp.Or(versionOf(rule.HeaderValue(response, "ETag")), versionOf(booking.Get("meta.versionId").Text()), versionOf(version))
	record.Patient = cmp.Or(patientOf(booking), record.Patient)
	memory.Book(key, record, record.Status == "booked")
}
