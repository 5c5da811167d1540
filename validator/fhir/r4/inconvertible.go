package r4

import (
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
)

// Inconvertible finds the first part of a resource that Convert would lose or alter, or gives nil. The text is
// what the resource was read from. Faults that both formats can hold, such as a wrong code, are no hindrance.
func Inconvertible(resource *fhir.Node, text string) *fhir.SyntaxError {
	c := carrier{text: text, xml: fhir.Sniff(text) == fhir.XML}
	switch {
	case resource.Is(fhir.Foreign):
		c.refuse(resource, `is not in FHIR's namespace. It needs xmlns="`+fhir.Namespace+`"`)
	case resource.Is(fhir.HasText) || c.xml && resource.Start > resource.NameAt:
		c.refuse(resource, "has text or a value of its own, where only elements belong")
	default:
		c.resource(resource)
	}
	return c.fault
}

type carrier struct {
	text  string
	xml   bool
	fault *fhir.SyntaxError
}

func (c *carrier) fail(at int32, message string) {
	if c.fault == nil {
		c.fault = &fhir.SyntaxError{Offset: int(at), Message: message}
	}
}

func (c *carrier) refuse(n *fhir.Node, cause string) {
	at := n.NameAt
	if n.Is(fhir.InList) || n.Parent == nil {
		at = n.Start
	}
	c.fail(at, Label(n)+" "+cause)
}

func (c *carrier) resource(n *fhir.Node) {
	switch {
	case IsResourceType(n.Type()):
		c.object(n, structureNamed(n.Type()))
	case n.Type() == "":
		c.refuse(n, "does not give its type of resource")
	default:
		c.fail(n.Start, phrase.Quote(n.Type())+" is not a type of resource in FHIR R4")
	}
}

func (c *carrier) object(n *fhir.Node, s *structure) {
	counts := map[string]int{}
	for child := n.First; child != nil && c.fault == nil; child = child.Next {
		name, isExtra := strings.CutPrefix(child.Name, "_")
		e := s.find(name)
		counts[child.Name]++
		switch isType := !c.xml && s.resource && child.Name == "resourceType"; {
		case !isType && (e == nil || isExtra && (c.xml || e.primitive == nil || e.attribute || name == "div")):
			c.fail(child.NameAt, Label(n)+" has no element "+phrase.Quote(child.Name)+" in FHIR R4")
		case counts[child.Name] > 1 && (isType || !e.many || !c.xml && !child.Is(fhir.Follows)):
			c.refuse(child, "is given twice")
		case isType:
		case c.xml:
			c.fromXML(child, e)
		default:
			c.fromJSON(child, e, isExtra)
		}
	}
	if !c.xml && c.fault == nil {
		c.pairs(n, s)
	}
}

// pairs checks that each item of a list of primitives has a value or an extension. XML has no null to keep a place.
func (c *carrier) pairs(n *fhir.Node, s *structure) {
	for _, m := range membersOf(n, s) {
		for _, column := range [][]*fhir.Node{m.values, m.extras} {
			for i, item := range column {
				if nodeAt(m.values, i) == nil && nodeAt(m.extras, i) == nil {
					c.refuse(item, "is null, which XML cannot say")
				}
			}
		}
	}
}

func (c *carrier) fromJSON(n *fhir.Node, e *element, isExtra bool) {
	kind := fhir.Object
	if e.primitive != nil && !isExtra {
		kind = e.primitive.kind
	}
	switch value := n.Text(); {
	case n.Kind == fhir.Null && n.Is(fhir.InList) && e.many:
	case n.Kind == fhir.Null:
		c.refuse(n, "is null, which XML cannot say")
	case n.Kind == fhir.EmptyList, isExtra && n.Kind == fhir.Object && n.First == nil:
		c.refuse(n, "is empty, which XML cannot say")
	case n.Is(fhir.InList) && !e.many:
		c.refuse(n, "is a list, but cannot repeat")
	case !n.Is(fhir.InList) && e.many:
		c.refuse(n, "can repeat, but is not a list")
	case n.Kind != kind:
		c.refuse(n, "must be "+[...]string{fhir.Object: "an object", fhir.String: "a string", fhir.Number: "a number", fhir.Boolean: "true or false"}[kind])
	case isExtra:
		c.object(n, structureNamed("Element"))
	case kind == fhir.Object:
		c.inside(n, e)
	case replacements(fhir.EscapeXML(value)) > replacements(c.text[n.Start:n.End]):
		c.refuse(n, "holds a control character or half of a surrogate pair, which XML cannot hold")
	case e.name == "div":
		c.narrative(n)
	}
}

// replacements counts U+FFFD, which is what becomes of a character that cannot be read or written.
func replacements(s string) int {
	return strings.Count(s, "\uFFFD") + strings.Count(strings.ToLower(s), `\ufffd`)
}

func (c *carrier) fromXML(n *fhir.Node, e *element) {
	switch p := e.primitive; {
	case p != nil && e.name == "div":
		c.narrative(n)
	case n.Is(fhir.Foreign):
		c.refuse(n, "is outside FHIR's namespace")
	case n.Is(fhir.HasText):
		c.refuse(n, "has text between its tags")
	case n.Is(fhir.Attribute) && !e.attribute:
		c.refuse(n, "is an attribute, but must be an element")
	case !n.Is(fhir.Attribute) && e.attribute:
		c.refuse(n, "is an element, but must be an attribute")
	case p == nil && n.Kind != fhir.Object:
		c.refuse(n, "has a value, where only elements belong")
	case n.Type() != "" && (p != nil || e.structure != nil):
		c.refuse(n, "holds a resource, where none belongs")
	case p == nil:
		c.inside(n, e)
	case n.Kind == fhir.Object && n.First == nil:
		c.refuse(n, "has no value, which JSON cannot say")
	case n.Kind == fhir.String && (p.kind == fhir.Number && !fhir.IsDecimal(n.Text()) || p.kind == fhir.Boolean && !isBoolean(n.Text())):
		c.refuse(n, "is "+phrase.Quote(n.Text())+", but JSON needs "+p.needs)
	case n.First != nil:
		c.object(n, structureNamed("Element"))
	}
}

func (c *carrier) inside(n *fhir.Node, e *element) {
	if e.structure == nil {
		c.resource(n)
	} else {
		c.object(n, e.structure)
	}
}

func (c *carrier) narrative(n *fhir.Node) {
	if div := strings.Trim(n.Text(), space); asXHTML(div) != div || c.xml && n.Kind != fhir.XHTML {
		c.refuse(n, `is not one well-formed div with its own xmlns="`+xhtmlNamespace+`". XML has no named entity such as &nbsp;`)
	}
}
