package r4

import (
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

// bundleParts are the parts that depend on Bundle.type: the types that may have each, and those that must.
var bundleParts = [...]struct{ name, key, may, must string }{
	{"total", "bdl-1", " searchset history ", ""},
	{"search", "bdl-2", " searchset ", ""},
	{"request", "bdl-3", " batch transaction history ", " batch transaction history "},
	{"response", "bdl-4", " batch-response transaction-response history ", " batch-response transaction-response history "},
	{"identifier", "bdl-9", "", " document "},
	{"timestamp", "bdl-10", "", " document "},
}

func (c *checker) bundle(n *fhir.Node) {
	kind := n.Child("type")
	if kind.Text() == "" || c.Blamed(kind) {
		return
	}
	for _, part := range bundleParts {
		may, must := part.may == "" || hasWord(part.may, kind.Text()), hasWord(part.must, kind.Text())
		holder := n
		if part.name == "search" || part.name == "request" || part.name == "response" {
			holder = n.Child("entry")
		}
		for ; holder != nil; holder = holder.Sibling() {
			if found := holder.Child(part.name); found != nil && !may {
				c.bundleFault(found, defined(found)+" is not allowed in a Bundle of type "+kind.Text()+" ("+part.key+"). Remove it.")
			} else if found == nil && must && !c.Excused(holder, part.name) {
				c.bundleFault(holder, defined(holder)+"."+part.name+" is missing. A Bundle of type "+kind.Text()+" needs it ("+part.key+").")
			}
			if holder == n {
				break
			}
		}
	}
	first := n.Get("entry.resource")
	if leader := leaderOf(kind.Text()); leader != "" && first.Type() != leader && first != nil && !c.Blamed(first) {
		c.bundleFault(first, "A Bundle of type "+kind.Text()+" must start with a "+leader+".")
	}
	c.entries(n, kind.Text() != "history")
}

func hasWord(words, word string) bool {
	at := strings.Index(words, word)
	return at > 0 && words[at-1] == ' ' && words[at+len(word)] == ' '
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
	c.out.Add(&badEntry, c.body.At(n, text).Telling(text))
}

func (c *checker) entries(n *fhir.Node, unique bool) {
	count := 0
	for child := n.First; child != nil; child = child.Next {
		count++
	}
	taken := make(map[string]*fhir.Node, count)
	for entry := n.Child("entry"); entry != nil; entry = entry.Sibling() {
		resource, url := entry.Child("resource"), entry.Child("fullUrl")
		if resource == nil && entry.Child("request") == nil && entry.Child("response") == nil && !c.Excused(entry, "resource") {
			c.Excuse(entry, "resource")
			c.bundleFault(entry, "Bundle.entry has no resource (bdl-5). Add one, or remove the entry.")
		}
		if url.Text() == "" || c.Blamed(url) {
			continue
		}
		fault := fullURLFault(url.Text(), resource)
		if other, seen := taken[url.Text()]; !seen {
			taken[url.Text()] = resource
		} else if unique && other.Get("meta.versionId").Text() == resource.Get("meta.versionId").Text() {
			fault = "is that of an earlier entry (bdl-7). Each entry needs its own"
		}
		if fault != "" {
			f := c.body.At(url, "Bundle.entry.fullUrl "+phrase.Quote(url.Text())+" "+fault+".")
			c.fault(&badFullURL, f.Telling("Bundle.entry.fullUrl "+fault+"."))
		}
	}
}

func fullURLFault(url string, resource *fhir.Node) string {
	switch {
	case strings.HasPrefix(url, "urn:"):
	case !strings.Contains(url, ":"):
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
