package bars

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

const subjectParam = "subject:identifier"

// lookupChecks are about how a request names its record, for the operations that have no failure table.
var lookupChecks = []check{
	{Rule: rule.Rule{
		ID: "lookup-id", Title: "The id in the path is not a UUID", Ours: true,
		Answer: badRequest("value"), Variants: inCatalogue(badRequest("value")), Source: sourceOpenAPI,
		Explanation: "The id is the one that the record was given when it was created.",
	}, Applies: func(t *transaction) bool { return t.id != "" && t.holder() != RecordLocator }, Find: findIDNotUUID},
	{Rule: rule.Rule{
		ID: "pointer-id", Title: "A pointer's id is not a UUID", Severity: rule.Warning, Ours: true, Source: sourcePointers,
		Explanation: "The OpenAPI description asks for a UUID, but the Core pattern shows ids that start with an ODS code. Use the id that the record locator gave.",
	}, Applies: func(t *transaction) bool { return t.id != "" && t.holder() == RecordLocator }, Find: findIDNotUUID},
	{Rule: rule.Rule{
		ID: "pointer-search-subject", Title: "A search for pointers names no patient", Ours: true, Answer: badRequest("required"), Source: sourcePointers,
		Explanation: "The record locator lists the pointers of one patient at a time, named by subject:identifier.",
	}, Applies: isPointerSearch, Find: func(t *transaction, r *rule.Report) {
		t.findMissingParam(r, "It must be "+fhir.NHSNumberSystem+"| and the NHS number.", subjectParam)
	}},
	{Rule: rule.Rule{
		ID: "pointer-search-value", Title: "A parameter of a search for pointers is malformed", Ours: true, Answer: badRequest("value"), Source: sourceOpenAPI,
		Explanation: "The patient and the type are each system|value. The custodian is " + odsSystem + "| and an ODS code.",
	}, Applies: isPointerSearch, Find: findBadPointerSearch},
	{Rule: rule.Rule{
		ID: "pointer-search-nhs-number", Title: "The NHS number in a search for pointers is not valid", Severity: rule.Warning, Ours: true, Source: sourcePointers,
		Explanation: "No pointer can be written for such a number, so the search would find none.",
	}, Applies: isPointerSearch, Find: func(t *transaction, r *rule.Report) {
		for _, p := range t.params(subjectParam) {
			if system, number, _ := strings.Cut(p.Value, "|"); isToken(p.Value) && !p.Placeholder && (system != fhir.NHSNumberSystem || !fhir.IsNHSNumber(number)) {
				r.Fault(rule.AtParam(t.Message, p, subjectParam, subjectParam+" is not a valid NHS number in the system "+fhir.NHSNumberSystem+"."))
			}
		}
	}},
	{Rule: rule.Rule{
		ID: "catalogue-search-value", Title: "A parameter of a search of the catalogue is empty, or half empty", Ours: true,
		Answer: badRequest("value"), Variants: inCatalogue(badRequest("value")), Source: sourceCatalogue,
		Explanation: "Every parameter is optional, so leave out one that has no value. One that is system|value needs both sides.",
	}, Applies: func(t *transaction) bool { return t.Method == "GET" && t.id == "" && t.holder() == Catalogue }, Find: func(t *transaction, r *rule.Report) {
		const needs = "A search parameter must have a value, with both sides filled if it is system|value."
		for _, p := range t.query {
			if !p.Placeholder && (strings.TrimSpace(p.Value) == "" || strings.Contains(p.Value, "|") && !isToken(p.Value)) {
				r.Fault(rule.AtParam(t.Message, p, "query", phrase.Quote(p.Name)+" is "+phrase.Quote(p.Value)+". "+needs).WithDiagnostics(needs))
			}
		}
	}},
}

func isPointerSearch(t *transaction) bool { return t.Method == "GET" && t.isAt(pointerPath) }

func findIDNotUUID(t *transaction, r *rule.Report) {
	// A misspelt $template looks like a shell variable, but is not taken for one.
	var meant string
	if strings.HasPrefix(t.id, "$") && t.operation.ResourceType() == "Endpoint" {
		meant = phrase.Nearest(t.id, []string{"$template"})
	}
	if fhir.IsUUID(t.id) || t.idIsPlaceholder() && meant == "" {
		return
	}
	f := t.atLastSegment("The id is " + phrase.Quote(t.id) + ". It must be a UUID: 8-4-4-4-12 hexadecimal digits.")
	if meant != t.id {
		f.Message += phrase.Suggestion(meant)
	}
	if start, _ := t.lastSegment(); !strings.HasSuffix(t.pattern, "{id}") {
		end := max(0, start-1)
		f.Span = t.Target.Span(strings.LastIndexByte(t.Target.Value[:end], '/')+1, end)
	}
	if t.holder() == RecordLocator {
		f.Message = "The id is " + phrase.Quote(t.id) + ", where the OpenAPI description has a UUID."
	}
	r.Fault(f)
}

func findBadPointerSearch(t *transaction, r *rule.Report) {
	hasSubject := slices.ContainsFunc(t.params(subjectParam), hasValue)
	for _, p := range t.query {
		var needs string
		switch {
		case p.Placeholder:
		case p.Name == subjectParam && hasSubject && !isToken(p.Value), p.Name == "type" && p.Value != "" && !isToken(p.Value):
			needs = " must be system|value, with both sides filled."
		case p.Name == "custodian:identifier" && (!isToken(p.Value) || !strings.HasPrefix(p.Value, odsSystem+"|")):
			needs = " must be " + odsSystem + "| and an ODS code."
		}
		if needs != "" {
			r.Fault(rule.AtParam(t.Message, p, p.Name, p.Name+" is "+phrase.Quote(p.Value)+". It"+needs).WithDiagnostics(p.Name + needs))
		}
	}
}
