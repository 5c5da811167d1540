package bars

import (
	"slices"
	"strings"

	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

const timeoutGiven = "receiver-timeout"

var transitChecks = []check{
	{Rule: rule.Rule{
		ID: "receiver-unavailable", Title: "The receiver is down or cannot be reached", Given: "receiver-unavailable",
		Answer: answer(503, "REC_SERVICE_UNAVAILABLE", "transient"), Source: sourceRouting,
		Variants:    []rule.Variant{{Edition: rule.Edition2023, Endpoint: MetadataPath, Answer: answer(503, "SERVICE_UNAVAILABLE", "transient")}},
		Explanation: "The receiver says so itself, or the API says so for it. Nothing has been recorded, so the same request can be sent again.",
	}},
	{Rule: rule.Rule{
		ID: "receiver-timeout", Title: "The receiver does not answer in time", Given: timeoutGiven,
		Answer: answer(408, "REC_TIMEOUT", "timeout"), Source: sourceRouting,
		Misprints:   []string{"409 REC_TIMEOUT timeout"},
		Explanation: "The receiver goes on processing, so the sender cannot know whether the message was taken. Only a retry with the same two IDs can find out without making a second referral.",
	}},
}

var receiverChecks = []check{
	{Rule: rule.Rule{
		ID: "receiver-tls", Title: "Mutual TLS with the receiver fails", Given: "tls-failure",
		Answer: answer(403, "REC_FORBIDDEN", "forbidden"), Source: sourceRouting,
		Also:        []rule.Alternative{also(answer(403, "REC_FORBIDDEN", "security"), "The receiver uses the tables' other row for a TLS failure.")},
		Explanation: "The receiver does not trust the caller's client certificate. The receiver's supplier has to look at its trust store.",
	}},
	{Rule: rule.Rule{
		ID: "receiver-rate-limited", Title: "The sender is over the receiver's rate limit", Given: "receiver-rate-limited",
		Answer: answer(429, "REC_TOO_MANY_REQUESTS", "throttled"), Source: sourceSender,
		Explanation: "Nothing has been recorded. Wait, then send the same request again.",
	}},
	{Rule: rule.Rule{
		ID: "receiver-access-denied", Title: "The receiver's access control refuses the sender", Given: "access-denied",
		Answer: answer(401, "REC_UNAUTHORIZED", "security"), Source: sourceRouting,
		Explanation: "A receiver decides from the organisation, software and practitioner headers. It does so before it records the IDs, so the same IDs can be used once access is granted.",
	}},
	{Rule: rule.Rule{
		ID: "receiver-not-implemented", Title: "The receiver does not have that endpoint", Given: "not-implemented",
		Answer: answer(501, "REC_NOT_IMPLEMENTED", "not-supported"), Source: sourceGeneral,
		Explanation: "Paths are case-sensitive, and a receiver need not offer them all. GET /metadata lists what it does offer.",
	}, Find: findUnknownPath},
	{Rule: rule.Rule{
		ID: "receiver-wrong-verb", Title: "The path does not take that verb",
		Answer: answer(405, "REC_METHOD_NOT_ALLOWED", "not-supported"), Source: sourceGeneral + ", whose row is for the API",
		Explanation: "Messages are sent with POST. Searches and reads use GET.",
	}, Find: findWrongVerb},
	{Rule: rule.Rule{
		ID: "receiver-not-acceptable", Title: "Accept asks for a format or version that BaRS does not have",
		Answer: answer(406, "REC_NOT_ACCEPTABLE", "processing"), Source: sourceGeneral,
		Explanation: "BaRS answers in FHIR JSON or FHIR XML, and only version 1 exists. " + pointerVersionExplanation,
	}, Find: findUnacceptable},
	{Rule: rule.Rule{
		ID: "receiver-id-missing", Title: "An ID is missing",
		Answer: badRequest("invalid"), Source: "BaRS failure scenarios, each endpoint's table",
		Variants:    []rule.Variant{{Endpoint: MessagePath, Answer: badRequest("required")}},
		Also:        []rule.Alternative{{Triple: badRequest("invalid"), Endpoint: MessagePath, When: "The receiver follows the pseudo-code, which has invalid for a missing ID."}},
		Explanation: "X-Request-Id names one request and X-Correlation-Id the conversation. Without both, a receiver cannot tell a retry from a new request.",
	}, Find: findMissingID},
	{Rule: rule.Rule{
		ID: "receiver-id-malformed", Title: "An ID is not a UUID",
		Answer: badRequest("value"), Source: "BaRS failure scenarios, each endpoint's table",
		Variants:    []rule.Variant{{Endpoint: MessagePath, Answer: badRequest("invalid")}},
		Also:        []rule.Alternative{{Triple: badRequest("invariant"), Endpoint: MessagePath, When: "The receiver answers as NHS England's test tool, TKW, expects for a validation request."}},
		Explanation: "X-Request-Id and X-Correlation-Id are UUIDs in either case, with hyphens and without braces.",
	}, Find: findMalformedID},
	{Rule: rule.Rule{
		ID: "receiver-header-value", Title: "An NHSD header is not Base64 of the JSON that it should hold",
		Answer: badRequest("value"), Variants: inCatalogue(badRequest("value")), Source: sourceGeneral,
		Explanation: "The target, organisation, software and practitioner headers each hold a JSON object, encoded with standard Base64.",
	}, Find: findUndecodable},
	{Rule: rule.Rule{
		ID: "receiver-header-missing", Title: "A header that the operation should have is missing", Severity: rule.Warning, Source: sourceOpenAPI,
		Explanation: "The OpenAPI description lists the headers of each operation. Most have the target, organisation and software headers, and the practitioner header whenever a practitioner is known. The failure tables give the receiver no answer for their absence, but its access control may refuse the request.",
	}, Find: findMissingHeaders},
	{Rule: rule.Rule{
		ID: "receiver-header-padding", Title: "An NHSD header lacks its Base64 padding", Severity: rule.Warning, Ours: true, Source: sourceOpenAPI,
		Also:        []rule.Alternative{also(badRequest("value"), "The receiver's Base64 decoder insists on padding.")},
		Explanation: "Standard Base64 is padded with = to a multiple of four characters. Some decoders forgive its absence and some do not.",
	}, Find: findUnpadded},
	{Rule: rule.Rule{
		ID: "receiver-feature-unsupported", Title: "The receiver does not support a feature that the request uses", Given: "feature-unsupported",
		Answer: badRequest("not-supported"), Source: sourceGeneral,
		Explanation: "The endpoint exists, but some part of the standard has not been built there yet. The diagnostics should say which.",
	}},
}

var processingChecks = []check{
	{Rule: rule.Rule{
		ID: "receiver-too-costly", Title: "The request would cost the receiver too much to process", Given: "too-costly",
		Answer: answer(500, "REC_SERVER_ERROR", "too-costly"), Source: sourceRouting,
		Explanation: "The receiver gave up to protect itself. Ask for less.",
	}},
	{Rule: rule.Rule{
		ID: "receiver-store-failure", Title: "The receiver cannot store the data", Given: "store-failure",
		Answer: answer(500, "REC_SERVER_ERROR", "no-store"), Source: sourceRouting,
		Explanation: "The request was sound, but it has not been kept. A retry of a message with the same IDs gets this answer again.",
	}},
	{Rule: rule.Rule{
		ID: "receiver-error", Title: "The receiver meets a fault of its own", Given: "receiver-error",
		Answer: answer(500, "REC_SERVER_ERROR", "exception"), Source: sourceRouting,
		Variants:    []rule.Variant{{Edition: rule.Edition2023, Endpoint: MetadataPath, Answer: answer(500, "SERVER_ERROR", "exception")}},
		Also:        []rule.Alternative{also(answer(500, "REC_SERVER_ERROR", "transient"), "The receiver follows the general table, which calls this fault transient.")},
		Explanation: "Nothing in the request need be wrong. Log the response, and tell the receiver's supplier if it keeps happening.",
	}},
}

func findUndecodable(t *transaction, r *rule.Report) {
	if !r.HeadersShown() {
		return
	}
	for i, v := range t.encoded {
		switch name := encodedHeaders[i].name; {
		case v == nil, name == targetHeader && t.Via == rule.Apigee && isForPointers(t):
		case !v.isBase64:
			r.Fault(t.notBase64(v, name))
		default:
			findMisshapen(v, name, r)
		}
	}
}

// forReceiver keeps a stage's givens from a request that the API answers itself.
func forReceiver(checks []check) []check {
	checks = slices.Clone(checks)
	for i := range checks {
		if checks[i].Given != "" {
			checks[i].Applies = func(t *transaction) bool { return !t.endsAtAPI() }
		}
	}
	return checks
}

func findMissingHeaders(t *transaction, r *rule.Report) {
	if t.HeadersUnknown {
		return
	}
	expected := routed
	if t.operation != nil {
		expected = t.operation.Headers
	}
	var absent []string
	for _, name := range expected {
		switch {
		case t.Header(name) != nil:
		case name == useContextHeader:
			r.Fault(rule.Absent(t.Message, name, "use-context is missing. It names the use case, the category, the event and the reason, separated by pipes."))
		case name != targetHeader:
			absent = append(absent, name)
		case t.Via == rule.Direct:
			f := t.missing(targetHeader)
			f.Message += " It tells the receiver which of its services is meant."
			r.Fault(f)
		}
	}
	if absent != nil {
		r.Fault(rule.Absent(t.Message, absent[0], "There is no "+phrase.List(absent, "or")+". The receiver's access control may need to know who is asking."))
	}
}

func findUnpadded(t *transaction, r *rule.Report) {
	for i, v := range t.encoded {
		if name := encodedHeaders[i].name; v != nil && v.unpadded && v.misshapen(name) == "" {
			r.Fault(t.unpadded(v, name))
		}
	}
}

func (q *request) unpadded(v *encodedValue, name string) rule.Finding {
	padded := v.Value + strings.Repeat("=", 4-len(v.Value)%4)
	return rule.AtHeader(v.Header, name, name+" lacks the = that pads Base64.").With(rule.SetHeader(q.Message, "Add the padding", name, padded).SafeIf(true))
}
