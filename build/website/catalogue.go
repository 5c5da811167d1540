package website

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"barscheck/validator"
	"barscheck/validator/outcome"
	"barscheck/validator/rule"
)

// A catalogue is the engine's declarations, arranged for the site's tables.
type catalogue struct {
	Groups []groupEntry
	// Rules lists each rule once, although groups may share it.
	Rules   []*ruleEntry
	Codes   []*codeEntry
	Triples []*tripleEntry
}

type groupEntry struct {
	rule.Group
	Entries []*ruleEntry
}

type ruleEntry struct {
	*rule.Rule
	// Group is the first that holds the rule.
	Group   rule.Group
	Example *example
}

type codeEntry struct {
	outcome.Code
	Triples []*tripleEntry
}

// A tripleEntry lists the rules that decide on a triple, and those that only allow it as an alternative.
type tripleEntry struct {
	outcome.Triple
	Party         outcome.Party
	Standard      string
	Rules, AlsoBy []*ruleEntry
}

func (s *site) readCatalogue() error {
	c := &catalogue{}
	s.catalogue = c
	for _, code := range validator.Codes() {
		c.Codes = append(c.Codes, &codeEntry{Code: code})
	}
	var faults []error
	for _, group := range validator.Groups() {
		g := groupEntry{Group: group}
		for _, r := range group.Rules {
			entry := c.rule(r.ID)
			if entry == nil {
				example, err := s.ruleExample(r)
				if err != nil {
					faults = append(faults, fmt.Errorf("the example of the rule %s: %w", r.ID, err))
				}
				entry = &ruleEntry{Rule: r, Group: group, Example: example}
				c.addRule(entry)
				s.indexRule(entry)
			}
			g.Entries = append(g.Entries, entry)
		}
		c.Groups = append(c.Groups, g)
	}
	c.sortTriples()
	s.add("/catalogue.json", validator.Catalogue())
	return errors.Join(faults...)
}

func (c *catalogue) addRule(r *ruleEntry) {
	c.Rules = append(c.Rules, r)
	for _, answer := range r.Answers() {
		if t := c.triple(answer, r); !slices.Contains(t.Rules, r) {
			t.Rules = append(t.Rules, r)
		}
	}
	for _, other := range r.Alternatives() {
		if t := c.triple(other.Triple, r); !other.OK() && !slices.Contains(t.Rules, r) && !slices.Contains(t.AlsoBy, r) {
			t.AlsoBy = append(t.AlsoBy, r)
		}
	}
}

// triple finds or adds the entry of a triple that a rule gives.
func (c *catalogue) triple(triple outcome.Triple, r *ruleEntry) *tripleEntry {
	party := cmp.Or(r.Group.Stage.Party(), outcome.Receiver)
	if code := c.code(triple.Code); code != nil {
		party = code.Party
	}
	for _, t := range c.Triples {
		if t.Triple == triple && t.Party == party {
			return t
		}
	}
	t := &tripleEntry{Triple: triple, Party: party, Standard: r.Group.Standard}
	c.Triples = append(c.Triples, t)
	return t
}

// sortTriples orders the triples by status, with the receiver's first. It drops those that no rule kept, and hands each to its code.
func (c *catalogue) sortTriples() {
	c.Triples = slices.DeleteFunc(c.Triples, func(t *tripleEntry) bool { return len(t.Rules)+len(t.AlsoBy) == 0 })
	slices.SortFunc(c.Triples, func(a, b *tripleEntry) int {
		return cmp.Or(cmp.Compare(a.Standard, b.Standard), cmp.Compare(a.Status, b.Status),
			cmp.Compare(b.Party, a.Party), cmp.Compare(b.Code, a.Code), cmp.Compare(a.IssueCode, b.IssueCode))
	})
	for _, t := range c.Triples {
		if code := c.code(t.Code); code != nil {
			code.Triples = append(code.Triples, t)
		}
	}
}

func (c *catalogue) rule(id string) *ruleEntry {
	return first(c.Rules, func(r *ruleEntry) bool { return r.ID == id })
}

func (c *catalogue) code(name string) *codeEntry {
	return first(c.Codes, func(code *codeEntry) bool { return code.Name == name })
}

func first[T any](items []*T, matches func(*T) bool) *T {
	if i := slices.IndexFunc(items, matches); i >= 0 {
		return items[i]
	}
	return nil
}

// Decides reports whether the rule gives a request its answer, which it can do with no triple of its own.
func (r *ruleEntry) Decides() bool {
	return slices.ContainsFunc(r.Example.Verdicts, func(v verdictView) bool { return v.Rule == r.Rule && v.Reading == nil })
}

// Alternatives lists the "also" answers to any of the rule's own, each once.
func (r *ruleEntry) Alternatives() []rule.Alternative {
	var all []rule.Alternative
	answers := r.Answers()
	if len(answers) == 0 {
		answers = []outcome.Triple{{}}
	}
	for _, answer := range answers {
		for _, other := range r.Others(answer, "") {
			listed := slices.ContainsFunc(all, func(a rule.Alternative) bool { return a.Triple == other.Triple })
			if !listed && (other.Endpoint != "" || !slices.Contains(answers, other.Triple)) {
				all = append(all, other)
			}
		}
	}
	return all
}

func (s *site) indexRule(r *ruleEntry) {
	var keys []string
	for _, answer := range r.Answers() {
		keys = append(keys, answer.String())
	}
	keys = slices.DeleteFunc(append(slices.Compact(keys), r.ID, r.Given), func(key string) bool { return key == "" })
	s.index(searchEntry{Title: r.Title, Context: "Rule", URL: ruleAddress(r.ID), Keys: strings.Join(slices.Compact(keys), " · "), Text: r.Explanation})
}

// Parties lists those who return some triple.
func (c *catalogue) Parties() []outcome.Party {
	return distinct(c.Triples, func(t *tripleEntry) outcome.Party { return t.Party })
}

// Retries lists the next steps that some triple calls for.
func (c *catalogue) Retries() []outcome.Retry { return distinct(c.Triples, (*tripleEntry).Retry) }

// CodesFor lists the error codes that call for a next step.
func (c *catalogue) CodesFor(retry outcome.Retry) []*codeEntry {
	return slices.DeleteFunc(slices.Clone(c.Codes), func(code *codeEntry) bool { return code.Retry != retry })
}

// Deliveries lists the failures that confirm a delivery.
func (c *catalogue) Deliveries() []*tripleEntry {
	return slices.DeleteFunc(slices.Clone(c.Triples), func(t *tripleEntry) bool { return t.OK() || t.Retry() != outcome.Delivered })
}

func distinct[T any, Key cmp.Ordered](items []T, key func(T) Key) []Key {
	var keys []Key
	for _, item := range items {
		keys = append(keys, key(item))
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}
