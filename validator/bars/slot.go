package bars

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// DefaultSlotSearchDays is the widest search that a receiver allows unless it says otherwise.
const DefaultSlotSearchDays = 31

// ServiceParams are the OpenAPI description's spelling of the service parameter, and the failure page's.
var ServiceParams = []string{"Schedule.actor:HealthcareService", "Schedule:actor:HealthcareService"}

var slotChecks = []check{
	{Rule: rule.Rule{
		ID: "slot-path", Title: "The path is /Slots, not /Slot", Severity: rule.Warning, Source: sourceSlot,
		Explanation: "The failure page's heading says /Slots, but the resource and the OpenAPI description say /Slot. barscheck reads one as the other. A real server may not.",
		Also: []rule.Alternative{
			also(answer(501, "REC_NOT_IMPLEMENTED", "not-supported"), "The receiver takes /Slots for an unknown path."),
			also(answer(404, "PROXY_NOT_FOUND", "not-found"), "The API takes /Slots for an unknown path."),
		},
	}, Find: func(t *transaction, r *rule.Report) {
		if strings.HasSuffix(strings.TrimRight(t.Path(), "/"), slotsPath) {
			r.Fault(t.atLastSegment("The path is /Slots. The endpoint is /Slot.").With(t.renameLastSegment(SlotPath)))
		}
	}},
	{Rule: rule.Rule{
		ID: "slot-service-missing", Title: "The search names no service", Answer: badRequest("required"), Source: sourceSlot,
		Explanation: "Schedule.actor:HealthcareService says whose slots are wanted. It is usually the same id as in the target header.",
	}, Find: func(t *transaction, r *rule.Report) {
		t.findMissingParam(r, "It must give the service's id.", ServiceParams...)
	}},
	{Rule: rule.Rule{
		ID: "slot-service-value", Title: "The service is malformed", Answer: badRequest("value"), Source: sourceSlot,
		Also:        []rule.Alternative{also(badRequest("invariant"), "The receiver uses the other issue code in the table's row.")},
		Explanation: "A service is an id alone, or system|value with both sides filled. That an id alone must hold a digit is barscheck's ruling: it catches words such as undefined and null.",
	}, Find: func(t *transaction, r *rule.Report) { t.findMalformedService(r, ServiceParams...) }},
	{Rule: rule.Rule{
		ID: "slot-service-digits", Title: "The service is not all digits", Severity: rule.Warning, Source: sourceTKW,
		Explanation: "The standard allows other ids, and system|value. The tool with which NHS England assures a sender wants the digits of a Directory of Services id alone.",
	}, Find: findServiceNotDigits},
	{Rule: rule.Rule{
		ID: "slot-include", Title: "A required _include is missing", Answer: badRequest("required"), Source: sourceSlot,
		Explanation: "A booking is built from the slot's Schedule and HealthcareService, so the search must ask for both. The 2023 pages also require the Practitioner. Each has an _include of its own.",
	}, Find: findMissingInclude},
	{Rule: rule.Rule{
		ID: "slot-start-missing", Title: "The search lacks one end of its time range", Answer: badRequest("required"), Source: sourceSlot,
		Explanation: "start is given exactly twice: once with ge or gt, and once with le or lt.",
	}, Find: findOpenRange},
	{Rule: rule.Rule{
		ID: "slot-start-value", Title: "The time range is not two instants in UTC, in order", Answer: badRequest("value"), Source: sourceSlot,
		Explanation: "Each end is a real date and time, to the second, that ends in Z or +00:00. British Summer Time has to be converted, although NHS England's test tool, TKW, sends it and expects a 200.",
	}, Find: findBadInstants},
	{Rule: rule.Rule{
		ID: "slot-start-plus", Title: "A plus in the time range is not escaped", Severity: rule.Warning, Ours: true, Source: sourceSlot,
		Also:        []rule.Alternative{also(badRequest("value"), "The receiver reads the plus as a space, as many servers do.")},
		Explanation: "In a query, many servers read + as a space, which spoils the offset. Write %2B, or end the time with Z.",
	}, Find: findUnescapedPlus},
	{Rule: rule.Rule{
		ID: "slot-status-missing", Title: "The search has no status", Answer: badRequest("required"), Source: sourceSlot,
		Explanation: "A sender that is looking for a slot to book asks for status=free.",
	}, Find: func(t *transaction, r *rule.Report) {
		t.findMissingParam(r, "It must be free, busy or free,busy.", "status")
	}},
	{Rule: rule.Rule{
		ID: "slot-status-value", Title: "The status is not free, busy or both", Answer: badRequest("value"), Source: sourceSlot,
		Explanation: "status is given once. To ask for both kinds of slot, separate them with a comma.",
	}, Find: findBadStatus},
	{Rule: rule.Rule{
		ID: "slot-role-denied", Title: "The sender's organisation, software or role may not see these slots", Given: "role-denied",
		Answer: answer(401, "REC_UNAUTHORIZED", "forbidden"), Source: sourceSlot,
		Explanation: "The sender may call the receiver, but not for this service, these includes or these times.",
	}},
	{Rule: rule.Rule{
		ID: "slot-service-unknown", Title: "The receiver has no such service", Given: "not-found",
		Answer: answer(404, "REC_NOT_FOUND", "not-found"), Source: sourceSlot,
		Explanation: "A known service with no slots is not an error: that is a 200 with an empty bundle.",
	}},
	{Rule: rule.Rule{
		ID: "slot-range-wide", Title: "The time range is wider than the receiver allows", Local: true,
		Answer: answer(422, "REC_UNPROCESSABLE_ENTITY", "too-costly"), Source: sourceSlot,
		Explanation: "Each receiver sets its own limit. The standard names none, so barscheck's ruling is 31 days unless a receiver file says otherwise.",
	}, Find: findWideRange},
}

func findServiceNotDigits(t *transaction, r *rule.Report) {
	for _, p := range t.params(ServiceParams...) {
		if p.Placeholder || !isServiceID(p.Value) || fhir.IsDigits(p.Value) {
			continue
		}
		f := rule.AtParam(t.Message, p, ServiceParams[0], "The service is "+phrase.Quote(p.Value)+". "+sourceTKW+", wants digits alone.")
		if id, is := strings.CutPrefix(p.Value, serviceSystem+"|"); is && fhir.IsDigits(id) {
			f.Fix = rule.NewFix("Change it to " + id)(t.Target.Edit(p.ValueStart, p.End, id)).SafeIf(true)
		}
		r.Fault(f)
	}
}

func findMissingInclude(t *transaction, r *rule.Report) {
	required := []string{"Slot:schedule", "Schedule:actor:HealthcareService", "Schedule:actor:Practitioner"}
	if t.Edition == rule.Edition2026 {
		required = required[:2]
	}
	includes := t.params("_include")
	for _, include := range required {
		if slices.ContainsFunc(includes, func(p paste.Param) bool { return p.Value == include || p.Placeholder }) {
			continue
		}
		f := rule.Absent(t.Message, "_include", "The search lacks _include="+include+".").With(rule.AddParam(t.Message, "_include="+include).SafeIf(true))
		for _, p := range includes {
			if phrase.Nearest(p.Value, []string{include}) != "" {
				f = rule.AtParam(t.Message, p, "_include", f.Message+" "+phrase.Quote(p.Value)+" is not the same.")
				f.Fix = rule.NewFix("Change it to " + include)(t.Target.Edit(p.ValueStart, p.End, include)).SafeIf(true)
				break
			}
		}
		r.Fault(f.WithDiagnostics("_include must have " + include + "."))
	}
}

// bound is one start parameter.
type bound struct {
	paste.Param
	lower, upper bool
	instant      string
}

func boundsOf(query []paste.Param) []bound {
	var bounds []bound
	for _, p := range query {
		if p.Name != "start" {
			continue
		}
		prefix := p.Value[:min(2, len(p.Value))]
		b := bound{p, prefix == "ge" || prefix == "gt", prefix == "le" || prefix == "lt", p.Value}
		if b.lower || b.upper {
			b.instant = p.Value[2:]
		} else if p.Placeholder {
			b.lower, b.upper = true, true
		}
		bounds = append(bounds, b)
	}
	return bounds
}

// ends puts two bounds in order. It reports false unless there is exactly one of each kind.
func ends(bounds []bound) (from, to bound, ok bool) {
	if len(bounds) != 2 {
		return from, to, false
	}
	if from, to = bounds[0], bounds[1]; !from.lower || !to.upper {
		from, to = to, from
	}
	return from, to, from.lower && to.upper
}

// SlotRange gives the ends of a slot search's time range. It reports false unless both are instants.
func SlotRange(query []paste.Param) (from, to time.Time, ok bool) {
	lower, upper, ok := ends(boundsOf(query))
	from, fromPrecision := fhir.ParseTime(lower.instant)
	to, toPrecision := fhir.ParseTime(upper.instant)
	return from, to, ok && fromPrecision == fhir.Instant && toPrecision == fhir.Instant
}

func findOpenRange(t *transaction, r *rule.Report) {
	const needs = "A search needs start exactly twice: once with ge or gt, and once with le or lt."
	bounds := boundsOf(t.query)
	if _, _, ok := ends(bounds); ok {
		return
	}
	f := rule.Absent(t.Message, "start", "There is no start parameter. "+needs)
	switch bare := slices.IndexFunc(bounds, func(b bound) bool { return !b.lower && !b.upper }); {
	case bare >= 0:
		f = rule.AtParam(t.Message, bounds[bare].Param, "start", "start is "+phrase.Quote(bounds[bare].Value)+", which begins with none of ge, gt, le and lt. "+needs)
	case len(bounds) == 2:
		f = rule.AtParam(t.Message, bounds[1].Param, "start", "Both start parameters give the same end of the range. "+needs)
	case bounds != nil:
		f = rule.AtParam(t.Message, bounds[len(bounds)-1].Param, "start", "The search has "+phrase.Count(len(bounds), "start parameter")+". "+needs)
	}
	r.Fault(f.WithDiagnostics(needs))
}

func findBadInstants(t *transaction, r *rule.Report) {
	const needs = "start must be an instant in UTC, such as 2026-03-03T09:00:00Z."
	bounds := boundsOf(t.query)
	from, to, isRange := SlotRange(t.query)
	for _, b := range bounds {
		at, precision := fhir.ParseTime(b.instant)
		isUTC := strings.HasSuffix(b.instant, "Z") || strings.HasSuffix(b.instant, "+00:00")
		if b.Placeholder || b.Value == "" || precision == fhir.Instant && isUTC {
			continue
		}
		f := rule.AtParam(t.Message, b.Param, "start", "The time "+phrase.Quote(b.instant)+" is not a real instant. "+needs)
		if precision == fhir.Instant {
			utc := b.Value[:len(b.Value)-len(b.instant)] + fhir.FormatTime(at)
			f.Message = "The time " + phrase.Quote(b.instant) + " is not in UTC. It must end in Z or +00:00."
			f.Fix = rule.NewFix("Change it to " + utc)(t.Target.Edit(b.ValueStart, b.End, utc)).SafeIf(true)
			if !r.Quiet && !r.Failed() {
				r.Also(rerunner(t).otherwise(convertToUTC), "The receiver takes any offset from UTC, as "+sourceTKW+", expects in summer.")
			}
		}
		r.Fault(f.WithDiagnostics(needs))
	}
	if isRange && to.Before(from) {
		const backwards = "The time range ends before it starts."
		r.Fault(rule.AtParam(t.Message, bounds[1].Param, "start", backwards+" ge or gt takes the earlier time.").WithDiagnostics(backwards))
	}
}

// rerunner lets a check run the stages again. A direct call would be an initialization cycle.
type rerunner interface {
	otherwise(change func(*transaction)) outcome.Triple
}

// convertToUTC makes the search as a receiver that takes any offset reads it.
func convertToUTC(t *transaction) {
	converted := *t.request
	converted.query = slices.Clone(t.query)
	for _, b := range boundsOf(t.query) {
		if at, precision := fhir.ParseTime(b.instant); precision == fhir.Instant {
			converted.query[slices.Index(t.query, b.Param)].Value = strings.TrimSuffix(b.Value, b.instant) + fhir.FormatTime(at)
		}
	}
	t.request = &converted
}

func findUnescapedPlus(t *transaction, r *rule.Report) {
	for _, p := range t.params("start") {
		if at := strings.IndexByte(t.Target.Value[p.ValueStart:p.End], '+'); at >= 0 && strings.HasSuffix(p.Value, "+00:00") {
			at += p.ValueStart
			r.Fault(rule.AtParam(t.Message, p, "start", "The + in this time is not escaped, and many servers would read it as a space. Write %2B.").
				With(rule.NewFix("Escape the plus")(t.Target.Edit(at, at+1, "%2B")).SafeIf(true)))
		}
	}
}

func findBadStatus(t *transaction, r *rule.Report) {
	const needs = "status must be given once, as free, busy or free,busy."
	found := t.params("status")
	if !slices.ContainsFunc(found, hasValue) {
		return
	}
	if len(found) > 1 {
		r.Fault(rule.AtParam(t.Message, found[1], "status", "status is repeated. Give it once, as free, busy or free,busy.").WithDiagnostics(needs))
		return
	}
	p := found[0]
	if p.Placeholder || !slices.ContainsFunc(strings.Split(p.Value, ","), func(s string) bool { return s != "free" && s != "busy" }) {
		return
	}
	f := rule.AtParam(t.Message, p, "status", "status is "+phrase.Quote(p.Value)+". It must be free, busy or free,busy.")
	if meant := phrase.Nearest(p.Value, []string{"free", "busy", "free,busy", "busy,free"}); meant != "" {
		f.Fix = rule.NewFix("Change it to " + meant)(t.Target.Edit(p.ValueStart, p.End, meant)).SafeIf(strings.EqualFold(p.Value, meant))
	}
	r.Fault(f.WithDiagnostics(needs))
}

func findWideRange(t *transaction, r *rule.Report) {
	from, to, ok := SlotRange(t.query)
	days := cmp.Or(t.Receiver.MaxSlotSearchDays, DefaultSlotSearchDays)
	if !ok || !to.After(from.AddDate(0, 0, days)) {
		return
	}
	limit := "The time range is wider than the receiver's limit of " + phrase.Count(days, "day") + "."
	if t.Receiver.MaxSlotSearchDays == 0 {
		r.Assume("The receiver allows a search of " + strconv.Itoa(days) + " days. That figure is barscheck's: each receiver sets its own.")
	}
	r.Fault(rule.AtParam(t.Message, t.params("start")[1], "start", limit).WithDiagnostics(limit))
}
