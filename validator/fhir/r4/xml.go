package r4

import (
	"slices"

	"barscheck/validator/fhir"
	"barscheck/validator/rule"
)

var xmlOrder = rule.Rule{
	ID: "payload-xml-order", Title: "XML elements are out of order",
	Explanation: "FHIR's XML has its elements in the order of their definition, with the repeats of one element " +
		"together. A receiver that checks the schema refuses any other order. JSON has no such rule.",
	Source: "FHIR R4, XML representation of resources", Answer: Refusal("structure"), Strict: true,
}

var xmlForm = rule.Rule{
	ID: "payload-xml-form", Title: "An XML element is not written in FHIR's way",
	Explanation: "Every element is in the FHIR namespace, and a primitive's value is in its value attribute, not " +
		"between its tags. The only other attributes are an element's id and an extension's url.",
	Source: "FHIR R4, XML representation of resources", Answer: Refusal("structure"), Strict: true,
}

// unusualXML reports an element with the wrong flags, and returns true if its content can still be checked.
func (c *checker) unusualXML(n *fhir.Node, e *element) bool {
	var fault string
	var fix *rule.Fix
	switch {
	case n.Is(fhir.Foreign):
		fault = " is outside the namespace " + fhir.Namespace + ". Remove its own xmlns or prefix."
	case e.attribute:
		fault = " is an element. XML needs it as an attribute of the tag round it."
	case n.Is(fhir.Attribute):
		fault = " is an attribute. XML needs it as an element, with a value attribute."
	case e.primitive != nil && e.primitive.needs == "":
		return true
	case e.primitive != nil:
		fault, fix = " has text between its tags. XML needs the value in a value attribute.", c.textToAttribute(n)
	default:
		text := Label(n) + " has text between its elements. Remove it, or make it a comment."
		c.out.Add(&xmlForm, c.body.AtName(n, text).WithDiagnostics(text))
		return n.First != nil
	}
	c.fault(&xmlForm, c.body.AtName(n, Label(n)+fault).WithDiagnostics(Label(n)+fault).With(fix))
	return false
}

// placed is a child with its place in the definition.
type placed struct {
	*fhir.Node
	bit uint64
}

// order reports the fewest children that, if moved, would leave the rest in order. Neighbours that
// move together make one finding.
func (c *checker) order(n *fhir.Node, s *structure) {
	if c.counted(&xmlOrder) {
		return
	}
	var children []placed
	for child := n.First; child != nil; child = child.Next {
		if e := s.find(child.Name); e != nil && !e.attribute && !child.Is(fhir.Attribute|fhir.Foreign) {
			children = append(children, placed{child, e.bit})
		}
	}
	stays := longestInOrder(children)
	for i, child := range children {
		if stays[i] || i > 0 && !stays[i-1] && children[i-1].bit == child.bit || c.counted(&xmlOrder) {
			continue
		}
		// It belongs before the first that stays and comes later, or else after the last that stays.
		anchor, where := 0, " after "
		for j := 0; j < len(children) && where != " before "; j++ {
			if stays[j] {
				anchor = j
				if children[j].bit > child.bit {
					where = " before "
				}
			}
		}
		last := i
		for last+1 < len(children) && !stays[last+1] && children[last+1].bit == child.bit {
			last++
		}
		text := Label(child.Node) + " is out of order. It goes" + where + children[anchor].Name + "."
		fix := c.move(child.Node, children[last].Node, children[anchor].Node, where)
		c.out.Add(&xmlOrder, c.body.AtName(child.Node, text).WithDiagnostics(text).With(fix))
	}
}

// longestInOrder marks a longest subsequence whose bits never fall. Of two that are swapped, it keeps the first.
func longestInOrder(children []placed) []bool {
	var heads []int // heads[k] starts the best run of k+1 children found so far, working from the end
	next := make([]int, len(children))
	for i, child := range slices.Backward(children) {
		k, _ := slices.BinarySearchFunc(heads, child.bit, func(head int, bit uint64) int {
			if children[head].bit >= bit {
				return -1
			}
			return 1
		})
		if next[i] = -1; k > 0 {
			next[i] = heads[k-1]
		}
		if k == len(heads) {
			heads = append(heads, i)
		}
		heads[k] = i
	}
	stays := make([]bool, len(children))
	for i := heads[len(heads)-1]; i >= 0; i = next[i] {
		stays[i] = true
	}
	return stays
}
