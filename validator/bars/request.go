package bars

import (
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
	"barscheck/validator/state"
)

// request is what has been read from a pasted request. It is read once, whatever the options.
type request struct {
	*paste.Message
	endpoint endpoint
	// id is the {id} of the path.
	id string
	// own is the path whose own checks apply. It is empty for a wrong verb and for the other known routes.
	own     string
	query   []paste.Param
	encoded [len(encodedHeaders)]*encodedValue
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
	q.endpoint, q.id = locate(strings.TrimRight(m.Path(), "/"))
	switch resource := q.endpoint.resource(); resource {
	case MetadataPath, SlotPath, DefinitionPath, AppointmentPath, ServiceRequestPath, MessagePath:
		if strings.HasPrefix(q.endpoint.verbs+" ", m.Method+" ") {
			q.own = resource
		}
	}
	q.readIDs()
	for i := range encodedHeaders {
		q.encoded[i] = decodeHeader(m.Header(encodedHeaders[i].name))
	}
	if q.own != MessagePath || m.BodyUnknown {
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

func isSlotSearch(t *transaction) bool  { return t.own == SlotPath }
func isDefinitions(t *transaction) bool { return t.own == DefinitionPath }
func isRead(t *transaction) bool        { return t.own == AppointmentPath || t.own == ServiceRequestPath }
func isMessage(t *transaction) bool     { return t.own == MessagePath }
