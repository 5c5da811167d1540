package bars

import (
	"slices"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/own"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
	"barscheck/validator/state"
)

// request is what has been read from a pasted request. It is read once, whatever the options.
type request struct {
	*paste.Message
	// pattern is the path as the table of operations has it, and id its {id}. Both are empty for an unknown path.
	pattern, id string
	// operation is nil for an unknown path or a wrong verb.
	operation *Operation
	query     []paste.Param
	encoded   [len(encodedHeaders)]*encodedValue
	// requestID and correlationID are as the memory keeps them, and attempt is the key made of both.
	// Each is empty when it is not known.
	requestID, correlationID, attempt string
	// content is nil unless the request is a message or a write, and its body is shown.
	content *content
}

// transaction is a request under one set of options.
type transaction struct {
	*request
	*rule.Settings
	memory *state.Memory
	// tokenAssumed is true when the API's route is tried for a request that was not written for it.
	tokenAssumed bool

	// workflow is the row that the message matched.
	workflow *Workflow
	// early counts the failures before the receiver records a message's IDs.
	early int
}

func read(m *paste.Message, profiles *own.Set) (*request, *rule.Refusal) {
	q := &request{Message: m, query: m.Query()}
	q.pattern, q.id = locate(m.Path())
	q.operation = operationAt(m.Method, q.pattern)
	q.readIDs()
	for i := range encodedHeaders {
		q.encoded[i] = decodeHeader(m.Header(encodedHeaders[i].name))
	}
	switch {
	case m.BodyUnknown:
		return q, nil
	case q.isAt(MessagePath):
		q.content = readContent(m.Body, profiles)
	case q.has("resource"):
		q.content = readResource(m.Body, q.operation, profiles)
	default:
		return q, nil
	}
	if err := q.content.syntax; err != nil && err.Limit {
		return nil, q.content.Refuse(err)
	}
	return q, nil
}

// params lists the parameters that have one of the names.
func (q *request) params(names ...string) []paste.Param {
	var found []paste.Param
	for _, p := range q.query {
		for _, name := range names {
			if p.Name == name {
				found = append(found, p)
			}
		}
	}
	return found
}

// format is the one in which the sender asks to be answered.
func (q *request) format() fhir.Format { return rule.FormatAsked(q.Message) }

// isAt reports whether the request is for an operation on a path.
func (q *request) isAt(path string) bool { return q.operation != nil && q.pattern == path }

// has reports whether the request's operation names a stage as its own.
func (q *request) has(stage string) bool {
	return q.operation != nil && slices.Contains(q.operation.Stages, stage)
}

// holder is the one who keeps what the path names. It is the receiver when the path is unknown.
func (q *request) holder() Holder {
	for i := range operations {
		if operations[i].Path == q.pattern {
			return operations[i].Holder
		}
	}
	return Receiver
}

// endsAtAPI reports whether the request is for the catalogue, which the API answers itself.
func (t *transaction) endsAtAPI() bool { return t.Via == rule.API && t.holder() == Catalogue }

// endpoint picks a rule's variant.
func (t *transaction) endpoint() string {
	if t.endsAtAPI() {
		return apiCatalogue
	}
	return resourceOf(t.pattern)
}

// success is the answer when no check fails.
func (t *transaction) success() outcome.Triple {
	switch {
	case t.operation == nil || t.endsAtProxy():
		return accepted
	case createsByPut(t) && t.Has("not-found"):
		return created
	}
	return outcome.Triple{Status: t.operation.Status}
}

func isMessage(t *transaction) bool { return t.isAt(MessagePath) }
