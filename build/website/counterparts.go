package website

import (
	"errors"
	"fmt"
	"html/template"
	"strings"
)

// A counterpartRow has no New when BaRS has no such fault.
type counterpartRow struct{ Old, New *ruleEntry }

// counterpartsFence sets the rules of the groups that it names beside their BaRS counterparts. A rule that
// neither refuses a request nor has a counterpart is left out.
func (s *site) counterpartsFence(f fence) (template.HTML, error) {
	var rows []counterpartRow
	for _, id := range strings.Fields(f.argument) {
		group, err := s.catalogue.group(id)
		if err != nil {
			return "", err
		}
		for _, entry := range group.Entries {
			if entry.Answer.Status == 0 && entry.Counterpart == "" {
				continue
			}
			counterpart := s.catalogue.rule(entry.Counterpart)
			if counterpart == nil && entry.Counterpart != "" {
				return "", fmt.Errorf("the row of %s: there is no rule %q", entry.ID, entry.Counterpart)
			}
			rows = append(rows, counterpartRow{entry, counterpart})
		}
	}
	if len(rows) == 0 {
		return "", errors.New("the table is empty: name a Care Connect group after ```counterparts")
	}
	return s.execute("counterparts", rows)
}
