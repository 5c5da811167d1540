// Package r4 checks a resource, in JSON or XML, against the structure that FHIR R4 gives it.
package r4

import (
	"slices"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/fhirpath"
	"barscheck/validator/outcome"
	"barscheck/validator/rule"
)

// Rules lists the rules of Check.
func Rules() []*rule.Rule {
	return []*rule.Rule{
		&unknownResource, &unknownElement, &wrongChoice, &missingElement, &tooMany, &listOrSingle, &repeatedKey,
		&emptyElement, &wrongShape, &badValue, &unboundCode, &badNarrative, &xmlOrder, &xmlForm,
		&WrongTarget, &badContained, &brokenInvariant, &uncheckedInvariant, &badEntry, &badFullURL,
		&unmetRequirement, &controlCharacter,
	}
}

// Refusal is the answer of a receiver that validates payloads.
func Refusal(issueCode string) outcome.Triple {
	return outcome.Triple{Status: 400, Code: "REC_BAD_REQUEST", IssueCode: issueCode}
}

// Check reports what is wrong with the structure of a resource, in document order.
func Check(resource *fhir.Node, body rule.Body, format fhir.Format, out *rule.Findings) {
	new(Survey).Check(resource, body, format, out)
}

// Check is the function Check, and also fills in the survey.
func (s *Survey) Check(resource *fhir.Node, body rule.Body, format fhir.Format, out *rule.Findings) {
	c := checker{Survey: s, body: body, xml: format == fhir.XML, out: out}
	before := len(out.List)
	c.resource(resource)
	// What an element lacks is known only after its children have been checked.
	slices.SortStableFunc(out.List[before:], func(a, b rule.Finding) int { return a.Span.Start - b.Span.Start })
}

type checker struct {
	*Survey
	body rule.Body
	xml  bool
	out  *rule.Findings
	// locals are the links to contained resources that have been met in the current resource.
	locals []Link
	paths  *fhirpath.Env // made when first needed
	// ids are the element ids that have been met, and the ids that narratives link to.
	ids map[elementID]bool
	// probed and isPaired are the last question and answer of hasExtensionList.
	probed   *fhir.Node
	isPaired bool
	// carried counts the bytes of the long fixes so far.
	carried int
}

// tally is what has been met among the children of one node. Its sets hold element bits.
type tally struct {
	*structure
	// seen elements are there. An extended one has JSON's _name. An excused one is there in a form that
	// has been reported, such as misspelt or null.
	seen, extended, excused uint64
	// probed lists have been searched for a JSON _name beside them, and paired ones have it.
	probed, paired uint64
	choice         *element
	typed          bool
}

// object checks the children of n. It is the hot path: all that is rare is in other functions.
func (c *checker) object(n *fhir.Node, s *structure) {
	t := tally{structure: s}
	disordered := false
	for child := n.First; child != nil; child = child.Next {
		e := s.find(child.Name)
		if e == nil {
			c.stranger(child, &t)
			continue
		}
		var usual fhir.Flags
		if c.xml && e.attribute {
			usual = fhir.Attribute
		} else if !c.xml && e.many {
			usual = fhir.InList
		}
		if (child.Flags&^fhir.Follows != usual || child.Kind >= fhir.Null) && !c.unusual(child, e, &t) {
			t.excused |= e.bit
			continue
		}
		if t.seen >= e.bit {
			if t.seen&e.bit != 0 && (c.xml && !e.many || !c.xml && child.Flags&fhir.Follows == 0) {
				c.repeated(child, e, &t)
				continue
			}
			disordered = disordered || c.xml && !e.attribute && (t.seen&^s.attributes)>>1 >= e.bit
		}
		t.seen |= e.bit
		if e.isChoice() {
			t.choice = e
		}
		switch {
		case e.primitive != nil:
			c.primitive(child, e)
		case e.structure != nil:
			c.complex(child, e)
		default:
			c.resource(child)
		}
	}
	if disordered {
		c.order(n, s)
	}
	if lacking := s.required &^ (t.seen | t.extended | t.excused); lacking != 0 {
		c.missing(n, s, lacking)
	}
	if s.requirements != nil {
		s.requirements(c, n)
	}
	if s.invariants != nil {
		c.invariants(n, &t)
	}
}

func (c *checker) complex(n *fhir.Node, e *element) {
	if first := n.First; n.Kind != fhir.Object || first == nil || first.Next == nil && first.Name == "id" || c.xml && n.Type() != "" {
		c.notComplex(n, e)
		return
	}
	c.object(n, e.structure)
	switch e.structure.role {
	case reference:
		c.reference(n, e.targets)
	case coding:
		c.Codings = append(c.Codings, n)
	case identifier:
		c.Identifiers = append(c.Identifiers, n)
	case extension:
		c.extensionURL(n)
	}
	if e.binding != nil && !c.codeReported(n, e) {
		c.boundConcept(n, e)
	}
}

// codeReported reports whether a finding concerns a system or a code in a Coding or a CodeableConcept.
func (c *checker) codeReported(n *fhir.Node, e *element) bool {
	if e.structure.role == coding {
		return c.ReportedOnPath(n, "system") || c.ReportedOnPath(n, "code")
	}
	return c.ReportedOnPath(n, "coding.system") || c.ReportedOnPath(n, "coding.code")
}

func (c *checker) resource(n *fhir.Node) {
	s := structureNamed(n.Type())
	if s == nil || !s.resource {
		c.notResource(n)
		return
	}
	locals, references := len(c.locals), len(c.References)
	c.object(n, s)
	if s.role == bundle {
		c.bundle(n)
		if n.Parent != nil {
			// A bundle inside another resolves its references among its own entries.
			c.References = c.References[:references]
		}
	}
	if n.Name != "contained" {
		c.contained(n, c.locals[locals:])
		c.locals = c.locals[:locals]
	}
}

// fault reports a node that cannot be read as it stands, so that later checks leave it alone.
func (c *checker) fault(r *rule.Rule, f rule.Finding) {
	if !c.out.Full() {
		c.MarkReported(f.Node)
	}
	c.out.Add(r, f)
}

// counted counts a finding that will not be listed, and reports true if it did, to save dear wording.
func (c *checker) counted(r *rule.Rule) bool {
	if !c.out.Full() || c.out.Errors == 0 {
		return false
	}
	c.out.Add(r, rule.Finding{})
	return true
}

// Label names a checked node from its resource down. Unlike Node.Label, it repeats nothing that is not FHIR's own.
func Label(n *fhir.Node) string {
	var room [96]byte
	return string(appendLabel(room[:0], n))
}

func appendLabel(label []byte, n *fhir.Node) []byte {
	if n.Type() != "" && (n.Parent == nil || n.Name == "resource" || n.Name == "contained") && IsResourceType(n.Type()) {
		return append(label, n.Type()...)
	}
	if n.Parent == nil {
		return append(label, "The resource"...)
	}
	return append(append(appendLabel(label, n.Parent), '.'), n.Name...)
}
