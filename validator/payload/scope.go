package payload

import "strings"

// scope is a set of the payloads and the situations that a constraint holds in.
type scope uint32

// The payloads, each with a table in the guide.
const (
	app1Booking scope = 1 << iota
	app1Referral
	app2Booking
	app2Referral
	app3Referral
	app4Request
	app4Interim
	app4Full
	app5Referral
	app6Referral
	app6Response
	app7Booking
	app8Referral
	cancelledRequest
	cancelledBooking
	// didNotAttend has no table. Its Application's general requirements still hold.
	didNotAttend

	// The situations of advice.txt. Each is enough on its own.
	newReferral
	outOfArea
	oldPharmacyReferral
	pharmacyUpdate

	bookings      = app1Booking | app2Booking | app7Booking
	referrals     = app1Referral | app2Referral | app3Referral | app5Referral | app6Referral | app8Referral
	withCarePlan  = referrals | app4Request | app4Full
	withEncounter = withCarePlan | app4Interim | app6Response
	cancellations = cancelledRequest | cancelledBooking
	requests      = bookings | referrals | app4Request
	withTable     = withEncounter | bookings | cancellations
	apps1To7      = (withTable | didNotAttend) &^ app8Referral
	validations   = app4Request | app4Interim | app4Full
)

// scopeNames are the words of the constraint tables, with the way to say each in a message.
var scopeNames = [...]struct {
	word  string
	scope scope
	title string
}{
	{"all", withTable, ""},
	// These two are the payloads whose MessageDefinition requires that resource.
	{"with-encounter", withEncounter, ""},
	{"with-careplan", withCarePlan, ""},
	{"requests", requests, ""},
	{"bookings", bookings, ""},
	{"cancellations", cancellations, ""},
	{"servicerequest-cancellation", cancelledRequest, "A cancellation"},
	{"booking-cancellation", cancelledBooking, "A cancellation"},
	{"app1-booking", app1Booking, "An Application 1 booking"},
	{"app1-referral", app1Referral, "An Application 1 referral"},
	{"app2-booking", app2Booking, "An Application 2 booking"},
	{"app2-referral", app2Referral, "An Application 2 referral"},
	{"app3-referral", app3Referral, "An Application 3 referral"},
	{"app4-validation-request", app4Request, "An Application 4 validation request"},
	{"app4-interim-response", app4Interim, "An Application 4 interim response"},
	{"app4-full-response", app4Full, "An Application 4 validation response"},
	{"app5-referral", app5Referral, "An Application 5 referral"},
	{"app6-referral", app6Referral, "An Application 6 referral"},
	{"app6-response", app6Response, "An Application 6 response"},
	{"app7-booking", app7Booking, "An Application 7 booking"},
	{"app8-referral", app8Referral, "An Application 8 referral"},
	{"did-not-attend", didNotAttend, "A response to a referral"},
	{"referraltopharmacy", oldPharmacyReferral, ""},
	{"pharmacy-update", pharmacyUpdate, ""},
}

// parseScope reads words such as "with-encounter cancellations except app8-referral".
func parseScope(words string) scope {
	included, excluded, _ := strings.Cut(words, " except ")
	return scopeOfAll(included) &^ scopeOfAll(excluded)
}

func scopeOfAll(words string) (s scope) {
	for word := range strings.FieldsSeq(words) {
		s |= scopeNamed(word)
	}
	return s
}

// scopeNamed panics on an unknown word, since the tables are our own.
func scopeNamed(word string) scope {
	for i := range scopeNames {
		if scopeNames[i].word == word {
			return scopeNames[i].scope
		}
	}
	panic("payload: no scope is named " + word)
}

// title starts a sentence with the payload that a message is.
func (s scope) title() string {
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

func scopeIf(condition bool, s scope) scope {
	if condition {
		return s
	}
	return 0
}
