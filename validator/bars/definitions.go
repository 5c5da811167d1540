package bars

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

var definitionChecks = []check{
	{Rule: rule.Rule{
		ID: "context-missing", Title: "The request has no context", Answer: badRequest("required"), Source: sourceDefinition,
		Explanation: "One receiver can serve many services, each with its own message definitions. context says which is meant, and is usually the id in the target header.",
	}, Find: func(t *transaction, r *rule.Report) {
		t.findMissingParam(r, "It must give the service's id.", "context")
	}},
	{Rule: rule.Rule{
		ID: "context-value", Title: "A context is malformed", Answer: badRequest("invalid"), Source: sourceDefinition,
		Also:        []rule.Alternative{also(badRequest("value"), "The receiver uses the table's other row for a malformed context.")},
		Explanation: "A context is an id alone, or system|value with both sides filled. That an id alone must hold a digit is barscheck's ruling: it catches words such as undefined and null.",
	}, Find: findMalformedContext},
	{Rule: rule.Rule{
		ID: "context-joined", Title: "The ampersand between two contexts is escaped", Severity: rule.Warning, Source: sourceTKW,
		Also:        []rule.Alternative{also(badRequest("invalid"), "The receiver reads the two contexts as one, as a URL library does.")},
		Explanation: "%26 is part of a value, and does not start another parameter. But the tool with which NHS England assures a receiver joins a use case and a service in this way, and expects a 200.",
	}, Find: findJoinedContexts},
	{Rule: rule.Rule{
		ID: "context-form", Title: "A context is not an escaped system|value", Severity: rule.Warning, Source: sourceTKW,
		Explanation: "The standard allows an id alone. The tool with which NHS England assures a sender wants the system too, with its colon, slashes and pipe escaped.",
	}, Find: findUnescapedContext},
	{Rule: rule.Rule{
		ID: "context-unknown", Title: "The receiver has no definitions for that context", Given: "not-found",
		Answer: answer(404, "REC_NOT_FOUND", "not-found"), Source: sourceDefinition,
		Explanation: "The service is not one of this receiver's, or has not been set up to take any message.",
	}},
}

// serviceSystem is that of a Directory of Services id.
const serviceSystem = "https://fhir.nhs.uk/Id/dos-service-id"

// contextJoint is left in a value when the ampersand before a second context was escaped.
const contextJoint = "&context="

// isContext reports whether a value is a service, or several that are joined. Braces are a variable that was sent unfilled.
func isContext(value string) bool {
	return !strings.Contains(value, "{{") && !slices.ContainsFunc(strings.Split(value, contextJoint), func(part string) bool { return !isServiceID(part) })
}

func findMalformedContext(t *transaction, r *rule.Report) {
	const needs = "context must be a service id with a digit in it, or system|value with both sides filled, and have no white space or unfilled variable."
	found := t.params("context")
	for _, p := range found {
		if slices.ContainsFunc(found, hasValue) && !p.Placeholder && !isContext(p.Value) {
			r.Fault(rule.AtParam(t.Message, p, "context", "context is "+phrase.Quote(p.Value)+". It"+strings.TrimPrefix(needs, "context")).WithDiagnostics(needs))
		}
	}
}

func findJoinedContexts(t *transaction, r *rule.Report) {
	for _, p := range t.params("context") {
		if strings.Contains(p.Value, contextJoint) && isContext(p.Value) {
			parted := strings.ReplaceAll(t.Target.Value[p.ValueStart:p.End], "%26context%3D", contextJoint)
			parted = strings.ReplaceAll(parted, "%26context=", contextJoint)
			r.Fault(rule.AtParam(t.Message, p, "context", "This value holds another context, after %26. Most servers would read the two as one. Write &.").
				With(rule.NewFix("Part them with &")(t.Target.Edit(p.ValueStart, p.End, parted)).SafeIf(true)))
		}
	}
}

func findUnescapedContext(t *transaction, r *rule.Report) {
	for _, p := range t.params("context") {
		written := t.Target.Value[p.ValueStart:p.End]
		if p.Placeholder || !isServiceID(p.Value) || isToken(p.Value) && !strings.ContainsAny(written, ":/|") {
			continue
		}
		f := rule.AtParam(t.Message, p, "context", "context is "+phrase.Quote(written)+". "+sourceTKW+", wants system|value, escaped.")
		if fhir.IsDigits(p.Value) {
			written = serviceSystem + "|" + written
		}
		if fhir.IsDigits(p.Value) || isToken(p.Value) {
			for _, escape := range [][2]string{{":", "%3A"}, {"/", "%2F"}, {"|", "%7C"}} {
				written = strings.ReplaceAll(written, escape[0], escape[1])
			}
			f.Fix = rule.NewFix("Change it to " + written)(t.Target.Edit(p.ValueStart, p.End, written)).SafeIf(isToken(p.Value))
		}
		r.Fault(f)
	}
}
