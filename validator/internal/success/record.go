package success

import (
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// FindOtherID reports a record that is not the one in the request's path.
func FindOtherID(a *Answer, r *rule.Report) {
	if id := a.Record.Child("id"); a.Record != nil && a.ID != "" && !IsSame(id.Text(), a.ID) {
		r.Fault(a.Body.At(a.Record.Nearest("id"), a.Record.Type()+".id "+Is(id)+", but the request is for "+phrase.Quote(a.ID)+"."))
	}
}

// IsSame compares two ids. The case of a UUID does not matter.
func IsSame(id, other string) bool {
	return id == other || fhir.IsUUID(id) && strings.EqualFold(id, other)
}

// Located reads the id in Location. The header is nil when there is none, and the id empty when it names no such resource.
func (a *Answer) Located() (h *paste.Header, id string) {
	if h = a.Header("Location"); h == nil {
		return nil, ""
	}
	path, _, _ := strings.Cut("/"+h.Value, "?")
	if at := strings.LastIndex(path, "/"+a.Resource+"/"); at >= 0 {
		id, _, _ = strings.Cut(path[at+len(a.Resource)+2:], "/")
	}
	return h, id
}

// FindOtherLocation reports a Location that does not lead to the record.
func FindOtherLocation(a *Answer, r *rule.Report) {
	h, id := a.Located()
	switch own := a.Record.Child("id").Text(); {
	case h == nil || h.Placeholder:
	case id == "":
		r.Fault(rule.AtHeader(h, "Location", "Location is "+phrase.Quote(h.Value)+". It must have "+a.Resource+"/ and the record's id."))
	case own != "" && !IsSame(id, own):
		r.Fault(rule.AtHeader(h, "Location", "Location has the id "+phrase.Quote(id)+", but "+a.Resource+".id is "+phrase.Quote(own)+"."))
	}
}

// FindOtherStatus reports an Appointment that was sent as booked and has not come back so, or the reverse.
func FindOtherStatus(a *Answer, r *rule.Report) {
	sent, status := a.Sent.Child("status").Text(), a.Record.Child("status")
	isEnded := func(status string) bool { return status == "cancelled" || status == "entered-in-error" }
	if a.Record.Type() == "Appointment" && (sent == "booked" && status.Text() != sent || isEnded(sent) && !isEnded(status.Text())) {
		r.Fault(a.Body.At(a.Record.Nearest("status"), "Appointment.status "+Is(status)+`. The request was accepted, so it must be "`+sent+`".`))
	}
}

// PatientIdentifiers lists the identifiers of the patient that a record is about: those in its reference, and those of a
// Patient that is contained or in the bundle.
func PatientIdentifiers(record *fhir.Node, b *fhir.Bundle) (identifiers []*fhir.Node) {
	for _, path := range []string{"subject", "participant.actor"} {
		for reference := range record.All(path) {
			if target := b.Resolve(reference); target == nil || target.Type() == "Patient" {
				for _, holder := range []*fhir.Node{reference, target} {
					for identifier := range holder.All("identifier") {
						identifiers = append(identifiers, identifier)
					}
				}
			}
		}
	}
	return identifiers
}

// otherPatient finds the value by which a record names another patient in a system. A record that names none has none.
func (a *Answer) otherPatient(record *fhir.Node, system string, isWanted func(value string) bool) (other *fhir.Node) {
	for _, identifier := range PatientIdentifiers(record, a.Bundle) {
		if value := identifier.Child("value"); value != nil && strings.EqualFold(identifier.Child("system").Text(), system) {
			if isWanted(strings.ReplaceAll(value.Text(), " ", "")) {
				return nil
			}
			other = value
		}
	}
	return other
}

// FindOtherPatient reports a record of anyone but the patient whom the request wrote about, or searched for by a parameter.
func (a *Answer) FindOtherPatient(r *rule.Report, sentIn *fhir.Bundle, params ...string) {
	for _, identifier := range PatientIdentifiers(a.Sent, sentIn) {
		number := identifier.Child("value").Text()
		if identifier.Child("system").Text() == fhir.NHSNumberSystem && fhir.IsDigits(number) {
			if other := a.otherPatient(a.Record, fhir.NHSNumberSystem, func(value string) bool { return value == number }); other != nil {
				r.Fault(a.Body.At(other, "The "+a.Record.Type()+" is for another patient than the one in the request."))
			}
			break
		}
	}
	for _, tokens := range a.Values(params...) {
		system, _, _ := strings.Cut(tokens, "|")
		isWanted := func(value string) bool { return strings.Contains(tokens+",", "|"+value+",") }
		for _, record := range a.Matches() {
			if other := a.otherPatient(record, system, isWanted); other != nil {
				r.Fault(a.Body.At(other, record.Entry()+" is for another patient than the one searched for."))
			}
		}
	}
}
