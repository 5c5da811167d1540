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

	marks marks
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
	for start, end := 0, 0; start < len(t); end++ {
		if end == len(t) || t[end] == ',' {
			if string(t[start:end]) == resourceType {
				return true
			}
			start = end + 1
		}
	}
	return t == ""
}

// MarkReported notes that a node has been reported, so that one fault gives one finding.
func (s *Survey) MarkReported(n *fhir.Node) {
	s.marks.add(n).reported = true
	s.MarkAbsenceReported(n.Parent, n.Name)
}

// MarkAbsenceReported notes that a finding already accounts for the lack of a child of that name.
func (s *Survey) MarkAbsenceReported(parent *fhir.Node, name string) {
	s.marks.addAbsence(parent, absence{name: name})
}

// Reported reports whether the node itself has been reported.
func (s *Survey) Reported(n *fhir.Node) bool {
	m := s.marks.find(n)
	return m != nil && m.reported
}

// ReportedWithin reports whether the node, or anything inside it, has been reported or found lacking.
func (s *Survey) ReportedWithin(n *fhir.Node) bool { return n != nil && s.marks.find(n) != nil }

// AbsenceReported reports whether a finding accounts for the lack of a child of that name.
func (s *Survey) AbsenceReported(parent *fhir.Node, name string) bool {
	m := s.marks.find(parent)
	return m != nil && (m.reported || s.marks.isAbsent(m, name))
}

// ReportedOnPath reports whether a finding concerns any node on the way down a dotted path.
func (s *Survey) ReportedOnPath(n *fhir.Node, path string) bool {
	name, rest, deeper := strings.Cut(path, ".")
	if !s.ReportedWithin(n) || s.AbsenceReported(n, name) {
		return s.ReportedWithin(n)
	}
	for child := n.Child(name); child != nil && deeper; child = child.Sibling() {
		if s.ReportedOnPath(child, rest) {
			return true
		}
	}
	return false
}
