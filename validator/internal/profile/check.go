package profile

import (
	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/fhirpath"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

// A user's profiles can call for one another without end, so one check has limits. What lies beyond is not checked.
const (
	mostDepth = 200
	mostWork  = 20_000_000
)

// Checker checks one body. Its Survey has been through that body, so that a fault is reported once.
type Checker struct {
	Set    *Set
	Survey *r4.Survey
	Body   rule.Body
	Out    *rule.Findings
	// Bundle may be the index of the body's root, to save making another.
	Bundle *fhir.Bundle
	// Implied may give the URL of a profile that holds for a resource, claimed or not.
	Implied func(resource *fhir.Node) string
	// Skip may name the children that other rules see to.
	Skip func(parent *fhir.Node, name string) bool

	judge Judge
	env   *fhirpath.Env
	// trial is set while finding out whether something would conform, and collects the answer.
	trial       *answer
	tried       map[use]answer
	applied     map[use]bool
	pending     []use
	told        map[telling]bool
	bundles     map[*fhir.Node]*fhir.Bundle
	depth, work int
	// stack holds the groups of elements that are being tested, to save allocating each.
	stack []*fhir.Node
}

type use struct {
	node *fhir.Node
	*definition
}

// Check holds a resource, and every resource inside it, to the profiles that each claims. It checks every
// extension against its own definition. The survey has already been through the resource.
func (s *Set) Check(resource *fhir.Node, survey *r4.Survey, body rule.Body, out *rule.Findings) {
	c := Checker{Set: s, Survey: survey, Body: body, Out: out}
	c.Check(resource)
}

// Check is Set.Check, with the Checker's settings.
func (c *Checker) Check(resource *fhir.Node) {
	c.Set, c.stack = c.Set.orShipped(), make([]*fhir.Node, 0, 16)
	c.visit(resource)
	// The targets of references come last, so that a finding names a profile that the resource claims if it can.
	for i := 0; i < len(c.pending); i++ {
		c.enforce(c.pending[i].node, c.pending[i].definition)
	}
	c.checkCodings()
}

// Apply holds a resource, or an element, to those of a caller's lines that the judge covers.
func (c *Checker) Apply(n *fhir.Node, lines *Lines, judge Judge) {
	c.Set, c.judge = c.Set.orShipped(), judge
	c.pending = c.pending[:0]
	c.lines(n, lines)
	for i := 0; i < len(c.pending); i++ {
		c.enforce(c.pending[i].node, c.pending[i].definition)
	}
}

func (c *Checker) visit(n *fhir.Node) {
	if n.Type() != "" {
		if c.Survey.Reported(n) || !r4.IsResourceType(n.Type()) {
			return
		}
		c.claims(n)
	}
	for child := n.First; child != nil; child = child.Next {
		if child.First == nil {
			continue
		}
		if isExtension(child.Name) {
			c.extension(child)
		}
		c.visit(child)
	}
}

func (c *Checker) claims(resource *fhir.Node) {
	if c.Implied != nil {
		if url := c.Implied(resource); url != "" {
			if d := c.Set.definition(url); d != nil && d.fits(resource) && !isClaimed(resource, d) {
				c.definition(resource, d)
			}
		}
	}
	for claim := resource.Child("meta").Child("profile"); claim != nil; claim = claim.Sibling() {
		switch d := c.Set.definition(claim.Text()); {
		case claim.Text() == "" || c.Survey.Reported(claim):
		case d == nil:
			c.notChecked(claim, "The profile "+phrase.Quote(lastPart(claim.Text()))+" is not checked, because barscheck has no definition with this URL."+
				c.Set.suggest(claim.Text()))
		case !d.fits(resource):
			c.wrong(&constraint{owner: d}, claim, "This resource is of type "+resource.Type()+".", "is for the type "+d.kind, nil)
		default:
			c.definition(resource, d)
		}
	}
}

// suggest names the profile that has the same last part as a URL, under the other of the UK's two hosts.
func (s *Set) suggest(url string) string {
	for _, base := range [...]string{"https://fhir.hl7.org.uk/StructureDefinition/", "https://fhir.nhs.uk/StructureDefinition/"} {
		if d := s.definition(base + lastPart(url)); d != nil {
			return " It has " + d.url + "."
		}
	}
	return ""
}

// enforce holds a node to a definition that another calls for. Many references may lead to one resource.
func (c *Checker) enforce(n *fhir.Node, d *definition) {
	if c.trial != nil {
		*c.trial = min(*c.trial, c.conforms(n, d))
		return
	}
	if n.Type() == "" || c.isNewUse(use{n, d}) {
		c.definition(n, d)
	}
}

func (c *Checker) isNewUse(u use) bool {
	if c.applied == nil {
		c.applied = map[use]bool{}
	}
	before := len(c.applied)
	c.applied[u] = true
	return len(c.applied) > before
}

// isClaimed reports whether a resource names a profile, so that Check holds it to that in any case.
func isClaimed(resource *fhir.Node, d *definition) bool {
	for claim := resource.Child("meta").Child("profile"); claim != nil; claim = claim.Sibling() {
		if claim.Text() == d.url {
			return true
		}
	}
	return false
}

func (c *Checker) definition(n *fhir.Node, d *definition) {
	if d.missingBase != "" {
		c.notChecked(n, d.title()+" rests on "+d.missingBase+", which is not checked, because barscheck does not have it.")
	}
	c.lines(n, &d.Lines)
}

// conforms finds out whether a node meets a definition, and reports nothing.
func (c *Checker) conforms(n *fhir.Node, d *definition) answer {
	if got, known := c.tried[use{n, d}]; known {
		return got
	}
	if c.tried == nil {
		c.tried = map[use]answer{}
	}
	c.tried[use{n, d}] = yes // References may lead back here.
	got := c.try(func() { c.definition(n, d) })
	c.tried[use{n, d}] = got
	return got
}

func (c *Checker) try(check func()) answer {
	outer, got := c.trial, yes
	c.trial = &got
	check()
	c.trial = outer
	return got
}

func (c *Checker) lines(n *fhir.Node, l *Lines) {
	c.element(n, &l.root)
	for _, k := range l.whole {
		c.run(k, n, func() { c.needOne(n, k) })
	}
}

// exhausted counts a piece of work, and reports whether the limits have been reached.
func (c *Checker) exhausted(n *fhir.Node) bool {
	if c.work++; c.work < mostWork && c.depth < mostDepth {
		return false
	}
	c.notChecked(n, "The profiles need more work than barscheck allows for one body, so some of them are not checked.")
	return true
}

// element tests one element, then its children.
func (c *Checker) element(n *fhir.Node, s *step) {
	if c.work+1 < mostWork && c.depth < mostDepth {
		c.work++
	} else if c.exhausted(n) {
		return
	}
	c.depth++
	for _, k := range s.constraints {
		switch {
		case k.test <= occurs: // A count is for the group.
		case k.owner == nil && !c.judge.Covers(k.scopes):
		case k.condition == nil:
			c.test(n, k)
		default:
			c.run(k, focusOf(n, k), func() { c.test(n, k) })
		}
	}
	if s.steps != nil {
		parent := n
		if n.Kind != fhir.Object {
			parent = inside(n)
		}
		marks := marksOf(parent.First)
		for _, next := range s.steps {
			switch {
			case marks&next.mark == 0 && !next.needed && n.Kind == fhir.Object:
			case next.scopes != 0 && !c.judge.Covers(next.scopes):
			case next.name == "value" && n.Kind != fhir.Object: // A definition gives a primitive a child of this name.
				c.element(n, next)
			default:
				if first := next.first(parent); first != nil || next.needed {
					c.children(parent, first, next)
				}
			}
		}
	}
	c.depth--
}

// focusOf is where a line's condition is evaluated: at the parent of the element that it tests.
func focusOf(n *fhir.Node, k *constraint) *fhir.Node {
	if k.path == "." {
		return n
	}
	return n.Parent
}

// run makes a test if its line is in force. A condition costs more than a plain test, so that is tried first.
func (c *Checker) run(k *constraint, focus *fhir.Node, test func()) {
	if k.condition != nil && k.expression == nil && (k.owner == nil && !c.judge.Covers(k.scopes) || c.try(test) == yes) {
		return
	}
	if c.inForce(k, focus) {
		test()
	}
}

func (c *Checker) inForce(k *constraint, focus *fhir.Node) bool {
	return (k.owner != nil || c.judge.Covers(k.scopes)) && (k.condition == nil || c.isMet(k.condition, focus))
}

// longestList keeps the densest message within a worker's memory.
const longestList = 50_000

// children tests all the elements of one name.
func (c *Checker) children(parent, first *fhir.Node, s *step) {
	start := len(c.stack)
	for n := first; n != nil; n = n.Sibling() {
		if c.stack = append(c.stack, n); len(c.stack)-start > longestList {
			c.notChecked(first, "This list has more than 50,000 items, so it is not checked against the profiles.")
			c.stack = c.stack[:start]
			return
		}
	}
	c.group(parent, c.stack[start:], s, nil, true)
	c.stack = c.stack[:start]
}

// group tests the elements of a name, or of a slice. The count is not sure if others may belong to the slice too.
func (c *Checker) group(parent *fhir.Node, items []*fhir.Node, s *step, slicing *constraint, sure bool) {
	for _, k := range s.constraints {
		if k.test <= occurs && (len(items) > k.most || len(items) < k.least && sure) && c.inForce(k, parent) {
			c.miscount(parent, items, s, k)
		}
	}
	for i := 0; i < len(items) && s.looksInside; i++ {
		c.element(items[i], s)
	}
	if s.slicing != nil {
		slicing = s.slicing
	}
	if s.slices != nil || s.slicing != nil {
		c.slices(parent, items, s, slicing, sure)
	}
}

// resolve follows a Reference within the nearest bundle, or to a contained resource.
func (c *Checker) resolve(reference *fhir.Node) *fhir.Node {
	root := reference
	for root.Parent != nil && (root.Name != "entry" || root.Parent.Type() != "Bundle") {
		root = root.Parent
	}
	if root.Parent != nil {
		root = root.Parent
	}
	if c.Bundle != nil && c.Bundle.Root == root {
		return c.Bundle.Resolve(reference)
	}
	if c.bundles[root] == nil {
		if c.bundles == nil {
			c.bundles = map[*fhir.Node]*fhir.Bundle{}
		}
		c.bundles[root] = fhir.NewBundle(root)
	}
	return c.bundles[root].Resolve(reference)
}
