package r4

import (
	"strings"

	"barscheck/validator/fhir"
)

// entryIndex finds entries as "Resolving references in Bundles" says to.
type entryIndex map[string][]*fhir.Node

func indexEntries(bundle *fhir.Node) entryIndex {
	index := entryIndex{}
	for entry := bundle.Child("entry"); entry != nil; entry = entry.Sibling() {
		url := entry.Child("fullUrl").Text()
		index[url] = append(index[url], entry)
		if version := entry.Get("resource.meta.versionId").Text(); version != "" {
			url += "/_history/" + version
			index[url] = append(index[url], entry)
		}
	}
	return index
}

// resolve takes a relative reference to be on the server of the entry that it is made from. R4 gives it no meaning
// where that entry's fullUrl is a UUID. HL7's validator then looks for the id as a UUID, and so does this.
func (index entryIndex) resolve(url string, from *fhir.Node) []*fhir.Node {
	url, _, _ = strings.Cut(url, "#")
	switch own := from.Child("fullUrl").Text(); {
	case isAbsolute(url):
	case strings.HasPrefix(own, "urn:uuid:"):
		url = "urn:uuid:" + fhir.Tail(url)
	case NamedType(own) != "":
		url = own[:strings.LastIndex(own, NamedType(own)+"/")] + url
	}
	return index[url]
}

// documentParts are the elements of a Composition whose targets a document must carry.
const documentParts = " subject encounter author party custodian detail focus entry "

// entryLinks checks the references between the entries of a Bundle.
func (c *checker) entryLinks(bundle *fhir.Node, isDocument bool) {
	index, first := indexEntries(bundle), bundle.Child("entry")
	// Where a fullUrl or a reference is at fault, it cannot be told what was meant to be linked.
	isDocument = isDocument && first.Child("resource").Type() == "Composition" && !c.ReportedOnPath(bundle, "entry.fullUrl")
	neighbours := map[*fhir.Node][]*fhir.Node{}
	// The Bundle's references are the last to have been met.
	for i := len(c.References) - 1; i >= 0 && c.References[i].URL.Start > bundle.Start; i-- {
		link := c.References[i]
		from := link.URL
		for from.Parent != nil && from.Parent != bundle {
			from = from.Parent
		}
		found := index.resolve(link.URL.Text(), from)
		isPart := isDocument && from == first && strings.Contains(documentParts, " "+link.URL.Parent.Name+" ") && containedAbove(link.URL).Name != "contained"
		switch {
		case isPart && found == nil:
			c.unmet(link.URL, "finds no entry. A document must carry what its Composition refers to, under that fullUrl and version")
		case isPart && len(found) > 1:
			c.unmet(link.URL, "finds more than one entry. Add /_history/ and the version that is meant")
		case found != nil:
			to := found[0]
			neighbours[from], neighbours[to] = append(neighbours[from], to), append(neighbours[to], from)
			c.linkedType(link, to.Child("resource").Type())
		}
	}
	if isDocument && !c.ReportedWithin(bundle) {
		c.strays(first, neighbours)
	}
}

// linkedType checks the type that a link finds against those that its element allows, and the one that it names.
func (c *checker) linkedType(link Link, found string) {
	if !IsResourceType(found) || strings.Contains(link.URL.Text(), "#") || c.ReportedOnPath(link.URL.Parent, "type") {
		return
	}
	for _, named := range [...]string{NamedType(link.URL.Text()), link.URL.Parent.Child("type").Text()} {
		if named != found && IsResourceType(named) && link.Targets.Allow(found) {
			link.Targets = Targets(named)
		}
	}
	if !link.Targets.Allow(found) {
		c.fault(&WrongTarget, link.WrongType(c.body, found))
	}
}

// strays reports the entries of a document that no chain of references, in either direction, joins to the first.
func (c *checker) strays(first *fhir.Node, neighbours map[*fhir.Node][]*fhir.Node) {
	reached := map[string]bool{}
	for queue := []*fhir.Node{first}; len(queue) > 0; queue = queue[1:] {
		reached[queue[0].Child("fullUrl").Text()] = true
		queue = append(queue, neighbours[queue[0]]...)
		delete(neighbours, queue[0])
	}
	for entry := first; entry != nil; entry = entry.Sibling() {
		// A Binary, or a resource with a canonical URL, may be linked by something other than a Reference.
		resource := entry.Child("resource")
		if !reached[entry.Child("fullUrl").Text()] && resource.Type() != "Binary" && resource.Child("url") == nil {
			c.bundleFault(entry, "No references join this entry to the document's Composition. Refer to it, or remove it.")
		}
	}
}
