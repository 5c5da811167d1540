// Package bars holds the rules of the Booking and Referral Standard, a file for each stage.
// stages.go has their order, and operations.go says which operation meets which.
package bars

import (
	"barscheck/validator/outcome"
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
	return append(append(requestGroups(), responseGroups()...),
		rule.Group{ID: "paste", Title: "The pasted text", Standard: Name, Rules: []*rule.Rule{&rule.PasteWarning}},
	)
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
	sourcePointers   = "BaRS Core, DocumentReference pattern"
	sourceCatalogue  = "BaRS Core, Endpoint Catalogue pattern"
	sourceProxy      = "The API's published proxy"
)

var accepted, created = outcome.Triple{Status: 200}, outcome.Triple{Status: 201}

func answer(status int, code, issueCode string) outcome.Triple {
	return outcome.Triple{Status: status, Code: code, IssueCode: issueCode}
}

func badRequest(issueCode string) outcome.Triple { return answer(400, "REC_BAD_REQUEST", issueCode) }

func also(t outcome.Triple, when string) rule.Alternative {
	return rule.Alternative{Triple: t, When: when}
}
