package fhir

import (
	"strings"
	"unicode/utf8"
)

// WriteXML writes a resource as FHIR XML, in the order of its nodes. It is for the resources that
// barscheck makes, which have no narrative, element ids or primitive extensions.
func WriteXML(resource *Node) string {
	var b strings.Builder
	writeElement(&b, resource, resource.Type(), ` xmlns="`+Namespace+`"`, "")
	return strings.TrimSuffix(b.String(), "\n")
}

// InFormat gives a resource that barscheck has written as JSON in the format asked for. That JSON always parses.
func InFormat(json string, format Format) string {
	if format != XML {
		return json
	}
	resource, _ := Parse(json)
	return WriteXML(resource)
}

func writeElement(b *strings.Builder, n *Node, name, attributes, indent string) {
	if n.Kind != Object {
		b.WriteString(indent + "<" + name + ` value="` + EscapeXML(n.value) + "\"/>\n")
		return
	}
	isExtension := name == "extension" || name == "modifierExtension"
	if isExtension {
		attributes = ` url="` + EscapeXML(n.Child("url").Text()) + `"`
	}
	b.WriteString(indent + "<" + name + attributes + ">\n")
	if n.Type() != "" && n.Type() != name {
		writeElement(b, n, n.Type(), "", indent+"  ")
	} else {
		for child := n.First; child != nil; child = child.Next {
			if child.Name != "resourceType" && child.Kind < Null && (!isExtension || child.Name != "url") {
				writeElement(b, child, child.Name, "", indent+"  ")
			}
		}
	}
	b.WriteString(indent + "</" + name + ">\n")
}

// EscapeXML makes text safe for an attribute in double quotes. What XML cannot hold becomes U+FFFD.
func EscapeXML(text string) string {
	var b strings.Builder
	for _, c := range text {
		switch i := strings.IndexRune("&<>\"\n\r\t", c); {
		case i >= 0:
			b.WriteString([]string{"&amp;", "&lt;", "&gt;", "&quot;", "&#10;", "&#13;", "&#9;"}[i])
		case isXMLCharacter(c):
			b.WriteRune(c)
		default:
			b.WriteRune(utf8.RuneError)
		}
	}
	return b.String()
}
