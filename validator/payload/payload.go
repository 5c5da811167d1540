// Package payload finds what a receiver that validates messages would refuse: faults in FHIR R4's structure,
// in references, and against the BaRS definitions, profiles, code systems and Applications.
package payload

import (
	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/own"
	"barscheck/validator/internal/profile"
	"barscheck/validator/rule"
)

// Check reports the faults of a message Bundle that starts with a MessageHeader. A fault is reported by the
// first stage that finds it, and later stages leave that element alone.
func Check(b *fhir.Bundle, body rule.Body, format fhir.Format, out *rule.Findings) {
	CheckWith(nil, b, body, format, out)
}

// CheckWith is Check with a user's own profiles, which may be nil.
func CheckWith(profiles *own.Set, b *fhir.Bundle, body rule.Body, format fhir.Format, out *rule.Findings) {
	m := message{Bundle: b, body: body, out: out, profiles: profiles.Profiles()}
	// These are about what official messages have for each resource.
	m.References = make([]r4.Link, 0, 3*len(b.Resources))
	m.Codings = make([]*fhir.Node, 0, 3*len(b.Resources))
	m.Identifiers = make([]*fhir.Node, 0, len(b.Resources))
	m.Check(b.Root, body, format, out)
	if len(b.Resources) == 0 {
		return
	}
	afterStructure := len(out.List)
	m.identify()
	m.checkReferences()
	m.checkFocus()
	m.checkUseCase()
	if m.own = profiles.Message(m.header.Child("definition").Text()); m.own == nil || m.namedDefinition() != nil {
		m.checkDefinition()
	}
	m.checkWholeMessage()
	m.checkOwnDefinition()
	if m.own == nil {
		m.checkCounts()
	}
	m.checkProfiles()
	m.enforce()
	m.checkAnswers()
	m.checkCodes()
	m.checkNHSNumbers()
	m.checkTimes()
	m.advise()
	if m.hasUnknownPurpose() {
		// A receiver that cannot tell what a message is for has no definition to validate it against.
		for i := afterStructure; i < len(out.List); i++ {
			if out.List[i].Severity == rule.Error {
				out.List[i].Answer = r4.Refusal("invariant")
			}
		}
	}
}

// Groups lists the rules of Check, in the order in which they run.
func Groups() []rule.Group {
	group := func(id, title string, rules ...*rule.Rule) rule.Group {
		return rule.Group{ID: id, Title: title, Standard: "bars", Stage: rule.AtReceiver, Endpoints: []string{"/$process-message"}, Rules: rules}
	}
	return []rule.Group{
		group("payload-structure", "Payload: FHIR R4 structure", r4.Rules()...),
		group("payload-references", "Payload: references", &noFullURL, &danglingReference, &outsideReference, &wrongFocus),
		group("payload-bars", "Payload: BaRS definitions and Applications",
			&noUseCase, &wrongUseCase, &unknownDefinition, &wrongDefinition,
			&firstContact, &firstTelecom, &noConsent, &noIncidentLocation, &resourceCount, &unlistedResource,
			&applicationRequired, &applicationValue,
			&unknownCode, &misspeltSystem, &badNHSNumber, &endsFirst),
		group("payload-profiles", "Payload: profiles and extensions", profile.Rules()...),
		group("payload-assurance", "Payload: NHS England's test tool", &recommended, &toolWants),
	}
}
