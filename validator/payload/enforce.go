package payload

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

const applicationSource = "BaRS Applications 1 to 8, payload tables; Core, Cancellation"

var applicationRequired = rule.Rule{
	ID: "payload-application-required", Title: "Something that the Application requires is missing",
	Explanation: "The use case picks the Application, and its payload table marks what a sender MUST include. Where " +
		"the Application's own examples leave it out, the finding is a warning.",
	Source: applicationSource, Answer: r4.Refusal("required"), Strict: true,
}

var applicationValue = rule.Rule{
	ID: "payload-application-value", Title: "An element is not as the Application fixes it",
	Explanation: "The use case picks the Application, and its payload table fixes some values and the targets of some " +
		"references. Where the Application's own examples differ, the finding is a warning.",
	Source: applicationSource, Answer: r4.Refusal("value"), Strict: true,
}

// enforce checks the Bundle and each of its resources against the Application.
func (m *message) enforce() {
	m.enforceOn(m.Root)
	for _, resource := range m.Resources {
		m.enforceOn(resource)
	}
}

func (m *message) enforceOn(resource *fhir.Node) {
	s, f := sectionNamed(resource.Type()), inForce{m.payloads, 0}
	if s == nil || m.Reported(resource) {
		return
	}
	m.walk(resource, &s.root, f)
	for _, c := range s.whole {
		if f.covers(c.errors | c.warnings) {
			m.needOne(resource, c, f)
		}
	}
}

func scopeIf(condition bool, s scope) scope {
	if condition {
		return s
	}
	return 0
}

func (m *message) walk(parent *fhir.Node, at *step, f inForce) {
	for i := range at.steps {
		s := &at.steps[i]
		if !f.covers(s.scopes) {
			continue
		}
		first := parent.Child(s.name)
		for _, c := range s.constraints {
			if (first == nil) == (c.test == present) && f.covers(c.errors|c.warnings) {
				m.apply(c, parent, s.name, first, f)
			}
		}
		for n := first; n != nil && s.steps != nil; n = n.Sibling() {
			m.walk(n, s, f)
		}
	}
}

// apply tests the children of one name. The first is nil only for a constraint that wants one.
func (m *message) apply(c *constraint, parent *fhir.Node, name string, first *fhir.Node, f inForce) {
	if first == nil {
		// JSON's _name is a primitive that has an extension in place of its value.
		if !m.AbsenceReported(parent, name) && parent.Child("_"+name) == nil {
			m.report(c, f, parent, missing(parent, name), "needs it", nil)
			m.MarkAbsenceReported(parent, name)
		}
		return
	}
	for n := first; n != nil; n = n.Sibling() {
		switch {
		case c.test == once && n != first && !m.Reported(n):
			m.report(c, f, n, r4.Label(n)+" is given more than once.", "allows one", nil)
			return
		case c.test == never && !m.Reported(n):
			m.report(c, f, n, r4.Label(n)+" is given.", "needs "+c.value+" in its place", nil)
			m.MarkAbsenceReported(parent, c.value)
			return
		case c.test == piped && n.Text() != "" && !strings.Contains(strings.Trim(n.Text(), "|"), "|") && !m.Reported(n):
			m.report(c, f, n, quoted(n), "needs a system and a service id with | between them", nil)
		case c.test == piped && c.value != "" && n.Text() != "" && !strings.HasPrefix(strings.TrimPrefix(n.Text(), c.value), "|") && !m.Reported(n):
			m.report(c, f, n, quoted(n), "needs the system "+c.value+" before the |", nil)
		case c.test == oneOf && n.Text() != "" && !slices.Contains(strings.Fields(c.value), n.Text()) && !m.Reported(n):
			m.report(c, f, n, quoted(n), "needs "+phrase.List(strings.Fields(c.value), "or"), nil)
		case (c.test == equals || c.test == refersTo) && !m.satisfies(n, c) && !m.ReportedWithin(n):
			m.mismatch(c, f, n, m.setTo(n, c.value))
		}
	}
}

// setTo offers a fixed value, except for a status: that states a fact, which only the sender can know.
func (m *message) setTo(n *fhir.Node, value string) *rule.Fix {
	if n.Name == "status" {
		return nil
	}
	return m.body.Replace(n, value)
}

// satisfies is true too when there is no value or no target to judge, since other rules see to that.
func (m *message) satisfies(n *fhir.Node, c *constraint) bool {
	if c.test == equals || c.test == has {
		// A profile's URL may end in its version.
		return n.Text() == c.value || n.Text() == "" || n.Name == "profile" && strings.HasPrefix(n.Text(), c.value+"|")
	}
	target := m.target(n)
	return target == nil || target.Type() == c.value || m.Reported(target)
}

func (m *message) needOne(resource *fhir.Node, c *constraint, f inForce) {
	first := resource.Get(c.path)
	if first == nil || m.satisfies(first, c) {
		return
	}
	count, near := 0, (*fhir.Node)(nil)
	for n := range resource.All(c.path) {
		if count++; m.satisfies(n, c) {
			return
		}
	}
	if m.ReportedOnPath(resource, c.path) || m.ReportedWithin(first) {
		return
	}
	for n := range resource.All(c.path) {
		if near == nil && nearest(n.Text(), c.value) != "" {
			near = n
		}
	}
	switch {
	case near != nil:
		m.mismatch(c, f, near, m.body.Replace(near, c.value))
	case count == 1 && first.Name != "url" && first.Name != "profile":
		m.mismatch(c, f, first, m.setTo(first, c.value))
	default: // It may be right as it is, and lack a neighbour.
		m.mismatch(c, f, first, nil)
	}
}

func (m *message) mismatch(c *constraint, f inForce, n *fhir.Node, fix *rule.Fix) {
	if c.test == equals || c.test == has {
		m.report(c, f, n, quoted(n), `needs "`+c.value+`"`, fix)
		return
	}
	m.report(c, f, n.Child("reference"), r4.Label(n)+" refers to a resource of type "+m.target(n).Type()+".", "needs "+c.value, nil)
}

// report words a broken constraint: what was found, then who needs what.
func (m *message) report(c *constraint, f inForce, n *fhir.Node, found, needs string, fix *rule.Fix) {
	if c.advice {
		m.reportAdvice(c, f, n, found, needs, fix)
		return
	}
	who, absent, wrong := f.payloads, &applicationRequired, &applicationValue
	demand := who.title() + " " + needs + "."
	finding := m.body.At(n, found+" "+demand).With(fix)
	if c.test == present || c.test == carries {
		m.add(absent, c, f, finding.WithDiagnostics(found+" "+demand))
		return
	}
	m.MarkReported(n)
	m.add(wrong, c, f, finding.WithDiagnostics(r4.Label(n)+" does not conform. "+demand))
}

// add lists a finding of a constraint, as a warning where the table says so.
func (m *message) add(r *rule.Rule, c *constraint, f inForce, finding rule.Finding) {
	if !f.covers(c.errors) {
		finding.Severity = rule.Warning
		finding.Message += " Official examples break this rule too, so a receiver is unlikely to enforce it."
	}
	m.out.Add(r, finding)
}
