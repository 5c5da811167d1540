package sandbox

import (
	"cmp"
	"encoding/base64"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"barscheck/validator/bars"
	"barscheck/validator/internal/success"
	"barscheck/validator/payload"
	"barscheck/validator/rule"
	"barscheck/validator/state"
)

const (
	eventSystem = "https://fhir.nhs.uk/CodeSystem/message-events-bars"
	// definitionBase is followed by the name of one of the standard's MessageDefinitions.
	definitionBase = "https://fhir.nhs.uk/MessageDefinition/bars-message-"
	barsVersion    = "1.1.0"
)

// definitions has the standard's MessageDefinitions, with the Applications that use each.
var definitions = []struct {
	name, applications string
	// optional lists the resources that NHS England's test tool looks for in the focus.
	optional []string
}{
	{"booking-request", "127", nil},
	{"booking-request-cancelled", "127", nil},
	{"servicerequest-request-referral", "123568", []string{"Task", "Condition", "Procedure", "Communication"}},
	{"servicerequest-request-validation", "4", nil},
	{"servicerequest-request-cancelled", "1234568", nil},
	{"servicerequest-response-referral", "126", nil},
	{"servicerequest-response-referral-short", "126", nil},
	{"servicerequest-response-validation-interim", "4", nil},
	{"servicerequest-response-validation-full", "4", nil},
}

func (x *exchange) writeCapabilities() {
	var messages []func()
	for _, d := range definitions {
		messages = append(messages, func() { x.text("mode", "receiver", "definition", definitionBase+d.name) })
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
			codes[name] = append(codes[name], o.Interaction())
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

// writeDefinitions leaves out a definition for which the receiver file allows no use case.
func (x *exchange) writeDefinitions() {
	var entries []func()
	for _, d := range definitions {
		useCases := x.useCases(d.applications)
		if len(useCases) == 0 {
			continue
		}
		words, subject := strings.Split(d.name, "-"), "ServiceRequest"
		if words[0] == "booking" {
			subject = "Appointment"
		}
		focus := []func(){x.focus(subject, 1, "1")}
		for _, name := range d.optional {
			focus = append(focus, x.focus(name, 0, "*"))
		}
		entries = append(entries, x.entry("MessageDefinition", state.UUID(d.name), "match", func() {
			x.text("url", definitionBase+d.name, "version", barsVersion, "status", "active")
			x.time("date", x.options.Now)
			x.list("useContext", x.contexts(useCases)...)
			x.object("eventCoding", "system", eventSystem, "code", words[0]+"-"+words[1])
			x.list("focus", focus...)
		}))
	}
	x.searchSet(len(entries), entries)
}

func (x *exchange) focus(resourceType string, least int, most string) func() {
	return func() {
		x.text("code", resourceType, "profile", "https://fhir.hl7.org.uk/StructureDefinition/UKCore-"+resourceType)
		x.Key("min").Int(least)
		x.text("max", most)
	}
}

// useCases lists those of some Applications that the receiver takes.
func (x *exchange) useCases(applications string) []string {
	taken := x.options.Receiver.UseCases
	return slices.DeleteFunc(payload.UseCases(), func(code string) bool {
		isTaken := len(taken) == 0 || slices.ContainsFunc(taken, func(other string) bool { return strings.EqualFold(other, code) })
		return !isTaken || !strings.Contains(applications, success.Application(code))
	})
}

// serviceAsked is the first service among the contexts. When they name only use cases, it is the target.
func (x *exchange) serviceAsked() string {
	target, _ := base64.StdEncoding.DecodeString(rule.HeaderValue(x.Message, "NHSD-Target-Identifier")) // It may be absent.
	return cmp.Or(append(success.Services(x.Query()), gjson.GetBytes(target, "value").Str, "unknown")...)
}

// contexts names the service in both the forms that NHS England's test tool wants, and then the use cases.
func (x *exchange) contexts(useCases []string) []func() {
	const terminology = "http://terminology.hl7.org/CodeSystem/"
	context := func(kindSystem, kind, system, code string) func() {
		return func() {
			x.object("code", "system", kindSystem, "code", kind)
			x.Key("valueCodeableConcept").Object(func() { x.one("coding", "system", system, "code", code) })
		}
	}
	service := x.serviceAsked()
	contexts := []func(){
		context(terminology+"usage-context-type", "focus", serviceSystem, service),
		context(serviceSystem, service, terminology+"variant-state", "positive"),
	}
	for _, useCase := range useCases {
		contexts = append(contexts, context(terminology+"usage-context-type", "focus", "https://fhir.nhs.uk/CodeSystem/usecases-categories-bars", useCase))
	}
	return contexts
}
