// Package bars holds the rules of the Booking and Referral Standard, a file for each stage or endpoint.
package bars

import (
	"barscheck/validator/outcome"
	"barscheck/validator/payload"
	"barscheck/validator/rule"
)

// Name is the value of --standard that picks BaRS.
const Name = "bars"

// Standard is BaRS. It is the default, and so claims no message.
var Standard = rule.Standard{
	Name:    Name,
	Groups:  Groups,
	Judge:   judge,
	Explain: explain,
}

// Groups lists the rules in the order in which they run.
func Groups() []rule.Group {
	return append(append(requestGroups(), payload.Groups()...),
		rule.Group{ID: "response", Title: "A pasted response", Standard: Name, Rules: rule.Rules(responseChecks)},
		rule.Group{ID: "paste", Title: "The pasted text", Standard: Name, Rules: []*rule.Rule{&rule.PasteWarning}},
	)
}

func requestGroups() []rule.Group {
	group := func(id, title string, stage rule.Stage, rules []*rule.Rule, endpoints ...string) rule.Group {
		return rule.Group{ID: id, Title: title, Standard: Name, Stage: stage, Endpoints: endpoints, Rules: rules}
	}
	return []rule.Group{
		group("api", "At the API", rule.AtAPI, rule.Rules(apiChecks)),
		group("api-parameters", "Parameters, at the API", rule.AtAPI, rule.Rules(apiParameterChecks)),
		group("api-routing", "Finding the receiver", rule.AtAPI, rule.Rules(routingChecks)),
		group("transit", "On the way", rule.OnTheWay, rule.Rules(transitChecks)),
		group("receiver", "At the receiver", rule.AtReceiver, rule.Rules(receiverChecks)),
		group("slot", "GET /Slot", rule.AtReceiver, rule.Rules(slotChecks), SlotPath),
		group("definition", "GET /MessageDefinition", rule.AtReceiver, rule.Rules(definitionChecks), DefinitionPath),
		group("read", "GET /Appointment and GET /ServiceRequest", rule.AtReceiver, rule.Rules(readChecks), AppointmentPath, ServiceRequestPath),
		group("integrity", "Retries and duplicates", rule.AtReceiver, rule.Rules(integrityChecks), MessagePath),
		group("message", "The message and its version", rule.AtReceiver, rule.Rules(bodyChecks), MessagePath),
		group("workflow", "The workflow", rule.AtReceiver, rule.Rules(workflowChecks), MessagePath),
		group("conflict", "Conflicts with the receiver's data", rule.AtReceiver, rule.Rules(conflictChecks), MessagePath),
		group("processing", "While processing", rule.AtReceiver, rule.Rules(processingChecks)),
		group("headers", "Headers in depth", rule.AtReceiver, rule.Rules(headerContentChecks, messageHeaderChecks)),
	}
}

// check is a rule about a request.
type check = rule.Check[*transaction]

// The parts of the standard that rules cite.
const (
	sourceGeneral    = "BaRS failure scenarios, General"
	sourceRouting    = "BaRS failure scenarios, Message routing"
	sourceSlot       = "BaRS failure scenarios, GET /Slots"
	sourceDefinition = "BaRS failure scenarios, GET /MessageDefinition"
	sourceRead       = "BaRS failure scenarios, GET /Appointment and GET /ServiceRequest"
	sourceMessage    = "BaRS failure scenarios, POST /$process-message"
	sourcePseudoCode = "BaRS failure scenarios, the receiver's pseudo-code"
	sourceIntegrity  = "BaRS transactional integrity"
	sourceHandling   = "BaRS error handling"
	sourceSender     = "BaRS sender responsibilities"
	sourceOpenAPI    = "The OpenAPI description of the Booking and Referral API"
)

var accepted = outcome.Triple{Status: 200}

func answer(status int, code, issueCode string) outcome.Triple {
	return outcome.Triple{Status: status, Code: code, IssueCode: issueCode}
}

func badRequest(issueCode string) outcome.Triple { return answer(400, "REC_BAD_REQUEST", issueCode) }

func also(t outcome.Triple, when string) rule.Alternative {
	return rule.Alternative{Triple: t, When: when}
}
