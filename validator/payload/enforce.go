package payload

import (
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/profile"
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

// enforce checks the Bundle and each of its resources against applications.txt.
func (m *message) enforce() {
	m.apply(m.Root, false)
	for _, resource := range m.Resources {
		m.apply(resource, false)
	}
}

func (m *message) apply(resource *fhir.Node, advice bool) {
	s := sectionNamed(resource.Type())
	if s == nil || m.Reported(resource) {
		return
	}
	lines := &s.application
	if advice {
		lines = &s.advice
	}
	if m.checker == nil {
		m.checker = &profile.Checker{Survey: &m.Survey, Body: m.body, Out: m.out, Bundle: m.Bundle}
	}
	m.checker.Apply(resource, lines, m)
}

// covers reports whether a constraint with some scopes holds in the message. When that does not show which payload
// it is, or is both an Application's and a cancellation, it has several payloads, and they must all be in scope.
func (m *message) covers(s scope) bool {
	return s&m.situation != 0 || m.payloads != 0 && m.payloads&^s == 0
}

// Covers is part of profile.Judge.
func (m *message) Covers(scopes uint32) bool { return m.covers(scope(scopes)) }

// Source is part of profile.Judge. Its tag is a row.
func (m *message) Source(tag any) profile.Source {
	r, _ := tag.(*row)
	s := profile.Source{Name: m.payloads.title(), Required: &applicationRequired, Value: &applicationValue}
	switch {
	case r.advice && m.covers(r.errors):
		s = profile.Source{Name: testTool + ",", Required: &recommended, Value: &recommended, Note: " The standard makes this a SHOULD."}
	case r.advice:
		s = profile.Source{Name: testTool + ",", Required: &toolWants, Value: &toolWants}
	case m.covers(r.errors):
	case m.out.Full(): // A warning is only counted now.
		s.Severity = rule.Warning
	case r.why == "TKW":
		s.Severity, s.Note = rule.Warning, " "+testTool+", breaks this rule too, so a receiver is unlikely to enforce it."
	default:
		example, _, _ := strings.Cut(r.why, " ")
		s.Severity, s.Note = rule.Warning, " Official examples, such as "+example+", break this rule too, so a receiver is unlikely to enforce it."
	}
	return s
}
