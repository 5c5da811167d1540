package sandbox

import (
	"slices"
	"strings"

	"barscheck/validator/bars"
	"barscheck/validator/state"
)

const (
	eventSystem = "https://fhir.nhs.uk/CodeSystem/message-events-bars"
	// definitionBase is followed by the name of one of the standard's MessageDefinitions.
	definitionBase = "https://fhir.nhs.uk/MessageDefinition/bars-message-"
	barsVersion    = "1.1.0"
)

var definitions = []string{
	"booking-request", "booking-request-cancelled",
	"servicerequest-request-referral", "servicerequest-request-validation", "servicerequest-request-cancelled",
	"servicerequest-response-referral", "servicerequest-response-referral-short",
	"servicerequest-response-validation-interim", "servicerequest-response-validation-full",
}

func (x *exchange) writeCapabilities() {
	var messages []func()
	for _, name := range definitions {
		messages = append(messages, func() { x.text("mode", "receiver", "definition", definitionBase+name) })
	}
	x.resource("CapabilityStatement", "barscheck", func() {
		x.text("version", barsVersion)
		x.describe("4.0.1")
		x.Key("format").Strings("json", "xml")
		x.list("rest", func() {
			x.text("mode", "server")
			x.list("resource", x.offers()...)
			x.one("operation", "name", "process-message", "definition", "http://hl7.org/fhir/OperationDefinition/MessageHeader-process-message")
		})
		x.list("messaging", func() { x.list("supportedMessage", messages...) })
	})
}

// interactions gives FHIR's name for a verb on a type, or on one of its records.
var interactions = map[string]string{
	"GET": "search-type", "POST": "create", "GET/{id}": "read", "PUT/{id}": "update", "PATCH/{id}": "patch", "DELETE/{id}": "delete",
}

// offers lists each type of resource in the table of operations that has checks of its own.
func (x *exchange) offers() (offers []func()) {
	var types []string
	codes, operations := map[string][]string{}, map[string][]string{}
	for _, o := range bars.Operations() {
		name := o.ResourceType()
		if o.Stages == nil || o.Path == bars.MessagePath {
			continue
		}
		if !slices.Contains(types, name) {
			types = append(types, name)
		}
		if _, operation, is := strings.Cut(o.Path, "$"); !is {
			codes[name] = append(codes[name], interactions[o.Verb+o.Path[1+len(name):]])
		} else if !slices.Contains(operations[name], operation) {
			operations[name] = append(operations[name], operation)
		}
	}
	for _, name := range types {
		offers = append(offers, func() {
			if x.offer(name, codes[name]...)(); operations[name] != nil {
				// The standard publishes no OperationDefinition to name for these.
				x.text("documentation", "Also $"+strings.Join(operations[name], ", $")+".")
			}
		})
	}
	return offers
}

func (x *exchange) writeDefinitions() {
	var entries []func()
	for _, name := range definitions {
		words, focus := strings.Split(name, "-"), "ServiceRequest"
		if words[0] == "booking" {
			focus = "Appointment"
		}
		entries = append(entries, x.entry("MessageDefinition", state.UUID(name), "match", func() {
			x.text("url", definitionBase+name, "version", barsVersion, "status", "active")
			x.time("date", x.options.Now)
			x.list("useContext", x.contexts()...)
			x.object("eventCoding", "system", eventSystem, "code", words[0]+"-"+words[1])
			x.list("focus", func() {
				x.text("code", focus)
				x.Key("min").Int(1)
				x.text("max", "1")
			})
		}))
	}
	x.searchSet(len(entries), entries)
}

// contexts lists the service that was asked about, and the use cases of the receiver file.
func (x *exchange) contexts() []func() {
	context := func(system, code string) func() {
		return func() {
			x.object("code", "system", "http://terminology.hl7.org/CodeSystem/usage-context-type", "code", "focus")
			x.Key("valueCodeableConcept").Object(func() { x.one("coding", "system", system, "code", code) })
		}
	}
	contexts := []func(){context(serviceSystem, serviceOf(x.param("context")))}
	for _, useCase := range x.options.Receiver.UseCases {
		contexts = append(contexts, context("https://fhir.nhs.uk/CodeSystem/usecases-categories-bars", useCase))
	}
	return contexts
}
