package careconnect

import (
	"slices"
	"strings"
	"time"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/success"
	"barscheck/validator/paste"
	"barscheck/validator/reply"
	"barscheck/validator/rule"
)

const sourceREST = "FHIR STU3, RESTful API"

// shapes has the body of each operation's success.
var shapes = map[*operation]success.Shape{
	&metadata: {Resource: "CapabilityStatement"},
	&search:   success.Search("Slot"),
	&list:     success.Search("Appointment"),
	&get:      {Resource: "Appointment"},
	&book:     {Resource: "Appointment"},
	&cancel:   {Resource: "Appointment"},
}

// successChecks use only elements that Care Connect's pages name. barscheck has no table of STU3's structure.
var successChecks = []rule.Check[*success.Answer]{
	{Rule: rule.Rule{
		ID: "cc-success-resource", Title: "The body is not the resource that the operation gives", Source: sourceBooking + "; " + sourceREST, Counterpart: "success-resource",
		Explanation: "A booking, a read and a cancellation give the Appointment. A search gives a Bundle, and /metadata a CapabilityStatement.",
	}, Find: success.FindWrongResource},
	{Rule: rule.Rule{
		ID: "cc-success-format", Title: "The body is not in the format that was asked for", Source: sourceREST, Counterpart: "success-format",
		Explanation: "_format decides, or else Accept. A provider that cannot write that format must refuse the request.",
	}, Applies: success.HasRequest, Find: func(a *success.Answer, r *rule.Report) {
		if f, found := a.OtherFormat(); found {
			r.Fault(f)
		}
	}},
	{Rule: rule.Rule{
		ID: "cc-success-record", Title: "The Appointment is not the one that was asked for", Source: sourceBooking + "; " + sourceCancel, Counterpart: "success-id",
		Explanation: "It has the id in the path, the patient who was sent or searched for, and the status that was asked for: booked, or cancelled.",
	}, Applies: success.HasRequest, Find: func(a *success.Answer, r *rule.Report) {
		success.FindOtherID(a, r)
		success.FindOtherStatus(a, r)
		a.FindOtherPatient(r, fhir.NewBundle(nil), "patient.identifier", "patient:identifier", "Appointment.participant.actor")
	}},
	{Rule: rule.Rule{
		ID: "cc-success-version", Title: "The Appointment lacks its new id or version", Source: sourceBooking + "; " + sourceCancel,
		Explanation: "A consumer needs both to cancel the booking: the id for the path, and the version for If-Match. A version that is only in the ETag gets a warning.",
	}, Applies: isWrite, Find: func(a *success.Answer, r *rule.Report) {
		for _, path := range []string{"id", "meta.versionId"} {
			if a.Record != nil && a.Record.Get(path).Text() == "" && (path != "id" || a.ID == "") {
				f := a.Body.At(a.Record.Nearest(path), "The Appointment has no "+path+". The provider must give it one.")
				r.Fault(success.Warning(f, path != "id" && a.Header("ETag") != nil))
			}
		}
	}},
	{Rule: rule.Rule{
		ID: "cc-success-location", Title: "Location does not lead to the Appointment", Source: sourceBooking + "; " + sourceCancel, Counterpart: "success-location",
		Explanation: "A booking and a cancellation give the Appointment's absolute URL in Location. After a booking it ends with /_history/ and the version.",
	}, Applies: func(a *success.Answer) bool { return isWrite(a) && !a.HeadersUnknown }, Find: findUnlocated},
	{Rule: rule.Rule{
		ID: "cc-success-searchset", Title: "The Bundle is not a searchset of what was searched for, or its total is wrong", Source: sourceREST, Counterpart: "success-searchset",
		Explanation: "A search gives a Bundle of type searchset, which holds only the matches, what they refer to, and perhaps an OperationOutcome.",
	}, Applies: success.IsSearch, Find: func(a *success.Answer, r *rule.Report) {
		success.FindNotSearchset(a, r)
		success.FindWrongTotal(a, r)
	}},
	{Rule: rule.Rule{
		ID: "cc-success-slots", Title: "A Slot is not one that was searched for, or cannot be booked", Source: "NHS Booking API, Search for free slots", Counterpart: "success-slot-match",
		Explanation: "Each Slot has a Schedule, a status that was asked for, a start inside the time range, and a later end. The Bundle includes what _include asks for.",
	}, Applies: success.IsSlotSearch, Find: findBadSlots},
}

func isWrite(a *success.Answer) bool { return a.Asked != nil && a.Asked.Method != "GET" }

func checkSuccess(p *reply.Reply, r *rule.Report) {
	if p.Request == nil || p.Request.Message == nil {
		rule.Run(r, "", success.New(p, success.Guess(p.Root), nil), successChecks)
		return
	}
	q, refusal := read(p.Request.Message, r.Settings, nil)
	if refusal != nil || q.operation == nil || q.Method == "HEAD" {
		return
	}
	a := success.New(p, shapes[q.operation], q.Message)
	if a.Sent = q.appointment(); q.IsLiteral() || !paste.IsPlaceholder(q.id) {
		a.ID = q.id
	}
	rule.Run(r, "", a, successChecks)
}

func findUnlocated(a *success.Answer, r *rule.Report) {
	success.FindOtherLocation(a, r)
	switch h, id := a.Located(); {
	case h == nil:
		r.Fault(rule.Absent(a.Message, "Location", "There is no Location. It must give the Appointment's URL."))
	case h.Placeholder || id == "":
	case a.Triple.Status == 201 && !strings.Contains(h.Value, "/_history/"):
		r.Fault(success.Warning(rule.AtHeader(h, "Location", "Location has no version. It should end with /_history/ and the version."), true))
	case !strings.Contains(h.Value, "://"):
		r.Fault(success.Warning(rule.AtHeader(h, "Location", "Location is relative. HTTP allows that, but Care Connect asks for an absolute URL."), true))
	}
}

func findBadSlots(a *success.Answer, r *rule.Report) {
	for _, slot := range a.Matches() {
		for _, name := range []string{"schedule", "status", "start", "end"} {
			if slot.Child(name) == nil {
				r.Fault(a.Body.At(slot, "The Slot has no "+name+"."))
			}
		}
	}
	success.FindBackwardSlots(a, r)
	if a.Asked == nil {
		return
	}
	first, until := window(a.Asked.Query())
	slack := time.Duration(0)
	// A provider reads a date in its own time zone, which in summer is an hour ahead.
	if slices.ContainsFunc(a.Values("start"), func(value string) bool { return !strings.Contains(value, "T") }) {
		slack = time.Hour
	}
	if !until.IsZero() {
		until = until.Add(-time.Nanosecond)
	}
	a.FindUnwantedSlots(r, first.Add(-slack), until, ServiceParam)
	a.FindNotIncluded(r, a.Values("_include"))
}
