package bars

import (
	"slices"
	"strings"
	"time"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/internal/success"
	"barscheck/validator/rule"
)

var successSearchChecks = []successCheck{
	{Rule: rule.Rule{
		ID: "success-searchset", Title: "The Bundle is not a searchset of what was searched for", Source: sourceREST,
		Explanation: "A search gives a Bundle of type searchset. Its matches are of the type in the path, and anything else in it has the search mode include.",
	}, Find: shared(success.FindNotSearchset)},
	{Rule: rule.Rule{
		ID: "success-total", Title: "Bundle.total disagrees with the entries", Source: "FHIR R4, Bundle",
		Explanation: "total counts the matches on every page, and a sender may stop reading at a 0. A higher total passes, since NHS England's example counts included resources too.",
	}, Find: shared(success.FindWrongTotal)},
	{Rule: rule.Rule{
		ID: "success-match", Title: "A record does not match the search", Source: sourceOpenAPI,
		Explanation: "Every match must fit every parameter. A sender takes the first endpoint or pointer that it is given, so a wrong one sends it to the wrong service.",
	}, Find: findUnmatched},
}

// tokenParams gives the Identifiers or Codings at which each parameter of a search looks.
var tokenParams = []struct{ resourceType, name, path string }{
	{"ServiceRequest", "ServiceRequest.identifier", "identifier"},
	{"DocumentReference", "custodian:identifier", "custodian.identifier"},
	{"DocumentReference", "type", "type.coding"},
	{"HealthcareService", "HealthcareService.identifier", "identifier"},
	{"HealthcareService", "HealthcareService.providedBy", "providedBy.identifier"},
	{"Endpoint", "Endpoint.identifier", "identifier"},
	{"Endpoint", "ConnectionType", "connectionType"},
	{"Endpoint", "PayloadType", "payloadType.coding"},
}

// findUnmatched compares values and not systems, which NHS England's examples spell in several ways.
func findUnmatched(a *answered, r *rule.Report) {
	for _, p := range tokenParams {
		if p.resourceType != a.Lists {
			continue
		}
		for _, tokens := range a.Values(p.name) {
			isAsked := func(n *fhir.Node) bool {
				return slices.ContainsFunc(strings.Split(tokens, ","), func(token string) bool { return success.ValueOf(strings.TrimSpace(token)) == n.Text() })
			}
			for _, record := range a.Matches() {
				shown := slices.AppendSeq(slices.Collect(record.All(p.path+".value")), record.All(p.path+".code"))
				if shown != nil && !slices.ContainsFunc(shown, isAsked) {
					r.Fault(a.Body.At(shown[0], shown[0].Label()+" "+success.Is(shown[0])+", but the search has "+p.name+"="+phrase.Quote(tokens)+"."))
				}
			}
		}
	}
}

var successSlotChecks = []successCheck{
	{Rule: rule.Rule{
		ID: "success-slot-match", Title: "A Slot is not one that was searched for", Source: sourceOpenAPI,
		Explanation: "Each Slot has a status that was asked for, starts inside the time range, and belongs to the service. A sender offers the patient whatever it is given.",
	}, Applies: when(success.HasRequest), Find: func(a *answered, r *rule.Report) {
		first, last := a.request.slotWindow()
		a.FindUnwantedSlots(r, first, last, ServiceParams...)
	}},
	{Rule: rule.Rule{
		ID: "success-slot-times", Title: "A Slot ends before it starts", Source: "FHIR R4, Appointment",
		Explanation: "A booking takes its times from the Slot, and an Appointment cannot end before it starts.",
	}, Find: shared(success.FindBackwardSlots)},
	{Rule: rule.Rule{
		ID: "success-slot-include", Title: "A Schedule, or something that it refers to, is not included", Source: sourceOpenAPI,
		Explanation: "BaRS has no way to read a Schedule or a Practitioner, so a sender has only what the search includes. Without the request, barscheck expects the includes that every search must ask for.",
	}, Find: func(a *answered, r *rule.Report) {
		includes := []string{"Slot:schedule", "Schedule:actor:HealthcareService"}
		if a.Asked == nil && r.Settings.Edition == rule.Edition2023 {
			includes = append(includes, "Schedule:actor:Practitioner")
		}
		a.FindNotIncluded(r, append(includes, a.Values("_include")...))
	}},
	{Rule: rule.Rule{
		ID: "success-slot-total", Title: "The result of a slot search has no total", Severity: rule.Warning, Source: sourceTKW,
		Explanation: "FHIR makes Bundle.total optional. The tool with which NHS England assures a receiver reads it to learn whether any slot was found.",
	}, Find: func(a *answered, r *rule.Report) {
		if a.Root.Child("total") == nil {
			r.Fault(a.Body.At(a.Root, "The Bundle has no total. "+sourceTKW+", wants one."))
		}
	}},
}

// slotWindow gives the first and last times at which a Slot may start. An end that cannot be read is zero.
func (q *request) slotWindow() (first, last time.Time) {
	for _, b := range boundsOf(q.query) {
		at, precision := fhir.ParseTime(b.instant)
		if precision != fhir.Instant {
			continue
		}
		switch b.Value[:2] {
		case "ge":
			first = at
		case "gt":
			first = at.Add(time.Nanosecond)
		case "le":
			last = at
		case "lt":
			last = at.Add(-time.Nanosecond)
		}
	}
	return first, last
}
