package r4

import (
	"cmp"
	_ "embed"
	"slices"
	"strings"
	"sync"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/fhirpath"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

var brokenInvariant = rule.Rule{
	ID: "payload-invariant", Title: "Elements break one of FHIR R4's rules on how they go together",
	Explanation: "Some elements need or exclude one another: a period cannot end before it starts, and a telephone " +
		"number needs its system. The finding gives the key of the invariant, to look up in the definition of the type.",
	Source: "FHIR R4, the constraints of the resource or datatype", Answer: Refusal("invariant"), Strict: true,
}

var uncheckedInvariant = rule.Rule{
	ID: "payload-invariant-unchecked", Title: "One of FHIR R4's rules could not be checked",
	Explanation: "The rule needs something that barscheck does not have, such as a resource outside the body or a way to " +
		"convert two units. The element may be right or wrong, so check it by hand.",
	Source: "FHIR R4, the constraints of the resource or datatype", Severity: rule.Info, Strict: true,
}

// invariants.txt has a line for each type, sorted: its name, then its clauses, each after a tab.
// A clause is KEY;WHEN;NEEDS or KEY;WHEN;NEEDS;PLACE;WORDS;EXPRESSION. It is broken when every element of WHEN is
// there, none of NEEDS is, and any expression is false. A key that ends in ? gives a warning.
//
//go:embed invariants.txt
var invariantTable string

// invariant is one clause of one of R4's invariants.
type invariant struct {
	when, needs uint64
	// last is the bit of the last element of WHEN, which is the one to remove if nothing is needed.
	last     uint64
	key      string
	severity rule.Severity
	words    string
	// expression is nil when the elements settle it, and place when the whole element is to be marked.
	expression, place func() (*fhirpath.Expression, error)
	shortcut          func(*fhir.Node) bool
}

// shortcut gives a quick test for a clause that most messages reach. True means that the clause holds, and
// false leaves it to the expression.
func shortcut(key string) func(*fhir.Node) bool {
	switch key {
	case "per-1":
		return func(n *fhir.Node) bool { return plainlyInOrder(n.Child("start").Text(), n.Child("end").Text()) }
	case "org-2":
		return func(n *fhir.Node) bool { return lacks(n, "address.use", "home") }
	case "org-3":
		return func(n *fhir.Node) bool { return lacks(n, "telecom.use", "home") }
	case "ait-2", "con-5":
		return func(n *fhir.Node) bool { return lacks(n, "verificationStatus.coding.code", "entered-in-error") }
	case "que-1":
		return func(n *fhir.Node) bool { return lacks(n, "type", "display") && lacks(n, "type", "group") }
	case "que-5":
		return without("answerOption", "answerValueSet", "_answerValueSet")
	case "que-6":
		return func(n *fhir.Node) bool { return lacks(n, "type", "display") }
	case "que-12":
		return without("enableWhen")
	case "que-13":
		return without("initial")
	case "tim-4":
		return func(n *fhir.Node) bool { return !strings.HasPrefix(n.Child("duration").Text(), "-") }
	case "tim-5":
		return func(n *fhir.Node) bool { return !strings.HasPrefix(n.Child("period").Text(), "-") }
	}
	return nil
}

func without(names ...string) func(*fhir.Node) bool {
	return func(n *fhir.Node) bool {
		return !slices.ContainsFunc(names, func(name string) bool { return n.Child(name) != nil })
	}
}

func lacks(n *fhir.Node, path, value string) bool {
	for found := range n.All(path) {
		if found.Text() == value {
			return false
		}
	}
	return true
}

// plainlyInOrder compares times that are written alike, with the same zone.
func plainlyInOrder(a, b string) bool {
	zone := min(len(a), len("2026-03-02T09:00:00"))
	return len(a) == len(b) && a <= b && a[zone:] == b[zone:]
}

func invariantsOf(s *structure) (invariants []invariant) {
	bits := func(names string) (all, last uint64) {
		for name := range strings.FieldsSeq(names) {
			last = s.elements[slices.IndexFunc(s.elements, func(e element) bool { return strings.TrimSuffix(e.stem, "[x]") == name })].bit
			all |= last
		}
		return all, last
	}
	for _, clause := range strings.Split(lineOf(invariantTable, s.name), "\t")[1:] {
		cells := strings.SplitN(clause, ";", 6)
		v := invariant{key: strings.TrimSuffix(cells[0], "?")}
		if v.key != cells[0] {
			v.severity = rule.Warning
		}
		v.when, v.last = bits(cells[1])
		v.needs, _ = bits(cells[2])
		if len(cells) > 3 {
			v.words, v.shortcut = cells[4], shortcut(v.key)
			if v.expression = compiledOnce(cells[5]); cells[3] != "-" {
				v.place = compiledOnce(cells[3])
			}
		}
		invariants = append(invariants, v)
	}
	return invariants
}

func compiledOnce(text string) func() (*fhirpath.Expression, error) {
	return sync.OnceValues(func() (*fhirpath.Expression, error) { return fhirpath.Compile(text) })
}

// invariants checks a node's invariants, after its children. One that fails only because of what has been
// reported already is passed over.
func (c *checker) invariants(n *fhir.Node, t *tally) {
	present, excused := t.seen|t.extended, t.excused
	for i := range t.invariants {
		v := &t.invariants[i]
		if present&v.when != v.when || (present|excused)&v.needs != 0 {
			continue
		}
		if v.expression == nil {
			c.wrongElements(n, t.structure, v)
		} else if v.shortcut != nil && v.shortcut(n) || c.holds(n, v) {
			continue
		}
		if v.severity != rule.Warning {
			c.excuse(n, t.structure, v.needs)
			excused |= v.needs
		}
	}
}

// wrongElements words a clause that asks only which elements are there.
func (c *checker) wrongElements(n *fhir.Node, s *structure, v *invariant) {
	if c.countedAs(v) {
		return
	}
	at, given, verb, wanted := n, v.when, " needs ", v.needs
	if v.severity == rule.Warning {
		verb = " should have "
	}
	if v.needs == 0 {
		given, verb, wanted = v.when&^v.last, " cannot have ", v.last
		for _, name := range s.names(v.last) {
			at = cmp.Or(n.Child(name), at)
		}
	}
	if given != 0 {
		verb = " has " + phrase.List(s.stems(given), "and") + ", so it" + verb
	}
	c.broken(at, v, Label(n)+verb+phrase.List(s.stems(wanted), "or"))
}

// holds evaluates a clause's expression, and reports it if it is false or cannot be evaluated.
func (c *checker) holds(n *fhir.Node, v *invariant) bool {
	if c.paths == nil {
		c.paths = &fhirpath.Env{Model: Types(), Faults: c.Survey}
	}
	holds := false
	x, err := v.expression()
	if err == nil {
		holds, err = c.paths.Holds(x, n)
	}
	if err != nil {
		c.out.Add(&uncheckedInvariant, c.body.At(n, Label(n)+" was not checked against "+v.key+": "+err.Error()+"."))
		return true
	}
	if !holds {
		for _, at := range c.places(n, v) {
			if !c.countedAs(v) {
				c.broken(at, v, Label(at)+" "+v.words)
			}
		}
	}
	return holds
}

// places lists the elements to mark for a clause whose expression has just failed.
func (c *checker) places(n *fhir.Node, v *invariant) (places []*fhir.Node) {
	whole := cmp.Or(c.paths.Repeat, n)
	if v.place == nil {
		return []*fhir.Node{whole}
	}
	if x, err := v.place(); err == nil {
		items, _ := c.paths.Select(x, n)
		for _, item := range items {
			places = append(places, item.Node)
		}
	}
	if places == nil {
		return []*fhir.Node{whole}
	}
	return places
}

// countedAs is counted, for a clause that may give a warning.
func (c *checker) countedAs(v *invariant) bool {
	if !c.out.Full() || c.out.Errors == 0 && v.severity != rule.Warning {
		return false
	}
	c.out.Add(&brokenInvariant, rule.Finding{Severity: v.severity})
	return true
}

func (c *checker) broken(n *fhir.Node, v *invariant, text string) {
	text += " (" + v.key + ")."
	f := c.body.At(n, text).WithDiagnostics(text)
	f.Severity = v.severity
	c.out.Add(&brokenInvariant, f)
}
