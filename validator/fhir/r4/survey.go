package r4

import (
	"strings"

	"barscheck/validator/fhir"
)

// Survey is what the walk through a resource learns, for checks that go beyond R4's structure.
// Its lists are in document order.
type Survey struct {
	// References leaves out those to contained resources, and those that have been reported.
	References           []Link
	Codings, Identifiers []*fhir.Node

	blamed map[*fhir.Node]bool // true for a node at fault, false for one above it
	gaps   map[gap]bool
}

type gap struct {
	parent *fhir.Node
	name   string
}

// Link is the element "reference" of a Reference, with the types that it may point to.
type Link struct {
	URL     *fhir.Node
	Targets Targets
}

// Targets are resource types with commas between them. None stands for any type.
type Targets string

// Allow reports whether a reference may point to a resource of that type.
func (t Targets) Allow(resourceType string) bool {
	for rest := string(t); rest != ""; {
		var name string
		if name, rest, _ = strings.Cut(rest, ","); name == resourceType {
			return true
		}
	}
	return t == ""
}

// Blame notes that a node has been reported, so that one fault gives one finding.
func (s *Survey) Blame(n *fhir.Node) {
	if s.blamed == nil {
		s.blamed = map[*fhir.Node]bool{}
	}
	s.blamed[n] = true
	s.Excuse(n.Parent, n.Name)
}

// Excuse notes that a finding already accounts for the lack of a child of that name.
func (s *Survey) Excuse(parent *fhir.Node, name string) {
	if s.gaps == nil {
		s.gaps = map[gap]bool{}
	}
	if s.blamed == nil {
		s.blamed = map[*fhir.Node]bool{}
	}
	s.gaps[gap{parent, name}] = true
	for n := parent; n != nil && !s.Touched(n); n = n.Parent {
		s.blamed[n] = false
	}
}

// Blamed reports whether the node itself has been reported.
func (s *Survey) Blamed(n *fhir.Node) bool { return s.blamed[n] }

// Touched reports whether the node, or anything inside it, has been reported or found lacking.
func (s *Survey) Touched(n *fhir.Node) bool {
	_, touched := s.blamed[n]
	return touched
}

// Excused reports whether a finding accounts for the lack of a child of that name.
func (s *Survey) Excused(parent *fhir.Node, name string) bool {
	return s.blamed[parent] || s.gaps[gap{parent, name}]
}

// Doubtful reports whether a finding concerns any node on the way down a dotted path.
func (s *Survey) Doubtful(n *fhir.Node, path string) bool {
	name, rest, deeper := strings.Cut(path, ".")
	if !s.Touched(n) || s.Excused(n, name) {
		return s.Touched(n)
	}
	for child := n.Child(name); child != nil && deeper; child = child.Sibling() {
		if s.Doubtful(child, rest) {
			return true
		}
	}
	return false
}
