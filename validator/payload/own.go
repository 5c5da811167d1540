package payload

import (
	"slices"

	"barscheck/validator/internal/phrase"
	"barscheck/validator/internal/profile"
)

// checkOwnDefinition holds a message to the counts of the user's MessageDefinition that it names. It drops a
// definition that is for another kind of message, which leaves the one that BaRS implies.
func (m *message) checkOwnDefinition() {
	if m.own == nil {
		return
	}
	if named := m.namedDefinition(); named != nil && named != m.definition {
		m.own = nil
		return
	}
	if event := m.header.Get("eventCoding.code").Text() + m.header.Child("eventUri").Text(); event != "" && m.own.Event != "" && event != m.own.Event {
		text := "MessageHeader.definition is for the event " + phrase.Quote(m.own.Event) + ", which this message is not."
		m.out.Add(&wrongDefinition, m.body.At(m.place(), text).WithDiagnostics(text))
		m.own = nil
		return
	}
	implied, counts := m.definition, m.counts
	m.definition = &definition{url: m.own.URL}
	for _, f := range m.own.Focus {
		if f.Type != "Bundle" {
			m.definition.counts = append(m.definition.counts, count{f.Type, f.Least, f.Most})
		}
	}
	// FHIR does not ask a definition to list the header.
	if m.definition.index("MessageHeader") < 0 {
		m.definition.counts = append(m.definition.counts, count{"MessageHeader", 1, 1})
	}
	m.countResources()
	m.checkCounts()
	m.definition, m.counts = implied, counts
}

// demandProfiles holds each resource to the profiles that the user's MessageDefinition lists for its type.
func (m *message) demandProfiles(c *profile.Checker) {
	if m.own == nil {
		return
	}
	for _, f := range m.own.Focus {
		if slices.Contains(f.Profiles, "") {
			continue
		}
		if f.Type == "Bundle" {
			c.Demand(m.Root, f.Profiles)
		}
		for _, resource := range m.Resources {
			if resource.Type() == f.Type && !m.Reported(resource) {
				c.Demand(resource, f.Profiles)
			}
		}
	}
}
