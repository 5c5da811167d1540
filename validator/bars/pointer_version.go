package bars

import (
	"strconv"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

const pointerVersionExplanation = "Pointers came with version 1.1.0, so a request for them must ask for that or a later one."

// isForPointers is true for an unknown path below /DocumentReference too, as it is for the proxy.
func isForPointers(t *transaction) bool {
	return t.holder() == RecordLocator || t.pattern == "" && strings.Contains(t.Path(), pointerPath)
}

// hasPointers reports whether a version is 1.1.0 or later. The proxy reads only a version of three numbers.
func hasPointers(version string, route rule.Route) bool {
	parts := strings.Split(version, ".")
	if route != rule.Apigee {
		version, _, _ = strings.Cut(strings.Trim(version, `"`), "-")
		parts = append(strings.Split(version, "."), "0", "0")[:3]
	}
	worth := 0
	for _, part := range parts {
		n, err := strconv.Atoi(part)
		if err != nil || !fhir.IsDigits(part) {
			return false
		}
		worth = worth*100 + min(n, 1<<20)
	}
	return len(parts) == 3 && worth >= 10100
}

func findVersionWithoutPointers(t *transaction, r *rule.Report) {
	h, accept := t.Header("Accept"), rule.HeaderValue(t.Message, "Accept")
	if !r.HeadersShown() || h != nil && h.Placeholder {
		return
	}
	for parameter := range strings.FieldsFuncSeq(strings.ToLower(accept), func(c rune) bool { return c == ',' || c == ';' }) {
		name, version, _ := strings.Cut(parameter, "=")
		if version = strings.TrimSpace(version); strings.TrimSpace(name) == "version" && (hasPointers(version, t.Via) || paste.IsPlaceholder(version)) {
			return
		}
	}
	const needs = "Pointers need an Accept header with a version of 1.1.0 or later, written as three numbers."
	f := rule.Absent(t.Message, "Accept", "Accept is missing. "+needs)
	if h != nil {
		f = rule.AtHeader(h, "Accept", "Accept is "+phrase.Quote(accept)+". "+needs)
	}
	usual := t.format().MediaType() + "; version=1.1.0"
	r.Fault(f.WithDiagnostics(needs).With(rule.SetHeader(t.Message, "Ask for "+usual, "Accept", usual)))
}
