// Package graph lists the resources of a body and the references between them, for the site's map.
package graph

import (
	"barscheck/validator/fhir"
	"barscheck/validator/internal/success"
)

// The most that a Graph lists. The rest are still followed and counted.
const (
	maxResources  = 200
	maxReferences = 1000
)

// Graph has the resources and the references of a body, each in the order of the text.
type Graph struct {
	resources  []*resource
	references []reference
	byNode     map[*fhir.Node]*resource
}

type resource struct {
	node  *fhir.Node
	index int
	// container is the resource that this one lies in, unless that is the outermost Bundle.
	container *resource
	isFocus   bool
	// uses counts the references to it from other resources.
	uses int
}

type reference struct {
	url  *fhir.Node
	from *resource
	to   *fhir.Node
}

type resolver func(reference *fhir.Node) *fhir.Node

// New follows every reference under root, which may be a Bundle, another resource or nil.
func New(root *fhir.Node) *Graph {
	g := &Graph{byNode: map[*fhir.Node]*resource{}}
	if root.Type() == "" {
		return g
	}
	g.walk(root, nil, nil)
	for _, r := range g.references {
		if target := g.byNode[r.to]; target != nil && target != r.from {
			target.uses++
			target.isFocus = target.isFocus || r.url.Parent.Name == "focus" && r.url.Parent.Parent.Type() == "MessageHeader"
		}
	}
	return g
}

func (g *Graph) walk(n *fhir.Node, within *resource, resolve resolver) {
	if n.Type() == "Bundle" || resolve == nil {
		resolve = resolverOf(n)
	}
	if n.Type() != "" && (n.Parent != nil || n.Type() != "Bundle") {
		within = &resource{node: n, index: len(g.resources), container: within}
		g.resources, g.byNode[n] = append(g.resources, within), within
	}
	if url := n.Child("reference"); within != nil && url.Text() != "" && !holdsPlainURI(n) {
		g.references = append(g.references, reference{url, within, resolve(n)})
	}
	for child := n.First; child != nil; child = child.Next {
		if child.Kind == fhir.Object && !child.Is(fhir.Foreign) || child.Kind == fhir.String && child.First != nil {
			g.walk(child, within, resolve)
		}
	}
}

// resolverOf picks the function that the checks of such a Bundle use.
func resolverOf(root *fhir.Node) resolver {
	bundle := fhir.NewBundle(root)
	if root.Child("type").Text() == "searchset" {
		return success.Resolver(bundle)
	}
	return bundle.Resolve
}

// holdsPlainURI is true for the three elements of R4 whose "reference" is a uri: DetectedIssue, an Expression
// and Immunization.education.
func holdsPlainURI(n *fhir.Node) bool {
	return n.Type() != "" || n.Child("language") != nil || n.Name == "education"
}
