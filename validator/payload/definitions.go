package payload

import "math"

const (
	definitionBase = "https://fhir.nhs.uk/MessageDefinition/bars-message-"
	many           = math.MaxInt32
)

// definition is a BaRS MessageDefinition, with the messages that it is for.
type definition struct {
	name, event string
	// category is empty when the definition is for either, or for a booking.
	category string
	cancels  bool
	payloads scope
	counts   []count
	// url is set for a user's own definition, which has only counts.
	url string
}

// count is how many resources of a type a message has. Where a definition lists a type twice, it is the sum.
type count struct {
	resource    string
	least, most int
}

var definitions = [...]definition{
	{name: "booking-request", event: "booking-request", payloads: bookings, counts: []count{
		{"MessageHeader", 1, 1}, {"ServiceRequest", 0, 1}, {"Patient", 1, 1}, {"Location", 0, 1}, {"Organization", 2, many},
		{"Practitioner", 0, many}, {"PractitionerRole", 0, many}, {"Consent", 0, many}, {"HealthcareService", 1, 1},
		{"Appointment", 1, 1}, {"Slot", 1, 1}, {"Schedule", 1, 1},
	}},
	{name: "booking-request-cancelled", event: "booking-request", cancels: true, payloads: bookings, counts: []count{
		{"MessageHeader", 1, 1}, {"Patient", 1, 1}, {"Organization", 2, many}, {"Appointment", 1, 1},
	}},
	{name: "servicerequest-request-referral", event: "servicerequest-request", category: "referral", payloads: referrals, counts: []count{
		{"MessageHeader", 1, 1}, {"ServiceRequest", 1, 1}, {"Patient", 1, 1}, {"Encounter", 1, 1}, {"CarePlan", 1, 1},
		{"Location", 0, many}, {"Organization", 2, many}, {"Practitioner", 1, many}, {"PractitionerRole", 1, many},
		{"Observation", 0, many}, {"Flag", 0, many}, {"MedicationStatement", 0, many}, {"AllergyIntolerance", 0, many},
		{"Questionnaire", 0, many}, {"QuestionnaireResponse", 0, many}, {"Consent", 1, many}, {"HealthcareService", 1, many},
		{"Condition", 0, many}, {"Task", 0, many}, {"Communication", 0, many}, {"Procedure", 0, many}, {"Device", 0, 1},
		{"RelatedPerson", 0, many},
	}},
	{name: "servicerequest-request-validation", event: "servicerequest-request", category: "validation", payloads: app4Request, counts: []count{
		{"MessageHeader", 1, 1}, {"ServiceRequest", 1, 1}, {"Patient", 1, 1}, {"Encounter", 1, 1}, {"CarePlan", 1, 1},
		{"Location", 1, 1}, {"Organization", 2, many}, {"Practitioner", 1, many}, {"PractitionerRole", 1, many},
		{"Observation", 0, many}, {"Flag", 0, many}, {"Consent", 1, many}, {"MedicationStatement", 0, many},
		{"AllergyIntolerance", 0, many}, {"HealthcareService", 1, 1},
	}},
	{name: "servicerequest-request-cancelled", event: "servicerequest-request", cancels: true, payloads: referrals | app4Request, counts: []count{
		{"MessageHeader", 1, 1}, {"ServiceRequest", 1, 1}, {"Patient", 1, 1}, {"Organization", 2, many},
	}},
	{name: "servicerequest-response-referral", event: "servicerequest-response", category: "referral", payloads: didNotAttend, counts: []count{
		{"MessageHeader", 1, 1}, {"ServiceRequest", 1, 1}, {"Patient", 1, 1}, {"Encounter", 0, 1}, {"CarePlan", 0, 1},
		{"Location", 0, 1}, {"Organization", 2, many}, {"Practitioner", 1, many}, {"PractitionerRole", 1, many},
		{"Observation", 0, many}, {"Flag", 0, many}, {"MedicationStatement", 0, many}, {"AllergyIntolerance", 0, many},
		{"QuestionnaireResponse", 0, many}, {"Consent", 1, many}, {"HealthcareService", 1, 1}, {"Appointment", 0, 1},
		{"Condition", 0, many}, {"Task", 0, many}, {"RelatedPerson", 0, many},
	}},
	{name: "servicerequest-response-referral-short", event: "servicerequest-response", category: "referral", payloads: app6Response, counts: []count{
		{"MessageHeader", 1, 1}, {"ServiceRequest", 1, 1}, {"Patient", 1, 1}, {"Encounter", 2, 2}, {"Organization", 2, many},
		{"Practitioner", 1, many}, {"PractitionerRole", 1, many}, {"HealthcareService", 0, many},
	}},
	{name: "servicerequest-response-validation-full", event: "servicerequest-response", category: "validation", payloads: app4Full, counts: []count{
		{"MessageHeader", 1, 1}, {"ServiceRequest", 1, 1}, {"Patient", 1, 1}, {"Encounter", 2, 3}, {"CarePlan", 1, 1},
		{"Location", 1, 1}, {"Organization", 2, many}, {"Practitioner", 1, many}, {"PractitionerRole", 1, many},
		{"Observation", 0, many}, {"Flag", 0, many}, {"Consent", 1, many}, {"MedicationStatement", 0, many},
		{"AllergyIntolerance", 0, many}, {"HealthcareService", 1, 1},
	}},
	{name: "servicerequest-response-validation-interim", event: "servicerequest-response", category: "validation", payloads: app4Interim, counts: []count{
		{"MessageHeader", 1, 1}, {"ServiceRequest", 1, 1}, {"Patient", 1, 1}, {"Encounter", 2, 2}, {"Organization", 1, many},
		{"Practitioner", 1, many}, {"PractitionerRole", 1, many}, {"HealthcareService", 0, many},
	}},
}
