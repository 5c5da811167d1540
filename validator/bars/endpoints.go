package bars

import (
	"slices"
	"strings"

	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

// The endpoints whose own checks the standard gives.
const (
	MetadataPath       = "/metadata"
	SlotPath           = "/Slot"
	DefinitionPath     = "/MessageDefinition"
	AppointmentPath    = "/Appointment"
	ServiceRequestPath = "/ServiceRequest"
	MessagePath        = "/$process-message"
)

// An endpoint is a path of the OpenAPI description, with its verbs.
type endpoint struct{ pattern, verbs string }

// Longer patterns come first, and plain names before {id}, since any base path may precede them.
var endpoints = []endpoint{
	{"/Endpoint/{id}/$template", "PUT DELETE"},
	{"/Endpoint/$template", "GET POST"},
	{MetadataPath, "GET"},
	{SlotPath, "GET"},
	{DefinitionPath, "GET"},
	{MessagePath, "POST"},
	{AppointmentPath, "GET POST"},
	{ServiceRequestPath, "GET POST"},
	{"/DocumentReference", "GET POST"},
	{"/HealthcareService", "GET POST"},
	{"/Endpoint", "GET POST"},
	{"/Organization", "GET POST"},
	{AppointmentPath + "/{id}", "GET PUT PATCH DELETE"},
	{ServiceRequestPath + "/{id}", "GET PUT PATCH DELETE"},
	{"/DocumentReference/{id}", "GET PUT DELETE"},
	{"/HealthcareService/{id}", "GET PUT DELETE"},
	{"/Endpoint/{id}", "GET PUT DELETE"},
	{"/Organization/{id}", "GET PUT DELETE"},
}

// slotsPath is how the standard's own heading spells SlotPath.
const slotsPath = "/Slots"

// match compares the pattern with the end of a path, and gives the segment that stands for {id}.
func (e endpoint) match(path string) (id string, ok bool) {
	before, after, hasID := strings.Cut(e.pattern, "/{id}")
	if !hasID {
		return "", strings.HasSuffix(path, before)
	}
	path, ok = strings.CutSuffix(path, after)
	slash := strings.LastIndexByte(path, '/')
	return path[slash+1:], ok && slash > 0 && slash+1 < len(path) && strings.HasSuffix(path[:slash], before)
}

// resource is the pattern's first segment, which picks a rule's variant.
func (e endpoint) resource() string {
	resource, _, _ := strings.Cut(e.pattern, "/{id}")
	return resource
}

func (e endpoint) takes(verb string) bool { return slices.Contains(strings.Fields(e.verbs), verb) }

// locate finds the endpoint. It is the zero value when the path is unknown.
func locate(path string) (e endpoint, id string) {
	if strings.HasSuffix(path, slotsPath) {
		path = strings.TrimSuffix(path, "s")
	}
	for _, e := range endpoints {
		if id, ok := e.match(path); ok {
			return e, id
		}
	}
	return endpoint{}, ""
}

// lastSegment gives the offsets in the target of the path's last segment, without its slash.
func (q *request) lastSegment() (start, end int) {
	path, _, _ := strings.Cut(q.Target.Value, "?")
	path = strings.TrimRight(path, "/")
	return strings.LastIndexByte(path, '/') + 1, len(path)
}

func (q *request) atLastSegment(message string) rule.Finding {
	start, end := q.lastSegment()
	if start == end {
		return rule.Finding{Message: message, Span: q.Start}
	}
	return rule.Finding{Message: message, Span: q.Target.Span(start, end)}
}

func (q *request) renameLastSegment(path string) *rule.Fix {
	start, end := q.lastSegment()
	return rule.NewFix("Change it to " + path)(q.Target.Edit(start, end, path[1:]))
}

func findUnknownPath(t *transaction, r *rule.Report) {
	if t.endpoint.pattern != "" {
		return
	}
	known := []string{MetadataPath, SlotPath, DefinitionPath, AppointmentPath, ServiceRequestPath, MessagePath}
	start, end := t.lastSegment()
	meant := phrase.Nearest("/"+t.Target.Value[start:end], known)
	f := t.atLastSegment("The path " + phrase.Quote(t.Path()) + " is not a BaRS endpoint." + phrase.Suggestion(meant))
	if meant == "" {
		f.Message += " It must end in one such as " + phrase.List(known, "or") + "."
	} else {
		f.Fix = t.renameLastSegment(meant)
	}
	r.Fault(f)
}

func findWrongVerb(t *transaction, r *rule.Report) {
	if t.endpoint.pattern != "" && !t.endpoint.takes(t.Method) {
		takes := t.endpoint.pattern + " takes " + phrase.List(strings.Fields(t.endpoint.verbs), "or") + "."
		r.Fault(rule.Finding{Message: "The verb is " + phrase.Quote(t.Method) + ". " + takes, Span: t.Start, Diagnostics: takes})
	}
}
