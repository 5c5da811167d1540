package r4

import (
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

var unknownResource = rule.Rule{
	ID: "payload-resource-type", Title: "A resource has no type, or one that FHIR R4 does not have",
	Explanation: "A receiver cannot read a resource without knowing its type. JSON gives it in resourceType, and XML " +
		"as the one element that wraps the resource. The name is case-sensitive.",
	Source: "FHIR R4, Resource list; JSON and XML representation of resources", Answer: Refusal("structure"), Strict: true,
}

var unknownElement = rule.Rule{
	ID: "payload-unknown-element", Title: "An element is not one that FHIR R4 has there",
	Explanation: "Each type has a fixed set of elements, and their names are case-sensitive. A strict parser refuses " +
		"any other, and a lenient one drops its content without a word. Anything more belongs in an extension.",
	Source: "FHIR R4, the definition of the resource or datatype", Answer: Refusal("structure"), Strict: true,
}

var wrongChoice = rule.Rule{
	ID: "payload-choice", Title: "A choice element has a type that it does not allow, or two types",
	Explanation: "An element such as value[x] is written once, with one of its permitted types in its name: " +
		"valueString or valueBoolean, for example.",
	Source: "FHIR R4, Formats: choice of data types", Answer: Refusal("structure"), Strict: true,
}

// stranger deals with a child that the structure does not list.
func (c *checker) stranger(n *fhir.Node, t *tally) {
	if !c.xml {
		if n.Name == "resourceType" && t.resource {
			if t.typed || n.Kind != fhir.String {
				c.duplicate(n)
			}
			t.typed = true
			return
		}
		if name, ok := strings.CutPrefix(n.Name, "_"); ok {
			if e := t.find(name); e != nil && e.primitive != nil && !e.attribute {
				c.primitiveExtension(n, e, t)
				return
			}
		}
	}
	if !n.Is(fhir.Follows) && !c.counted(&unknownElement) {
		c.unknown(n, t)
	}
}

func (c *checker) unknown(n *fhir.Node, t *tally) {
	r, kind := &unknownElement, "element"
	if n.Is(fhir.Attribute) {
		kind = "attribute"
	}
	meant := t.find(phrase.Nearest(n.Name, t.names(^uint64(0))))
	var advice string
	var fix *rule.Fix
	switch choice := t.choiceFor(n.Name); {
	case meant != nil && n.Name[0] == '_' && meant.primitive != nil && !meant.attribute && !c.xml:
		if advice = phrase.Suggestion("_" + meant.name); firstWritten(n.Parent, "_"+meant.name) == nil {
			fix = c.renameKey(n, "_"+meant.name).SafeIf(c.isOnlyReading(n, meant.name, t))
		}
	case meant != nil && n.Name != "_"+meant.name && (choice == nil || !isTypedAs(n.Name, choice) || strings.EqualFold(n.Name, meant.name)):
		advice = phrase.Suggestion(meant.name)
		if meant.attribute == n.Is(fhir.Attribute) || !c.xml {
			fix = c.rename(n, meant, t).SafeIf(c.isOnlyReading(n, meant.name, t))
		}
	case choice != nil:
		r, meant = &wrongChoice, choice
		advice = " Name one of the types of " + choice.stem + ": " + some(t.names(choice.bit)) + "."
	case meant != nil:
		advice = " Only a primitive value has its extensions under a name that starts with an underscore."
	case n.Is(fhir.Attribute) && n.Parent.Kind == fhir.Object && t.name == "Element" && phrase.Nearest(n.Name, []string{"value"}) != "":
		advice, fix = phrase.Suggestion("value"), c.renameKey(n, "value").SafeIf(c.isOnlyReading(n, "value", t))
	default:
		advice = " Remove it, or carry it in an extension."
	}
	if meant != nil {
		t.excused |= meant.bit
		c.excuse(n.Parent, t.structure, meant.bit)
	}
	f := c.body.AtName(n, Label(n.Parent)+" has no "+kind+" "+phrase.Quote(n.Name)+"."+advice).With(fix)
	f.PastedName = true
	c.fault(r, f.WithDiagnostics(Label(n.Parent)+" has an element that FHIR R4 does not define there."))
}

// choiceFor finds the choice that a name such as "value" or "valueMoney" is meant for.
func (s *structure) choiceFor(name string) *element {
	for i := range s.elements {
		if e := &s.elements[i]; e.isChoice() {
			if rest, ok := strings.CutPrefix(name, e.stem[:len(e.stem)-len("[x]")]); ok && (rest == "" || rest[0] >= 'A' && rest[0] <= '[') {
				return e
			}
		}
	}
	return nil
}

// isTypedAs reports whether a name ends in a real datatype, and so is no slip of the keyboard.
func isTypedAs(name string, choice *element) bool {
	suffix := name[len(choice.stem)-len("[x]"):]
	return suffix == "" || lineOf(structureTable, suffix) != "" || primitiveNamed(strings.ToLower(suffix[:1])+suffix[1:]) != nil
}

func (c *checker) excuse(parent *fhir.Node, s *structure, bits uint64) {
	if bits != 0 {
		c.marks.addAbsence(parent, absence{structure: s, bits: bits})
	}
}

func (c *checker) notResource(n *fhir.Node) {
	if c.counted(&unknownResource) {
		c.MarkReported(n)
		return
	}
	name, at := n.Type(), n
	if typed := n.Child("resourceType"); !c.xml && typed != nil {
		at = typed
	}
	f := c.body.At(at, Label(n)+" holds no resource. It needs an object with a resourceType.")
	switch {
	case name != "":
		meant := phrase.Nearest(name, resourceTypes())
		f.Message, f.Fix = phrase.Quote(name)+" is not a type of resource in FHIR R4."+phrase.Suggestion(meant), c.body.Replace(at, meant)
		if c.xml {
			f.Span, f.Fix = c.retype(n, meant)
		}
		f.Fix.SafeIf(f.Fix != nil && isSlipFor(name, meant, resourceTypes()))
	case c.xml:
		f.Message = Label(n) + " holds no resource. It needs exactly one element that names a type, such as <Patient>."
		if inner := n.First; inner != nil && inner.Next == nil {
			if meant := phrase.Nearest(inner.Name, resourceTypes()); meant != "" && meant != inner.Name {
				f = c.body.AtName(inner, f.Message+phrase.Suggestion(meant)).With(c.renameTags(inner, meant).SafeIf(isSlipFor(inner.Name, meant, resourceTypes())))
			}
		}
	default:
		for key := n.First; key != nil; key = key.Next {
			if key.Name != "resourceType" && phrase.Nearest(key.Name, []string{"resourceType"}) != "" {
				f = c.body.AtName(key, f.Message+phrase.Suggestion("resourceType")).With(c.renameKey(key, "resourceType").SafeIf(firstWritten(n, "resourceType") == nil))
				break
			}
		}
	}
	f.Node = n
	c.fault(&unknownResource, f.WithDiagnostics(Label(n)+" has no resource type that FHIR R4 defines."))
}

// some lists a few names, and says how many more there are.
func some(names []string) string {
	const most = 12
	if len(names) <= most {
		return phrase.List(names, "or")
	}
	return strings.Join(names[:most-2], ", ") + " or one of " + phrase.Count(len(names)-most+2, "other")
}
