package bars

import (
	"slices"

	"barscheck/validator/payload"
	"barscheck/validator/rule"
)

// A stage is a list of checks that one party makes in turn.
type stage struct {
	id, title string
	at        rule.Stage
	scope     scope
	checks    []check
}

// A scope says which requests meet a stage.
type scope int

const (
	throughAPI scope = iota
	throughProxy
	// onTheWay leaves out the proxy's route, which has its own answers for a receiver that is down or slow.
	onTheWay
	everyOperation
	// ownOperations is the scope of a stage that only the operations which name it have.
	ownOperations
)

// stages is the order of checks. The first failure decides, so moving a row can change a verdict.
var stages = []stage{
	{"api", "At the API", rule.AtAPI, throughAPI, apiChecks},
	{"api-parameters", "Parameters, at the API", rule.AtAPI, throughAPI, apiParameterChecks},
	{"api-routing", "Finding the receiver", rule.AtAPI, throughAPI, routingChecks},
	{"apigee", "At the published proxy", rule.AtAPI, throughProxy, proxyChecks},
	{"transit", "On the way", rule.OnTheWay, onTheWay, forReceiver(transitChecks)},
	{recordsIDsAfter, "At the receiver", rule.AtReceiver, everyOperation, forReceiver(receiverChecks)},
	{"slot", "GET /Slot", rule.AtReceiver, ownOperations, slotChecks},
	{"definition", "GET /MessageDefinition", rule.AtReceiver, ownOperations, definitionChecks},
	{"read", "GET /Appointment and GET /ServiceRequest", rule.AtReceiver, ownOperations, readChecks},
	{"lookup", "The id or the search", rule.AtReceiver, ownOperations, lookupChecks},
	{"integrity", "Retries and duplicates", rule.AtReceiver, ownOperations, integrityChecks},
	{"message", "The message and its version", rule.AtReceiver, ownOperations, bodyChecks},
	{payloadStage, "The payload", rule.AtReceiver, ownOperations, payloadStep},
	{"resource", "The resource that is written", rule.AtReceiver, ownOperations, resourceChecks},
	{"headers", "Headers in depth", rule.AtReceiver, everyOperation, alsoInCatalogue(slices.Concat(headerContentChecks, messageHeaderChecks), "header-resource", "header-identifier")},
	{"workflow", "The workflow", rule.AtReceiver, ownOperations, workflowChecks},
	{"conflict", "Conflicts with the receiver's data", rule.AtReceiver, ownOperations, conflictChecks},
	{"record", "The record that is read or written", rule.AtReceiver, ownOperations, recordChecks},
	{"processing", "While processing", rule.AtReceiver, everyOperation, forReceiver(processingChecks)},
}

const (
	// recordsIDsAfter is the last stage whose failures leave the receiver with no record of a request's IDs.
	recordsIDsAfter = "receiver"
	// payloadStage is listed as the payload package's own groups.
	payloadStage = "payload"
)

// meets reports whether the request comes to a stage.
func (t *transaction) meets(s *stage) bool {
	switch s.scope {
	case throughAPI:
		return t.Via == rule.API
	case throughProxy:
		return t.Via == rule.Apigee
	case onTheWay:
		return t.Via != rule.Apigee
	}
	return !t.endsAtProxy() && (s.scope == everyOperation || t.has(s.id))
}

// run takes every check that the request meets, in order.
func (t *transaction) run(r *rule.Report) {
	endsAtAPI := t.endsAtAPI()
	for i := range stages {
		switch s := &stages[i]; {
		case !t.meets(s):
		case endsAtAPI:
			rule.Run(r, rule.AtAPI, t, s.checks)
		default:
			rule.Run(r, s.at, t, s.checks)
		}
		if stages[i].id == recordsIDsAfter {
			t.early = len(r.Failures)
		}
	}
}

// requestGroups lists the stages for the catalogue, the site and the probe.
func requestGroups() []rule.Group {
	var groups []rule.Group
	for _, s := range stages {
		if s.id == payloadStage {
			groups = append(groups, payload.Groups()...)
			continue
		}
		group := rule.Group{ID: s.id, Title: s.title, Standard: Name, Stage: s.at, Rules: rule.Rules(s.checks)}
		for _, o := range operations {
			if path := resourceOf(o.Path); slices.Contains(o.Stages, s.id) && !slices.Contains(group.Endpoints, path) {
				group.Endpoints = append(group.Endpoints, path)
			}
		}
		groups = append(groups, group)
	}
	return groups
}

// rulesIn lists the rules of the stages that have a scope.
func rulesIn(scope scope) []*rule.Rule {
	var rules []*rule.Rule
	for _, s := range stages {
		if s.scope == scope {
			rules = append(rules, rule.Rules(s.checks)...)
		}
	}
	return rules
}
