package fhir

import "strings"

// Bundle is a bundle's resources, indexed for following references.
type Bundle struct {
	Root      *Node
	Resources []*Node // in entry order

	byURL map[string]*Node
	byID  map[string]*Node // "Patient/1"; made when first needed
	// byContainer indexes the contained resources of each resource that has been asked for one.
	byContainer map[*Node]map[string]*Node
}

// fewResources is as many as are quicker to search than to index.
const fewResources = 32

// NewBundle indexes the entries of root.
func NewBundle(root *Node) *Bundle {
	b := &Bundle{Root: root, Resources: make([]*Node, 0, fewResources)}
	for entry := root.Child("entry"); entry != nil; entry = entry.Sibling() {
		if resource := entry.Child("resource"); resource.Type() != "" {
			b.Resources = append(b.Resources, resource)
		}
	}
	b.byURL = make(map[string]*Node, len(b.Resources))
	for i := len(b.Resources) - 1; i >= 0; i-- {
		b.byURL[FullURL(b.Resources[i])] = b.Resources[i]
	}
	delete(b.byURL, "")
	return b
}

// FullURL is the fullUrl of the entry that holds a resource.
func FullURL(resource *Node) string {
	if resource == nil {
		return ""
	}
	return resource.Parent.Child("fullUrl").Text()
}

// OfType lists the resources of one type.
func (b *Bundle) OfType(resourceType string) []*Node {
	var found []*Node
	for _, resource := range b.Resources {
		if resource.value == resourceType {
			found = append(found, resource)
		}
	}
	return found
}

// First is the first resource of a type, or nil.
func (b *Bundle) First(resourceType string) *Node {
	for _, resource := range b.Resources {
		if resource.value == resourceType {
			return resource
		}
	}
	return nil
}

// ByURL is the first resource with that fullUrl.
func (b *Bundle) ByURL(url string) *Node { return b.byURL[url] }

// Resolve follows a Reference element: by fullUrl, by type and id, or to a contained resource.
func (b *Bundle) Resolve(reference *Node) *Node {
	url := reference.Child("reference").Text()
	if found := b.byURL[url]; found != nil || url == "" {
		return found
	}
	if id, local := strings.CutPrefix(url, "#"); local {
		return b.contained(reference, id)
	}
	url, _, _ = strings.Cut(url, "/_history/")
	if found := b.byURL[url]; found != nil {
		return found
	}
	if len(b.Resources) <= fewResources {
		for _, resource := range b.Resources {
			if id, ok := strings.CutPrefix(url, resource.value); ok && id != "" && id[0] == '/' && id[1:] == ResourceID(resource) {
				return resource
			}
		}
		return nil
	}
	if b.byID == nil {
		b.byID = map[string]*Node{}
		for i := len(b.Resources) - 1; i >= 0; i-- {
			b.byID[b.Resources[i].value+"/"+ResourceID(b.Resources[i])] = b.Resources[i]
		}
	}
	return b.byID[url]
}

// contained is Contained with an index, since a resource may have very many references.
func (b *Bundle) contained(from *Node, id string) *Node {
	if from = Contained(from, ""); id == "" {
		return from
	}
	if b.byContainer[from] == nil {
		if b.byContainer == nil {
			b.byContainer = map[*Node]map[string]*Node{}
		}
		index := map[string]*Node{}
		for resource := range from.All("contained") {
			if id := resource.Child("id").Text(); index[id] == nil {
				index[id] = resource
			}
		}
		b.byContainer[from] = index
	}
	return b.byContainer[from][id]
}

// Contained finds the resource that "#id" names, as seen from a node. "#" alone is the container.
func Contained(from *Node, id string) *Node {
	for from != nil && (from.Type() == "" || from.Name == "contained") {
		from = from.Parent
	}
	if id == "" {
		return from
	}
	for resource := from.Child("contained"); resource != nil; resource = resource.Sibling() {
		if resource.Child("id").Text() == id {
			return resource
		}
	}
	return nil
}

// ResourceID is a resource's id or, when it has none, the last part of its fullUrl.
func ResourceID(resource *Node) string {
	if id := resource.Child("id").Text(); id != "" {
		return id
	}
	return Tail(FullURL(resource))
}

// Tail is the id at the end of a reference or a fullUrl.
func Tail(url string) string {
	url, _, _ = strings.Cut(url, "/_history/")
	return url[strings.LastIndexAny(url, "/:#")+1:]
}
