package bars

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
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
	// content is nil unless the request is a message whose body is shown.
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

func read(m *paste.Message) (*request, *rule.Refusal) {
	q := &request{Message: m, query: m.Query()}
	q.pattern, q.id = locate(strings.TrimRight(m.Path(), "/"))
	q.operation = operationAt(m.Method, q.pattern)
	q.readIDs()
	for i := range encodedHeaders {
		q.encoded[i] = decodeHeader(m.Header(encodedHeaders[i].name))
	}
	if !q.isAt(MessagePath) || m.BodyUnknown {
		return q, nil
	}
	q.content = readContent(m.Body)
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

func isMessage(t *transaction) bool { return t.isAt(MessagePath) }
