package r4

import (
	"barscheck/validator/fhir"
	"barscheck/validator/rule"
)

var missingElement = rule.Rule{
	ID: "payload-required", Title: "An element that FHIR R4 requires is missing",
	Explanation: "The element has a minimum cardinality of 1, so whatever holds it is not valid without it.",
	Source:      "FHIR R4, the definition of the resource or datatype", Answer: Refusal("required"), Strict: true,
}

var tooMany = rule.Rule{
	ID: "payload-too-many", Title: "An element that FHIR R4 allows once is repeated",
	Explanation: "The element has a maximum cardinality of 1. Keep the one that is meant.",
	Source:      "FHIR R4, the definition of the resource or datatype", Answer: Refusal("structure"), Strict: true,
}

var listOrSingle = rule.Rule{
	ID: "payload-list", Title: "A JSON list stands where a single value belongs, or the other way round",
	Explanation: "An element that can repeat is always a JSON array, even with one item. An element that cannot is never one.",
	Source:      "FHIR R4, JSON representation of repeating elements", Answer: Refusal("structure"), Strict: true,
}

var repeatedKey = rule.Rule{
	ID: "payload-repeated-key", Title: "A JSON object has the same name twice",
	Explanation: "FHIR needs each name to be unique in its object. Parsers differ on which value they keep, so the " +
		"sender and the receiver may read different messages.",
	Source: "FHIR R4, JSON representation of resources", Answer: Refusal("structure"), Strict: true,
}

var emptyElement = rule.Rule{
	ID: "payload-empty", Title: "An element is null or empty",
	Explanation: "FHIR has no nulls, empty strings, empty objects or empty lists. Leave out an element that has nothing to say.",
	Source:      "FHIR R4, JSON and XML representations; invariant ele-1", Answer: Refusal("structure"), Strict: true,
}

var wrongShape = rule.Rule{
	ID: "payload-type", Title: "An element is not written as its type needs",
	Explanation: "A complex type, such as a Reference or a CodeableConcept, has elements inside it, and a primitive has " +
		"one value. In JSON, booleans and numbers have no quotes, and every other primitive has them.",
	Source: "FHIR R4, Datatypes; JSON representation of primitive elements", Answer: Refusal("structure"), Strict: true,
}

func (c *checker) missing(n *fhir.Node, s *structure, lacking uint64) {
	for bit := uint64(1); lacking != 0; bit, lacking = bit<<1, lacking&^bit {
		if lacking&bit == 0 || c.counted(&missingElement) {
			continue
		}
		text := Label(n) + "." + s.stems(bit)[0] + " is missing. FHIR R4 requires it."
		message := text
		if names := s.names(bit); len(names) > 1 {
			message += " Add " + some(names) + "."
		} else if e := s.find(names[0]); e.binding != nil {
			message += " It takes " + e.binding.String() + "."
		}
		c.excuse(n, s, bit)
		c.out.Add(&missingElement, c.body.At(n, message).WithDiagnostics(text))
	}
}

// repeated reports the second of an element that can be written only once.
func (c *checker) repeated(n *fhir.Node, e *element, t *tally) {
	switch {
	case e.isChoice() && t.choice != e:
		text := Label(n.Parent) + "." + e.stem + " is given with two types. It can have only one."
		c.fault(&wrongChoice, c.body.AtName(n, text).WithDiagnostics(text))
	case c.xml && c.counted(&tooMany), !c.xml && c.counted(&repeatedKey):
	case c.xml:
		c.second(n)
	default:
		c.duplicate(n)
	}
}

func (c *checker) second(n *fhir.Node) {
	text := Label(n) + " is given more than once. FHIR R4 allows one."
	c.fault(&tooMany, c.body.AtName(n, text).WithDiagnostics(text))
}

func (c *checker) duplicate(n *fhir.Node) {
	text := Label(n.Parent) + ` has the name "` + n.Name + `" twice. Give it once.`
	c.fault(&repeatedKey, c.body.AtName(n, text).WithDiagnostics(text))
}

// unusual reports an element that is not written as its definition needs. It returns true if the
// element's content can be checked all the same.
func (c *checker) unusual(n *fhir.Node, e *element, t *tally) bool {
	switch {
	case c.xml:
		return c.unusualXML(n, e)
	case n.Kind == fhir.Null && n.Is(fhir.InList) && e.many && e.primitive != nil && t.isPaired(n, e):
		// The null keeps a place for an extension. primitiveExtension checks that there is one.
		t.seen |= e.bit
	case n.Kind == fhir.Null:
		c.empty(n, "is null")
	case n.Kind == fhir.EmptyList:
		c.empty(n, "is an empty list")
	case n.Kind == fhir.NestedList:
		text := Label(n) + " has a list inside a list. Remove the inner brackets."
		c.sayFault(&listOrSingle, n, text)
	case e.many:
		// A value of the wrong type altogether is reported as that.
		if (n.Kind == fhir.Object) == (e.primitive == nil) {
			text := Label(n) + " is a single value. It can repeat, so JSON needs a list, even of one."
			c.MarkAbsenceReported(n.Parent, n.Name)
			c.out.Add(&listOrSingle, c.body.AtName(n, text).WithDiagnostics(text).With(c.wrapInList(n)))
		}
		return true
	case n.Is(fhir.Follows):
	case n.Next.Is(fhir.Follows):
		c.second(n)
	default:
		text := Label(n) + " is a list. It cannot repeat, so JSON needs the value alone."
		c.fault(&listOrSingle, c.body.AtName(n, text).WithDiagnostics(text).With(c.unwrapList(n)))
	}
	return false
}

func (c *checker) empty(n *fhir.Node, how string) {
	if !c.counted(&emptyElement) {
		text := Label(n) + " " + how + ". Give it a value, or leave it out."
		c.fault(&emptyElement, c.body.At(n, text).WithDiagnostics(text).With(c.remove(n)))
	}
}

func (c *checker) notComplex(n *fhir.Node, e *element) {
	switch {
	case n.Kind == fhir.Object && n.First == nil && n.Type() == "":
		c.empty(n, "is empty")
	case n.Kind == fhir.Object && n.Type() == "":
		c.empty(n, "has nothing but an id")
	case c.counted(&wrongShape):
	default:
		inside := e.structure.stems(^uint64(0b11))
		text := Label(n) + " has a plain value. It needs elements inside it, such as " + some(inside[:min(len(inside), 4)]) + "."
		if n.Kind == fhir.Object {
			text = Label(n) + " has an element that names a type. Its own elements go straight inside it."
		}
		c.sayFault(&wrongShape, n, text)
	}
}
