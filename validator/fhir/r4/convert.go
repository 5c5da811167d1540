package r4

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/jsontext"
)

// Convert writes a resource that was read from one format in the other. Only the definitions can say what repeats,
// what is a number and what comes first. An element that R4 does not have is kept, if XML can name it.
// It does its best with a resource that is not well made. Inconvertible says whether anything would be lost.
func Convert(resource *fhir.Node, to fhir.Format) string {
	if to == fhir.XML {
		var w xmlWriter
		w.resource(resource, ` xmlns="`+fhir.Namespace+`"`, "")
		return strings.TrimSuffix(w.String(), "\n")
	}
	var w jsontext.Writer
	writeJSONObject(&w, resource, structureNamed(resource.Type()))
	return string(w.Bytes)
}

// A member is all the children of one name. JSON has the id and extensions of a primitive apart, in extras.
type member struct {
	element
	values, extras []*fhir.Node
}

// membersOf lists a node's children in the order of their definition, with unknown ones last.
func membersOf(n *fhir.Node, s *structure) []*member {
	var members []*member
	named := map[string]*member{}
	for child := n.First; child != nil; child = child.Next {
		name, isExtra := strings.CutPrefix(child.Name, "_")
		if name == "resourceType" && (s == nil || s.find(name) == nil) || !isPlainName(name) {
			continue
		}
		m := named[name]
		if m == nil {
			m = &member{element: element{name: name, bit: math.MaxUint64}}
			if s != nil && s.find(name) != nil {
				m.element = *s.find(name)
			}
			named[name], members = m, append(members, m)
		}
		if isExtra {
			m.extras = append(m.extras, child)
		} else {
			m.values = append(m.values, child)
		}
	}
	slices.SortStableFunc(members, func(a, b *member) int { return cmp.Compare(a.bit, b.bit) })
	return members
}

func isPlainName(name string) bool {
	const letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
	return name != "" && strings.IndexByte(letters, name[0]) >= 0 && strings.Trim(name, letters+"0123456789-_.") == ""
}

func writeJSONObject(w *jsontext.Writer, n *fhir.Node, s *structure) {
	w.Object(func() {
		if n.Type() != "" && (s == nil || s.resource) {
			w.Key("resourceType").String(n.Type())
			s = structureNamed(n.Type())
		}
		for _, m := range membersOf(n, s) {
			m.writeJSON(w)
		}
	})
}

func (m *member) writeJSON(w *jsontext.Writer) {
	isObject := func(n *fhir.Node) bool { return m.primitive == nil && n.Kind == fhir.Object }
	column := func(name string, has func(*fhir.Node) bool, write func(*fhir.Node)) {
		items := func() {
			for _, n := range m.values {
				if has(n) {
					write(n)
				} else {
					w.Raw("null")
				}
			}
		}
		switch {
		case !slices.ContainsFunc(m.values, has):
		case m.many || len(m.values) > 1:
			w.Key(name).Array(items)
		default:
			w.Key(name)
			items()
		}
	}
	column(m.name, func(n *fhir.Node) bool { return isObject(n) || n.Kind != fhir.Object }, func(n *fhir.Node) {
		switch text := n.Text(); {
		case isObject(n):
			writeJSONObject(w, n, m.structure)
		case m.primitive != nil && (m.primitive.kind == fhir.Number && fhir.IsDecimal(text) || m.primitive.kind == fhir.Boolean && isBoolean(text)):
			w.Raw(text)
		default:
			w.String(text)
		}
	})
	column("_"+m.name, func(n *fhir.Node) bool { return !isObject(n) && n.First != nil }, func(n *fhir.Node) {
		writeJSONObject(w, n, structureNamed("Element"))
	})
}

type xmlWriter struct{ strings.Builder }

func (w *xmlWriter) resource(n *fhir.Node, attributes, indent string) {
	w.element(n.Type(), attributes, membersOf(n, structureNamed(n.Type())), indent)
}

func (w *xmlWriter) element(name, attributes string, members []*member, indent string) {
	var children []*member
	var own string
	for _, m := range members {
		if m.attribute && len(m.values) > 0 {
			own += " " + m.name + `="` + fhir.EscapeXML(m.values[0].Text()) + `"`
		} else {
			children = append(children, m)
		}
	}
	if w.WriteString(indent + "<" + name + own + attributes); children == nil {
		w.WriteString("/>\n")
		return
	}
	w.WriteString(">\n")
	for _, m := range children {
		for i := range max(len(m.values), len(m.extras)) {
			w.item(m, nodeAt(m.values, i), nodeAt(m.extras, i), indent+"  ")
		}
	}
	w.WriteString(indent + "</" + name + ">\n")
}

func nodeAt(nodes []*fhir.Node, i int) *fhir.Node {
	if i < len(nodes) && nodes[i].Kind < fhir.Null {
		return nodes[i]
	}
	return nil
}

func (w *xmlWriter) item(m *member, value, extra *fhir.Node, indent string) {
	switch {
	case value == nil && extra == nil:
	case m.structure == nil && isPlainName(value.Type()):
		w.WriteString(indent + "<" + m.name + ">\n")
		w.resource(value, "", indent+"  ")
		w.WriteString(indent + "</" + m.name + ">\n")
	case value != nil && value.Kind == fhir.Object:
		w.element(m.name, "", membersOf(value, m.structure), indent)
	case m.name == "div":
		w.WriteString(indent + asXHTML(value.Text()) + "\n")
	default:
		var attribute string
		var members []*member
		if value != nil {
			attribute = ` value="` + fhir.EscapeXML(value.Text()) + `"`
		}
		if extra != nil {
			members = membersOf(extra, structureNamed("Element"))
		}
		w.element(m.name, attribute, members, indent)
	}
}

// asXHTML turns a narrative that is not well-formed into text, so that the XML round it still is.
func asXHTML(div string) string {
	if root, err := fhir.Parse("<text>" + div + "</text>"); err == nil && root.First != nil && root.First.Kind == fhir.XHTML && root.First.Next == nil {
		return root.First.Text()
	}
	return `<div xmlns="` + xhtmlNamespace + `">` + fhir.EscapeXML(div) + "</div>"
}
