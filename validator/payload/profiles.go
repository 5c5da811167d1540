package payload

import (
	"barscheck/validator/fhir"
	"barscheck/validator/internal/profile"
)

const (
	bundleProfile      = barsProfileBase + "BARSBundleMessage"
	bookingHeader      = barsProfileBase + "BARSMessageHeader-booking-request"
	requestHeader      = barsProfileBase + "BARSMessageHeader-servicerequest-request"
	responseHeader     = barsProfileBase + "BARSMessageHeader-servicerequest-response"
	referralProfile    = barsProfileBase + "BARSServiceRequest-request-referral"
	validationProfile  = barsProfileBase + "BARSServiceRequest-request-validation"
	sceneSafetyProfile = barsProfileBase + "BARSFlag-scene-safety"
	incidentProfile    = ukProfileBase + "BARSLocation-incident-location"
)

// checkProfiles holds every resource to the profiles that it claims, and to the one that its place implies.
func (m *message) checkProfiles() {
	c := profile.Checker{Set: m.profiles, Survey: &m.Survey, Body: m.body, Out: m.out, Implied: m.impliedProfile}
	if m.header != nil {
		c.Bundle, c.Skip = m.Bundle, m.isWorkflows
	}
	c.Check(m.Root)
	m.demandProfiles(&c)
}

// isWorkflows picks the two elements that are left to the workflow rules, which refuse a message for either.
func (m *message) isWorkflows(parent *fhir.Node, name string) bool {
	return parent == m.Root && name == "type" || parent == m.header && name == "response"
}

func (m *message) impliedProfile(resource *fhir.Node) string {
	switch {
	case resource.Type() == "Flag" && isSceneSafety(resource):
		return sceneSafetyProfile
	case m.header == nil:
		return ""
	case resource == m.Root:
		return bundleProfile
	case resource == m.header:
		return m.event.header
	case resource == m.request && m.category == "referral":
		return referralProfile
	case resource == m.request && m.category == "validation":
		return validationProfile
	case resource == m.incident && m.payloads == app6Referral:
		return incidentProfile
	}
	return ""
}

// isAboutSceneSafety goes by a Flag's category, or by the profile that it claims.
func isAboutSceneSafety(flag *fhir.Node) bool {
	return isSceneSafety(flag) || claims(flag, sceneSafetyProfile)
}

// isIncident goes by a Location's place in the message, or by the profile that it claims.
func (m *message) isIncident(location *fhir.Node) bool {
	return m.impliedProfile(location) == incidentProfile || claims(location, incidentProfile)
}
