// Package fhir reads FHIR JSON or XML into one tree with positions, so that no rule is written twice.
package fhir

import (
	"iter"
	"strconv"
	"strings"
)

// Kind is the shape in which a node was written.
type Kind uint8

// The kinds of node. XML has only Object, String and XHTML.
const (
	Object Kind = iota
	String
	Number
	Boolean
	XHTML
	Null
	EmptyList
	NestedList
)

// Flags records how a node was written, where FHIR's two formats have rules of their own.
type Flags uint8

// The flags of a node.
const (
	InList    Flags = 1 << iota // JSON: an item of an array
	Follows                     // JSON: an item after the first of its array
	Attribute                   // XML: an attribute other than value
	Foreign                     // XML: outside the FHIR namespace
	HasText                     // XML: has text between its tags
)

// Node is an element. The items of a JSON array are siblings of one name, as they are in XML. A resource
// is the element that holds it ("resource", "contained"), with a Type. Every method accepts a nil node.
type Node struct {
	Name  string
	value string // a primitive's value, or a resource's type

	Parent, First, Next *Node

	// Offsets in the body. Start and End enclose a primitive's value, without quotes. For an object they
	// enclose the whole of it.
	NameAt, Start, End int32

	Kind  Kind
	Flags Flags
}

// Text is the value of a primitive, and "" for anything else.
func (n *Node) Text() string {
	if n == nil || n.Kind == Object {
		return ""
	}
	return n.value
}

// Type is the type of a resource, and "" for anything else.
func (n *Node) Type() string {
	if n == nil || n.Kind != Object {
		return ""
	}
	return n.value
}

// Is reports whether the node has any of the flags.
func (n *Node) Is(flags Flags) bool { return n != nil && n.Flags&flags != 0 }

// sameName looks at the first bytes, since in WebAssembly == on strings of one length is a call.
func sameName(a, b string) bool { return len(a) == len(b) && (a == "" || a[0] == b[0] && a == b) }

func firstNamed(from *Node, name string) *Node {
	for n := from; n != nil; n = n.Next {
		if sameName(n.Name, name) && n.Kind < Null && n.Flags&Foreign == 0 {
			return n
		}
	}
	return nil
}

// Child is the first child of that name. Nulls, empty lists and foreign XML count as absent.
func (n *Node) Child(name string) *Node {
	if n == nil {
		return nil
	}
	return firstNamed(n.First, name)
}

// Sibling is the next node of the same name.
func (n *Node) Sibling() *Node {
	if n == nil {
		return nil
	}
	return firstNamed(n.Next, n.Name)
}

// cutPath is strings.Cut at a dot, without its three calls.
func cutPath(path string) (name, rest string, deeper bool) {
	for i := range len(path) {
		if path[i] == '.' {
			return path[:i], path[i+1:], true
		}
	}
	return path, "", false
}

// Get is the first node at a dotted path, such as "reason.coding.code".
func (n *Node) Get(path string) *Node {
	name, rest, deeper := cutPath(path)
	child := n.Child(name)
	if !deeper {
		return child
	}
	for ; child != nil; child = child.Sibling() {
		if found := child.Get(rest); found != nil {
			return found
		}
	}
	return nil
}

// All yields every node at a dotted path.
func (n *Node) All(path string) iter.Seq[*Node] {
	return func(yield func(*Node) bool) { n.each(path, yield) }
}

func (n *Node) each(path string, yield func(*Node) bool) bool {
	name, rest, deeper := cutPath(path)
	for child := n.Child(name); child != nil; child = child.Sibling() {
		if deeper && !child.each(rest, yield) || !deeper && !yield(child) {
			return false
		}
	}
	return true
}

// Nearest is the node at a path or, when it is absent, the deepest one on the way there.
func (n *Node) Nearest(path string) *Node {
	for {
		if found := n.Get(path); found != nil {
			return found
		}
		dot := strings.LastIndexByte(path, '.')
		if dot < 0 {
			return n
		}
		path = path[:dot]
	}
}

// Place is the part of the body to mark: a primitive's value, or else the element's name.
func (n *Node) Place() (start, end int) {
	switch {
	case n.Kind == XHTML || n.Kind == Object && !n.Is(InList) && n.Parent != nil:
		return n.NamePlace()
	case n.Kind == Object || n.Kind == NestedList:
		return int(n.Start), int(n.Start) + 1
	}
	return int(n.Start), int(n.End)
}

// NamePlace is where the element's name stands in the body.
func (n *Node) NamePlace() (start, end int) { return int(n.NameAt), int(n.NameAt) + len(n.Name) }

// Path is the node's FHIRPath, the same for JSON and XML: "Bundle.entry[2].resource.status".
func (n *Node) Path() string {
	var room [128]byte
	return string(n.appendPath(room[:0], nil))
}

func (n *Node) appendPath(path []byte, known ranks) []byte {
	if n == nil || n.Parent == nil {
		return append(path, n.Type()...)
	}
	path = append(append(n.Parent.appendPath(path, known), '.'), n.Name...)
	if path[0] == '.' {
		path = path[1:]
	}
	if index, repeated := known.of(n); repeated || n.Name == "entry" {
		path = append(strconv.AppendInt(append(path, '['), int64(index), 10), ']')
	}
	return path
}

// Label names the node from its resource down: "CarePlan.status".
func (n *Node) Label() string {
	if n == nil || n.Parent == nil || n.Type() != "" {
		return n.Type()
	}
	return n.Parent.Label() + "." + n.Name
}

// Entry names the bundle entry that the node lies in, counting from 1: "CarePlan (entry 3)".
func (n *Node) Entry() string { return n.entry(nil) }

func (n *Node) entry(known ranks) string {
	if n == nil {
		return ""
	}
	for ; n.Parent != nil; n = n.Parent {
		if n.Parent.Parent == nil && n.Name == "entry" {
			index, _ := known.of(n)
			return strings.TrimSpace(n.Child("resource").Type() + " (entry " + strconv.Itoa(index+1) + ")")
		}
	}
	return n.Type()
}
