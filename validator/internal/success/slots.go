package success

import (
	"slices"
	"strings"
	"time"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

// ServiceSystem is that of a Directory of Services id.
const ServiceSystem = "https://fhir.nhs.uk/Id/dos-service-id"

// IsSlotSearch reports whether the body is the Bundle that a search for slots gives.
func IsSlotSearch(a *Answer) bool { return IsSearch(a) && a.Lists == "Slot" }

// FindUnwantedSlots reports each Slot with a status, a start or a service that the search did not ask for.
// The window has both its ends, and one that is zero is open.
func (a *Answer) FindUnwantedSlots(r *rule.Report, first, last time.Time, serviceParams ...string) {
	statuses := strings.Split(strings.Join(a.Values("status"), ","), ",")
	for _, slot := range a.Matches() {
		if status := slot.Child("status"); statuses[0] != "" && status != nil && !slices.Contains(statuses, status.Text()) {
			// FHIR has three more kinds of busy, for which a search has no word.
			isBusy := strings.HasPrefix(status.Text(), "busy-") && slices.Contains(statuses, "busy")
			r.Fault(Warning(a.Body.At(status, "Slot.status "+Is(status)+", but the search is for "+phrase.Quote(strings.Join(statuses, ","))+"."), isBusy))
		}
		n := slot.Child("start")
		switch start, precision := fhir.ParseTime(n.Text()); {
		case precision != fhir.Instant:
		case start.Before(first):
			r.Fault(a.Body.At(n, "Slot.start "+Is(n)+", which is before the time range that was searched."))
		case !last.IsZero() && start.After(last):
			r.Fault(a.Body.At(n, "Slot.start "+Is(n)+", which is after the time range that was searched."))
		}
	}
	if asked := a.Values(serviceParams...); asked != nil {
		for _, schedule := range a.Bundle.OfType("Schedule") {
			if other := a.otherService(schedule, asked); other != nil {
				r.Fault(a.Body.At(other, "A Schedule belongs to the service "+phrase.Quote(other.Text())+", but the search is for "+phrase.Quote(ValueOf(asked[0]))+"."))
			}
		}
	}
}

// otherService finds a Schedule's Directory of Services id, unless one of its services is known by an id that was asked for.
func (a *Answer) otherService(schedule *fhir.Node, asked []string) (other *fhir.Node) {
	isAsked := func(id string) bool {
		return slices.ContainsFunc(asked, func(token string) bool { return ValueOf(token) == id })
	}
	for actor := range schedule.All("actor") {
		service := a.resolve(actor)
		if service.Type() != "HealthcareService" {
			continue
		}
		for value := range service.All("identifier.value") {
			if isAsked(value.Text()) || isAsked(fhir.ResourceID(service)) {
				return nil
			}
			if strings.EqualFold(value.Parent.Child("system").Text(), ServiceSystem) {
				other = value
			}
		}
	}
	return other
}

// FindBackwardSlots reports a Slot that ends before it starts.
func FindBackwardSlots(a *Answer, r *rule.Report) {
	for _, slot := range a.Matches() {
		start, from := fhir.ParseTime(slot.Child("start").Text())
		if end, to := fhir.ParseTime(slot.Child("end").Text()); from == fhir.Instant && to == fhir.Instant && end.Before(start) {
			r.Fault(a.Body.At(slot.Child("end"), "Slot.end "+Is(slot.Child("end"))+", which is before Slot.start."))
		}
	}
}

// typeNamed is the type in a reference such as Practitioner/1. It is empty for a urn.
func typeNamed(reference *fhir.Node) string {
	url, _, _ := strings.Cut(reference.Child("reference").Text(), "/_history/")
	if slash := strings.LastIndexByte(url, '/'); slash > 0 {
		return fhir.Tail(url[:slash])
	}
	return ""
}

// resolve also matches an absolute reference by its type and id, as a sender's library would.
func (a *Answer) resolve(reference *fhir.Node) *fhir.Node {
	if found := a.Bundle.Resolve(reference); found != nil || typeNamed(reference) == "" {
		return found
	}
	if a.byID == nil {
		a.byID = map[string]*fhir.Node{}
		for _, resource := range a.Bundle.Resources {
			a.byID[resource.Type()+"/"+fhir.ResourceID(resource)] = resource
		}
	}
	return a.byID[typeNamed(reference)+"/"+fhir.Tail(reference.Child("reference").Text())]
}

// FindNotIncluded reports a Schedule, or an actor of one, that was asked for and is not in the Bundle.
func (a *Answer) FindNotIncluded(r *rule.Report, includes []string) {
	told := map[string]bool{}
	report := func(reference *fhir.Node, what string, isUnsure bool) {
		if url := reference.Child("reference"); url != nil && !told[url.Text()] && a.resolve(reference) == nil {
			told[url.Text()] = true
			r.Fault(Warning(a.Body.At(url, reference.Label()+" refers to "+phrase.Quote(url.Text())+", but the Bundle does not include that "+what+"."), isUnsure))
		}
	}
	asks := func(actor string) bool { return slices.Contains(includes, "Schedule:actor:"+actor) }
	for _, slot := range a.Matches() {
		if slices.Contains(includes, "Slot:schedule") {
			report(slot.Child("schedule"), "Schedule", false)
		}
	}
	for _, schedule := range a.Bundle.OfType("Schedule") {
		actors := slices.Collect(schedule.All("actor"))
		hasService := slices.ContainsFunc(actors, func(actor *fhir.Node) bool { return a.resolve(actor).Type() == "HealthcareService" })
		for _, actor := range actors {
			if name := typeNamed(actor); asks(name) {
				report(actor, name, false)
			} else if name == "" && asks("HealthcareService") {
				// A urn does not say its type, so it may be one that was not asked for.
				report(actor, "resource", hasService && !asks("Practitioner"))
			}
		}
	}
}
