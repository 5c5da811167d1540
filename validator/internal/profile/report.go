package profile

import (
	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

// Source is who asks for a constraint, and how a breach of it is reported.
type Source struct {
	// Name starts a sentence: "An Application 1 referral".
	Name string
	// Required is the rule for something that is missing, and Value the rule for all else.
	Required, Value *rule.Rule
	// Severity replaces the rule's, if it is set. Note ends the message.
	Severity rule.Severity
	Note     string
}

// Judge decides which of a caller's lines hold.
type Judge interface {
	// Covers is given the scopes of a line, or of several together. If it is true for one, it must be for the union.
	Covers(scopes uint32) bool
	// Source is given the tag of a line that is broken.
	Source(tag any) Source
}

func (k *constraint) isUsers() bool { return k.owner != nil && k.owner.own }

func (c *Checker) sourceOf(k *constraint) Source {
	if k.owner == nil {
		return c.judge.Source(k.tag)
	}
	return Source{Name: k.owner.title(), Required: &lacksElement, Value: &wrongValue}
}

// explain adds the words that say when or why a line holds. Those of an expression are already its demand.
func (k *constraint) explain(needs string) string {
	if k.meaning == "" || k.expression != nil {
		return needs
	}
	return needs + " " + k.meaning
}

func quoted(n *fhir.Node) string { return r4.Label(n) + " is " + phrase.Quote(n.Text()) + "." }

// fails notes a breach, and reports whether to word it. A trial only wants to know that there is one.
func (c *Checker) fails() bool {
	if c.trial != nil {
		*c.trial = no
	}
	return c.trial == nil
}

// onlyCounts is true once no further finding can be listed, so that none need be worded.
func (c *Checker) onlyCounts() bool { return c.Out.Full() && c.Out.Errors > 0 }

// missing reports that a parent lacks something. The name is an element's, or a slice's.
func (c *Checker) missing(k *constraint, parent *fhir.Node, name, found, needs string) {
	if !c.fails() || c.Survey.AbsenceReported(parent, name) || c.Skip != nil && c.Skip(parent, name) {
		return
	}
	c.Survey.MarkAbsenceReported(parent, name)
	s := c.sourceOf(k)
	if c.onlyCounts() {
		c.Out.Add(s.Required, rule.Finding{Severity: s.Severity})
		return
	}
	text := found + " " + s.Name + " " + k.explain(needs) + "."
	f := c.Body.At(parent, text+s.Note).WithDiagnostics(text)
	f.Severity = s.Severity
	c.Out.Add(s.Required, f)
}

// wrong words a broken constraint: what was found, then who needs what.
func (c *Checker) wrong(k *constraint, n *fhir.Node, found, needs string, fix *rule.Fix) {
	if !c.fails() || c.Survey.Reported(n) || c.Skip != nil && c.Skip(n.Parent, n.Name) {
		return
	}
	// A resource that is marked is taken for unreadable, which would hide its other faults.
	if n.Type() == "" {
		c.Survey.MarkReported(n)
	} else if !c.isNew(n, needs) {
		return
	}
	c.breach(k, n, found, needs, fix)
}

func (c *Checker) breach(k *constraint, n *fhir.Node, found, needs string, fix *rule.Fix) {
	s := c.sourceOf(k)
	if c.onlyCounts() {
		c.Out.Add(s.Value, rule.Finding{Severity: s.Severity})
		return
	}
	demand := " " + s.Name + " " + k.explain(needs) + "."
	f := c.Body.At(n, found+demand+s.Note).With(fix).WithDiagnostics(r4.Label(n) + " does not conform." + demand)
	f.Severity = s.Severity
	c.Out.Add(s.Value, f)
}

// warn does not mark the node, so that it hides no error there.
func (c *Checker) warn(r *rule.Rule, k *constraint, n *fhir.Node, found, needs string) {
	if c.trial == nil && c.isNew(n, needs) {
		f := c.Body.At(n, found+" "+c.sourceOf(k).Name+" "+needs+".")
		f.Severity = rule.Warning
		c.Out.Add(r, f)
	}
}

// notChecked says each thing once, where it is first met.
func (c *Checker) notChecked(n *fhir.Node, text string) {
	if c.trial != nil {
		*c.trial = min(*c.trial, unknown)
	} else if c.isNew(nil, text) {
		c.Out.Add(&notChecked, c.Body.At(n, text))
	}
}

type telling struct {
	node *fhir.Node
	text string
}

func (c *Checker) isNew(n *fhir.Node, text string) bool {
	if c.told[telling{n, text}] {
		return false
	}
	if c.told == nil {
		c.told = map[telling]bool{}
	}
	c.told[telling{n, text}] = true
	return true
}
