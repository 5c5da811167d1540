package fhirpath

import (
	"strings"

	"barscheck/validator/fhir"
)

// Item is an element of the body, or a value that an expression made.
type Item struct {
	// Node and Type are nil for a value that was made. A JSON primitive with no value has its "_name" as Node.
	Node *fhir.Node
	Type Type

	// inner holds the children: the node itself, or the "_name" of a JSON primitive.
	inner *fhir.Node
	text  string
	kind  kind
}

// Text is the value of a primitive, and "" for anything else.
func (i Item) Text() string { return i.text }

func (e *Env) item(n, inner *fhir.Node, t Type) Item {
	if t.Name() == "Resource" {
		if actual := e.Model.Type(n.Type()); actual != nil {
			t = actual
		}
	}
	item := Item{Node: n, Type: t, inner: inner, text: n.Text(), kind: kindOf(t.Name())}
	if item.kind == clock && item.text != "" {
		item.text = "T" + item.text
	}
	return item
}

// itemAt works out the type of a node from the resource above it.
func (e *Env) itemAt(n *fhir.Node) Item {
	if n == nil {
		return Item{}
	}
	var t Type
	name := strings.TrimPrefix(n.Name, "_")
	if n.Parent == nil || n.Type() != "" && (name == "resource" || name == "contained") {
		t = e.Model.Type(n.Type())
	} else if parent := e.itemAt(n.Parent); parent.Type != nil {
		if name, t = parent.Type.Child(name); t != nil && kindOf(t.Name()) != object && parent.inner != nil {
			for _, item := range e.children(e.room(), parent, name) {
				if item.Node == n || item.inner == n {
					return item
				}
			}
		}
	}
	if t == nil {
		return Item{}
	}
	return e.item(n, n, t)
}

// children adds an item's children of one name, or all of them for "". It leaves out what FHIR does not define.
func (e *Env) children(out []Item, parent Item, name string) []Item {
	if parent.inner == nil {
		return out
	}
	before, steps, extended := len(out), 1, false
	for n := parent.inner.First; n != nil; n = n.Next {
		steps++
		written, extra := strings.CutPrefix(n.Name, "_")
		if !strings.HasPrefix(written, name) || n.Is(fhir.Foreign) {
			continue
		}
		own, t := parent.Type.Child(written)
		switch {
		case t == nil || name != "" && own != name:
		case extra:
			extended = true
		case n.Kind < fhir.Null:
			out = append(out, e.item(n, n, t))
		}
	}
	if e.spend(steps) && extended {
		out = e.extend(out, before, parent, name)
	}
	if !e.doubtful(parent) && len(out) == before && name != "" && e.Faults != nil && e.absenceReported(parent, name) {
		e.doubts++
	}
	return out
}

func (e *Env) absenceReported(parent Item, name string) bool {
	if e.Faults.AbsenceReported(parent.inner, name) {
		return true
	}
	if _, plain := parent.Type.Child(name); plain == nil && e.Faults.ReportedWithin(parent.inner) {
		for _, t := range parent.Type.Choices(name) {
			if e.Faults.AbsenceReported(parent.inner, name+strings.ToUpper(t.Name()[:1])+t.Name()[1:]) {
				return true
			}
		}
	}
	return false
}

// extend joins each JSON "_name" to its primitive among out[from:], or puts it in that primitive's place.
func (e *Env) extend(out []Item, from int, parent Item, name string) []Item {
	var value *fhir.Node
	at := from
	for n := parent.inner.First; n != nil && e.spend(1); n = n.Next {
		written, extra := strings.CutPrefix(n.Name, "_")
		own, t := parent.Type.Child(written)
		if !extra || t == nil || name != "" && own != name || kindOf(t.Name()) == object {
			continue
		}
		if !n.Is(fhir.Follows) {
			for value = parent.inner.First; value != nil && value.Name != written && e.spend(1); {
				value = value.Next
			}
			for at = from; at < len(out) && out[at].Node.Name != written && e.spend(1); {
				at++
			}
		}
		switch {
		case at < len(out) && out[at].Node == value:
			out[at].inner = n
			at++
		case n.Kind == fhir.Object && e.spend(len(out)-at):
			out = append(out, Item{})
			copy(out[at+1:], out[at:])
			out[at] = e.item(n, n, t)
			at++
		}
		if value != nil && value.Next.Is(fhir.Follows) {
			value = value.Next
		} else {
			value = nil
		}
	}
	return out
}

func (e *Env) members(items []Item, name string) []Item {
	out := e.room()
	for i := 0; i < len(items) && e.err == nil; i++ {
		out = e.children(out, items[i], name)
	}
	return e.keep(out)
}

// room is an empty list with space for one item, which is all that most steps give. Pass it to keep once it is filled.
func (e *Env) room() []Item {
	if len(e.spare) == 0 {
		e.spare = make([]Item, 16)
	}
	return e.spare[:0:1]
}

func (e *Env) keep(items []Item) []Item {
	if len(items) == 0 {
		return nil
	}
	e.spare = e.spare[1:]
	return items
}

// field is the value of a child that is a single primitive.
func (e *Env) field(item Item, name string) string {
	value, _ := e.single(e.children(nil, item, name))
	return value.text
}

// resource is the resource that the context lies in or, for the root, the one that contains that.
func (e *Env) resource(root bool) []Item {
	n := e.context.Node
	for n != nil && (n.Type() == "" || root && n.Name == "contained") {
		n = n.Parent
	}
	if item := e.itemAt(n); item.Type != nil {
		return []Item{item}
	}
	return nil
}

// resolve follows a Reference, or its URL. What lies outside the body cannot be known, so that is an error.
func (e *Env) resolve(items []Item) (out []Item) {
	for _, item := range items {
		n := item.Node
		if item.kind == text && n != nil && n.Name == "reference" {
			n = n.Parent
		}
		root := n
		for root != nil && root.Parent != nil && root.Type() != "Bundle" {
			root = root.Parent
		}
		if e.bundles == nil {
			e.bundles = map[*fhir.Node]*fhir.Bundle{}
		}
		if e.bundles[root] == nil {
			e.bundles[root] = fhir.NewBundle(root)
		}
		target := e.bundles[root].Resolve(n)
		if id, local := strings.CutPrefix(item.text, "#"); target == nil && local {
			target = fhir.Contained(n, id)
		} else if target == nil {
			target = e.bundles[root].ByURL(item.text)
		}
		found := e.itemAt(target)
		if !e.spend(1) || found.Type == nil {
			return e.fail("it follows a reference to a resource that is not in the body")
		}
		out = append(out, found)
	}
	return out
}
