package bars

import (
	"cmp"
	"slices"
	"strconv"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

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
	if gated != nil && (c.useCase() == nil || gated.Gate == CancelledBooking || gated.Gate == CancelledRequest) {
		f := c.At(c.event, "This would pass as "+gated.Title()+" if it showed "+string(gated.Gate)+".")
		f.Severity = rule.Info
		r.Fault(f)
	}
}

// reportMisses makes one finding for each condition that was missed. Those of the likeliest row are errors.
// The rest are other ways to mend the message, and are notes.
func (c *content) reportMisses(misses []miss, r *rule.Report) {
	likeliest := slices.MinFunc(misses, func(a, b miss) int { return cmp.Compare(a.doubt(), b.doubt()) }).row
	for _, isLikeliest := range []bool{true, false} {
		for what := range conditionCount {
			same := slices.DeleteFunc(slices.Clone(misses), func(m miss) bool { return m.what != what })
			if len(same) == 0 || slices.ContainsFunc(same, func(m miss) bool { return m.row == likeliest }) != isLikeliest {
				continue
			}
			f := c.describe(what, same)
			if !isLikeliest {
				f.Message = "Or the mistake is here. " + f.Message
				if what >= reasonCode {
					f.Severity = rule.Info
				}
			}
			r.Fault(f)
		}
	}
}

// doubt ranks a miss as an explanation: a value that no row takes is surely wrong, and a status is more
// often wrong than a reason or a category.
func (m miss) doubt() int {
	if m.what >= condition(subjectCount) {
		return int(m.what)
	}
	status := m.resource.Child("status").Text()
	for i := range workflows {
		takes := func(n Need) bool { return n.Subject == Subject(m.what) && slices.Contains(n.Statuses, status) }
		if w := &workflows[i]; w.Event == m.row.Event && slices.ContainsFunc(w.Needs, takes) {
			return 1
		}
	}
	return 0
}

func (c *content) describe(what condition, misses []miss) rule.Finding {
	row, resource := misses[0].row, misses[0].resource
	switch what {
	case encounterClass:
		return c.describeValue("Encounter.class", resource.Get("class.code"), resource.Nearest("class"), misses)
	case appointmentCount:
		const needs = "A booking request has exactly one Appointment."
		all := c.bundle.OfType("Appointment")
		return c.At(all[1], "The message has "+phrase.Count(len(all), "Appointment")+". "+needs).WithDiagnostics(needs)
	case encounterCount:
		needs := phrase.Capital(row.Title()) + " has at most " + strconv.Itoa(row.MaxEncounters) + " Encounters."
		all := c.bundle.OfType("Encounter")
		return c.At(all[row.MaxEncounters], "The message has "+phrase.Count(len(all), "Encounter")+". "+needs).WithDiagnostics(needs)
	case reasonCode:
		return c.describeValue("MessageHeader.reason", c.reason, c.header.Nearest("reason.coding.code"), misses)
	case categoryCode:
		code := c.category(func(code string) bool { return !isUseCase(code) })
		return c.describeValue("ServiceRequest.category", code, c.focus().Nearest("category"), misses)
	}
	subject := Subject(what)
	if resource == nil {
		fault := "The message has no " + subject.ResourceType() + ". " +
			phrase.Capital(row.Title()) + " needs one whose status is " + phrase.OneOf(misses[0].wanted) + "."
		element := "encounter"
		if subject == CarePlan {
			element = "basedOn"
		}
		return c.At(c.focus().Nearest(element), fault).WithDiagnostics(fault)
	}
	return c.describeValue(resource.Type()+".status", resource.Child("status"), resource, misses)
}

// describeValue says what a value is, and what each workflow would need it to be.
func (c *content) describeValue(name string, value, fallback *fhir.Node, misses []miss) rule.Finding {
	var needs string
	var all []string
	for i, m := range misses {
		if slices.ContainsFunc(misses[:i], m.sameWorkflow) {
			continue
		}
		var wanted []string
		needer := phrase.Capital(m.row.Title())
		if m.row.Gate != Core {
			needer = "As its Application has it, " + m.row.Title()
		}
		for _, other := range misses[i:] {
			for _, v := range other.wanted {
				if m.sameWorkflow(other) && !slices.Contains(wanted, v) {
					wanted = append(wanted, v)
				}
			}
		}
		needs, all = needs+" "+needer+" needs "+phrase.OneOf(wanted)+".", append(all, wanted...)
	}
	// Only a slip of spelling has a fix. Any other change of status is a clinical statement.
	return c.At(cmp.Or(value, fallback), name+" "+is(value)+"."+needs).
		WithDiagnostics(name + " does not suit the workflow." + needs).
		With(c.Replace(value, phrase.Nearest(value.Text(), all)))
}

func (m miss) sameWorkflow(other miss) bool { return m.row.Name == other.row.Name }

func (w *Workflow) focusType() string {
	if w.Category == "" {
		return "Appointment"
	}
	return "ServiceRequest"
}
