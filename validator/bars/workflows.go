package bars

import (
	"slices"
	"strconv"
	"strings"

	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

// Subject is a resource whose status a workflow depends on.
type Subject int

// The subjects. Each of the first three, and the Appointment, falls back to the first resource of its type.
const (
	ServiceRequest     Subject = iota // the one in MessageHeader.focus
	CarePlan                          // ServiceRequest.basedOn
	Encounter                         // ServiceRequest.encounter
	FocusEncounter                    // the one in MessageHeader.focus, else Encounter
	Appointment                       // the one in MessageHeader.focus
	ResponderEncounter                // the one in MessageHeader.focus, else the last in the bundle
	EveryTask                         // all of them, if there are any
	subjectCount
)

func (s Subject) String() string {
	return [...]string{"ServiceRequest", "CarePlan", "Encounter", "focus Encounter", "Appointment", "responder's Encounter", "every Task"}[s]
}

// ResourceType is the subject's type of resource.
func (s Subject) ResourceType() string {
	name := s.String()
	return name[strings.LastIndexByte(name, ' ')+1:]
}

// Need is one condition of a workflow: the subject has one of the statuses.
type Need struct {
	Subject  Subject
	Statuses []string
	// Class is the code that an Encounter's class must have. It is empty when any will do.
	Class string
}

// Gate is what a message must show before an Application's row applies to it.
type Gate string

// The gates. A Core row has none.
const (
	Core              Gate = ""
	AmbulanceReferral Gate = "a use case of Application 6 (a6t…)"
	AmbulanceRequest  Gate = "the use case Mutual Aid or Call Assist (a6t2, a6t3)"
	ReferralFrom999   Gate = "a use case of Application 3 (a3t…)"
	Validation        Gate = "a use case of Application 4 (a4t…), or a definition containing response-validation"
	CancelledBooking  Gate = "a definition ending booking-request-cancelled"
	CancelledRequest  Gate = "a definition ending -request-cancelled"
	AnyApplication    Gate = "nothing more"
)

// Workflow is one row of the table that says what a message is taken for.
type Workflow struct {
	Name string
	Gate Gate
	// Edition is empty when the row is in both.
	Edition rule.Edition
	Event   string
	// Reasons is empty when any reason will do, and Category when there is no ServiceRequest.
	Reasons  []string
	Category string
	Needs    []Need
	// MaxEncounters is 0 when any number will do.
	MaxEncounters int
}

const (
	serviceRequest  = "servicerequest-request"
	serviceResponse = "servicerequest-response"
	bookingRequest  = "booking-request"
	bookingResponse = "booking-response"

	referral   = "referral"
	validation = "validation"

	both                = rule.Edition("")
	in2023, in2026      = rule.Edition2023, rule.Edition2026
	bookingNew          = "booking.new"
	referralUpdate      = "referral.update"
	bookingUpdate       = "booking.update"
	bookingCancellation = "booking.cancel"
)

var (
	onNew, onUpdate, onDelete, onEither = []string{"new"}, []string{"update"}, []string{"delete"}, []string{"new", "update"}

	withdrawn = ServiceRequest.is("revoked", "entered-in-error")
	inError   = ServiceRequest.is("entered-in-error")
	active    = ServiceRequest.is("active")
	completed = ServiceRequest.is("completed")
	revoked   = ServiceRequest.is("revoked")

	ambulanceCall = Encounter.isEmergency("in-progress", "triaged", "finished")
)

func (s Subject) is(statuses ...string) Need { return Need{s, statuses, ""} }

func (s Subject) isEmergency(statuses ...string) Need { return Need{s, statuses, "EMER"} }

// The first row that matches wins.
var workflows = []Workflow{
	// Before Core's rows, which would take a revoked one for a did-not-attend. Application 6's payload page has active, and its pseudo-code revoked.
	{"referral-response.rejected", AmbulanceRequest, both, serviceResponse, onEither, referral, []Need{ServiceRequest.is("active", "revoked"), ResponderEncounter.isEmergency("cancelled")}, 0},

	{"validation.new", Core, both, serviceRequest, onNew, validation, []Need{active, CarePlan.is("active"), Encounter.is("triaged", "in-progress")}, 0},
	{"referral.new", Core, both, serviceRequest, onNew, referral, []Need{active, CarePlan.is("completed"), Encounter.is("triaged", "finished")}, 0},
	{"validation.update", Core, both, serviceRequest, onUpdate, validation, []Need{ServiceRequest.is("active", "on-hold")}, 0},
	{"validation.cancel", Core, both, serviceRequest, onUpdate, validation, []Need{withdrawn}, 0},
	{"referral.cancel", Core, both, serviceRequest, onUpdate, referral, []Need{withdrawn}, 0},
	{"validation.cancel", Core, in2023, serviceRequest, onDelete, validation, []Need{inError}, 0},
	{"referral.cancel", Core, in2023, serviceRequest, onDelete, referral, []Need{inError}, 0},
	{"referral-response.dna", Core, both, serviceResponse, onNew, referral, []Need{revoked}, 0},
	{"validation-response.interim", Core, in2023, serviceResponse, onNew, validation, []Need{FocusEncounter.is("in-progress")}, 3},
	{"validation-response.interim", Core, in2026, serviceResponse, onNew, validation, []Need{active, FocusEncounter.is("in-progress")}, 3},
	{"validation-response.final", Core, in2023, serviceResponse, onEither, validation, []Need{completed, FocusEncounter.is("triaged")}, 3},
	{"validation-response.final", Core, in2026, serviceResponse, onEither, validation, []Need{completed, FocusEncounter.is("triaged", "finished")}, 3},
	{"validation-response.rejected", Core, both, serviceResponse, onEither, validation, []Need{revoked, FocusEncounter.is("triaged")}, 0},
	{bookingNew, Core, both, bookingRequest, onNew, "", []Need{Appointment.is("booked")}, 0},
	{bookingUpdate, Core, both, bookingRequest, onUpdate, "", []Need{Appointment.is("booked")}, 0},
	{bookingCancellation, Core, both, bookingRequest, onUpdate, "", []Need{Appointment.is("cancelled", "entered-in-error")}, 0},
	{"booking-response.dna", Core, in2023, bookingResponse, nil, "", []Need{Appointment.is("noshow")}, 0},

	{"referral.new", AmbulanceReferral, both, serviceRequest, onNew, referral, []Need{active, CarePlan.is("active"), ambulanceCall}, 0},
	{referralUpdate, AmbulanceReferral, both, serviceRequest, onUpdate, referral, []Need{active, ambulanceCall, EveryTask.is("requested")}, 0},
	{referralUpdate, ReferralFrom999, both, serviceRequest, onUpdate, referral, []Need{active}, 0},
	{"referral-response.status", AmbulanceReferral, both, serviceResponse, onEither, referral, []Need{active, ResponderEncounter.isEmergency("planned", "in-progress", "arrived", "finished")}, 0},
	{"validation-response.interim", Validation, both, serviceResponse, onEither, validation, []Need{active, FocusEncounter.is("in-progress")}, 3},
	{"validation-response.final", Validation, both, serviceResponse, onEither, validation, []Need{active, FocusEncounter.is("triaged", "finished")}, 3},
	{"validation-response.final", Validation, in2023, serviceResponse, onEither, validation, []Need{completed, FocusEncounter.is("finished")}, 3},
	{"validation-response.rejected", Validation, both, serviceResponse, onEither, validation, []Need{active, FocusEncounter.is("cancelled")}, 3},
	{bookingCancellation, CancelledBooking, both, bookingRequest, onNew, "", []Need{Appointment.is("cancelled")}, 0},

	// Core's page on cancellation asks for the reason update in its prose, and delete in its tables.
	{"validation.cancel", CancelledRequest, in2023, serviceRequest, onDelete, validation, []Need{withdrawn}, 0},
	{"referral.cancel", CancelledRequest, in2023, serviceRequest, onDelete, referral, []Need{withdrawn}, 0},
	{bookingCancellation, CancelledRequest, in2023, bookingRequest, onDelete, "", []Need{Appointment.is("cancelled")}, 0},
	{"validation.cancel", AnyApplication, in2026, serviceRequest, onDelete, validation, []Need{withdrawn}, 0},
	{"referral.cancel", AnyApplication, in2026, serviceRequest, onDelete, referral, []Need{withdrawn}, 0},
	{bookingCancellation, AnyApplication, in2026, bookingRequest, onDelete, "", []Need{Appointment.is("cancelled")}, 0},
}

// Workflows lists the rows in the order in which they are tried.
func Workflows() []Workflow { return slices.Clone(workflows) }

var workflowTitles = [][2]string{
	{"validation.new", "a new validation request"},
	{"validation.update", "an update to a validation request"},
	{"validation.cancel", "the cancellation of a validation request"},
	{"referral.new", "a new referral"},
	{referralUpdate, "an update to a referral"},
	{"referral.cancel", "the cancellation of a referral"},
	{"referral-response.dna", "a did-not-attend response to a referral"},
	{"referral-response.status", "a status update on a referral"},
	{"referral-response.rejected", "the rejection of a referral"},
	{"validation-response.interim", "an interim validation response"},
	{"validation-response.final", "a final validation response"},
	{"validation-response.rejected", "the rejection of a validation request"},
	{bookingNew, "a new booking"},
	{bookingUpdate, "an update to a booking"},
	{bookingCancellation, "the cancellation of a booking"},
	{"booking-response.dna", "a did-not-attend response to a booking"},
}

// Title words the workflow: "a new referral".
func (w *Workflow) Title() string {
	return workflowTitles[slices.IndexFunc(workflowTitles, func(t [2]string) bool { return t[0] == w.Name })][1]
}

// Conditions words the row's statuses and counts: "ServiceRequest active; CarePlan completed".
func (w *Workflow) Conditions() string {
	var parts []string
	if w.Event == bookingRequest {
		parts = append(parts, "exactly one Appointment")
	}
	if w.MaxEncounters > 0 {
		parts = append(parts, "at most "+strconv.Itoa(w.MaxEncounters)+" Encounters")
	}
	for _, need := range w.Needs {
		part := need.Subject.String() + " " + phrase.List(need.Statuses, "or")
		if need.Class != "" {
			part += ", of class " + need.Class
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, "; ")
}
