package r4

import (
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

// WrongTarget is the rule of WrongType.
var WrongTarget = rule.Rule{
	ID: "payload-reference-type", Title: "A reference points to the wrong type of resource",
	Explanation: "Each reference may point only to the types that its definition lists. The usual cause is a fullUrl " +
		"copied from the wrong entry.",
	Source: "FHIR R4, References; the definition of the element, or its BaRS profile", Answer: Refusal("invariant"), Strict: true,
}

var badContained = rule.Rule{
	ID: "payload-contained", Title: "A contained resource, or a reference to one, breaks FHIR's rules",
	Explanation: "A reference that starts with # needs a contained resource with that id. A contained resource is " +
		"referred to, or refers to its container. It contains no others, and has no version, update time or security label.",
	Source: "FHIR R4, References: contained resources; invariants ref-1 and dom-2 to dom-5", Answer: Refusal("invariant"), Strict: true,
}

// WrongType is the finding for a link to a type that it does not allow. The type must be one of R4's.
func (l Link) WrongType(body rule.Body, found string) rule.Finding {
	name, needs := Label(l.URL.Parent), phrase.List(strings.Split(string(l.Targets), ","), "or")
	return body.At(l.URL, name+" refers to a resource of type "+found+". It needs "+needs+".").
		Telling(name + " refers to the wrong type of resource. It needs " + needs + ".")
}

// NamedType is the resource type in a reference such as "Patient/1", or "" if it shows none.
func NamedType(url string) string {
	url, _, _ = strings.Cut(url, "/_history/")
	url = url[:max(0, strings.LastIndexByte(url, '/'))]
	if name := url[strings.LastIndexByte(url, '/')+1:]; name != "" && IsResourceType(name) {
		return name
	}
	return ""
}

func (c *checker) reference(n *fhir.Node, targets Targets) {
	link := Link{n.First, targets}
	if n.First.Next != nil || n.First.Name != "reference" {
		link.URL = n.Child("reference")
		if stated := n.Child("type"); !targets.Allow(stated.Text()) && IsResourceType(stated.Text()) {
			c.fault(&WrongTarget, Link{stated, targets}.WrongType(c.body, stated.Text()))
		} else if named := NamedType(link.URL.Text()); named != "" && named != stated.Text() && targets.Allow(named) && IsResourceType(stated.Text()) {
			c.fault(&WrongTarget, Link{link.URL, Targets(stated.Text())}.WrongType(c.body, named))
		}
	}
	switch url := link.URL.Text(); {
	case url == "" || c.Reported(link.URL):
	case url[0] == '#':
		c.locals = append(c.locals, link)
	case url[0] <= 'Z' && !targets.Allow(NamedType(url)) && NamedType(url) != "":
		c.fault(&WrongTarget, link.WrongType(c.body, NamedType(url)))
	default:
		c.References = append(c.References, link)
	}
}

// contained checks a resource's contained resources against the links in it that start with #.
func (c *checker) contained(n *fhir.Node, links []Link) {
	first := n.Child("contained")
	if first == nil && len(links) == 0 {
		return
	}
	byID, used := map[string]*fhir.Node{}, map[*fhir.Node]bool{}
	doubtful := c.ReportedOnPath(n, "contained.id")
	for inner := first; inner != nil; inner = inner.Sibling() {
		id := inner.Child("id")
		if byID[id.Text()] != nil && id != nil {
			c.containedFault(id, "Two contained resources have the same id. Each needs its own.")
			used[inner], doubtful = true, true
			continue
		}
		byID[id.Text()] = inner
	}
	for _, link := range links {
		id := link.URL.Text()[1:]
		target := byID[id]
		if id == "" {
			target, used[containedAbove(link.URL)] = n, true
		}
		used[target] = true
		switch {
		case target == nil && link.URL.Name == "reference" && !doubtful:
			text := Label(link.URL.Parent) + " refers to a contained resource, but none has that id."
			c.sayFault(&badContained, link.URL, text)
			used[nil] = true
		case !link.Targets.Allow(target.Type()) && IsResourceType(target.Type()):
			c.fault(&WrongTarget, link.WrongType(c.body, target.Type()))
		}
	}
	// A fault elsewhere in the resource may be what hides the reference.
	hidden := used[nil] || c.ReportedWithin(n)
	for inner := first; inner != nil; inner = inner.Sibling() {
		for _, path := range []string{"contained", "meta.versionId", "meta.lastUpdated", "meta.security"} {
			if found := inner.Get(path); found != nil {
				c.containedFault(found, "A contained resource cannot have "+path+". Remove it.")
			}
		}
		if !used[inner] && !hidden && !c.ids[elementID{n, inner.Child("id").Text(), true}] {
			c.containedFault(inner, "Nothing refers to this contained resource. Refer to it by # and its id, or remove it.")
		}
	}
}

// noteShown records that a narrative links to # and an id, which counts as a use of that contained resource.
func (c *checker) noteShown(div *fhir.Node, id string) {
	c.noteID(elementID{fhir.Contained(div, ""), id, true})
}

func (c *checker) containedFault(n *fhir.Node, text string) {
	c.say(&badContained, n, text)
}

func containedAbove(n *fhir.Node) *fhir.Node {
	for n.Parent != nil && n.Name != "contained" {
		n = n.Parent
	}
	return n
}
