package success

import (
	"slices"
	"strconv"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// IsSearch reports whether the body is the Bundle that a search gives.
func IsSearch(a *Answer) bool { return a.Lists != "" && a.Is("Bundle") }

func mode(resource *fhir.Node) string { return resource.Parent.Get("search.mode").Text() }

// Matches lists what the search found, without what it included.
func (a *Answer) Matches() []*fhir.Node {
	return slices.DeleteFunc(a.Bundle.OfType(a.Lists), func(resource *fhir.Node) bool { return mode(resource) == "include" })
}

// FindNotSearchset reports a Bundle of another type, and one that holds something else than was searched for.
func FindNotSearchset(a *Answer, r *rule.Report) {
	if kind := a.Root.Child("type"); kind.Text() != "searchset" {
		r.Fault(a.Body.At(a.Root.Nearest("type"), "Bundle.type "+Is(kind)+`. A search gives a "searchset".`).With(a.Body.Replace(kind, "searchset")))
	}
	foundNone := a.Bundle.First(a.Lists) == nil
	for _, resource := range a.Bundle.Resources {
		name, by := resource.Type(), mode(resource)
		if name == a.Lists || name == "OperationOutcome" || by == "include" || by == "" && !foundNone || a.Asked == nil {
			continue
		}
		// These are what a match refers to, so the likely slip is in the mode.
		isRelated := slices.Contains([]string{"Schedule", "HealthcareService", "Practitioner", "PractitionerRole", "Location", "Organization", "Patient", "Endpoint"}, name)
		text := "The search is for " + a.Lists + ", but this entry holds " + phrase.Quote(name) + `, and its search.mode is not "include".`
		r.Fault(Warning(a.Body.At(resource, text), isRelated && (!foundNone || a.Lists == "Slot" && by == "")))
	}
}

// FindWrongTotal allows a total above the number of matches, since it may count other pages, or what is included.
func FindWrongTotal(a *Answer, r *rule.Report) {
	n, found := a.Root.Child("total"), len(a.Matches())
	total, err := strconv.Atoi(n.Text())
	text := "Bundle.total is " + strconv.Itoa(total) + ", but the Bundle holds " + phrase.Count(found, "matching resource") + "."
	isPaged := slices.ContainsFunc(slices.Collect(a.Root.All("link.relation")), func(n *fhir.Node) bool { return n.Text() != "self" })
	switch {
	case err != nil:
	case total < found:
		r.Fault(a.Body.At(n, text))
	case total > 0 && found == 0 && !isPaged && a.Values("_count", "_summary") == nil:
		r.Fault(Warning(a.Body.At(n, text+" With none, it should be 0."), true))
	}
}

// contextsOf lists the values of a search's context parameters. It parts those that an escaped ampersand has joined.
func contextsOf(query []paste.Param) (contexts []string) {
	for _, p := range query {
		if p.Name == "context" && !p.Placeholder {
			contexts = append(contexts, strings.Split(p.Value, "&context=")...)
		}
	}
	return contexts
}

// Services lists the ids of the services that a search's contexts name. A context may be a use case instead.
func Services(query []paste.Param) (ids []string) {
	for _, context := range contextsOf(query) {
		if id := ValueOf(context); id != "" && Application(id) == "" && !strings.Contains(strings.ToLower(context), "/usecases-categories-bars|") {
			ids = append(ids, id)
		}
	}
	return ids
}

// ValueOf drops the system from system|value.
func ValueOf(token string) string { return token[strings.IndexByte(token, '|')+1:] }

// Application gives the "6" of the use case a6t1, and "" for a code that is no use case.
func Application(useCase string) string {
	if useCase = strings.ToLower(useCase); useCase == "referraltopharmacy" {
		return "5"
	}
	rest, hasA := strings.CutPrefix(useCase, "a")
	if application, number, _ := strings.Cut(rest, "t"); hasA && fhir.IsDigits(application) && fhir.IsDigits(number) {
		return application
	}
	return ""
}
