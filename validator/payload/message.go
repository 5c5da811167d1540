package payload

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/own"
	"barscheck/validator/internal/profile"
	"barscheck/validator/rule"
)

// message is a bundle under check, with what it has been taken for.
type message struct {
	*fhir.Bundle
	r4.Survey
	body rule.Body
	out  *rule.Findings
	// profiles are the user's own, or nil.
	profiles *profile.Set
	// checker applies the tables. It is made when they are first needed.
	checker *profile.Checker
	// own is the user's MessageDefinition that the message names, or nil.
	own *own.Message

	header *fhir.Node
	event  event
	// request is the ServiceRequest or the Appointment that the message is about, if it has one.
	request *fhir.Node
	// category is "referral", "validation" or empty.
	category  string
	cancelled bool
	// useCase is the coding that gives one, and application is nil unless that can be made out.
	useCase     *fhir.Node
	application *application
	// definition is nil for a message that no MessageDefinition fits.
	definition *definition
	payloads   scope
	situation  scope
	incident   *fhir.Node

	// counts has the number of resources for each count of the definition.
	counts []int
	// explained lists the types whose lack a finding has already told of.
	explained []string
	// repeated has the fullUrls that several entries share. It is made when a fault calls for it.
	repeated map[string]bool
	// versions has each fullUrl, a space and the version of its resource. It is made in the same way.
	versions   map[string]bool
	unreadable int
}

type event struct {
	code   string
	header string
	// subject is the type of the request. MessageHeader.focus points to one of the types in focus.
	subject string
	focus   r4.Targets
}

var events = [...]event{
	{"servicerequest-request", requestHeader, "ServiceRequest", "ServiceRequest"},
	{"servicerequest-response", responseHeader, "ServiceRequest", "ServiceRequest,Encounter"},
	{"booking-request", bookingHeader, "Appointment", "Appointment"},
	{"booking-response", "", "Appointment", "Appointment"},
}

func eventNamed(code string) event {
	for _, e := range events {
		if e.code == code {
			return e
		}
	}
	return event{}
}

// identify works out what the message is. It reports nothing.
func (m *message) identify() {
	m.header = m.Resources[0]
	code := m.header.Child("eventCoding").Child("code").Text()
	if m.event = eventNamed(code); m.event.code == "" && m.namedDefinition() != nil {
		// The event's own fault has its finding. The definition shows what was meant.
		m.event = eventNamed(m.namedDefinition().event)
	}
	for focus := m.header.Child("focus"); focus != nil && m.request == nil; focus = focus.Sibling() {
		if target := m.target(focus); target.Type() == m.event.subject {
			m.request = target
		}
	}
	if m.request == nil {
		m.request = m.First(m.event.subject)
	}
	for code := range m.request.All("category.coding.code") {
		for _, category := range [...]string{"referral", "validation"} {
			if m.category == "" && strings.EqualFold(code.Text(), category) {
				m.category = category
			}
		}
	}
	switch m.request.Child("status").Text() {
	case "revoked", "cancelled", "entered-in-error":
		m.cancelled = strings.HasSuffix(m.event.code, "-request")
	}
	if named := m.namedDefinition(); named != nil && named.cancels && m.ReportedOnPath(m.request, "status") {
		m.cancelled = true
	}
	m.useCase, m.application = findUseCase(m.request)
	m.definition = m.chooseDefinition()
	m.payloads = m.choosePayloads()
	m.countResources()
	m.unreadable = m.countUnreadable()
}

// hasUnknownPurpose reports whether the message gives an event, a reason or a category that BaRS does not have.
func (m *message) hasUnknownPurpose() bool {
	event, reason := m.header.Get("eventCoding.code").Text(), m.header.Get("reason.coding.code").Text()
	return event != "" && eventNamed(event).code == "" ||
		reason != "" && !slices.Contains(codeSystemNamed("message-reason-bars").codes, reason) ||
		m.category == "" && m.request.Get("category.coding.code") != nil
}

// target follows a Reference to an entry. It leaves those to contained resources to package r4.
func (m *message) target(reference *fhir.Node) *fhir.Node {
	if strings.HasPrefix(reference.Child("reference").Text(), "#") {
		return nil
	}
	return m.Resolve(reference)
}

// choosePayloads gives the tables that may be this message's.
func (m *message) choosePayloads() scope {
	if m.definition == nil {
		return 0
	}
	possible := m.definition.payloads
	switch {
	case m.definition.cancels && m.category == "validation":
		possible = app4Request
	case m.definition.cancels && m.category == "referral":
		possible = referrals
	}
	if m.application != nil && m.application.payloads&possible != 0 {
		possible &= m.application.payloads
	} else if m.useCase == nil && m.request.Child("serviceCategory") != nil && !m.ReportedWithin(m.request.Child("serviceCategory")) {
		possible &= app7Booking
	}
	if m.cancelled && m.event.subject == "Appointment" {
		return possible | cancelledBooking
	}
	return possible | scopeIf(m.cancelled, cancelledRequest)
}

// countUnreadable counts the entries with a fault that hides the type of their resource.
func (m *message) countUnreadable() (count int) {
	for entry := m.Root.First; entry != nil && m.ReportedWithin(m.Root); entry = entry.Next {
		if resource := entry.Child("resource"); entry.Name == "entry" && (m.Reported(resource) || resource == nil && m.AbsenceReported(entry, "resource")) {
			count++
		}
	}
	return count
}
