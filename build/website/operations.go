package website

import (
	"fmt"
	"html/template"
	"slices"
	"strings"

	"barscheck/validator/bars"
)

type operationRow struct {
	*bars.Operation
	// Groups are the stages that the operation has beyond those of every other.
	Groups  []groupEntry
	Example *example
}

// operationsFence makes a table of the operations whose paths start with one of its arguments, or of all.
func (s *site) operationsFence(f fence) (template.HTML, error) {
	var rows []operationRow
	paths := strings.Fields(f.argument)
	for _, o := range bars.Operations() {
		if len(paths) > 0 && !slices.ContainsFunc(paths, func(path string) bool { return strings.HasPrefix(o.Path, path) }) {
			continue
		}
		row := operationRow{Operation: &o}
		for _, g := range s.catalogue.Groups {
			if slices.ContainsFunc(o.Stages, func(id string) bool { return g.ID == id || g.ID == id+"-structure" }) {
				row.Groups = append(row.Groups, g)
			}
		}
		if o.Sample != "" {
			var err error
			if row.Example, err = s.recipeExample(o.Title, fmt.Sprintf("from %s\nwant %d", o.Sample, o.Status)); err != nil {
				return "", fmt.Errorf("the sample of %s: %w", o.Name(), err)
			}
		}
		rows = append(rows, row)
	}
	if rows == nil {
		return "", fmt.Errorf("no operation has a path that starts %s", f.argument)
	}
	return s.execute("operations", rows)
}
