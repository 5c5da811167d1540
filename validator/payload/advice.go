package payload

import (
	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/rule"
)

const testTool = "NHS England's test tool, TKW"

var recommended = rule.Rule{
	ID: "payload-application-should", Title: "The message does not follow a SHOULD of its Application",
	Explanation: "The Applications say that a patient should have a name, a birth date and an address with a postcode, and " +
		"should not have the birth sex extension. A receiver accepts the message anyway, but NHS England's test tool reports a failure.",
	Source: applicationSource, Severity: rule.Warning, Strict: true,
}

var toolWants = rule.Rule{
	ID: "payload-test-tool", Title: "NHS England's test tool wants something that the standard does not ask for",
	Explanation: "Suppliers are assured with a tool called TKW, which has checks of its own. They never change the " +
		"answer of a compliant receiver, but the tool reports a failure.",
	Source: testTool, Severity: rule.Warning, Strict: true,
}

// advise runs adviceChecks and advice.txt. It comes last, so that a warning never hides an error in the same element.
func (m *message) advise() {
	if m.request == nil { // Without it, which checks apply is a guess.
		return
	}
	m.situation = m.situations()
	for i := range adviceChecks {
		if check := &adviceChecks[i]; m.covers(check.should | check.tool) {
			check.find(m, warner{m, row{errors: check.should, advice: true}})
		}
	}
	for _, resource := range m.Resources {
		m.apply(resource, true)
	}
}

// situations gives the scopes, narrower than a payload, in which the tool makes some of its checks.
func (m *message) situations() scope {
	useCase, reason := m.useCase.Child("code").Text(), m.header.Get("reason.coding.code").Text()
	isReferral := m.payloads != 0 && m.payloads&^(referrals&^app8Referral) == 0
	return scopeIf(isReferral && reason == "new", newReferral) |
		scopeIf(isReferral && useCase == "a6t1", outOfArea) |
		scopeIf(isReferral && useCase == "referraltopharmacy", oldPharmacyReferral) |
		scopeIf(m.payloads&^cancelledRequest == app5Referral && reason == "update", pharmacyUpdate)
}

// lacks reports whether an element has no child of a name, and no finding has said so. It then takes the lack as told.
func (m *message) lacks(parent *fhir.Node, name string) bool {
	if parent == nil || parent.Child(name) != nil || parent.Child("_"+name) != nil || m.AbsenceReported(parent, name) {
		return false
	}
	m.MarkAbsenceReported(parent, name)
	return true
}

func missing(parent *fhir.Node, name string) string {
	return r4.Label(parent) + "." + name + " is missing."
}
