package bars

import (
	"strconv"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
	"barscheck/validator/state"
)

const coreOnlyReceiver = "The receiver follows the Core pseudo-code to the letter."

func judge(m *paste.Message, asked *rule.Settings, memory *state.Memory) (*rule.Verdict, *rule.Refusal) {
	q, isPrepared := m.Prepared.(*request)
	if !isPrepared {
		var refusal *rule.Refusal
		if q, refusal = read(m, profilesIn(asked)); refusal != nil {
			return nil, refusal
		}
	}
	settings := *asked
	settings.Via = route(m, asked)
	t := &transaction{request: q, Settings: &settings, memory: memory}
	if t.isResourceAlone() {
		return t.judgeAlone(), nil
	}
	r := rule.NewReport(m, t.Settings, t.endpoint())
	t.run(r)
	if hasBody(t) && !t.endsAtProxy() {
		r.Merge(q.content.payloadFindings())
	}
	t.assume(r)
	v := r.Verdict(t.success())
	t.complete(v)
	t.addAlternatives(v)
	if v.Detail != nil {
		v.Detail.Decoded = q.decoded()
		if asked.Via == rule.Auto {
			v.Offer(asked, rulesIn(throughAPI))
		}
	}
	v.Receipt = t.remember(r)
	return v, nil
}

// assume lists what the verdict takes on trust.
func (t *transaction) assume(r *rule.Report) {
	r.AssumeUnshown()
	if t.idIsPlaceholder() {
		r.Assume("The id in the path is a placeholder, and is taken to be valid.")
	}
	if t.Form == message.FormResource {
		r.Assume("The resource claims a FHIR STU3 profile, so it is not validated as R4. To check a Care Connect booking, set the standard to careconnect.")
	}
	if t.Via == rule.Apigee {
		r.Assume("The proxy's published source, last changed in February 2025, is taken to be what is deployed.")
	}
	switch {
	case t.endsAtProxy():
	case t.has("lookup"):
		r.Assume("The standard has no failure table for " + t.operation.Name() + ", so the answers of its own checks are barscheck's ruling.")
	case t.operation != nil && t.operation.Sample == "":
		r.Assume(t.operation.Name() + " has been dropped from the OpenAPI description. Only its path, verb and headers were checked.")
	}
	if t.holder() == RecordLocator {
		r.Assume("The record locator stands in for the receiver. Its real error codes are in none of the BaRS sources, and may differ.")
	}
	if !r.Failed() {
		r.Assume("Nothing stops it that a request cannot show, such as access control, an outage or the receiver's own data. Set a given to see those answers.")
	}
}

// otherwise is the answer when some option is changed.
func (t *transaction) otherwise(change func(*transaction)) outcome.Triple {
	settings := *t.Settings
	other := &transaction{request: t.request, Settings: &settings, memory: t.memory}
	change(other)
	r := &rule.Report{Settings: &settings, Message: t.Message, Endpoint: other.endpoint(), Quiet: true}
	other.run(r)
	return r.Answer(other.success())
}

func (t *transaction) addAlternatives(v *rule.Verdict) {
	try := func(when string, change func(*transaction)) { v.AddAlternative(t.otherwise(change), when) }
	if t.Edition == rule.Edition2023 {
		try("The 2026 edition of the guide is followed.", func(o *transaction) { o.Edition = rule.Edition2026 })
	} else {
		try("The 2023 edition of the guide is followed.", func(o *transaction) { o.Edition = rule.Edition2023 })
	}
	switch t.Via {
	case rule.API:
		try("The API answers as its published proxy does.", func(o *transaction) { o.Via = rule.Apigee })
	case rule.Apigee:
		try("The API answers as the standard describes it.", func(o *transaction) { o.Via = rule.API })
	default:
		try("It is sent through the API, with a valid token.", func(o *transaction) { o.Via, o.tokenAssumed = rule.API, true })
	}
	if t.Via != rule.Direct && !t.endsAtProxy() {
		try("It is sent straight to the receiver.", func(o *transaction) { o.Via = rule.Direct })
	}
	if v.Passed && t.Method == "POST" && t.holder() == Catalogue {
		v.AddAlternative(created, "The catalogue follows the Core pattern, which has 201 where the OpenAPI description has 200.")
	}
	if t.CoreOnly {
		try("The receiver also takes the workflows of the Applications.", func(o *transaction) { o.CoreOnly = false })
	} else if t.workflow != nil && t.workflow.Gate != Core {
		try(coreOnlyReceiver, func(o *transaction) { o.CoreOnly = true })
	}
	if t.Strict {
		try("The receiver does not validate payloads.", func(o *transaction) { o.Strict = false })
	} else if v.Errors > 0 {
		t.addStrictAnswer(v)
	}
}

// addStrictAnswer also keeps a 200 with errors from looking like a clean pass.
func (t *transaction) addStrictAnswer(v *rule.Verdict) {
	strict := t.otherwise(func(o *transaction) { o.Strict = true })
	v.AddAlternative(strict, "The receiver validates payloads.")
	if v.Passed {
		caveat := "a validating receiver would answer " + strconv.Itoa(strict.Status) + ": " + phrase.Count(v.Errors, "error")
		v.Summary, v.Why = strconv.Itoa(v.Status)+", but "+caveat, v.Why+" But "+caveat+"."
	}
}

// complete adds the parts of the verdict that are BaRS's own.
func (t *transaction) complete(v *rule.Verdict) {
	v.Standard, v.Retry, v.Request = Name, v.Triple.Retry(), rule.RequestName(t.Method, t.pattern)
	v.RequestID, v.CorrelationID = uuidIn(t.Message, outcome.RequestID), uuidIn(t.Message, outcome.CorrelationID)
	requestID, correlationID := rule.HeaderValue(t.Message, outcome.RequestID), rule.HeaderValue(t.Message, outcome.CorrelationID)
	if t.HeadersUnknown {
		requestID, correlationID = "{{the request's X-Request-Id}}", "{{the request's X-Correlation-Id}}"
	}
	if t.Via == rule.Apigee && (v.Source == outcome.API || t.endsAtProxy()) {
		// The proxy puts no IDs on its own answers.
		requestID, correlationID = "", ""
	}
	if !v.Passed {
		v.Outcome = v.NewOutcome(t.NewID())
		v.Response = v.Outcome.Response(t.format(), requestID, correlationID)
		return
	}
	v.Source, v.Response = outcome.Receiver, outcome.NewResponse(v.Status, t.format(), requestID, correlationID)
	if t.endsAtAPI() || t.endsAtProxy() {
		v.Source = outcome.API
	}
	v.Summary, v.Why = v.Summary+" "+outcome.StatusText(v.Status), "It passes every check that the standard gives for "+v.Request+"."
	switch {
	case t.endsAtProxy():
		v.Request, v.Why = t.openRequest(), "The proxy answers this itself. It needs no token and no IDs, and no receiver sees it."
	case t.has("resource") && !hasBody(t), isMessage(t) && t.workflow == nil:
		v.Why = "The headers pass every check of " + v.Request + ". The body was not checked."
	case t.has("lookup"):
		v.Why = "It passes every check that barscheck has for " + v.Request + "."
	case t.workflow != nil:
		v.Workflow, v.Summary = t.workflow.Name, "200 OK: "+t.workflow.Name
		v.Why = "The receiver takes this as " + t.workflow.Title() + ": " + t.workflow.Conditions() + "."
	}
}
