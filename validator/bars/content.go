package bars

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/own"
	"barscheck/validator/paste"
	"barscheck/validator/payload"
	"barscheck/validator/rule"
)

// content is a message's body, with the parts that the workflow depends on picked out.
type content struct {
	rule.Body
	format fhir.Format
	syntax *fhir.SyntaxError
	// root is nil when the body is empty or does not parse.
	root *fhir.Node
	// bundle is nil unless the root is a Bundle that has a MessageHeader.
	bundle *fhir.Bundle

	header, event, reason *fhir.Node
	subjects              [subjectCount]*fhir.Node
	conformance           *rule.Findings
	profiles              *own.Set
}

func readContent(body paste.Text, profiles *own.Set) *content {
	c := &content{Body: rule.Body{Text: body}, format: fhir.Sniff(body.Value), profiles: profiles}
	if c.isEmpty() {
		return c
	}
	if c.root, c.syntax = fhir.Parse(body.Value); c.root.Type() != "Bundle" || c.root.Is(fhir.Foreign) {
		return c
	}
	b := fhir.NewBundle(c.root)
	if c.header = b.First("MessageHeader"); c.header == nil {
		return c
	}
	c.bundle, c.event, c.reason = b, c.header.Get("eventCoding.code"), reasonOf(c.header)
	request := c.follow(c.header, "focus", "ServiceRequest", nil)
	encounter := c.follow(request, "encounter", "Encounter", nil)
	var lastEncounter *fhir.Node
	if all := b.OfType("Encounter"); len(all) > 0 {
		lastEncounter = all[len(all)-1]
	}
	c.subjects = [subjectCount]*fhir.Node{
		ServiceRequest: request,
		CarePlan:       c.follow(request, "basedOn", "CarePlan", nil),
		Encounter:      encounter,
		FocusEncounter: c.follow(c.header, "focus", "Encounter", encounter),
		Appointment:    c.follow(c.header, "focus", "Appointment", nil),
		// NHS England's example REFRESP03 has its ServiceRequest in focus, and the responder's Encounter last.
		ResponderEncounter: c.follow(c.header, "focus", "Encounter", lastEncounter),
	}
	return c
}

func (c *content) isEmpty() bool { return c.format == "" && strings.TrimSpace(c.Value) == "" }

// follow finds the resource of a type that an element refers to. It falls back to another, and then to the
// first of that type.
func (c *content) follow(from *fhir.Node, element, resourceType string, fallback *fhir.Node) *fhir.Node {
	for reference := from.Child(element); reference != nil; reference = reference.Sibling() {
		if resource := c.bundle.Resolve(reference); resource.Type() == resourceType {
			return resource
		}
	}
	if fallback != nil {
		return fallback
	}
	return c.bundle.First(resourceType)
}

var reasons = []string{"new", "update", "delete"}

// reasonOf prefers the coding in BaRS's system, then one with a BaRS code, since a sender may add its own.
func reasonOf(header *fhir.Node) *fhir.Node {
	reason := header.Get("reason.coding.code")
	for code := range header.All("reason.coding.code") {
		if strings.HasSuffix(code.Parent.Child("system").Text(), "/message-reason-bars") {
			return code
		}
		if !slices.Contains(reasons, reason.Text()) && slices.Contains(reasons, code.Text()) {
			reason = code
		}
	}
	return reason
}

func (c *content) isBooking() bool { return strings.HasPrefix(c.event.Text(), "booking-") }

func (c *content) isResponse() bool {
	return c.event.Text() == serviceResponse || c.event.Text() == bookingResponse
}

// focus is the Appointment of a booking, and the ServiceRequest of anything else.
func (c *content) focus() *fhir.Node {
	if c.isBooking() {
		return c.subjects[Appointment]
	}
	return c.subjects[ServiceRequest]
}

// category finds a code of the ServiceRequest's category that passes a test, which is given it in lower case.
func (c *content) category(test func(code string) bool) *fhir.Node {
	for code := range c.subjects[ServiceRequest].All("category.coding.code") {
		if test(strings.ToLower(code.Text())) {
			return code
		}
	}
	return nil
}

// useCase is the code, such as a1t1, that names the message's Application and use case.
func (c *content) useCase() *fhir.Node {
	path := "category.coding.code"
	if c.isBooking() {
		path = "serviceCategory.coding.code"
	}
	for code := range c.focus().All(path) {
		if isUseCase(code.Text()) || strings.HasSuffix(code.Parent.Child("system").Text(), "/usecases-categories-bars") {
			return code
		}
	}
	return nil
}

// isUseCase reports whether a code has the shape of a1t1, in either case.
func isUseCase(code string) bool {
	rest, hasA := strings.CutPrefix(strings.ToLower(code), "a")
	application, useCase, _ := strings.Cut(rest, "t")
	return hasA && fhir.IsDigits(application) && fhir.IsDigits(useCase)
}

// payloadFindings is what a validating receiver would find. It is worked out once.
func (c *content) payloadFindings() *rule.Findings {
	if c.conformance == nil {
		c.conformance = &rule.Findings{}
		switch {
		case c.root.Type() != "Bundle" || c.root.Is(fhir.Foreign):
		case c.header != nil && c.header.Parent == c.root.Child("entry") && c.root.Child("type").Text() == "message":
			payload.CheckWith(c.profiles, c.bundle, c.Body, c.format, c.conformance)
		default:
			// It may be a misspelt element that keeps it from being a message.
			validate(c.profiles, c.root, c.Body, c.conformance)
		}
	}
	return c.conformance
}

func hasBody(t *transaction) bool   { return t.content != nil }
func hasBundle(t *transaction) bool { return t.content != nil && t.content.bundle != nil }
