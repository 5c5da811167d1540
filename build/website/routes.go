package website

import (
	"cmp"
	"errors"
	"fmt"
	"html/template"
	"slices"
	"strings"

	"barscheck/validator"
	"barscheck/validator/rule"
	"barscheck/validator/scenario"
)

// A routesRow is one request, sent by the routes api and apigee.
type routesRow struct {
	// Fault is the proxy's rule if the proxy refuses the request, and otherwise the API's.
	Fault      *ruleEntry
	API, Proxy *validator.Verdict
	Example    *example
}

// IsRefused reports whether the proxy refuses the request itself.
func (r routesRow) IsRefused() bool { return r.Proxy.Rule == r.Fault.Rule }

// routesFence sets the two routes side by side, for the faults that the proxy refuses or for those that it forwards.
func (s *site) routesFence(f fence) (template.HTML, error) {
	if f.argument != "refused" && f.argument != "forwarded" {
		return "", errors.New("```routes takes refused or forwarded")
	}
	rows, err := s.routesRows()
	if err != nil {
		return "", err
	}
	return s.execute("routes", slices.DeleteFunc(rows, func(r routesRow) bool { return r.IsRefused() != (f.argument == "refused") }))
}

// routesRows runs the recipes of the API's rules and of the proxy's on both routes. One rule of the proxy can
// cover faults that the API tells apart, so it has a row for each rule that the API then gives.
func (s *site) routesRows() ([]routesRow, error) {
	var rows []routesRow
	for _, recipe := range scenario.All() {
		own := s.catalogue.rule(recipe.Group)
		if own == nil || own.Group.Stage != rule.AtAPI || strings.Contains(recipe.Recipe, "\nedition ") {
			continue
		}
		row, err := s.routesRow(own, recipe)
		if err != nil {
			return nil, fmt.Errorf("the recipe of %s: %w", own.ID, err)
		}
		if !slices.ContainsFunc(rows, func(r routesRow) bool { return r.API.Rule == row.API.Rule && r.Proxy.Rule == row.Proxy.Rule }) {
			rows = append(rows, row)
		}
	}
	slices.SortStableFunc(rows, func(a, b routesRow) int {
		return cmp.Compare(slices.Index(s.catalogue.Rules, a.Fault), slices.Index(s.catalogue.Rules, b.Fault))
	})
	return rows, nil
}

func (s *site) routesRow(own *ruleEntry, recipe scenario.Scenario) (row routesRow, err error) {
	row = routesRow{Fault: own}
	if row.API, err = verdictOf(rerouted(recipe.Recipe, rule.API)); err != nil {
		return row, err
	}
	throughProxy := rerouted(recipe.Recipe, rule.Apigee)
	if row.Proxy, err = verdictOf(throughProxy); err != nil {
		return row, err
	}
	if decided := row.Proxy.Rule; decided != nil && s.catalogue.rule(decided.ID).Group.Stage == rule.AtAPI {
		row.Fault = s.catalogue.rule(decided.ID)
	}
	row.Example, err = s.recipeExample(row.Fault.Title, throughProxy+"\nwant "+row.Proxy.Triple.String())
	return row, err
}

// rerouted sends a recipe by another route, and so drops what it wants.
func rerouted(recipe string, via rule.Route) string {
	steps := slices.DeleteFunc(strings.Split(recipe, "\n"), func(step string) bool { return strings.HasPrefix(step, "want ") })
	for i, step := range steps {
		if strings.HasPrefix(step, "via ") {
			steps[i] = "via " + string(via)
		}
	}
	return strings.Join(steps, "\n")
}

func verdictOf(recipe string) (*validator.Verdict, error) {
	text, err := scenario.Expand(recipe)
	if err != nil {
		return nil, err
	}
	verdicts, err := validator.Check(text, optionsAt(buildTime))
	if err != nil {
		return nil, err
	}
	return verdicts[0], nil
}
