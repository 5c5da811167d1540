package compose

import (
	"strings"

	"github.com/tidwall/gjson"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/jsontext"
)

// The trees here have the shape of XML's, in which nothing says what repeats or what is a number. r4.Convert knows.

func parse(text string) *fhir.Node {
	root, _ := fhir.Parse(text) // It is nil if the text does not parse.
	return root
}

func newResource(resourceType string) *fhir.Node {
	return parse(`{"resourceType":"` + resourceType + `"}`)
}

func adopt(parent *fhir.Node, name string, child *fhir.Node) *fhir.Node {
	link := &parent.First
	for *link != nil {
		link = &(*link).Next
	}
	*link, child.Name, child.Parent, child.Next = child, name, parent, nil
	return child
}

// detach leaves the node its Next, so that a loop over its siblings can go on.
func detach(n *fhir.Node) {
	for link := &n.Parent.First; *link != nil; link = &(*link).Next {
		if *link == n {
			*link = n.Next
			return
		}
	}
}

func remove(parent *fhir.Node, names ...string) {
	for _, name := range names {
		for parent.Child(name) != nil {
			detach(parent.Child(name))
		}
	}
}

// set writes a value at a path. Each name stands for its last element, or for another one if it ends in a plus.
func set(n *fhir.Node, path, value string) {
	name, rest, deeper := strings.Cut(path, ".")
	name, another := strings.CutSuffix(name, "+")
	last := n.Child(name)
	for last.Sibling() != nil {
		last = last.Sibling()
	}
	switch {
	case deeper && (last == nil || another):
		set(adopt(n, name, &fhir.Node{}), rest, value)
	case deeper:
		set(last, rest, value)
	default:
		if last != nil && !another {
			detach(last)
		}
		adopt(n, name, parse(`{"v":`+string(jsontext.AppendString(nil, value))+`}`).First)
	}
}

func written(resource *fhir.Node, format fhir.Format) string {
	json := r4.Convert(resource, fhir.JSON)
	if format == fhir.XML {
		return r4.Convert(parse(json), fhir.XML)
	}
	return strings.TrimSpace(gjson.Get(json, "@pretty").Raw)
}
