package payload

import "strings"

// scope is a set of the payloads and the profiles that a constraint holds in.
type scope uint32

// The payloads, each with a table in the guide, then the profiles.
const (
	app1Booking scope = 1 << iota
	app1Referral
	app2Booking
	app2Referral
	app3Referral
	app4Request
	app4Interim
	app4Final
	app5Referral
	app6Referral
	app6Response
	app7Booking
	app8Referral
	cancelledRequest
	cancelledBooking
	// didNotAttend has no table. Its Application's general requirements still hold.
	didNotAttend

	bundleProfile
	bookingHeader
	requestHeader
	responseHeader
	referralProfile
	validationProfile
	sceneSafetyProfile
	incidentProfile

	bookings      = app1Booking | app2Booking | app7Booking
	referrals     = app1Referral | app2Referral | app3Referral | app5Referral | app6Referral | app8Referral
	fullPayloads  = referrals | app4Request | app4Final
	services      = fullPayloads | app4Interim | app6Response
	cancellations = cancelledRequest | cancelledBooking
)

// scopeNames are the words of applications.txt and profiles.txt, with the way to say each in a message.
var scopeNames = [...]struct {
	word  string
	scope scope
	title string
}{
	{"all", services | bookings | cancellations, ""},
	{"service", services, ""},
	{"full", fullPayloads, ""},
	{"booking", bookings, ""},
	{"cancel", cancellations, ""},
	{"header", bookingHeader | requestHeader | responseHeader, ""},
	{"cr", cancelledRequest, "A cancellation"},
	{"cb", cancelledBooking, "A cancellation"},
	{"1b", app1Booking, "An Application 1 booking"},
	{"1r", app1Referral, "An Application 1 referral"},
	{"2b", app2Booking, "An Application 2 booking"},
	{"2r", app2Referral, "An Application 2 referral"},
	{"3r", app3Referral, "An Application 3 referral"},
	{"4v", app4Request, "An Application 4 validation request"},
	{"4i", app4Interim, "An Application 4 interim response"},
	{"4f", app4Final, "An Application 4 validation response"},
	{"5r", app5Referral, "An Application 5 referral"},
	{"6r", app6Referral, "An Application 6 referral"},
	{"6s", app6Response, "An Application 6 response"},
	{"7b", app7Booking, "An Application 7 booking"},
	{"8r", app8Referral, "An Application 8 referral"},
	{"dna", didNotAttend, "A response to a referral"},
	{"bundle", bundleProfile, ""},
	{"booking-header", bookingHeader, ""},
	{"request-header", requestHeader, ""},
	{"response-header", responseHeader, ""},
	{"referral", referralProfile, ""},
	{"validation", validationProfile, ""},
	{"scene-safety", sceneSafetyProfile, ""},
	{"incident", incidentProfile, ""},
}

// profiles are the BaRS profiles, by the last part of their URL.
var profiles = [...]struct {
	scope          scope
	resource, name string
}{
	{bundleProfile, "Bundle", "BARSBundleMessage"},
	{bookingHeader, "MessageHeader", "BARSMessageHeader-booking-request"},
	{requestHeader, "MessageHeader", "BARSMessageHeader-servicerequest-request"},
	{responseHeader, "MessageHeader", "BARSMessageHeader-servicerequest-response"},
	{referralProfile, "ServiceRequest", "BARSServiceRequest-request-referral"},
	{validationProfile, "ServiceRequest", "BARSServiceRequest-request-validation"},
	{sceneSafetyProfile, "Flag", "BARSFlag-scene-safety"},
	{incidentProfile, "Location", "BARSLocation-incident-location"},
}

// parseScope reads words such as "service cancel -8r". It panics on any other, since the tables are our own.
func parseScope(words string) (s scope) {
	for word := range strings.FieldsSeq(words) {
		name, without := strings.CutPrefix(word, "-")
		i := 0
		for scopeNames[i].word != name {
			i++
		}
		if s |= scopeNames[i].scope; without {
			s &^= scopeNames[i].scope
		}
	}
	return s
}

// title starts a sentence with one profile, or with the payload that a message is.
func (s scope) title() string {
	for _, p := range profiles {
		if s&p.scope != 0 {
			return "The profile " + p.name
		}
	}
	for _, name := range scopeNames {
		if name.title != "" && (name.scope == s || name.scope&s&cancellations != 0) {
			return name.title
		}
	}
	if s&bookings != 0 {
		return "A booking"
	}
	return "A referral"
}

// inForce is what holds for one resource. When a message does not show which payload it is, or is both
// an Application's and a cancellation, payloads has several, and a constraint must hold in all of them.
type inForce struct{ payloads, profiles scope }

func (f inForce) covers(s scope) bool {
	return s&f.profiles != 0 || f.payloads != 0 && f.payloads&^s == 0
}
