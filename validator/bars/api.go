package bars

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

var apiChecks = []check{
	{Rule: rule.Rule{
		ID: "api-unavailable", Title: "The API is down", Given: "api-unavailable",
		Answer: answer(503, "PROXY_UNAVAILABLE", "transient"), Source: sourceRouting,
		Explanation: "The request never reaches the receiver, so it is safe to send it again. An outage may well come with no OperationOutcome at all.",
	}},
	{Rule: rule.Rule{
		ID: "api-error", Title: "The API meets a fault of its own", Given: "api-error",
		Answer: answer(500, "PROXY_SERVER_ERROR", "exception"), Source: sourceRouting,
		Also:        []rule.Alternative{also(answer(500, "PROXY_SERVER_ERROR", "transient"), "The API follows the general table, which calls this fault transient.")},
		Explanation: "Nothing in the request caused it. Log the response, and tell NHS England if it keeps happening.",
	}},
	{Rule: rule.Rule{
		ID: "api-rate-limited", Title: "The sender is over the API's rate limit", Given: "rate-limited",
		Answer: answer(429, "SEND_TOO_MANY_REQUESTS", "throttled"), Source: sourceGeneral,
		Explanation: "The API limits how fast each application may call it. Wait, then send the same request again.",
	}},
	{Rule: rule.Rule{
		ID: "api-token-expired", Title: "The access token has expired", Given: "token-expired",
		Answer: answer(401, "SEND_UNAUTHORIZED", "expired"), Source: sourceGeneral,
		Explanation: "Tokens last a short time. Get a new one from the OAuth 2 endpoint, and send the request again.",
	}},
	{Rule: rule.Rule{
		ID: "api-token-invalid", Title: "The access token is not valid", Given: "token-invalid",
		Answer: answer(401, "SEND_UNAUTHORIZED", "security"), Source: sourceRouting,
		Also:        []rule.Alternative{also(answer(401, "SEND_UNAUTHORIZED", "login"), "The API follows the general table, which has login for a bad token.")},
		Explanation: "Authorization must be the word Bearer, a space, and a token that was issued for this environment.",
	}, Find: findNotBearer},
	{Rule: rule.Rule{
		ID: "api-token-missing", Title: "There is no access token",
		Answer: answer(401, "SEND_UNAUTHORIZED", "unknown"), Source: sourceRouting,
		Also: []rule.Alternative{
			also(answer(401, "SEND_UNAUTHORIZED", "login"), "The API follows the general table, which has login for a missing token."),
			also(answer(401, "SEND_UNAUTHORIZED", "security"), "The API uses the routing table's other row for a missing token."),
		},
		Explanation: "The API looks at nothing else until it knows who is calling. Add an Authorization header with a Bearer token.",
	}, Find: findNoToken},
	{Rule: rule.Rule{
		ID: "api-not-enabled", Title: "The sender's application is not enabled for BaRS", Given: "bars-not-enabled",
		Answer: answer(403, "SEND_FORBIDDEN", "forbidden"), Source: sourceRouting,
		Explanation: "The token is sound, but the application that it belongs to has not been given the Booking and Referral API. Have it enabled, then get a new token.",
	}},
	{Rule: rule.Rule{
		ID: "api-unknown-path", Title: "The API has no such path",
		Answer: answer(404, "PROXY_NOT_FOUND", "not-found"), Source: sourceRouting,
		Also: []rule.Alternative{
			also(answer(501, "SEND_NOT_IMPLEMENTED", "not-supported"), "The API follows the error handling page, which has this for a request that it does not recognise."),
			also(answer(501, "PROXY_NOT_IMPLEMENTED", "not-supported"), "The proxy behind the API is the one that does not recognise the request."),
		},
		Explanation: "Paths are case-sensitive. The mistake is the sender's, but the code system has no SEND code for 404.",
	}, Find: findUnknownPath},
	{Rule: rule.Rule{
		ID: "api-wrong-verb", Title: "The path does not take that verb",
		Answer: answer(405, "SEND_METHOD_NOT_ALLOWED", "not-supported"), Source: sourceGeneral,
		Explanation: "Messages are sent with POST. Searches and reads use GET.",
	}, Find: findWrongVerb},
	{Rule: rule.Rule{
		ID: "api-not-acceptable", Title: "Accept asks for a format or version that BaRS does not have",
		Answer: answer(406, "SEND_NOT_ACCEPTABLE", "processing"), Source: sourceGeneral,
		Explanation: "BaRS answers in FHIR JSON or FHIR XML, and only version 1 exists. " + pointerVersionExplanation,
	}, Find: findUnacceptable},
	{Rule: rule.Rule{
		ID: "api-header-missing", Title: "An ID or the target is missing",
		Answer: answer(400, "SEND_BAD_REQUEST", "invalid"), Source: sourceRouting,
		Variants: []rule.Variant{{Edition: rule.Edition2026, Answer: answer(400, "SEND_BAD_REQUEST", "required")}},
		Also: []rule.Alternative{
			also(answer(400, "SEND_BAD_REQUEST", "required"), "The API follows the general table, which has required for a missing header."),
			also(answer(400, "PROXY_BAD_REQUEST", "invalid"), "The proxy behind the API is the one that notices."),
			also(answer(400, "PROXY_BAD_REQUEST", "required"), "The proxy behind the API notices, and uses its row for a missing item."),
		},
		Explanation: "Every request carries X-Request-Id and X-Correlation-Id. All but /metadata, pointers and the catalogue also carry NHSD-Target-Identifier, from which the API finds the receiver.",
	}, Find: func(t *transaction, r *rule.Report) {
		findMissingID(t, r)
		if !t.HeadersUnknown && t.needsTarget() && rule.HeaderValue(t.Message, targetHeader) == "" {
			r.Fault(t.missing(targetHeader))
		}
	}},
	{Rule: rule.Rule{
		ID: "api-id-malformed", Title: "An ID is not a UUID",
		Answer: answer(400, "PROXY_BAD_REQUEST", "invalid"), Source: sourceRouting,
		Explanation: "X-Request-Id and X-Correlation-Id are UUIDs in either case, with hyphens and without braces.",
	}, Find: findMalformedID},
	{Rule: rule.Rule{
		ID: "api-target-base64", Title: "The target is not Base64",
		Answer: answer(400, "PROXY_BAD_REQUEST", "structure"), Source: sourceGeneral,
		Variants:    []rule.Variant{{Edition: rule.Edition2026, Answer: answer(400, "PROXY_BAD_REQUEST", "invalid")}},
		Also:        []rule.Alternative{also(answer(400, "PROXY_BAD_REQUEST", "structure"), "The API follows the general table, which has structure in both editions.")},
		Misprints:   []string{"400 PROXY_BAD_REQUEST 400"},
		Explanation: "NHSD-Target-Identifier is a small JSON object, encoded with standard Base64.",
	}, Find: func(t *transaction, r *rule.Report) {
		if target := t.target(); r.HeadersShown() && target != nil && target.Value != "" && !target.isBase64 {
			r.Fault(t.notBase64(target, targetHeader))
		}
	}},
	{Rule: rule.Rule{
		ID: "api-target-shape", Title: "The target does not hold a system and a value",
		Answer: answer(400, "PROXY_BAD_REQUEST", "structure"), Source: sourceGeneral,
		Explanation: `Before encoding, the target looks like {"system": "https://fhir.nhs.uk/Id/dos-service-id", "value": "2000055555"}. The value is a string, not a number.`,
	}, Find: func(t *transaction, r *rule.Report) {
		if target := t.target(); r.HeadersShown() && target != nil && target.isBase64 {
			findMisshapen(target, targetHeader, r)
		}
	}},
}

// apiParameterChecks are those of the receiver's parameter checks that the API makes too.
var apiParameterChecks = slices.Concat(
	atAPI("slot", slotChecks, "slot-service-missing", "slot-start-missing", "slot-start-value", "slot-status-missing", "slot-status-value"),
	atAPI("definition", definitionChecks, "context-missing"),
	atAPI("read", readChecks, "read-subject-missing", "read-identifier-value"),
	atAPI("lookup", lookupChecks, "pointer-search-subject", "pointer-search-value"),
)

// atAPI copies some checks of a stage, for the operations that have that stage.
func atAPI(stage string, checks []check, ids ...string) (copies []check) {
	for _, c := range checks {
		if slices.Contains(ids, c.ID) {
			c.ID, c.Answer.Code, c.Also = "api-"+c.ID, "SEND_BAD_REQUEST", nil
			applies := c.Applies
			c.Applies = func(t *transaction) bool { return t.has(stage) && (applies == nil || applies(t)) }
			copies = append(copies, c)
		}
	}
	return copies
}

var routingChecks = []check{
	{Rule: rule.Rule{
		ID: "api-target-unknown", Title: "The Endpoint Catalogue has no entry for the target", Given: "target-unknown",
		Answer: answer(404, "PROXY_NOT_FOUND", "not-found"), Source: sourceRouting,
		Explanation: "The API looks the target up to learn the receiver's address. Check the service id, and that the service is set up for BaRS in this environment.",
	}, Applies: isRouted},
	{Rule: rule.Rule{
		ID: "api-target-ambiguous", Title: "The Endpoint Catalogue has two entries for the target", Given: "target-ambiguous",
		Answer: answer(404, "PROXY_NOT_FOUND", "multiple-matches"), Source: sourceRouting,
		Explanation: "The API will not guess between two receivers. Only those who keep the catalogue can mend this.",
	}, Applies: isRouted},
}

func isRouted(t *transaction) bool { return t.holder() == Receiver }

func (t *transaction) needsTarget() bool { return isRouted(t) && !t.isAt(MetadataPath) }

func findNoToken(t *transaction, r *rule.Report) {
	if r.HeadersShown() && !t.tokenAssumed && t.Header("Authorization") == nil {
		r.Fault(t.missing("Authorization"))
	}
}

func findNotBearer(t *transaction, r *rule.Report) {
	h := t.Header("Authorization")
	if !r.HeadersShown() || h == nil || t.tokenAssumed {
		return
	}
	scheme, token, _ := strings.Cut(h.Value, " ")
	isBearer := strings.EqualFold(scheme, "Bearer") && strings.TrimSpace(token) != ""
	if isBearer || h.Placeholder && (token == "" || !fhir.IsID(scheme)) {
		r.Unseen()
		r.Assume("The access token is taken to be valid. Only the API can tell.")
		return
	}
	// The value may be a secret, so the message does not quote it.
	r.Fault(rule.AtHeader(h, "Authorization", `Authorization is not a Bearer token. It must read "Bearer", a space, then the token.`).
		WithDiagnostics("Authorization is not a Bearer token."))
}

// route settles Auto: the API is used when the request, or one of its givens, belongs there.
func route(m *paste.Message, s *rule.Settings) rule.Route {
	isSet := func(r *rule.Rule) bool { return r.Given != "" && s.Has(r.Given) }
	switch {
	case s.Via != rule.Auto:
		return s.Via
	case strings.HasSuffix(m.Host, "api.service.nhs.uk"), m.Header("Authorization") != nil,
		len(s.Given) > 0 && slices.ContainsFunc(rulesIn(throughAPI), isSet):
		return rule.API
	}
	return rule.Direct
}
