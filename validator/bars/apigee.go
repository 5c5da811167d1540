package bars

import (
	"encoding/base64"
	"strings"

	"github.com/tidwall/gjson"

	"barscheck/validator/rule"
)

const sourceProxyErrors = sourceProxy + ", HandleErrors.js"

// proxyChecks answer as the API's published proxy does. Counterpart names the rule that the standard gives the
// API for the same fault.
var proxyChecks = []check{
	{Rule: rule.Rule{
		ID: "apigee-unavailable", Title: "The API is down", Given: "api-unavailable", Ours: true, Counterpart: "api-unavailable",
		Answer: answer(503, "PROXY_UNAVAILABLE", "transient"), Source: sourceRouting,
		Explanation: "The proxy's source has no answer for its own outage, so this is the standard's. It is safe to send the request again.",
	}},
	{Rule: rule.Rule{
		ID: "apigee-error", Title: "The API meets a fault of its own", Given: "api-error", Ours: true, Counterpart: "api-error",
		Answer: answer(500, "PROXY_SERVER_ERROR", "exception"), Source: sourceRouting,
		Also:        []rule.Alternative{also(answer(500, "PROXY_SERVER_ERROR", "transient"), "The API follows the general table, which calls this fault transient.")},
		Explanation: "The proxy's source has no answer for this, so it is the standard's. Nothing in the request caused it.",
	}},
	{Rule: rule.Rule{
		ID: "apigee-rate-limited", Title: "The sender is over the proxy's quota", Given: "rate-limited", Counterpart: "api-rate-limited",
		Answer: answer(429, "PROXY_TOO_MANY_REQUESTS", "429"), Source: sourceProxyErrors,
		Explanation: "The quota covers every path, even /_ping. The issue code is not one of FHIR's, so a strict FHIR parser may refuse the outcome. Wait, then send the same request again.",
	}},
	{Rule: rule.Rule{
		ID: "apigee-token-missing", Title: "There is no Bearer token", Counterpart: "api-token-missing",
		Answer: answer(401, "SEND_UNAUTHORIZED", "unknown"), Source: sourceProxyErrors,
		Explanation: "Authorization must be the word Bearer, a space, and a token. The proxy takes anything else for no token at all.",
	}, Applies: isGuarded, Find: func(t *transaction, r *rule.Report) {
		findNoToken(t, r)
		findNotBearer(t, r)
	}},
	{Rule: rule.Rule{
		ID: "apigee-token-expired", Title: "The access token has expired", Given: "token-expired", Counterpart: "api-token-expired",
		Answer: answer(401, "SEND_UNAUTHORIZED", "security"), Source: sourceProxyErrors,
		Explanation: "The proxy does not tell an expired token from an invalid one. Get a new one, and send the request again.",
	}, Applies: isGuarded},
	{Rule: rule.Rule{
		ID: "apigee-token-invalid", Title: "The access token is not valid", Given: "token-invalid", Counterpart: "api-token-invalid",
		Answer: answer(401, "SEND_UNAUTHORIZED", "security"), Source: sourceProxyErrors,
		Explanation: "The token must have been issued for this environment.",
	}, Applies: isGuarded},
	{Rule: rule.Rule{
		ID: "apigee-not-enabled", Title: "The sender's application is not enabled for BaRS", Given: "bars-not-enabled", Counterpart: "api-not-enabled",
		Answer: answer(403, "SEND_FORBIDDEN", "forbidden"), Source: sourceProxyErrors,
		Explanation: "Have the application enabled for the Booking and Referral API, then get a new token.",
	}, Applies: isGuarded},
	{Rule: rule.Rule{
		ID: "apigee-id-missing", Title: "An ID header is absent", Counterpart: "api-header-missing",
		Answer: answer(400, "BAD_REQUEST", "invalid"), Source: sourceProxy + ", ValidateRequest.js",
		Explanation: "The proxy looks only for the names X-Request-Id and X-Correlation-Id. An ID that is empty or is not a UUID goes on, for the receiver to refuse.",
	}, Applies: isGuarded, Find: func(t *transaction, r *rule.Report) {
		for _, name := range idHeaders {
			if r.HeadersShown() && t.Header(name) == nil {
				r.Fault(t.missingID(name))
			}
		}
	}},
	{Rule: rule.Rule{
		ID: "apigee-pointer-version", Title: "A request for pointers does not ask for version 1.1.0 or later", Counterpart: "api-not-acceptable",
		Answer: answer(406, "SEND_NOT_ACCEPTABLE", "processing"), Source: sourceProxy + ", ValidateRequest.js",
		Explanation: pointerVersionExplanation + " The proxy reads only a version of three numbers.",
	}, Applies: func(t *transaction) bool { return isGuarded(t) && isForPointers(t) }, Find: findVersionWithoutPointers},
	{Rule: rule.Rule{
		ID: "apigee-target-base64", Title: "The target is absent, or does not decode", Counterpart: "api-target-base64",
		Answer: answer(400, "PROXY_BAD_REQUEST", "400"), Source: sourceProxyErrors,
		Explanation: "The proxy's decoder skips characters that are not Base64, but needs the padding. Its source has no route for the catalogue, so that needs a target too. The issue code is not one of FHIR's.",
	}, Applies: readsTarget, Find: findTargetUndecoded},
	{Rule: rule.Rule{
		ID: "apigee-target-json", Title: "The target decodes, but not to JSON", Ours: true, Counterpart: "api-target-shape",
		Answer: answer(500, "REC_SERVER_ERROR", "exception"), Source: sourceProxyErrors,
		Explanation: "The proxy's script fails, and its error handler blames the receiver, who never saw the request. This answer is inferred from the source.",
	}, Applies: readsTarget, Find: func(t *transaction, r *rule.Report) {
		if text, ok := t.proxyTarget(r); ok && !gjson.Valid(text) {
			r.Fault(t.atTarget("does not decode to JSON."))
		}
	}},
	{Rule: rule.Rule{
		ID: "apigee-target-shape", Title: "The target's system or value is absent or empty", Counterpart: "api-target-shape",
		Answer: answer(400, "PROXY_BAD_REQUEST", "structure"), Source: sourceProxyErrors,
		Explanation: `Before encoding, the target looks like {"system": "https://fhir.nhs.uk/Id/dos-service-id", "value": "2000055555"}.`,
	}, Applies: readsTarget, Find: func(t *transaction, r *rule.Report) {
		if text, ok := t.proxyTarget(r); ok && gjson.Valid(text) && (!isTruthy(gjson.Get(text, "system")) || !isTruthy(gjson.Get(text, "value"))) {
			r.Fault(t.atTarget(`does not decode to a JSON object with a "system" and a "value" that are filled in.`))
		}
	}},
	{Rule: rule.Rule{
		ID: "apigee-target-unknown", Title: "The Endpoint Catalogue has no entry for the target", Given: "target-unknown", Counterpart: "api-target-unknown",
		Answer: answer(404, "PROXY_NOT_FOUND", "not-found"), Source: sourceProxyErrors,
		Explanation: "Check the service id, and that the service is set up for BaRS in this environment.",
	}, Applies: readsTarget},
	{Rule: rule.Rule{
		ID: "apigee-target-ambiguous", Title: "The Endpoint Catalogue has two entries for the target", Given: "target-ambiguous", Ours: true, Counterpart: "api-target-ambiguous",
		Answer: answer(404, "PROXY_NOT_FOUND", "multiple-matches"), Source: sourceRouting,
		Explanation: "The proxy's source has no answer for this, so it is the standard's. Only those who keep the catalogue can mend it.",
	}, Applies: readsTarget},
	{Rule: rule.Rule{
		ID: "apigee-receiver-unavailable", Title: "The receiver is down or cannot be reached", Given: "receiver-unavailable", Counterpart: "receiver-unavailable",
		Answer: answer(503, "REC_SERVICE_UNAVAILABLE", "transient"), Source: sourceProxyErrors,
		Explanation: "The proxy answers for the receiver, with the same code on every path. The same request can be sent again.",
	}, Applies: isGuarded},
	{Rule: rule.Rule{
		ID: "apigee-receiver-timeout", Title: "The receiver does not answer within 32 seconds", Given: timeoutGiven, Counterpart: "receiver-timeout",
		Answer: answer(408, "REC_TIMEOUT", "timeout"), Source: sourceProxyErrors,
		Explanation: "The proxy stops waiting, but the receiver goes on processing. Only a retry with the same two IDs can find out whether the message was taken.",
	}, Applies: isGuarded},
}

// openRequest names a request that the proxy answers itself, without a token. It gives "" for any other.
func (q *request) openRequest() string {
	switch {
	case q.Method == "OPTIONS" && q.Header("Origin") != nil && q.Header("Access-Control-Request-Method") != nil:
		return rule.RequestName(q.Method, q.pattern)
	case (q.Method == "GET" || q.Method == "HEAD") && strings.HasSuffix(strings.TrimRight(q.Path(), "/"), "/_ping"):
		return q.Method + " /_ping"
	case q.isAt(MetadataPath) && !q.HeadersUnknown && q.Header(targetHeader) == nil:
		return q.operation.Name()
	}
	return ""
}

func (t *transaction) endsAtProxy() bool { return t.Via == rule.Apigee && t.openRequest() != "" }

func isGuarded(t *transaction) bool { return !t.endsAtProxy() }

// readsTarget is false for pointers, which leave for the record locator first.
func readsTarget(t *transaction) bool { return isGuarded(t) && !isForPointers(t) }

func (q *request) atTarget(fault string) rule.Finding {
	return rule.AtHeader(q.Header(targetHeader), targetHeader, targetHeader+" "+fault).WithDiagnostics(targetHeader + " " + fault)
}

// proxyTarget is the text that the proxy gets from the target. It reports false when there is none to see.
func (t *transaction) proxyTarget(r *rule.Report) (string, bool) {
	if target := t.target(); r.HeadersShown() && target != nil && target.Value != "" {
		return decodeLeniently(target.Value)
	}
	return "", false
}

func findTargetUndecoded(t *transaction, r *rule.Report) {
	target := t.target()
	switch _, decodes := t.proxyTarget(r); {
	case t.HeadersUnknown, decodes:
	case rule.HeaderValue(t.Message, targetHeader) == "":
		r.Fault(t.missing(targetHeader))
	case target != nil && target.unpadded:
		r.Fault(t.unpadded(target, targetHeader).WithDiagnostics(targetHeader + " lacks its Base64 padding."))
	case target != nil:
		r.Fault(t.notBase64(target, targetHeader))
	}
}

// decodeLeniently follows Python 2's b64decode, which the proxy runs. That skips what is outside the alphabet,
// stops at the padding, and fails only when the last group is short.
func decodeLeniently(encoded string) (string, bool) {
	var kept []byte
	pads := 0
	for _, c := range []byte(encoded) {
		switch {
		case c == '=' && len(kept)%4 >= 2:
			if pads++; len(kept)%4+pads == 4 {
				decoded, err := base64.RawStdEncoding.DecodeString(string(kept))
				return string(decoded), err == nil
			}
		case c == '+', c == '/', c >= '0' && c <= '9', c|0x20 >= 'a' && c|0x20 <= 'z':
			kept, pads = append(kept, c), 0
		}
	}
	decoded, err := base64.StdEncoding.DecodeString(string(kept))
	return string(decoded), err == nil
}

// isTruthy is JavaScript's test, which the proxy's script makes.
func isTruthy(value gjson.Result) bool {
	return value.Type == gjson.JSON || value.Type == gjson.True || value.Str != "" || value.Num != 0
}
