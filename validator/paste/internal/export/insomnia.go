package export

import (
	"strings"

	"barscheck/validator/fhir"
)

// insomnia holds an export of version 4, which is one flat list in which each resource names its parent.
type insomnia struct {
	*file
	byID map[string]*fhir.Node
	// environments holds those of each workspace, and those under each base environment.
	environments map[string][]*fhir.Node
	levels       map[*fhir.Node]*level
}

func (f *file) readInsomnia(root *fhir.Node) {
	f.findScripts(root, strings.Fields(f.allScripts))
	in := insomnia{f, map[string]*fhir.Node{}, map[string][]*fhir.Node{}, map[*fhir.Node]*level{}}
	for n := root.Child("resources"); n != nil; n = n.Sibling() {
		if parent := n.Child("parentId").Text(); n.Child("_type").Text() == "environment" {
			in.environments[parent] = append(in.environments[parent], n)
		} else if id := n.Child("_id").Text(); id != "" {
			in.byID[id] = n
		}
	}
	for n := root.Child("resources"); n != nil && f.refused == nil; n = n.Sibling() {
		if n.Child("_type").Text() != "request" {
			continue
		}
		q := f.request(n, in.parent(n, fhir.MaxDepth))
		switch body := n.Child("body"); {
		case body.Child("fileName").Text() != "":
			q.mode = "file"
		case body.Child("params") != nil:
			q.mode = "urlencoded"
		default:
			q.body = f.value(body.Child("text"))
		}
		f.send(q)
	}
}

// parent returns the level of a resource's folder or workspace. depth ends a circle of parents.
func (in insomnia) parent(child *fhir.Node, depth int) *level {
	id := child.Child("parentId").Text()
	n := in.byID[id]
	if n == nil || depth == 0 || in.levels[n] != nil {
		return in.levels[n]
	}
	l := in.level(n, in.parent(n, depth-1))
	if in.levels[n] = l; n.Child("_type").Text() == "workspace" {
		l.name = ""
	}
	in.define(l, n.Child("environment"), "", true)
	if bases := in.environments[id]; bases != nil {
		in.define(l, bases[0].Child("data"), "", true)
		// The file does not say which of several environments is in use.
		choices := in.environments[bases[0].Child("_id").Text()]
		for _, choice := range choices {
			in.define(l, choice.Child("data"), "", len(choices) == 1)
		}
	}
	return l
}

// define adds the members of an object as variables. Those of an inner object get dotted names.
func (in insomnia) define(l *level, object *fhir.Node, prefix string, isKnown bool) {
	if object == nil {
		return
	}
	for n := object.First; n != nil && in.refused == nil; n = n.Next {
		in.spend(len(prefix)+len(n.Name)+pieceCost, in.text)
		if in.define(l, n, prefix+n.Name+".", isKnown); isKnown {
			l.set(prefix+n.Name, n.Text())
		} else {
			l.set(prefix+n.Name, "")
		}
	}
}
