package bars

import (
	"slices"
	"strings"

	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

func isResponse(t *transaction) bool { return hasBundle(t) && t.content.isResponse() }

var workflowChecks = []check{
	{Rule: rule.Rule{
		ID: "workflow-response-missing", Title: "A response does not say what it answers", Answer: badRequest("invariant"), Source: sourcePseudoCode,
		Explanation: "MessageHeader.response.identifier holds the id of the message that is being answered. It is how the receiver finds its own request.",
	}, Applies: isResponse, Find: func(t *transaction, r *rule.Report) {
		if c := t.content; c.header.Child("response") == nil {
			r.Fault(c.At(c.event, "The event is a response, but MessageHeader.response is missing.").WithDiagnostics("A response must have MessageHeader.response."))
		}
	}},
	{Rule: rule.Rule{
		ID: "workflow-response-unknown", Title: "The receiver does not know the message that is being answered", Given: "response-unknown",
		Answer: badRequest("invariant"), Source: sourcePseudoCode,
		Variants:    []rule.Variant{{Edition: rule.Edition2026, Answer: answer(404, "REC_NOT_FOUND", "not-found")}},
		Explanation: "MessageHeader.response.identifier must be the id of a message that this receiver sent.",
	}, Applies: isResponse},
	{Rule: rule.Rule{
		ID: "workflow-unknown", Title: "The message matches no workflow", Answer: badRequest("invariant"), Source: sourceMessage,
		Misprints:   []string{"424002 REC_BAD_REQUEST invariant"},
		Explanation: "A receiver works out what a message is for from its event, reason, category and statuses. It refuses any combination that is not in the workflow table.",
	}, Applies: hasBundle, Find: func(t *transaction, r *rule.Report) {
		if t.workflow = t.match(); t.workflow == nil {
			t.explainMismatch(r)
		}
	}},
	{Rule: rule.Rule{
		ID: "workflow-application", Title: "Only an Application's workflow accepts the message", Severity: rule.Warning, Ours: true,
		Source:      "BaRS Applications 3 to 6 and their example messages",
		Also:        []rule.Alternative{also(badRequest("invariant"), coreOnlyReceiver)},
		Explanation: "The Applications and NHS England's own examples use combinations that the Core pseudo-code refuses. A receiver built for the Application takes them. One built from the pseudo-code alone does not.",
	}, Applies: func(t *transaction) bool { return t.workflow != nil && t.workflow.Gate != Core }, Find: func(t *transaction, r *rule.Report) {
		r.Fault(t.content.At(t.content.event, "This is taken as "+t.workflow.Title()+" ("+t.workflow.Conditions()+"), which its Application allows but the Core pseudo-code does not."))
	}},
}

// shows reports whether the message opens a gate.
func (c *content) shows(gate Gate) bool {
	definition, _, _ := strings.Cut(c.header.Child("definition").Text(), "|")
	useCase := func(prefix string) bool {
		return c.category(func(code string) bool { return strings.HasPrefix(code, prefix) }) != nil
	}
	switch gate {
	case AmbulanceReferral:
		return useCase("a6t")
	case Validation:
		return useCase("a4t") || strings.Contains(definition, "response-validation")
	case CancelledBooking:
		return strings.HasSuffix(definition, "booking-request-cancelled")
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
}

// A condition is a Subject's status, or one of those below. Findings come in this order.
type condition int

const (
	appointmentCount = condition(subjectCount) + iota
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
			misses = append(misses, miss{what, w, slices.Clone(wanted)})
		}
	}
	for _, need := range w.Needs {
		add(!slices.Contains(need.Statuses, c.subjects[need.Subject].Child("status").Text()), condition(need.Subject), need.Statuses...)
	}
	add(w.Event == bookingRequest && len(c.bundle.OfType("Appointment")) > 1, appointmentCount)
	add(w.MaxEncounters > 0 && len(c.bundle.OfType("Encounter")) > w.MaxEncounters, encounterCount)
	add(w.Reasons != nil && !slices.Contains(w.Reasons, c.reason.Text()), reasonCode, w.Reasons...)
	add(w.Category != "" && c.category(func(code string) bool { return code == w.Category }) == nil, categoryCode, w.Category)
	return misses
}

func (t *transaction) match() *Workflow {
	for i := range workflows {
		if w := &workflows[i]; w.Event == t.content.event.Text() && t.offers(w) && t.content.shows(w.Gate) && t.content.misses(w) == nil {
			return w
		}
	}
	return nil
}

// explainMismatch marks what keeps the message from its nearest rows. Every row that is equally near is
// marked, since barscheck cannot know which of the values is the mistake.
func (t *transaction) explainMismatch(r *rule.Report) {
	c := t.content
	var events []string
	var nearest []miss
	var gated *Workflow
	fewest := int(conditionCount)
	for i := range workflows {
		w := &workflows[i]
		if t.offers(w) && !slices.Contains(events, w.Event) {
			events = append(events, w.Event)
		}
		if !t.offers(w) || w.Event != c.event.Text() {
			continue
		}
		switch misses := c.misses(w); {
		case !c.shows(w.Gate) && misses == nil:
			gated = w
		case !c.shows(w.Gate):
		case len(misses) < fewest:
			nearest, fewest = misses, len(misses)
		case len(misses) == fewest:
			nearest = append(nearest, misses...)
		}
	}
	switch {
	case nearest == nil:
		needs := "MessageHeader.eventCoding.code must be " + phrase.OneOf(events) + "."
		r.Fault(c.At(c.header.Nearest("eventCoding.code"), "The event "+is(c.event)+". "+needs).
			WithDiagnostics(needs).With(c.Replace(c.event, phrase.Nearest(c.event.Text(), events))))
	case c.focus() == nil:
		fault := "The message has no " + nearest[0].row.focusType() + ", which a " + nearest[0].row.Event + " needs."
		r.Fault(c.At(c.header.Nearest("focus"), fault).WithDiagnostics(fault))
	default:
		c.reportMisses(nearest, r)
	}
	// A message that names another use case belongs to another Application, and should not be told to change it.
	if gated != nil && (c.useCase() == nil || gated.Gate == CancelledBooking) {
		f := c.At(c.event, "This would pass as "+gated.Title()+" if it showed "+string(gated.Gate)+".")
		f.Severity = rule.Info
		r.Fault(f)
	}
}

func (w *Workflow) focusType() string {
	if w.Category == "" {
		return "Appointment"
	}
	return "ServiceRequest"
}
