package payload

import (
	"slices"
	"strings"

	"barscheck/validator/internal/blueprint"
)

func init() { blueprint.For, blueprint.SystemOf = blueprintFor, systemOf }

func blueprintFor(name, category, useCase string) *blueprint.Blueprint {
	d := definitionNamed(name)
	m := &message{definition: d, category: category, cancelled: d.cancels, event: eventNamed(d.event), application: applicationOf(useCase)}
	if m.payloads = m.choosePayloads(); m.application != nil && m.application.payloads&m.payloads == 0 {
		return nil
	}
	m.situation = scopeIf(useCase == "referraltopharmacy", oldPharmacyReferral)
	b := &blueprint.Blueprint{Definition: definitionBase + name, HeaderProfile: m.event.header, Least: map[string]int{}}
	for _, c := range d.counts {
		b.Least[c.resource] = c.least
	}
	b.In = func(words string) bool { return m.covers(parseScope(words)) }
	b.Lines = func(resourceType string) (lines []string) {
		for _, line := range strings.Split(sectionText(applicationTable, resourceType)+"\n"+sectionText(adviceTable, resourceType), "\n") {
			if line == "" || line[0] == '#' {
				continue
			}
			if constraint, r := readRow(line); m.covers(r.errors | r.warnings) {
				lines = append(lines, constraint)
			}
		}
		return lines
	}
	return b
}

func systemOf(code string) string {
	for i := range codeSystems {
		if slices.Contains(codeSystems[i].codes, code) {
			return codeSystemBase + codeSystems[i].name
		}
	}
	return useCaseSystem
}
