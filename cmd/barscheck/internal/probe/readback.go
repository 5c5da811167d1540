package probe

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"barscheck/validator/fhir"
)

// resourcesIn lists the resources of a type in a body that is one, or is a Bundle.
func resourcesIn(body, resourceType string) []*fhir.Node {
	root, _ := fhir.Parse(body) // A body that does not parse holds none.
	if root.Type() == resourceType {
		return []*fhir.Node{root}
	}
	return fhir.NewBundle(root).OfType(resourceType)
}

// An element is one value that was written. Its path has no indexes, since a receiver may reorder a list.
type element struct{ path, value string }

// elementsOf leaves out what a receiver is free to write for itself.
func elementsOf(body string) (elements []element) {
	var walk func(path string, value gjson.Result)
	walk = func(path string, value gjson.Result) {
		if value.Type != gjson.JSON {
			elements = append(elements, element{path, value.String()})
			return
		}
		value.ForEach(func(key, child gjson.Result) bool {
			if !slices.Contains([]string{"resourceType", "id", "meta", "display"}, key.Str) {
				walk(strings.Trim(path+"."+key.Str, "."), child)
			}
			return true
		})
	}
	if gjson.Valid(body) {
		walk("", gjson.Parse(body))
	}
	return elements
}

// in reports whether a resource has the element at all, and whether it has this value for it.
func (e element) in(resource *fhir.Node) (isThere, isSame bool) {
	written, precision := fhir.ParseTime(e.value)
	for n := range resource.All(e.path) {
		read, _ := fhir.ParseTime(n.Text())
		isThere = true
		isSame = isSame || n.Text() == e.value ||
			precision != fhir.Invalid && read.Equal(written) ||
			strings.HasSuffix(e.path, "reference") && fhir.Tail(n.Text()) == fhir.Tail(e.value)
	}
	return isThere, isSame
}

// isSameRecord is false when a resource has another identifier or slot than the one written, or has nothing of it.
func isSameRecord(body string, resource *fhir.Node) bool {
	elements := elementsOf(body)
	if elements == nil {
		// An empty write is the probe's only if the record names nothing either.
		return !slices.ContainsFunc([]string{"identifier", "subject.identifier", "subject.reference", "participant.actor", "slot"}, func(path string) bool { return resource.Get(path) != nil })
	}
	isNamed := false
	for _, e := range elements {
		if strings.HasSuffix(e.path, "identifier.value") || e.path == "slot.reference" {
			isThere, isSame := e.in(resource)
			if isThere && !isSame {
				return false
			}
			isNamed = isNamed || isSame
		}
	}
	return isNamed
}
