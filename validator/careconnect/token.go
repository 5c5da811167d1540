package careconnect

import (
	"encoding/base64"
	"slices"
	"strconv"
	"strings"
	"time"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

const authorization = "Authorization"

// token is the JWT in the Authorization header.
type token struct {
	header *paste.Header
	// fault says why there are no claims. Both are empty when the text does not show the token.
	fault  string
	claims *fhir.Node
	text   string
}

func decodePart(part string) (string, *fhir.Node) {
	decoded, err := base64.RawURLEncoding.DecodeString(strings.TrimRight(part, "="))
	root, _ := fhir.Parse(string(decoded))
	if err != nil || root == nil || root.Kind != fhir.Object || fhir.Sniff(string(decoded)) != fhir.JSON {
		return "", nil
	}
	return string(decoded), root
}

func readToken(m *paste.Message) token {
	t := token{header: m.Header(authorization)}
	if t.header == nil || t.header.Placeholder {
		return t
	}
	scheme, jwt, _ := strings.Cut(t.header.Value, " ")
	parts := strings.Split(strings.TrimSpace(jwt), ".")
	switch _, header := decodePart(parts[0]); {
	case !strings.EqualFold(scheme, "Bearer"):
		t.fault = "Authorization is not a Bearer token."
	case len(parts) == 2:
		t.fault = "The JWT has two parts. It needs a last dot, although its signature is empty."
	case len(parts) != 3:
		t.fault = "The token is not a JWT, which is three parts separated by dots."
	case header == nil:
		t.fault = "The JWT's header is not Base64url of a JSON object."
	default:
		if t.text, t.claims = decodePart(parts[1]); t.claims == nil {
			t.fault = "The JWT's payload is not Base64url of a JSON object."
		}
	}
	return t
}

// at marks the token. No message quotes it whole, and the diagnostics are the same unless they are changed.
func (t *token) at(fault string) rule.Finding {
	return rule.AtHeader(t.header, authorization, fault).WithDiagnostics(fault)
}

func (t *token) seconds(claim string) (int64, bool) {
	n := t.claims.Child(claim)
	seconds, err := strconv.ParseInt(n.Text(), 10, 64)
	return seconds, err == nil && n.Kind == fhir.Number
}

func hasClaims(q *request) bool { return q.token.claims != nil }

var tokenChecks = []check{
	{Rule: rule.Rule{
		ID: "cc-token", Title: "The JWT is missing or malformed", Answer: answer(403, "security"), Source: sourceProvider, Counterpart: "api-token-invalid",
		Explanation: "The consumer makes its own unsigned JWT for each request: a header, a payload and an empty signature, each in Base64url, with two dots.",
	}, Find: func(q *request, r *rule.Report) {
		switch t := &q.token; {
		case !r.HeadersShown():
		case t.header == nil:
			r.Fault(rule.Absent(q.Message, authorization, "Authorization is missing. It must hold a Bearer JWT.").WithDiagnostics("There is no JWT."))
		case t.fault != "":
			r.Fault(t.at(t.fault))
		case t.claims == nil:
			r.Unseen()
		}
	}},
	{Rule: rule.Rule{
		ID: "cc-token-claim", Title: "The JWT lacks a claim", Answer: answer(403, "security"), Source: sourceToken, Counterpart: "receiver-header-value",
		Explanation: "Nine claims are required: iss, sub, aud, exp, iat, reason_for_request, requested_scope, requesting_device and requesting_organization. The times are whole seconds, and the reason is directcare.",
	}, Applies: hasClaims, Find: findMissingClaims},
	{Rule: rule.Rule{
		ID: "cc-token-expired", Title: "The JWT has expired", Answer: answer(403, "security"), Source: sourceToken, Counterpart: "api-token-expired",
		Explanation: "A token lasts five minutes. To check a request from a log, set the clock to when it was sent: --now, or a comment such as # @now 2026-03-02T09:00:00Z.",
	}, Applies: hasClaims, Find: func(q *request, r *rule.Report) {
		if expiry, ok := q.token.seconds("exp"); ok && q.Now.Unix() >= expiry {
			f := q.token.at("The JWT has expired.")
			f.Message = "The JWT expired at " + fhir.FormatTime(time.Unix(max(expiry, 0), 0)) + ". The clock says " + fhir.FormatTime(q.Now.Truncate(time.Second)) + "."
			r.Fault(f)
		}
	}},
	{Rule: rule.Rule{
		ID: "cc-token-detail", Title: "The JWT's lifetime, device or organisation is not as specified", Severity: rule.Warning, Source: sourceToken,
		Also:        []rule.Alternative{{Triple: answer(403, "security"), When: "The provider checks what the claims hold, and not only that they are there."}},
		Explanation: "exp is five minutes after iat. The device has an identifier, a model and a version, and the organisation an ODS code and a name. Providers record these for audit.",
	}, Applies: hasClaims, Find: findThinClaims},
	{Rule: rule.Rule{
		ID: "cc-scope", Title: "The JWT's scope does not cover the operation", Answer: answer(403, "forbidden"), Source: sourceToken, Counterpart: "slot-role-denied",
		Explanation: "/metadata and a slot search need organization/slot.read. Getting a booking needs patient/appointment.read. Booking and cancelling need patient/appointment.write.",
	}, Applies: func(q *request) bool { return hasClaims(q) && q.operation != nil }, Find: findWrongScope},
}

func findMissingClaims(q *request, r *rule.Report) {
	t := &q.token
	for _, claim := range []string{"iss", "sub", "aud", "exp", "iat", "reason_for_request", "requested_scope", "requesting_device", "requesting_organization"} {
		_, isSeconds := t.seconds(claim)
		switch n := t.claims.Child(claim); {
		case n == nil || n.Text() == "" && n.First == nil:
			r.Fault(t.at("The JWT has no " + claim + " claim."))
		case (claim == "exp" || claim == "iat") && !isSeconds:
			r.Fault(t.at("The JWT's " + claim + " is not a whole number of seconds."))
		case claim == "reason_for_request" && n.Text() != "directcare":
			r.Fault(t.at(`The JWT's reason_for_request is not "directcare".`))
		}
	}
}

func findThinClaims(q *request, r *rule.Report) {
	const lifetime = 300
	t := &q.token
	expiry, hasExpiry := t.seconds("exp")
	if issued, ok := t.seconds("iat"); ok && hasExpiry && expiry-issued != lifetime {
		r.Fault(t.at("The JWT's exp is " + strconv.FormatInt(expiry-issued, 10) + " seconds after its iat. It should be 300."))
	}
	for _, path := range []string{
		"requesting_device.identifier.value", "requesting_device.model", "requesting_device.version",
		"requesting_organization.identifier.value", "requesting_organization.name",
	} {
		if claim, _, _ := strings.Cut(path, "."); t.claims.Child(claim) != nil && t.claims.Get(path).Text() == "" {
			r.Fault(t.at("The JWT has no " + path + "."))
		}
	}
}

func findWrongScope(q *request, r *rule.Report) {
	scope, o := q.token.claims.Child("requested_scope").Text(), q.operation
	if scope == "" || slices.Contains(strings.Fields(scope), o.scope) {
		return
	}
	if scope == appointmentWrite && o.scope == appointmentRead {
		r.Also(outcome.Triple{Status: o.status}, "The provider lets the write scope cover reading, as the specification's wording allows.")
	}
	f := q.token.at(o.verb + " " + o.pattern + " needs the scope " + o.scope + ".")
	f.Message = "The JWT's requested_scope is " + phrase.Quote(scope) + ". " + f.Message
	r.Fault(f)
}
