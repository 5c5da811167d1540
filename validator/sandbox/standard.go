package sandbox

import (
	"barscheck/validator/bars"
	"barscheck/validator/internal/own"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// A standard is all that the sandbox knows of BaRS or of Care Connect. The engine judges the request and
// keeps the memory. The standard gives the body of a success, and the errors that only a live receiver has.
type standard struct {
	*rule.Standard
	routes []route
	// rest finds an operation in the standard's own table. One with no route is answered by its verb and path.
	rest func(verb, path string) (o bars.Operation, id string, ok bool)
	// takes reports whether a path has an operation with that verb.
	takes func(verb, path string) bool
	// prepare does the slow part of a check, and gives the number of slots that the request names.
	prepare func(*paste.Message, *own.Set) int
	// lacks reports whether the request names a record that the receiver does not have.
	lacks func(*exchange) bool
	// inXML converts a body that was written as JSON.
	inXML  func(json string) string
	errors errorCodes
	// timeoutRule is the id of the rule that explains errors.timeout.
	timeoutRule string
	// profile is that of the standard's OperationOutcome.
	profile string
	// echoesIDs is true when a response repeats X-Request-Id and X-Correlation-Id.
	echoesIDs bool
}

// A route writes the body for an operation that has passed every check.
type route struct {
	// operation is as a verdict's Request names it: "GET /Appointment/{id}".
	operation string
	write     func(*exchange)
}

// errorCodes are a standard's answers to the failures that the sandbox finds for itself.
type errorCodes struct {
	timeout, tooLong, full, serverError, unknownEncoding, brokenEncoding, busy outcome.Triple
}

// standards are listed with the default first.
var standards = []*standard{&barsReceiver, &careConnectProvider}

// standard is the one that the engine picks. It needs no verdict, since a body that is too long gets none.
func (x *exchange) standard() *standard {
	name := x.options.Standard
	for _, s := range standards[1:] {
		if s.Name == name || (name == "" || name == "auto") && s.Claims(x.Message) {
			return s
		}
	}
	return standards[0]
}

// writeSuccess follows the route of the verdict's operation.
func (s *standard) writeSuccess(x *exchange) {
	for _, r := range s.routes {
		if r.operation == x.verdict.Request {
			r.write(x)
			return
		}
	}
	if x.isStored() {
		x.writeREST()
	} else {
		x.writeNote("The path, verb and headers pass. This receiver keeps no data for this route.")
	}
}

// refuse answers with one of the standard's errors.
func (s *standard) refuse(x *exchange, t outcome.Triple, diagnostics string) Answer {
	var requestID, correlationID string
	if s.echoesIDs {
		requestID, correlationID = rule.HeaderValue(x.Message, outcome.RequestID), rule.HeaderValue(x.Message, outcome.CorrelationID)
	}
	o := &outcome.Outcome{Triple: t, ID: x.options.NewID(), Diagnostics: diagnostics, Profile: s.profile}
	return Answer{Response: o.Response(rule.FormatAsked(x.Message), requestID, correlationID), Log: t.String()}
}
