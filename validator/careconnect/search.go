package careconnect

import (
	"slices"
	"strings"
	"time"
	"unicode"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// ServiceParam names the service in a slot search.
const ServiceParam = "schedule.actor:healthcareservice"

const noSlotsID = "cc-no-slots"

var searchChecks = []check{
	{Rule: rule.Rule{
		ID: "cc-search-value", Title: "A search parameter is malformed", Answer: answer(400, "value"), Source: sourceProvider, Counterpart: "slot-start-value",
		Explanation: "start is a date, or a time with its offset, after a prefix such as ge or le. status is a list of slot statuses.",
	}, Applies: isSearch, Find: findMalformedSearch},
	{Rule: rule.Rule{
		ID: "cc-search-past", Title: "The whole search window is in the past", Answer: answer(400, "value"), Source: sourceProvider,
		Explanation: "No slot in it could be booked. To check a request from a log, set the clock to when it was sent.",
	}, Applies: isSearch, Find: func(q *request, r *rule.Report) {
		for _, p := range q.Query() {
			if _, until, ok := bounds(p); ok && !until.IsZero() && !until.After(q.Now) {
				r.Fault(rule.AtParam(q.Message, p, "start", "The window ends at "+fhir.FormatTime(until.Round(time.Second))+". The clock says "+fhir.FormatTime(q.Now.Truncate(time.Second))+"."))
			}
		}
	}},
	{Rule: rule.Rule{
		ID: "cc-search-service", Title: "The search names no service", Severity: rule.Warning, Ours: true, Source: sourceProvider,
		Also:        []rule.Alternative{{Triple: answer(400, "invalid"), When: "The provider insists on a service id."}},
		Explanation: "The specification lets a consumer leave out any parameter. But a provider may run several services, so the slots may not be those of the one that the patient needs.",
	}, Applies: isSearch, Find: func(q *request, r *rule.Report) {
		if !slices.ContainsFunc(q.Query(), isService) {
			r.Fault(rule.Absent(q.Message, ServiceParam, ServiceParam+" is missing. It should hold the service's id from the Directory of Services."))
		}
	}},
	{Rule: rule.Rule{
		ID: "cc-search-parameter", Title: "A search parameter is misspelt or unknown", Severity: rule.Warning, Ours: true, Source: "FHIR STU3, RESTful API",
		Explanation: "A provider ignores a parameter that it does not know. The search succeeds, but finds slots that were not asked for.",
	}, Applies: isSearch, Find: findUnknownParameters},
	{Rule: rule.Rule{
		ID: "cc-service-unknown", Title: "The provider has no schedule for that service id", Given: "not-found",
		Answer: answer(404, "not-found"), Source: sourceProvider, Counterpart: "slot-service-unknown",
		Explanation: "The id came from the Directory of Services, so the directory and the provider disagree. Tell the service's DoS lead.",
	}, Applies: isSearch},
	{Rule: rule.Rule{
		ID: noSlotsID, Title: "No slot is open to this consumer", Given: "no-slots", Severity: rule.Info, Source: sourceProvider,
		Explanation: "This is a 200, with an informational OperationOutcome that says why. Record the reason: a provider may be keeping its slots from this organisation.",
	}, Applies: isSearch},
}

// bounds gives the times that a start parameter allows, from the first up to but not including the second.
// Either is zero when that end is open. A date stands for the whole of its day.
func bounds(p paste.Param) (from, until time.Time, ok bool) {
	prefix, value := "eq", p.Value
	if value != "" && !fhir.IsDigits(value[:1]) {
		prefix, value = value[:min(2, len(value))], value[min(2, len(value)):]
	}
	start, precision := fhir.ParseTime(value)
	end := [...]time.Time{fhir.Year: start.AddDate(1, 0, 0), fhir.Month: start.AddDate(0, 1, 0), fhir.Day: start.AddDate(0, 0, 1), fhir.Instant: start.Add(time.Nanosecond)}[precision]
	switch prefix {
	case "eq":
		from, until = start, end
	case "ge":
		from = start
	case "gt", "sa":
		from = end
	case "le":
		until = end
	case "lt", "eb":
		until = start
	case "ne", "ap":
	default:
		return from, until, false
	}
	return from, until, p.Name == "start" && precision != fhir.Invalid
}

// window is the range that all the start parameters allow.
func window(query []paste.Param) (from, until time.Time) {
	for _, p := range query {
		if lower, upper, ok := bounds(p); ok {
			if lower.After(from) {
				from = lower
			}
			if !upper.IsZero() && (until.IsZero() || upper.Before(until)) {
				until = upper
			}
		}
	}
	return from, until
}

// SlotRange gives the first and last times at which a found slot can start. An open search covers a day.
func SlotRange(query []paste.Param, now time.Time) (from, to time.Time) {
	from, until := window(query)
	if from.Before(now) {
		from = now
	}
	if until.IsZero() {
		until = from.AddDate(0, 0, 1)
	}
	return from, until.Add(-time.Nanosecond)
}

// isService also takes "service", which is the parameter's name in the specification's table.
func isService(p paste.Param) bool {
	return strings.EqualFold(p.Name, ServiceParam) || p.Name == "service"
}

var searchParameters = []string{ServiceParam, "service", "status", "start", "_format", "_include", "_include:iterate", "_include:recurse", "_revinclude"}

func findUnknownParameters(q *request, r *rule.Report) {
	for _, p := range q.Query() {
		if isService(p) || slices.Contains(searchParameters, p.Name) || paste.IsPlaceholder(p.Name) || r.Full() {
			continue
		}
		// FHIR's own parameters, such as _count, start with an underscore.
		if meant := phrase.Nearest(p.Name, searchParameters); meant != "" || !strings.HasPrefix(p.Name, "_") {
			r.Fault(rule.AtParam(q.Message, p, "query", "The parameter "+phrase.Quote(p.Name)+" is not one of a slot search's, so a provider may ignore it."+phrase.Suggestion(meant)))
		}
	}
}

func isSlotStatus(status string) bool {
	return slices.Contains([]string{"free", "busy", "busy-unavailable", "busy-tentative", "entered-in-error"}, status)
}

func findMalformedSearch(q *request, r *rule.Report) {
	query := q.Query()
	for _, p := range query {
		var name, needs string
		switch _, _, isTime := bounds(p); {
		case p.Placeholder:
		case p.Name == "start" && !isTime:
			name, needs = "start", "a prefix and a date or a time, such as ge2026-03-03T09:00:00Z"
		case p.Name == "status" && slices.ContainsFunc(strings.Split(p.Value, ","), func(s string) bool { return !isSlotStatus(s) }):
			name, needs = "status", "a list of slot statuses, such as free"
		case isService(p) && (p.Value == "" || strings.ContainsFunc(p.Value, unicode.IsSpace)):
			name, needs = ServiceParam, "a service id"
		}
		if name != "" {
			r.Fault(rule.AtParam(q.Message, p, name, name+" is "+phrase.Quote(p.Value)+". It must be "+needs+".").WithDiagnostics(name + " must be " + needs + "."))
		}
	}
	if from, until := window(query); !until.IsZero() && !until.After(from) {
		const backwards = "The search window ends before it starts."
		r.Fault(rule.Absent(q.Message, "start", backwards).WithDiagnostics(backwards))
	}
}
