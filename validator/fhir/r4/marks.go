package r4

import "barscheck/validator/fhir"

// marks holds what has been reported of each node. Nodes are filed by their place in the body, which is many times
// quicker than a map when a body has a fault in every element, and in WebAssembly at any time.
type marks struct {
	// stretches has the latest mark of each stretch of the body. All links are indexes plus one.
	stretches []int32
	marks     []mark
	absences  []absence
}

const stretchBytes = 32

type mark struct {
	node *fhir.Node
	// next is another mark of the same stretch, and absence the node's latest.
	next, absence int32
	reported      bool
}

// absence stands for one name, or for some elements of a structure.
type absence struct {
	name      string
	structure *structure
	bits      uint64
	next      int32
}

func stretchOf(n *fhir.Node) int {
	if n == nil {
		return 0
	}
	return int(n.Start) / stretchBytes
}

// find gives nil for a node with no mark. The result is good until the next add.
func (m *marks) find(n *fhir.Node) *mark {
	if at := stretchOf(n); at < len(m.stretches) {
		for i := m.stretches[at]; i != 0; i = m.marks[i-1].next {
			if m.marks[i-1].node == n {
				return &m.marks[i-1]
			}
		}
	}
	return nil
}

// add gives a node's mark, after making sure that all above it have one.
func (m *marks) add(n *fhir.Node) *mark {
	if found := m.find(n); found != nil {
		return found
	}
	if n != nil && n.Parent != nil {
		m.add(n.Parent)
	}
	at := stretchOf(n)
	if at >= len(m.stretches) {
		m.stretches = append(make([]int32, 0, 2*at+1), m.stretches...)[:2*at+1]
	}
	m.marks = append(doubled(m.marks), mark{node: n, next: m.stretches[at]})
	m.stretches[at] = int32(len(m.marks))
	return &m.marks[len(m.marks)-1]
}

func (m *marks) addAbsence(parent *fhir.Node, a absence) {
	to := m.add(parent)
	if a.structure == nil && m.isAbsent(to, a.name) {
		return
	}
	a.next = to.absence
	m.absences = append(doubled(m.absences), a)
	to.absence = int32(len(m.absences))
}

func (m *marks) isAbsent(parent *mark, name string) bool {
	for i := parent.absence; i != 0; i = m.absences[i-1].next {
		if a := &m.absences[i-1]; a.structure == nil {
			if a.name == name {
				return true
			}
		} else if e := a.structure.find(name); e != nil && e.bit&a.bits != 0 {
			return true
		}
	}
	return false
}

// doubled makes room for one more. Append alone grows a long list by a quarter, and so copies it many times.
func doubled[T any](list []T) []T {
	if len(list) < cap(list) {
		return list
	}
	return append(make([]T, 0, max(32, 2*len(list))), list...)
}
