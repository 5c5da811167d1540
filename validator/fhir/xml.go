package fhir

import (
	"strings"

	"barscheck/validator/internal/phrase"
)

// encoding/xml gives no attribute positions, is slow, and would add to the download.

const xhtmlNamespace = "http://www.w3.org/1999/xhtml"

// maxAttributes bounds the search for a repeated attribute and for a namespace prefix.
const maxAttributes = 100

type binding struct{ prefix, namespace string }

func (r *reader) xmlDocument() *Node {
	if r.skipSpace(); r.ahead("<?xml ") {
		r.at += len("<?xml ")
		r.xmlSkipTo("?>", "XML declaration")
	}
	r.xmlProlog()
	root := r.add(nil, nil, "", r.at)
	if !r.ahead("<") {
		r.fail(r.at, "XML needs a root element here.")
		return nil
	}
	r.xmlElement(root, 1)
	root.Kind, root.value, root.Name = Object, root.Name, ""
	if r.xmlProlog(); r.at < len(r.text) {
		r.fail(r.at, "There is more text after the root element has closed. A body holds one resource.")
	}
	return root
}

// xmlProlog passes over the comments that may stand before and after the root.
func (r *reader) xmlProlog() {
	for r.skipSpace(); r.xmlAside(); {
		r.skipSpace()
	}
}

// xmlAside passes over one comment or processing instruction, if there is one.
func (r *reader) xmlAside() bool {
	switch {
	case r.ahead("<!--"):
		r.at += len("<!--")
		if r.xmlSkipTo("--", "comment"); r.ahead(">") {
			r.at++
		} else {
			r.fail(r.at-2, `An XML comment cannot hold "--".`)
		}
	case r.ahead("<?xml "):
		r.fail(r.at, "The XML declaration must be the first thing in the body.")
	case r.ahead("<?"):
		r.at += len("<?")
		if name, _ := r.xmlName(); name == "" {
			r.fail(r.at, `A name must follow "<?".`)
		}
		r.xmlSkipTo("?>", "processing instruction")
	case r.ahead("<!DOCTYPE"), r.ahead("<!doctype"):
		r.fail(r.at, "The body has a DOCTYPE. FHIR forbids one, since its entities can be used to attack a parser. Remove it.")
	default:
		return false
	}
	return true
}

func (r *reader) xmlSkipTo(end, what string) {
	length := strings.Index(r.text[r.at:], end)
	if length < 0 {
		r.fail(r.at, "This "+what+" is never closed.")
		return
	}
	r.at += length + len(end)
}

func isNameStart(c byte) bool {
	return c|0x20 >= 'a' && c|0x20 <= 'z' || c == '_' || c > 0xC2 && c != 0xE2
}

// xmlName reads a name, and gives the length of its prefix with the colon.
func (r *reader) xmlName() (name string, prefix int) {
	text, start := r.text, r.at
	if start >= len(text) || !isNameStart(text[start]) {
		return "", 0
	}
	at := start + 1
	for ; at < len(text); at++ {
		c := text[at]
		if c == ':' {
			prefix = at + 1 - start
		} else if !isNameStart(c) && (c < '-' || c > '9' || c == '/') && (c < 0x80 || c > 0xBF) {
			break
		}
	}
	r.at = at
	return text[start:at], prefix
}

// xmlElement reads from an element's "<" to the end of its closing tag.
func (r *reader) xmlElement(n *Node, depth int) {
	if depth > MaxDepth {
		r.tooDeep()
		return
	}
	start, outer := r.at, len(r.namespaces)
	r.at++
	tag, prefix := r.xmlName()
	if tag == "" {
		r.fail(start, `This "<" starts no element. Write &lt; for a less-than sign.`)
		return
	}
	n.Name, n.NameAt = tag[prefix:], int32(start+1+prefix)
	last, empty := r.xmlAttributes(n)
	namespace := r.xmlNamespace(tag[:prefix], start)
	for _, place := range r.prefixed {
		r.xmlNamespace(r.text[place[0]:place[1]], place[0])
	}
	if r.prefixed = r.prefixed[:0]; !empty {
		r.xmlContent(n, last, tag, depth)
	}
	r.namespaces = r.namespaces[:outer]
	switch {
	case namespace == xhtmlNamespace && n.Name == "div" && r.err == nil:
		n.Kind, n.value, n.First, n.Flags = XHTML, r.text[start:r.at], nil, 0
	case namespace != Namespace:
		n.Flags |= Foreign
	}
	if n.Kind != String {
		n.Start, n.End = int32(start), int32(r.at)
	}
	n.unwrapResource()
}

// unwrapResource makes <resource><Patient>…</Patient></resource> one node, as it is in JSON.
func (n *Node) unwrapResource() {
	inner := n.First
	if inner == nil || inner.Next != nil || n.Kind != Object || inner.Kind != Object || inner.Flags&Foreign != 0 ||
		inner.Name == "" || inner.Name[0] < 'A' || inner.Name[0] > 'Z' ||
		n.Name != "resource" && n.Name != "contained" && n.Name != "outcome" {
		return
	}
	n.value, n.First, n.Start, n.Flags = inner.Name, inner.First, inner.Start, n.Flags|inner.Flags
	for child := n.First; child != nil; child = child.Next {
		child.Parent = n
	}
}

func (r *reader) xmlNamespace(prefix string, at int) string {
	for i := len(r.namespaces) - 1; i >= 0; i-- {
		if r.namespaces[i].prefix == prefix {
			return r.namespaces[i].namespace
		}
	}
	if prefix != "" && prefix != "xml:" {
		r.fail(at, "The prefix "+phrase.Quote(prefix)+" has no xmlns declaration.")
	}
	return ""
}

func (r *reader) xmlContent(n, last *Node, tag string, depth int) {
	for {
		c := r.skipSpace()
		switch {
		case r.at+1 >= len(r.text):
			r.fail(int(n.NameAt), "The element "+phrase.Quote(tag)+" is never closed. The body may have been cut short.")
			return
		case c != '<':
			n.Flags |= HasText
			r.xmlText()
		case r.text[r.at+1] == '/':
			r.xmlClosingTag(tag)
			return
		case isNameStart(r.text[r.at+1]) || !r.xmlMarkup(n):
			last = r.add(n, last, "", r.at)
			r.xmlElement(last, depth+1)
		}
	}
}

func (r *reader) xmlText() {
	start := r.at
	r.xmlCharacters('<')
	if at := strings.Index(r.text[start:r.at], "]]>"); at >= 0 {
		r.fail(start+at, `This "]]>" closes no CDATA section. Write &gt; for the ">".`)
	}
}

// xmlMarkup passes over a comment, a processing instruction or a CDATA section.
func (r *reader) xmlMarkup(n *Node) bool {
	if !r.ahead("<![CDATA[") {
		return r.xmlAside()
	}
	n.Flags |= HasText
	start := r.at
	r.xmlSkipTo("]]>", "CDATA section")
	if at := strings.IndexFunc(r.text[start:r.at], func(c rune) bool { return !isXMLCharacter(c) }); at >= 0 {
		r.fail(start+at, controlCharacter)
	}
	return true
}

func (r *reader) xmlClosingTag(tag string) {
	start := r.at
	r.at += len("</")
	switch name, _ := r.xmlName(); {
	case name != tag:
		r.fail(start, "This closes "+phrase.Quote(name)+", but the open element is "+phrase.Quote(tag)+`. Close that one first, or end its tag with "/>".`)
	case r.skipSpace() != '>':
		r.fail(start, `This closing tag has no ">".`)
	default:
		r.at++
	}
}
