package bars

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
)

// shows reports whether the message opens a gate.
func (c *content) shows(gate Gate) bool {
	definition, _, _ := strings.Cut(c.header.Child("definition").Text(), "|")
	useCase := func(prefix string) bool {
		return c.category(func(code string) bool { return strings.HasPrefix(code, prefix) }) != nil
	}
	switch gate {
	case AmbulanceReferral:
		return useCase("a6t")
	case AmbulanceRequest:
		return c.category(func(code string) bool { return code == "a6t2" || code == "a6t3" }) != nil
	case ReferralFrom999:
		return useCase("a3t")
	case Validation:
		return useCase("a4t") || strings.Contains(definition, "response-validation")
	case CancelledBooking:
		return strings.HasSuffix(definition, "booking-request-cancelled")
	case CancelledRequest:
		return strings.HasSuffix(definition, "-request-cancelled")
	}
	return true
}

// offers reports whether a row is one that this receiver has, whatever the message shows.
func (t *transaction) offers(w *Workflow) bool {
	return (w.Edition == both || w.Edition == t.Edition) && (w.Gate == Core || !t.CoreOnly)
}

// A miss is a condition of a row that a message does not meet.
type miss struct {
	what condition
	row  *Workflow
	// wanted holds the values that would do.
	wanted []string
	// resource is the one whose status or class is wrong. It is nil when there is none.
	resource *fhir.Node
}

// A condition is a Subject's status, or one of those below. Findings come in this order.
type condition int

const (
	encounterClass = condition(subjectCount) + iota
	appointmentCount
	encounterCount
	reasonCode
	categoryCode
	conditionCount
)

// misses lists what keeps a message from a row of its event.
func (c *content) misses(w *Workflow) []miss {
	var misses []miss
	add := func(missed bool, what condition, wanted ...string) {
		if missed {
			misses = append(misses, miss{what, w, slices.Clone(wanted), nil})
		}
	}
	for _, need := range w.Needs {
		resources := []*fhir.Node{c.subjects[need.Subject]}
		if need.Subject == EveryTask {
			resources = c.bundle.OfType("Task")
		}
		if i := slices.IndexFunc(resources, func(n *fhir.Node) bool { return !slices.Contains(need.Statuses, n.Child("status").Text()) }); i >= 0 {
			misses = append(misses, miss{condition(need.Subject), w, need.Statuses, resources[i]})
		}
		if n := c.subjects[need.Subject]; need.Class != "" && n != nil && n.Get("class.code").Text() != need.Class {
			misses = append(misses, miss{encounterClass, w, []string{need.Class}, n})
		}
	}
	add(w.Event == bookingRequest && len(c.bundle.OfType("Appointment")) > 1, appointmentCount)
	add(w.MaxEncounters > 0 && len(c.bundle.OfType("Encounter")) > w.MaxEncounters, encounterCount)
	add(w.Reasons != nil && !slices.Contains(w.Reasons, c.reason.Text()), reasonCode, w.Reasons...)
	add(w.Category != "" && c.category(func(code string) bool { return code == w.Category }) == nil, categoryCode, w.Category)
	return misses
}

// match finds the first row on offer that takes the message.
func (c *content) match(offers func(*Workflow) bool) *Workflow {
	for i := range workflows {
		if w := &workflows[i]; w.Event == c.event.Text() && offers(w) && c.shows(w.Gate) && c.misses(w) == nil {
			return w
		}
	}
	return nil
}

// coreWorkflow is the row that Core's pseudo-code alone would take the message for.
func (t *transaction) coreWorkflow() *Workflow {
	return t.content.match(func(w *Workflow) bool { return w.Gate == Core && t.offers(w) })
}
