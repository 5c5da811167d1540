package r4

import (
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
)

// primitiveExtension checks JSON's "_name", which holds the id and the extensions of the primitive "name".
func (c *checker) primitiveExtension(n *fhir.Node, e *element, t *tally) {
	if !n.Is(fhir.Follows) {
		if t.extended&e.bit != 0 {
			c.duplicate(n)
			return
		}
		t.extended |= e.bit
		if e.many && n.Is(fhir.InList) {
			c.pairs(n, e)
		} else if n.Child("extension") != nil && firstWritten(n.Parent, e.name) == nil {
			c.valueless(n, e)
		}
	}
	shape := element{many: e.many, structure: structureNamed("Element")}
	switch {
	case n.Kind == fhir.Null && e.many && n.Is(fhir.InList):
	case (n.Is(fhir.InList) != e.many || n.Kind >= fhir.Null) && !c.unusual(n, &shape, t):
	case n.Kind != fhir.Object:
		text := Label(n) + " has a plain value. It needs an object with an id or an extension."
		c.sayFault(&wrongShape, n, text)
	case n.First == nil || !e.many && n.First.Next == nil && n.First.Name == "id" && n.Parent.Child(e.name) == nil:
		c.notComplex(n, &shape)
	default:
		c.object(n, shape.structure)
	}
}

// pairs reports each place where a list of primitives and the list of their extensions both have nothing.
func (c *checker) pairs(extra *fhir.Node, e *element) {
	value := firstWritten(extra.Parent, e.name)
	for value != nil || extra != nil {
		switch noExtra := extra == nil || extra.Kind == fhir.Null; {
		case noExtra && value == nil:
			c.empty(extra, "is null")
		case noExtra && value.Kind == fhir.Null && value.Is(fhir.InList):
			c.empty(value, "is null")
		case !noExtra && (value == nil || value.Kind == fhir.Null):
			c.valueless(extra, e)
		}
		value, extra = nextItem(value), nextItem(extra)
	}
}

// isPaired reports whether a list of primitives has a list of extensions beside it.
func (t *tally) isPaired(n *fhir.Node, e *element) bool {
	if t.probed&e.bit == 0 && firstWritten(n.Parent, "_"+e.name).Is(fhir.InList) {
		t.paired |= e.bit
	}
	t.probed |= e.bit
	return t.paired&e.bit != 0
}

// firstWritten is the first child of that name, even if it is null.
func firstWritten(parent *fhir.Node, name string) *fhir.Node {
	n := parent.First
	for n != nil && n.Name != name {
		n = n.Next
	}
	return n
}

// hasExtensionList reports whether an item's list has a "_name" beside it. The last answer is kept, since the list
// may be long and have a fault in every item.
func (c *checker) hasExtensionList(item *fhir.Node) bool {
	if last := c.probed; last == nil || last.Parent != item.Parent || last.Name != item.Name {
		c.probed, c.isPaired = item, firstWritten(item.Parent, "_"+item.Name) != nil
	}
	return c.isPaired
}

func nextItem(n *fhir.Node) *fhir.Node {
	if n == nil || !n.Next.Is(fhir.Follows) {
		return nil
	}
	return n.Next
}

// extensionURL checks that an extension names its definition. Only the parts of a complex extension have bare names.
func (c *checker) extensionURL(n *fhir.Node) {
	if outer := n.Parent.Name; outer == "extension" || outer == "modifierExtension" {
		return
	}
	if url := n.Child("url"); url.Text() != "" && strings.IndexByte(url.Text(), ':') < 0 && !c.Reported(url) && !c.counted(&badValue) {
		const needs = " needs the absolute URL of the extension's definition."
		c.fault(&badValue, c.body.At(url, Label(url)+" is "+phrase.Quote(url.Text())+". It"+needs).WithDiagnostics(Label(url)+needs))
	}
}
