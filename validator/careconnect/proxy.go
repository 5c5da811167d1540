package careconnect

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

const traceHeader, interactionHeader = "Ssp-TraceID", "Ssp-InteractionID"

var proxyHeaders = [...]string{traceHeader, "Ssp-From", "Ssp-To", interactionHeader}

var proxyChecks = []check{
	{Rule: rule.Rule{
		ID: "cc-ssp-header", Title: "An Ssp header is missing", Ours: true, Answer: answer(400, "invalid"), Source: sourceProxy,
		Counterpart: "api-header-missing",
		Explanation: "The proxy needs all four: Ssp-TraceID for the logs, Ssp-From and Ssp-To for the two systems' ASIDs, and Ssp-InteractionID for what is being asked.",
	}, Find: func(q *request, r *rule.Report) {
		for _, name := range proxyHeaders {
			if r.HeadersShown() && rule.HeaderValue(q.Message, name) == "" {
				f := rule.Absent(q.Message, name, name+" is missing or empty.").WithDiagnostics(name + " is required.")
				if name == traceHeader {
					f.Fix = rule.SetHeader(q.Message, "Use a new UUID", name, q.NewID()).SafeIf(true)
				}
				r.Fault(f)
			}
		}
	}},
	{Rule: rule.Rule{
		ID: "cc-ssp-header-value", Title: "An Ssp header does not look right", Severity: rule.Warning, Ours: true, Source: sourceProxy,
		Explanation: "The trace ID is a UUID, an ASID is digits, and the interaction names the operation. The proxy authorises each interaction separately, so the wrong one can get a 403.",
	}, Find: findOddHeaders},
	{Rule: rule.Rule{
		ID: "cc-asid", Title: "The consumer's or the provider's ASID is not authorised for the interaction", Given: "asid-not-authorised",
		Answer: answer(403, "forbidden"), Source: sourceProxy, Counterpart: "api-not-enabled",
		Explanation: "Both systems must be registered in the Spine Directory Service for this interaction.",
	}},
	{Rule: rule.Rule{
		ID: "cc-ssp-verb", Title: "The proxy does not pass on that verb", Answer: answer(405, "not-supported"), Source: sourceProxy,
		Counterpart: "api-wrong-verb",
		Explanation: "The booking API uses GET, POST and PUT. The proxy itself refuses a verb such as TRACE.",
	}, Find: func(q *request, r *rule.Report) {
		if !slices.Contains([]string{"GET", "POST", "PUT", "PATCH", "DELETE"}, q.Method) {
			r.Fault(rule.Finding{Message: "The verb is " + phrase.Quote(q.Method) + ". The booking API uses GET, POST and PUT.", Span: q.Start})
		}
	}},
	{Rule: rule.Rule{
		ID: "cc-media-type", Title: "Content-Type is neither JSON nor XML", Answer: answer(415, "not-supported"), Source: sourceProxy,
		Counterpart: "message-media-type",
		Explanation: "A body is application/fhir+json or application/fhir+xml.",
	}, Find: func(q *request, r *rule.Report) {
		if h := q.Header("Content-Type"); r.HeadersShown() && rule.IsOtherMediaType(h) {
			r.Fault(rule.AtHeader(h, "Content-Type", "Content-Type is "+phrase.Quote(h.Value)+". It must be application/fhir+json or application/fhir+xml."))
		}
	}},
	{Rule: rule.Rule{
		ID: "cc-provider-offline", Title: "The provider is offline", Given: "provider-offline",
		Answer: answer(502, "transient"), Source: sourceProxy, Counterpart: "receiver-unavailable",
		Explanation: "The request did not reach the provider, so nothing was booked.",
	}},
	{Rule: rule.Rule{
		ID: timeoutID, Title: "The provider does not answer in time", Given: "provider-timeout",
		Answer: answer(504, "transient"), Source: sourceProxy, Counterpart: "receiver-timeout",
		Explanation: "The provider may still have made the booking. Care Connect cannot recognise a retry, so find out before booking again.",
	}},
}

const timeoutID = "cc-provider-timeout"

func findOddHeaders(q *request, r *rule.Report) {
	odd := func(name, should string, isRight func(string) bool) {
		if h := q.Header(name); h != nil && h.Value != "" && !h.Placeholder && !isRight(h.Value) {
			r.Fault(rule.AtHeader(h, name, name+" is "+phrase.Quote(h.Value)+". It should be "+should+"."))
		}
	}
	odd(traceHeader, "a UUID", fhir.IsUUID)
	odd("Ssp-From", "an ASID, in digits", fhir.IsDigits)
	odd("Ssp-To", "an ASID, in digits", fhir.IsDigits)
	// The specification spells some interactions two ways, so only their common end is compared.
	if o := q.operation; o != nil {
		const family = "urn:nhs:names:services:careconnect:fhir:rest:"
		odd(interactionHeader, "the one for "+o.verb+" "+o.pattern+", which starts "+family+" and ends "+o.interaction, func(value string) bool {
			return strings.HasPrefix(value, family) && strings.HasSuffix(value, o.interaction)
		})
	}
}
