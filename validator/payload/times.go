package payload

import (
	"barscheck/validator/fhir"
	"barscheck/validator/rule"
)

var endsFirst = rule.Rule{
	ID: "payload-times", Title: "An Appointment or a Slot ends before it starts",
	Explanation: "FHIR R4 forbids this for a period, but has no such rule for these two. No diary can hold it.",
	Source:      "FHIR R4, Appointment and Slot", Severity: rule.Warning, Strict: true, Ours: true,
}

func (m *message) checkTimes() {
	for _, resource := range m.Resources {
		if resource.Type() != "Appointment" && resource.Type() != "Slot" {
			continue
		}
		start, _ := fhir.ParseTime(resource.Child("start").Text())
		if end, precision := fhir.ParseTime(resource.Child("end").Text()); precision == fhir.Instant && end.Before(start) {
			m.out.Add(&endsFirst, m.body.At(resource.Child("end"), resource.Type()+".end is earlier than its start."))
		}
	}
}
