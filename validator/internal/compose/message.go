package compose

import (
	"cmp"
	"slices"
	"strings"

	"barscheck/validator/bars"
	"barscheck/validator/internal/blueprint"
	"barscheck/validator/rule"
)

// A kind is a row of the workflow table, with what the other tables ask of it in one use case.
type kind struct {
	*bars.Workflow
	plan *blueprint.Blueprint
}

// opens reports whether a use case opens a gate. The rows behind the other gates are not needed to reach any workflow.
func opens(gate bars.Gate, useCase string) bool {
	return gate == bars.Core || gate == bars.ReferralFrom999 && useCase == "a3t1" ||
		strings.HasPrefix(useCase, "a6t") && (gate == bars.AmbulanceReferral || gate == bars.AmbulanceRequest && useCase != "a6t1")
}

var rows = bars.Workflows()

// kindOf picks the first row of a workflow that a use case can meet. It is nil if there is none.
func kindOf(name, useCase string, edition rule.Edition) *kind {
	for i := range rows {
		w := &rows[i]
		if w.Name != name || !opens(w.Gate, useCase) || w.Edition != "" && w.Edition != edition {
			continue
		}
		if plan := blueprint.For(lookUp("workflows", name), w.Category, useCase); plan != nil {
			return &kind{w, plan}
		}
	}
	return nil
}

func isResponse(workflow string) bool { return strings.Contains(workflow, "-response") }

// subject is the type of resource that the message is about.
func (k *kind) subject() string {
	if k.Category == "" {
		return "Appointment"
	}
	return "ServiceRequest"
}

func roleOf(s bars.Subject) string {
	if s == bars.FocusEncounter || s == bars.ResponderEncounter {
		return "Responder"
	}
	return s.ResourceType()
}

// message makes the builder's bundle a message of a kind. It adds what the kind needs and the bundle lacks.
func (b *builder) message(k *kind, reason string) {
	b.plan = k.plan
	if k.Reasons != nil && !slices.Contains(k.Reasons, reason) {
		reason = k.Reasons[0]
	}
	b.purpose(k.Event, k.Category, reason)
	f := b.facts
	f["definition"], f["headerProfile"], f["focus"] = k.plan.Definition, k.plan.HeaderProfile, k.subject()
	f["providedBy"], f["requestedBy"] = "Receiver", "Sender"
	f["episode"] = cmp.Or(b.roles["Encounter"].Get("episodeOfCare.reference").Text(), "EpisodeOfCare/"+f["uuid"])
	if b.bundle.Child("id") == nil {
		set(b.bundle, "id", b.newID())
	}
	if isResponse(k.Name) {
		f["answered"], f["answerCode"] = cmp.Or(f["answered"], b.bundle.Child("id").Text()), "ok"
		f["providedBy"], f["requestedBy"], f["provider"] = "Sender", "Receiver", "2000011111"
	}
	if k.Event == "booking-response" { // BaRS publishes no definition or profile for it.
		f["definition"], f["headerProfile"] = "", ""
	}
	for _, need := range k.Needs {
		if roleOf(need.Subject) == "Responder" {
			f["focus"] = "Responder"
		}
	}
	set(b.bundle, "timestamp", f["now"])
	b.describe(b.bundle, partFor("Bundle"), "")
	if header := b.roles["MessageHeader"]; header != nil {
		remove(header, "id", "text", "meta", "eventCoding", "reason", "response", "focus", "definition")
		b.describe(header, partFor("MessageHeader"), "")
	}
	b.resource("MessageHeader")
	for _, p := range parts[1:] {
		if p.role == p.resourceType && k.plan.Least[p.role] > 0 || p.scope != "" && b.in(p.scope) {
			b.resource(p.role)
		}
	}
	for _, need := range k.Needs {
		if n := b.roles[roleOf(need.Subject)]; n != nil && !slices.Contains(need.Statuses, n.Child("status").Text()) {
			set(n, "status", need.Statuses[0])
			set(n, "meta.lastUpdated", f["updated"])
		}
	}
	if responder := b.roles["Responder"]; responder != nil && strings.HasSuffix(k.Name, ".rejected") {
		remove(responder, "reasonCode")
		b.write(responder, "reasonCode.coding #RRNA Requested resource not available within timescale", nil)
	}
}

func (b *builder) purpose(event, category, reason string) {
	f := b.facts
	f["event"], f["category"], f["reason"] = event, category, reason
}

// useContext is the value of the header of that name. A booking has its status where a request has its category.
func (b *builder) useContext(status string) string {
	b.facts["subject"] = cmp.Or(b.facts["category"], status)
	return b.expand("{useCase}|{subject}|{event}|{reason}")
}
