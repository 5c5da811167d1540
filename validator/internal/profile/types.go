package profile

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/fhirpath"
)

// typeOf is the type that R4 gives a node, or nil.
func typeOf(n *fhir.Node) fhirpath.Type {
	if n == nil || n.Type() != "" {
		return r4.Types().Type(n.Type())
	}
	parent := typeOf(n.Parent)
	if parent == nil {
		return nil
	}
	_, t := parent.Child(strings.TrimPrefix(n.Name, "_"))
	return t
}

// isA reports whether a node has a type, or one derived from it.
func isA(n *fhir.Node, name string) bool {
	t := typeOf(n)
	return t != nil && (t.Is(name) || t.Name() == name)
}

func isCoreType(name string) bool {
	return name == "Resource" || name == "DomainResource" || name != "SimpleQuantity" && r4.Types().Type(name) != nil
}

// isPath reports whether R4 has an element at a path such as Observation.value[x].unit.
func isPath(steps []string) bool {
	types := []fhirpath.Type{r4.Types().Type(steps[0])}
	for _, name := range steps[1:] {
		var next []fhirpath.Type
		for _, t := range types {
			// A resource inside another may be of any type, and a definition gives each primitive a value.
			if t == nil || t.Name() == "Resource" || t.Name() == "DomainResource" || name == "value" && t.Name()[0] >= 'a' {
				return true
			}
			if _, child := t.Child(name); child != nil {
				next = append(next, child)
			} else {
				next = append(next, t.Choices(strings.TrimSuffix(name, "[x]"))...)
			}
		}
		slices.SortFunc(next, func(a, b fhirpath.Type) int { return strings.Compare(a.Name(), b.Name()) })
		if types = slices.CompactFunc(next, func(a, b fhirpath.Type) bool { return a.Name() == b.Name() }); len(types) == 0 {
			return false
		}
	}
	return true
}

// fits reports whether a definition can describe a node.
func (d *definition) fits(n *fhir.Node) bool {
	if n.Type() != "" {
		return d.kind == n.Type() || d.kind == "Resource" || d.kind == "DomainResource"
	}
	return isA(n, d.kind)
}
