package bars

import (
	"slices"
	"strings"
	"unicode"

	"barscheck/validator/internal/phrase"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

func hasValue(p paste.Param) bool { return p.Value != "" }

// findMissingParam reports a parameter that is absent or empty. The first name is the usual spelling.
func (t *transaction) findMissingParam(r *rule.Report, advice string, names ...string) {
	name, found := names[0], t.params(names...)
	if slices.ContainsFunc(found, hasValue) {
		return
	}
	f := rule.Absent(t.Message, name, "There is no "+name+" parameter. "+advice)
	if found != nil {
		f = rule.AtParam(t.Message, found[0], name, name+" is empty. "+advice)
		r.Also(badRequest("value"), "The receiver takes an empty parameter for a bad value, not a missing one.")
	}
	for _, p := range t.query {
		if found == nil && p.ValueStart > p.Start && slices.ContainsFunc(names, func(n string) bool { return phrase.Nearest(p.Name, []string{n}) != "" }) {
			f = rule.AtParam(t.Message, p, name, "There is no "+name+" parameter. "+phrase.Quote(p.Name)+" is not the same name.")
			f.Fix = rule.NewFix("Rename it to " + name)(t.Target.Edit(p.Start, p.ValueStart, name+"=")).SafeIf(true)
		}
	}
	r.Fault(f.WithDiagnostics("The " + name + " parameter is required."))
}

// isToken reports whether s is system|value, with neither side empty.
func isToken(s string) bool {
	system, value, _ := strings.Cut(s, "|")
	return strings.TrimSpace(system) != "" && strings.TrimSpace(value) != "" && !strings.Contains(value, "|")
}

// isServiceID reports whether s can name a service: a value with a digit in it, or system|value.
func isServiceID(s string) bool {
	if strings.Contains(s, "|") {
		return isToken(s) && !strings.ContainsFunc(s, unicode.IsSpace)
	}
	return strings.ContainsAny(s, "0123456789") && !strings.ContainsFunc(s, unicode.IsSpace)
}

// findMalformedService checks each value of a parameter that names a service.
func (t *transaction) findMalformedService(r *rule.Report, names ...string) {
	name, found := names[0], t.params(names...)
	if !slices.ContainsFunc(found, hasValue) {
		return
	}
	for _, p := range found {
		if !p.Placeholder && !isServiceID(p.Value) {
			const shape = " must be a service id with a digit in it, or system|value with both sides filled, and have no white space."
			r.Fault(rule.AtParam(t.Message, p, name, name+" is "+phrase.Quote(p.Value)+". It"+shape).WithDiagnostics(name + shape))
		}
	}
}
