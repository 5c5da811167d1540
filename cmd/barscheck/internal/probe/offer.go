package probe

import (
	"slices"
	"strings"

	"barscheck/validator/bars"
	"barscheck/validator/fhir"
)

// offer is what a receiver's CapabilityStatement says that it has. The zero value claims everything.
type offer struct {
	known     bool
	endpoints []string
	// interactions are listed by the type of resource.
	interactions map[string][]string
	formats      []string
	definitions  []string
}

func readOffer(body string) offer {
	root, _ := fhir.Parse(body) // A body that does not parse has no type.
	if root.Type() != "CapabilityStatement" {
		return offer{}
	}
	o := offer{known: true, endpoints: []string{bars.MetadataPath}, interactions: map[string][]string{}}
	for resource := range root.All("rest.resource") {
		if resource.Parent.Child("mode").Text() != "client" {
			name := resource.Child("type").Text()
			o.endpoints = append(o.endpoints, "/"+name)
			for code := range resource.All("interaction.code") {
				o.interactions[name] = append(o.interactions[name], code.Text())
			}
		}
	}
	takesMessages := root.Child("messaging") != nil
	for _, path := range []string{"rest.operation.name", "rest.resource.operation.name"} {
		for name := range root.All(path) {
			takesMessages = takesMessages || strings.HasSuffix(name.Text(), "process-message")
		}
	}
	if takesMessages {
		o.endpoints = append(o.endpoints, bars.MessagePath)
	}
	for format := range root.All("format") {
		o.formats = append(o.formats, string(fhir.FormatParameter(format.Text())))
	}
	for message := range root.All("messaging.supportedMessage") {
		if message.Child("mode").Text() == "receiver" {
			o.definitions = append(o.definitions, unversioned(message.Child("definition").Text()))
		}
	}
	return o
}

func unversioned(canonical string) string {
	url, _, _ := strings.Cut(canonical, "|")
	return url
}

// lacks names what a request needs and the receiver does not offer, or gives "".
func (o offer) lacks(r request) string {
	path, _, _ := strings.Cut(r.target[1:], "?")
	endpoint, _, _ := strings.Cut(path, "/")
	isKnown := slices.ContainsFunc(bars.Operations(), func(o bars.Operation) bool { return o.Path == "/"+endpoint })
	usesXML := fhir.Sniff(r.body) == fhir.XML || strings.Contains(r.target, "_format=xml") || slices.ContainsFunc(r.headers, func(h [2]string) bool { return h[0] == "Accept" && strings.Contains(h[1], "xml") })
	root, _ := fhir.Parse(r.body) // A body that does not parse names no definition.
	definition := unversioned(root.Get("entry.resource.definition").Text())
	operation, _ := r.operation()
	switch {
	case !o.known:
	case isKnown && !slices.Contains(o.endpoints, "/"+endpoint):
		return "/" + endpoint
	case operation.Sample != "" && !o.has(operation):
		return "the " + operation.Interaction() + " interaction on " + endpoint
	case usesXML && o.formats != nil && !slices.Contains(o.formats, string(fhir.XML)):
		return "XML"
	case definition != "" && o.definitions != nil && !slices.Contains(o.definitions, definition):
		return definition
	}
	return ""
}

// has takes a resource that lists no interactions to offer reads and searches.
func (o offer) has(operation bars.Operation) bool {
	name := operation.ResourceType()
	switch listed := o.interactions[name]; {
	case !o.known:
		return true
	case listed != nil:
		return slices.Contains(listed, operation.Interaction())
	}
	return slices.Contains(o.endpoints, "/"+name) && (operation.Verb == "GET" || operation.Path == bars.MessagePath)
}
