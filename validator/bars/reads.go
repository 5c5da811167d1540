package bars

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// PatientParams are the two spellings of the patient's identifier in the standard.
var PatientParams = []string{"patient:identifier", "patient.identifier"}

var readChecks = []check{
	{Rule: rule.Rule{
		ID: "read-subject-missing", Title: "The request names neither an id nor a patient", Answer: badRequest("required"), Source: sourceRead,
		Explanation: "A receiver does not list all its records. Put an id in the path, or search by patient:identifier. The 2026 edition also has searches by name, birth date, postcode and referral identifier.",
	}, Find: func(t *transaction, r *rule.Report) {
		others := []string{"patient:name", "patient:birthdate", "patient:address-postalcode"}
		if t.isAt(ServiceRequestPath) {
			others = append(others, "ServiceRequest.identifier")
		}
		if t.id == "" && (t.Edition == rule.Edition2023 || !slices.ContainsFunc(t.params(others...), hasValue)) {
			if slices.ContainsFunc(t.query, func(p paste.Param) bool { return isToken(p.Name) }) {
				r.Also(badRequest("value"), "The receiver takes an identifier with no parameter name for a bad value, as "+sourceTKW+", expects.")
			}
			t.findMissingParam(r, "Without one, the path needs an id.", PatientParams...)
		}
	}},
	{Rule: rule.Rule{
		ID: "read-id-value", Title: "The id in the path is not a UUID", Answer: badRequest("value"), Source: sourceRead,
		Explanation: "The id is the one that the receiver gave the record in its response to the message.",
	}, Applies: hasID, Find: func(t *transaction, r *rule.Report) {
		if !fhir.IsUUID(t.id) && !t.idIsPlaceholder() {
			r.Fault(t.atLastSegment("The id is " + phrase.Quote(t.id) + ". It must be a UUID: 8-4-4-4-12 hexadecimal digits."))
		}
	}},
	{Rule: rule.Rule{
		ID: "read-identifier-value", Title: "The patient's identifier is not system|value", Answer: badRequest("value"), Source: sourceRead,
		Explanation: "The system says what kind of identifier it is. For an NHS number, write " + fhir.NHSNumberSystem + "| before the digits.",
	}, Find: findBadIdentifier},
	{Rule: rule.Rule{
		ID: "read-nhs-number-digits", Title: "The NHS number is not digits", Answer: badRequest("value"), Source: sourceRead,
		Explanation: "An NHS number is written as its digits alone, with no spaces.",
	}, Find: func(t *transaction, r *rule.Report) {
		for _, p := range t.params(PatientParams...) {
			if !p.Placeholder && isToken(p.Value) {
				t.findNotDigits(p, r)
			}
		}
	}},
	{Rule: rule.Rule{
		ID: "read-nhs-number", Title: "The NHS number fails its check digit", Severity: rule.Warning, Ours: true, Source: sourceRead,
		Explanation: "The number has probably been mistyped, and the search would find no one. It is only a warning, because the standard's own example fails the check too.",
	}, Find: func(t *transaction, r *rule.Report) {
		for _, p := range t.params(PatientParams...) {
			if number, is := strings.CutPrefix(p.Value, fhir.NHSNumberSystem+"|"); is && fhir.IsDigits(number) && !p.Placeholder && !fhir.IsNHSNumber(number) {
				r.Fault(rule.AtParam(t.Message, p, PatientParams[0], phrase.Quote(number)+" is not a valid NHS number. Look for a mistyped or missing digit."))
			}
		}
	}},
	{Rule: rule.Rule{
		ID: "read-not-found", Title: "The receiver has no record with that id", Given: "not-found",
		Answer: answer(404, "REC_NOT_FOUND", "not-found"), Source: sourceRead,
		Explanation: "A search by patient that finds nothing is not an error: that is a 200 with an empty bundle.",
	}, Applies: hasID},
}

func hasID(t *transaction) bool { return t.id != "" }

// idIsPlaceholder knows Postman's path variables, such as :id, as well as the usual kinds.
func (q *request) idIsPlaceholder() bool {
	return !q.IsLiteral() && (paste.IsPlaceholder(q.id) || strings.HasPrefix(q.id, ":"))
}

func findBadIdentifier(t *transaction, r *rule.Report) {
	name, found := PatientParams[0], t.params(PatientParams...)
	if !slices.ContainsFunc(found, hasValue) {
		return
	}
	for _, p := range found {
		if p.Placeholder || isToken(p.Value) {
			continue
		}
		f := rule.AtParam(t.Message, p, name, name+" is "+phrase.Quote(p.Value)+". It must be system|value, with both sides filled.")
		if number := strings.TrimPrefix(p.Value, "|"); len(number) == 10 && fhir.IsDigits(number) {
			f.Fix = rule.NewFix("Add the NHS number system")(t.Target.Edit(p.ValueStart, p.End, fhir.NHSNumberSystem+"%7C"+number))
		}
		r.Fault(f.WithDiagnostics(name + " must be system|value."))
	}
}

func (t *transaction) findNotDigits(p paste.Param, r *rule.Report) {
	number, is := strings.CutPrefix(p.Value, fhir.NHSNumberSystem+"|")
	if !is || fhir.IsDigits(number) {
		return
	}
	const needs = "An NHS number must be digits alone."
	f := rule.AtParam(t.Message, p, PatientParams[0], "The NHS number is "+phrase.Quote(number)+". "+needs)
	if digits := strings.Join(strings.FieldsFunc(number, func(c rune) bool { return strings.ContainsRune(" +-", c) }), ""); fhir.IsNHSNumber(digits) {
		f.Fix = rule.NewFix("Write it as " + digits)(t.Target.Edit(p.ValueStart, p.End, fhir.NHSNumberSystem+"%7C"+digits)).SafeIf(true)
	}
	r.Fault(f.WithDiagnostics(needs))
}
