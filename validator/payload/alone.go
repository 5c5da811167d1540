package payload

import (
	"barscheck/validator/fhir"
	"barscheck/validator/internal/own"
	"barscheck/validator/rule"
)

// CheckResource reports the faults that a resource shows outside any message. It follows no reference, other
// than to a contained resource.
func CheckResource(profiles *own.Set, resource *fhir.Node, body rule.Body, format fhir.Format, out *rule.Findings) {
	m := message{Bundle: fhir.NewBundle(nil), body: body, out: out, profiles: profiles.Profiles()}
	m.Root, m.Resources = resource, []*fhir.Node{resource}
	m.Check(resource, body, format, out)
	m.checkProfiles()
	m.checkCodes()
	m.checkNHSNumbers()
	m.checkTimes()
}
