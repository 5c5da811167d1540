package bars

import (
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

// sourceTKW is the Source of a check that the guide does not make. Such a check only warns.
const sourceTKW = "NHS England's test tool, TKW"

var acceptChecks = []check{
	{Rule: rule.Rule{
		ID: "header-accept-version", Title: "Accept names no version", Severity: rule.Warning, Source: sourceOpenAPI,
		Explanation: "A sender must say which version of the API it was built for, as in application/fhir+json; version=1.1.0. No table gives a receiver an answer for this.",
	}, Applies: showsHeaders, Find: findNoVersion},
	{Rule: rule.Rule{
		ID: "header-accept-plain", Title: "Accept does not name one of FHIR's own types", Severity: rule.Warning, Source: sourceTKW,
		Explanation: "FHIR lets a client ask for application/json or application/xml. The tool with which NHS England assures a sender wants application/fhir+json or application/fhir+xml.",
	}, Applies: showsHeaders, Find: findPlainAccept},
}

func showsHeaders(t *transaction) bool { return !t.HeadersUnknown }

// usableAccept is Accept in lower case. It is empty when that is absent, a placeholder, or refused by an earlier check.
func (t *transaction) usableAccept() string {
	accept := rule.HeaderValue(t.Message, "Accept")
	if accept == "" || t.Header("Accept").Placeholder || fhir.Negotiate(accept, isVersionOne) == "" {
		return ""
	}
	return strings.ToLower(accept)
}

// acceptVersion is the first version that Accept names.
func acceptVersion(accept string) string {
	for part := range strings.FieldsFuncSeq(accept, func(c rune) bool { return c == ';' || c == ',' }) {
		if name, value, _ := strings.Cut(part, "="); strings.TrimSpace(name) == "version" {
			return strings.Trim(value, `" `)
		}
	}
	return ""
}

// mendAccept is the fix that names FHIR's type and a version. It keeps the format and any version asked for.
func (t *transaction) mendAccept() *rule.Fix {
	version := acceptVersion(t.usableAccept())
	isStated := version != "" && isVersionOne(version)
	if !isStated {
		version = "1.1.0"
	}
	value := t.format().MediaType() + "; version=" + version
	return rule.SetHeader(t.Message, "Ask for "+value, "Accept", value).SafeIf(isStated && !strings.Contains(t.usableAccept(), ","))
}

func findNoVersion(t *transaction, r *rule.Report) {
	const needs = " It must give a media type and a version."
	switch accept := t.usableAccept(); {
	case rule.HeaderValue(t.Message, "Accept") == "":
		f := t.missing("Accept")
		f.Message += needs
		r.Fault(f.With(t.mendAccept()))
	case accept != "" && acceptVersion(accept) == "":
		h := t.Header("Accept")
		r.Fault(rule.AtHeader(h, "Accept", "Accept is "+phrase.Quote(h.Value)+"."+needs).With(t.mendAccept()))
	}
}

func findPlainAccept(t *transaction, r *rule.Report) {
	accept := t.usableAccept()
	if accept != "" && !strings.Contains(accept, fhir.JSON.MediaType()) && !strings.Contains(accept, fhir.XML.MediaType()) {
		h := t.Header("Accept")
		r.Fault(rule.AtHeader(h, "Accept", "Accept is "+phrase.Quote(h.Value)+". "+sourceTKW+", wants "+t.format().MediaType()+".").With(t.mendAccept()))
	}
}

func findPlainMediaType(t *transaction, r *rule.Report) {
	value := rule.HeaderValue(t.Message, "Content-Type")
	name, _, _ := strings.Cut(value, ";")
	if format := fhir.FormatOf(name); format != "" && !strings.EqualFold(strings.TrimSpace(name), format.MediaType()) {
		f := rule.AtHeader(t.Header("Content-Type"), "Content-Type", "Content-Type is "+phrase.Quote(value)+". "+sourceTKW+", wants "+format.MediaType()+".")
		r.Fault(f.With(t.setMediaType()))
	}
}
