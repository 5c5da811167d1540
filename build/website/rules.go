package website

import (
	"errors"
	"fmt"
	"html/template"
	"slices"
	"strings"
)

// rulesFence makes a table of the groups named in the argument, then of the rules named in the body.
// A rule named with a leading minus is left out.
func (s *site) rulesFence(f fence) (template.HTML, error) {
	var rows []*ruleEntry
	for _, id := range strings.Fields(f.argument) {
		group, err := s.catalogue.group(id)
		if err != nil {
			return "", err
		}
		rows = append(rows, group.Entries...)
	}
	for _, word := range strings.Fields(f.body) {
		id, omitted := strings.CutPrefix(word, "-")
		entry := s.catalogue.rule(id)
		switch {
		case entry == nil:
			return "", fmt.Errorf("there is no rule %q", id)
		case omitted:
			rows = slices.DeleteFunc(rows, func(row *ruleEntry) bool { return row == entry })
		default:
			rows = append(rows, entry)
		}
	}
	if len(rows) == 0 {
		return "", errors.New("the table is empty: name a group after ```rules, or rules inside the fence")
	}
	return s.execute("rules", rows)
}

func (c *catalogue) group(id string) (groupEntry, error) {
	var ids []string
	for _, g := range c.Groups {
		if g.ID == id {
			return g, nil
		}
		ids = append(ids, g.ID)
	}
	return groupEntry{}, fmt.Errorf("there is no group %q; the groups are %s", id, strings.Join(ids, ", "))
}
