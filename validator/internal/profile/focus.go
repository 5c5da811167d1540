package profile

import (
	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
)

// MissingBase is the URL of a base of a profile, at any remove, that the set lacks. It is empty if there is none.
func (s *Set) MissingBase(url string) string {
	if d := s.orShipped().definition(url); d != nil {
		return d.missingBase
	}
	return ""
}

// Demand holds a resource to one of the profiles that a MessageDefinition lists for its type. If it meets none,
// the findings are those of the first. Call it after Check.
func (c *Checker) Demand(resource *fhir.Node, urls []string) {
	var chosen *definition
	for _, url := range urls {
		d := c.Set.definition(url)
		if d == nil || !d.fits(resource) {
			c.notChecked(resource, "The MessageDefinition's profile "+phrase.Quote(lastPart(url))+" is not checked, because barscheck has none with this URL for "+resource.Type()+".")
			return
		}
		if chosen == nil || c.conforms(resource, chosen) == no && c.conforms(resource, d) != no {
			chosen = d
		}
	}
	c.pending = append(c.pending[:0], use{resource, chosen})
	for i := 0; i < len(c.pending); i++ {
		c.enforce(c.pending[i].node, c.pending[i].definition)
	}
}
