package bars

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

// reportMisses makes one finding for each condition that was missed. Those of the likeliest row are errors.
// The rest are other ways to mend the message, and are notes.
func (c *content) reportMisses(misses []miss, r *rule.Report) {
	likeliest := slices.MinFunc(misses, func(a, b miss) int { return cmp.Compare(c.doubt(a), c.doubt(b)) }).row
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
func (c *content) doubt(m miss) int {
	if m.what >= condition(subjectCount) {
		return int(m.what)
	}
	status := c.subjects[m.what].Child("status").Text()
	for i := range workflows {
		takes := func(n Need) bool { return n.Subject == Subject(m.what) && slices.Contains(n.Statuses, status) }
		if w := &workflows[i]; w.Event == m.row.Event && slices.ContainsFunc(w.Needs, takes) {
			return 1
		}
	}
	return 0
}

func (c *content) describe(what condition, misses []miss) rule.Finding {
	row := misses[0].row
	switch what {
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
	subject, resource := Subject(what), c.subjects[what]
	if resource == nil {
		fault := "The message has no " + strings.TrimPrefix(subject.String(), "focus ") + ". " +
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
