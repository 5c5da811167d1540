package r4

import (
	_ "embed"
	"strings"
	"sync"

	"barscheck/validator/fhir"
)

//go:generate go run ./generate ../../../node_modules

// structures.txt has a line for each type, sorted: its name, its base, then its elements in order.
// An element is a name, a cardinality (? 0..1, ! 1..1, * 0..*, + 1..*) and types with | between them.
// A type may end in =VALUESET or >TARGET,TARGET. The type "." is the line that has the element's own path.
//
//go:embed structures.txt
var structureTable string

// valuesets.txt has a line for each value set, sorted: its name, then systems and their codes.
//
//go:embed valuesets.txt
var valueSetTable string

// structure is a resource, a datatype or a backbone element.
type structure struct {
	name     string
	base     string
	resource bool
	role     role
	// elements has each type of a choice under its own name, such as "valueString".
	elements []element
	// index is an open hash table of places in elements, plus one. It is quicker than a map in WebAssembly.
	index []uint8
	// required and attributes are sets of element bits.
	required, attributes uint64
	invariants           []invariant
	// requirements checks what R4 asks of the type in prose. Most types have none.
	requirements func(*checker, *fhir.Node)
}

// role marks the structures that get checks of their own.
type role uint8

const (
	plain role = iota
	reference
	coding
	identifier
	extension
	bundle
)

var roles = [...]string{reference: "Reference", coding: "Coding", identifier: "Identifier", extension: "Extension", bundle: "Bundle"}

type element struct {
	name string
	// stem is the name as FHIR defines it: "value[x]" for valueString.
	stem string
	// bit stands for the element, or for all the types of a choice. Later elements have higher bits.
	bit             uint64
	many, attribute bool
	// An element has a primitive or a structure, or neither when it holds a resource.
	primitive *primitive
	structure *structure
	binding   *valueSet
	targets   Targets
}

func (e *element) isChoice() bool { return len(e.stem) > 3 && e.stem[len(e.stem)-1] == ']' }

func hash(name string) int {
	return len(name)*13 + int(name[0])*7 + int(name[len(name)-1])*3 + int(name[len(name)*2/3])*17
}

func (s *structure) find(name string) *element {
	if name == "" {
		return nil
	}
	for at := hash(name); ; at++ {
		i := s.index[at&(len(s.index)-1)]
		if i == 0 {
			return nil
		}
		if e := &s.elements[i-1]; e.name == name {
			return e
		}
	}
}

// decoded holds the types met so far. A type is decoded with all that it refers to, and never changes
// after that, so the walk through a resource needs no lock.
var decoded struct {
	sync.Mutex
	structures map[string]*structure
	// names has those of the table, once many have been sought in vain. A body may ask for one in every element.
	names  map[string]bool
	misses int
}

// structureNamed gives nil for a name that R4 does not have.
func structureNamed(name string) *structure {
	decoded.Lock()
	s := decode(name)
	decoded.Unlock()
	return s
}

// IsResourceType reports whether a resource can be of that type.
func IsResourceType(name string) bool {
	s := structureNamed(name)
	return s != nil && s.resource
}

func isResource(name, line string) bool {
	return strings.HasPrefix(line, "DomainResource ") || strings.HasPrefix(line, "Resource ") && name != "DomainResource"
}

var resourceTypes = sync.OnceValue(func() (names []string) {
	for line := range strings.Lines(structureTable) {
		if name, rest, _ := strings.Cut(line, " "); isResource(name, rest) {
			names = append(names, name)
		}
	}
	return names
})

// lineOf bisects a table for the line that starts with a name, and gives the rest of it.
func lineOf(table, name string) string {
	key := name + " "
	for table != "" && !strings.Contains(name, " ") {
		start := strings.LastIndexByte(table[:len(table)/2], '\n') + 1
		switch head := table[start:min(start+len(key), len(table))]; {
		case head == key:
			line, _, _ := strings.Cut(table[start+len(key):], "\n")
			return line
		case head < key:
			_, table, _ = strings.Cut(table[len(table)/2:], "\n")
		default:
			table = table[:start]
		}
	}
	return ""
}

// baseLines spares a search for the lines that every other type starts with.
var baseLines = sync.OnceValue(func() map[string]string {
	lines := map[string]string{}
	for _, name := range []string{"Element", "BackboneElement", "Resource", "DomainResource"} {
		lines[name] = lineOf(structureTable, name)
	}
	return lines
})

func decode(name string) *structure {
	if s := decoded.structures[name]; s != nil {
		return s
	}
	if name == "" || decoded.names != nil && !decoded.names[name] {
		return nil
	}
	line := lineOf(structureTable, name)
	if line == "" {
		if decoded.misses++; decoded.misses == 50 {
			decoded.names = map[string]bool{}
			for line := range strings.Lines(structureTable) {
				name, _, _ := strings.Cut(line, " ")
				decoded.names[name] = true
			}
		}
		return nil
	}
	// The name may be part of a pasted body, which must not be kept alive.
	s := &structure{name: strings.Clone(name), resource: isResource(name, line)}
	s.base, _, _ = strings.Cut(line, " ")
	if decoded.structures == nil {
		decoded.structures = map[string]*structure{}
	}
	decoded.structures[s.name] = s
	for r, typeName := range roles {
		if typeName == name {
			s.role = role(r)
		}
	}
	const mostInherited = 8
	s.elements = make([]element, 0, mostInherited+strings.Count(line, " ")+strings.Count(line, "|"))
	s.addElements(line)
	s.buildIndex()
	s.requirements = requirementsOf(s.name)
	s.invariants = invariantsOf(s)
	return s
}

// addElements reads a line of the table, after those of its bases.
func (s *structure) addElements(line string) {
	base, words, _ := strings.Cut(line, " ")
	if base != "-" {
		s.addElements(baseLines()[base])
	}
	for word := range strings.FieldsSeq(words) {
		at := 0
		for word[at] >= 'A' || word[at] >= '0' && word[at] <= '9' { // up to the cardinality
			at++
		}
		e := element{name: word[:at], stem: word[:at], bit: 1, many: word[at] == '*' || word[at] == '+'}
		if len(s.elements) > 0 {
			e.bit = s.elements[len(s.elements)-1].bit << 1
		}
		if e.name == "id" && !s.resource || e.name == "url" && s.role == extension {
			e.attribute, s.attributes = true, s.attributes|e.bit
		}
		if word[at] == '!' || word[at] == '+' {
			s.required |= e.bit
		}
		for typeName := range strings.SplitSeq(word[at+1:], "|") {
			s.elements = append(s.elements, s.typed(e, typeName))
		}
	}
}

func (s *structure) typed(e element, typeName string) element {
	typeName, targets, _ := strings.Cut(typeName, ">")
	typeName, set, bound := strings.Cut(typeName, "=")
	e.targets = Targets(targets)
	if bound {
		e.binding = decodeValueSet(lineOf(valueSetTable, set))
	}
	switch {
	case typeName == ".":
		e.structure = decode(s.name + "." + e.name)
	case typeName[0] >= 'a':
		e.primitive = primitiveNamed(typeName)
	case typeName != "Resource":
		e.structure = decode(typeName)
	}
	if e.isChoice() {
		typeName = strings.TrimPrefix(typeName, "Simple")
		e.name = strings.TrimSuffix(e.stem, "[x]") + strings.ToUpper(typeName[:1]) + typeName[1:]
	}
	return e
}

func (s *structure) buildIndex() {
	size := 16
	for size < 4*len(s.elements) {
		size *= 2
	}
	s.index = make([]uint8, size)
	for i := range s.elements {
		at := hash(s.elements[i].name)
		for s.index[at&(size-1)] != 0 {
			at++
		}
		s.index[at&(size-1)] = uint8(i + 1)
	}
}

// names lists the elements with any of some bits, each type of a choice by its own name.
func (s *structure) names(bits uint64) []string {
	var names []string
	for i := range s.elements {
		if e := &s.elements[i]; e.bit&bits != 0 {
			names = append(names, e.name)
		}
	}
	return names
}

// stems lists the elements with any of some bits, a choice once.
func (s *structure) stems(bits uint64) []string {
	var stems []string
	for i := range s.elements {
		if e := &s.elements[i]; e.bit&bits != 0 {
			stems, bits = append(stems, e.stem), bits&^e.bit
		}
	}
	return stems
}
