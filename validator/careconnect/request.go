package careconnect

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
	"barscheck/validator/state"
)

// An operation is a verb on a path, with the scope and the interaction that go with it.
type operation struct {
	verb, pattern, scope, interaction string
	status                            int
}

const slotRead, appointmentRead, appointmentWrite = "organization/slot.read", "patient/appointment.read", "patient/appointment.write"

var (
	metadata = operation{"GET", "/metadata", slotRead, "metadata", 200}
	search   = operation{"GET", "/Slot", slotRead, "slot", 200}
	book     = operation{"POST", "/Appointment", appointmentWrite, "create:appointment", 201}
	list     = operation{"GET", "/Appointment", appointmentRead, ":appointment", 200}
	get      = operation{"GET", "/Appointment/{id}", appointmentRead, "read:appointment", 200}
	cancel   = operation{"PUT", "/Appointment/{id}", appointmentWrite, ":appointment", 200}

	operations = []*operation{&metadata, &search, &book, &list, &get, &cancel}
)

type request struct {
	*paste.Message
	*rule.Settings
	memory *state.Memory

	// pattern is empty for an unknown path, and operation is nil for that or a wrong verb.
	pattern, id string
	operation   *operation
	token       token
	// pathImplied is true when the text shows no path.
	pathImplied bool

	body   rule.Body
	root   *fhir.Node
	syntax *fhir.SyntaxError
	// links follows references to contained resources.
	links *fhir.Bundle
}

func read(m *paste.Message, s *rule.Settings, memory *state.Memory) (*request, *rule.Refusal) {
	q := &request{Message: m, Settings: s, memory: memory, body: rule.Body{Text: m.Body}, token: readToken(m), links: fhir.NewBundle(nil)}
	if prepared, ok := m.Prepared.(*request); ok {
		q.root, q.syntax = prepared.root, prepared.syntax
	} else if strings.TrimSpace(m.Body.Value) != "" {
		q.root, q.syntax = fhir.Parse(m.Body.Value)
	}
	if q.syntax != nil && q.syntax.Limit {
		return nil, q.body.Refuse(q.syntax)
	}
	verb, path := m.Method, q.path()
	// A body or headers alone show no path. The reader then implies BaRS's, which stands for a booking here.
	if implied := m.Target.Span(0, len(m.Target.Value)); implied.Start == implied.End {
		q.pathImplied = true
		if path = book.pattern; q.root.Child("status").Text() == "cancelled" {
			verb, path = cancel.verb, book.pattern+"/"+fhir.ResourceID(q.root)
		}
	}
	for _, o := range operations {
		if id, matches := matchPath(path, o.pattern); matches && (q.pattern == "" || q.pattern == o.pattern) {
			if q.pattern, q.id = o.pattern, id; o.verb == verb {
				q.operation = o
			}
		}
	}
	return q, nil
}

// Prepare parses a request's body, which needs no memory, and leaves the result in the message. It gives the most
// slots that the request could take.
func Prepare(m *paste.Message) (slots int) {
	q, refusal := read(m, nil, nil)
	if refusal != nil {
		return 0
	}
	m.Prepared = q
	return len(q.slotKeys())
}

// path leaves out a version, since a booking's Location has one.
func (q *request) path() string {
	path, _, _ := strings.Cut(strings.TrimRight(q.Path(), "/"), "/_history/")
	return path
}

// matchPath compares the end of a path, since the proxy's address holds the provider's whole URL.
func matchPath(path, pattern string) (id string, ok bool) {
	if resource, hasID := strings.CutSuffix(pattern, "/{id}"); hasID {
		slash := strings.LastIndexByte(path, '/')
		return path[slash+1:], slash > 0 && strings.HasSuffix(path[:slash], resource)
	}
	return "", strings.HasSuffix(path, pattern)
}

// Takes reports whether a path has an operation with that verb.
func Takes(verb, path string) bool {
	path, _, _ = strings.Cut(strings.TrimRight(path, "/"), "/_history/")
	return slices.ContainsFunc(operations, func(o *operation) bool {
		_, matches := matchPath(path, o.pattern)
		return matches && o.verb == verb
	})
}

func isSearch(q *request) bool  { return q.operation == &search }
func isBooking(q *request) bool { return q.operation == &book }
func isGet(q *request) bool     { return q.operation == &get }
func isCancel(q *request) bool  { return q.operation == &cancel }

// appointment is nil unless the body is one.
func (q *request) appointment() *fhir.Node {
	if q.root.Type() != "Appointment" || q.root.Is(fhir.Foreign) {
		return nil
	}
	return q.root
}
