package bars

import (
	"barscheck/validator/fhir"
	"barscheck/validator/internal/success"
	"barscheck/validator/rule"
)

var successRecordChecks = []successCheck{
	{Rule: rule.Rule{
		ID: "success-id", Title: "The record is not the one in the request's path", Source: sourceREST,
		Explanation: "A read or a change gives back the record that it names. With any other, a sender may show or overwrite the wrong one.",
	}, Find: shared(success.FindOtherID)},
	{Rule: rule.Rule{
		ID: "success-location", Title: "The response does not say where the new record is", Source: sourceREST,
		Explanation: "A sender needs the new record's id to read or change it. A 201 gives it in Location. After a 200 it may be there or in the body, and the two must agree.",
	}, Applies: func(a *answered) bool {
		return a.Asked != nil && !a.HeadersUnknown && !isMessageRequest(a) && (a.Asked.Method == "POST" || a.Triple.Status == 201)
	}, Find: findUnlocated},
	{Rule: rule.Rule{
		ID: "success-status", Title: "The Appointment does not have the status that was asked for", Source: "BaRS Core, Appointment pattern",
		Explanation: "A success says that the booking has been made, or cancelled. A receiver that cannot do so must refuse the request.",
	}, Find: shared(success.FindOtherStatus)},
	{Rule: rule.Rule{
		ID: "success-patient", Title: "A record belongs to another patient", Source: sourceOpenAPI,
		Explanation: "A search by patient gives only that patient's records, and a write gives back the patient who was sent. Anything else discloses someone's data. A record that shows no identifier in the same system cannot be checked.",
	}, Applies: when(success.HasRequest), Find: func(a *answered, r *rule.Report) {
		sentIn := fhir.NewBundle(nil)
		if c := a.request.content; c != nil && c.bundle != nil {
			sentIn = c.bundle
		}
		a.FindOtherPatient(r, sentIn, append([]string{subjectParam}, PatientParams...)...)
	}},
}

func findUnlocated(a *answered, r *rule.Report) {
	switch h := a.Header("Location"); {
	case h != nil:
		success.FindOtherLocation(a.Answer, r)
	case a.Triple.Status == 201:
		// The sender of a PUT chose the id, and so knows it.
		r.Fault(success.Warning(rule.Absent(a.Message, "Location", "There is no Location. A 201 must give the new record's URL in it."), a.Asked.Method == "PUT"))
	case !a.BodyUnknown && a.Record.Child("id").Text() == "":
		r.Fault(rule.Absent(a.Message, "Location", "The response gives the new record's id neither in Location nor in its body, so a sender cannot read or change it."))
	}
}
