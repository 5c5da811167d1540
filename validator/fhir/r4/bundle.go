package r4

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

var badEntry = rule.Rule{
	ID: "payload-bundle", Title: "The Bundle has a part that its type does not allow, or lacks one that it needs",
	Explanation: "Only searches and histories have a total. Only a search has entry.search, and only batches, " +
		"transactions and histories have entry.request or entry.response. Every entry of a message holds a resource.",
	Source: "FHIR R4, Bundle: invariants bdl-1 to bdl-5 and bdl-9 to bdl-12", Answer: Refusal("invariant"), Strict: true,
}

var badFullURL = rule.Rule{
	ID: "payload-full-url", Title: "An entry's fullUrl is repeated, or is not an absolute URL for its resource",
	Explanation: "References find a resource by its entry's fullUrl, so each entry needs its own. In a message that " +
		"is usually urn:uuid: and a new UUID. A URL that ends in a type and an id must match the resource, and name no version.",
	Source: "FHIR R4, Bundle: entry.fullUrl; invariants bdl-7 and bdl-8", Answer: Refusal("invariant"), Strict: true,
}

// bundlePart is a part that depends on Bundle.type.
type bundlePart struct {
	name, key string
	inEntry   bool
	types     []string
	// only is true when no other type may have the part, and needed when these types must.
	only, needed bool
}

var bundleParts = [...]bundlePart{
	{name: "total", key: "bdl-1", types: []string{"searchset", "history"}, only: true},
	{name: "search", key: "bdl-2", inEntry: true, types: []string{"searchset"}, only: true},
	{name: "request", key: "bdl-3", inEntry: true, types: []string{"batch", "transaction", "history"}, only: true, needed: true},
	{name: "response", key: "bdl-4", inEntry: true, types: []string{"batch-response", "transaction-response", "history"}, only: true, needed: true},
	{name: "identifier", key: "bdl-9", types: []string{"document"}, needed: true},
	{name: "timestamp", key: "bdl-10", types: []string{"document"}, needed: true},
}

func (c *checker) bundle(n *fhir.Node) {
	kind := n.Child("type")
	if kind.Text() == "" || c.Reported(kind) {
		return
	}
	for i := range bundleParts {
		part := &bundleParts[i]
		listed := slices.Contains(part.types, kind.Text())
		if !part.inEntry {
			c.bundlePart(n, part, kind.Text(), listed)
		}
		for entry := n.Child("entry"); entry != nil && part.inEntry; entry = entry.Sibling() {
			c.bundlePart(entry, part, kind.Text(), listed)
		}
	}
	first := n.Get("entry.resource")
	if leader := leaderOf(kind.Text()); leader != "" && first.Type() != leader && first != nil && !c.Reported(first) {
		c.bundleFault(first, "A Bundle of type "+kind.Text()+" must start with a "+leader+".")
	}
	c.entries(n, kind.Text())
	if kind.Text() != "message" {
		// A message's references are for package payload, which knows which of them BaRS lets point outside.
		c.pageLinks(n)
		c.entryLinks(n, kind.Text() == "document")
	}
}

func (c *checker) bundlePart(holder *fhir.Node, part *bundlePart, kind string, listed bool) {
	switch found := holder.Child(part.name); {
	case found != nil && part.only && !listed:
		c.bundleFault(found, Label(found)+" is not allowed in a Bundle of type "+kind+" ("+part.key+"). Remove it.")
	case found == nil && part.needed && listed && !c.AbsenceReported(holder, part.name):
		c.bundleFault(holder, Label(holder)+"."+part.name+" is missing. A Bundle of type "+kind+" needs it ("+part.key+").")
	}
}

// leaderOf is the type of resource that a type of bundle starts with (bdl-11 and bdl-12).
func leaderOf(kind string) string {
	switch kind {
	case "message":
		return "MessageHeader"
	case "document":
		return "Composition"
	}
	return ""
}

func (c *checker) bundleFault(n *fhir.Node, text string) {
	c.say(&badEntry, n, text)
}

func (c *checker) entries(n *fhir.Node, kind string) {
	taken := make(map[string]*fhir.Node, 24)
	for entry := n.Child("entry"); entry != nil; entry = entry.Sibling() {
		resource, url := entry.Child("resource"), entry.Child("fullUrl")
		if resource == nil && entry.Child("request") == nil && entry.Child("response") == nil && !c.AbsenceReported(entry, "resource") {
			c.MarkAbsenceReported(entry, "resource")
			c.bundleFault(entry, "Bundle.entry has no resource (bdl-5). Add one, or remove the entry.")
		}
		if kind != "message" || !strings.HasPrefix(url.Text(), "urn:") {
			c.identity(entry, resource, kind)
		}
		if url.Text() == "" || c.Reported(url) {
			continue
		}
		fault := fullURLFault(url.Text(), resource)
		if other, seen := taken[url.Text()]; !seen {
			taken[url.Text()] = resource
		} else if kind != "history" && other.Get("meta.versionId").Text() == resource.Get("meta.versionId").Text() {
			fault = "is that of an earlier entry (bdl-7). Each entry needs its own"
		}
		if fault != "" {
			f := c.body.At(url, "Bundle.entry.fullUrl "+phrase.Quote(url.Text())+" "+fault+".")
			c.fault(&badFullURL, f.WithDiagnostics("Bundle.entry.fullUrl "+fault+"."))
		}
	}
}

// identity checks that an entry says which resource it holds, and why a search gave it.
func (c *checker) identity(entry, resource *fhir.Node, kind string) {
	if resource.Type() == "" || c.Reported(resource) {
		return
	}
	url, mode := entry.Child("fullUrl").Text(), entry.Get("search.mode")
	isOutcome := resource.Type() == "OperationOutcome"
	lacksID := resource.Child("id") == nil && !c.AbsenceReported(resource, "id")
	switch {
	case url == "" && (kind == "document" || kind == "collection") && !c.AbsenceReported(entry, "fullUrl"):
		c.MarkAbsenceReported(entry, "fullUrl")
		c.bundleFault(entry, "Bundle.entry.fullUrl is missing. Each entry of a "+kind+" needs one.")
	case mode.Text() == "outcome" && !isOutcome:
		c.bundleFault(mode, "Bundle.entry.search.mode is outcome, so the entry needs an OperationOutcome.")
	case !lacksID || strings.HasPrefix(url, "urn:") || entry.Get("request.method").Text() == "POST":
	case isAbsolute(url) && NamedType(url) == resource.Type():
		text := resource.Type() + ".id is missing. The entry's fullUrl ends in a type and an id, so the resource needs that id."
		c.say(&badFullURL, resource, text)
	case kind == "searchset" && !isOutcome:
		c.bundleFault(resource, resource.Type()+".id is missing. A resource that a search finds needs its id.")
	}
}

// pageLinks checks that a Bundle names each of its neighbouring pages once.
func (c *checker) pageLinks(n *fhir.Node) {
	const pages Targets = "self,first,previous,next,last"
	seen := map[string]bool{}
	for link := n.Child("link"); link != nil; link = link.Sibling() {
		name := link.Child("relation").Text()
		if seen[name] && pages.Allow(name) {
			c.bundleFault(link, "The Bundle has a second "+name+" link. Keep the one that is meant.")
		}
		seen[name] = true
	}
}

func fullURLFault(url string, resource *fhir.Node) string {
	switch {
	case strings.HasPrefix(url, "urn:"):
	case !isAbsolute(url):
		return "is not absolute. It needs urn:uuid: and a UUID, or a whole URL"
	case strings.Contains(url, "/_history/"):
		return "names a version (bdl-8). Remove /_history/ and what follows"
	case NamedType(url) != "" && resource.Type() != "":
		if id := resource.Child("id").Text(); NamedType(url) != resource.Type() || id != "" && id != fhir.Tail(url) {
			return "does not end in the type and the id of its resource"
		}
	}
	return ""
}
