package r4

import (
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

var badNarrative = rule.Rule{
	ID: "payload-narrative", Title: "A narrative is not the XHTML that FHIR allows",
	Explanation: "Narrative.div is one well-formed div in the XHTML namespace. It has some text or an image, and uses " +
		"only basic formatting: no scripts, forms or frames.",
	Source: "FHIR R4, Narrative; invariants txt-1 and txt-2", Answer: Refusal("value"), Strict: true,
}

const xhtmlNamespace = "http://www.w3.org/1999/xhtml"

// xhtmlTags are those of invariant txt-1, and the two for image maps, which the Narrative page also allows.
const xhtmlTags = " a abbr acronym address area b bdo big blockquote br caption cite code col colgroup dd dfn div dl dt em " +
	"h1 h2 h3 h4 h5 h6 hr i img kbd li map ol p pre q samp small span strong sub sup table tbody td tfoot th thead tr tt ul var "

func (c *checker) narrative(n *fhir.Node) {
	fault, tag := "is not a well-formed div with xmlns=\""+xhtmlNamespace+"\"", ""
	if n.Kind == fhir.XHTML || !c.xml && isDiv(n.Text()) {
		fault, tag = xhtmlFault(n.Text())
	}
	if fault != "" {
		text := Label(n) + " " + fault
		c.fault(&badNarrative, c.body.At(n, text+tag+".").WithDiagnostics(text+"."))
	}
}

func isDiv(text string) bool {
	if fhir.Sniff(text) != fhir.XML {
		return false
	}
	root, err := fhir.Parse(text)
	return err == nil && root.Type() == "div" && !root.Is(fhir.Foreign) && strings.Contains(text, xhtmlNamespace)
}

// xhtmlFault looks through well-formed XHTML. The tag, if there is one, goes on the end of the fault.
func xhtmlFault(text string) (fault, tag string) {
	content := false
	for {
		before, rest, more := strings.Cut(text, "<")
		content = content || strings.TrimSpace(before) != ""
		end := ">"
		switch {
		case !more && content:
			return "", ""
		case !more:
			return "has no text", ""
		case strings.HasPrefix(rest, "!--"):
			end = "-->"
		case strings.HasPrefix(rest, "![CDATA["):
			end, content = "]]>", true
		case rest != "" && rest[0] != '/' && rest[0] != '?':
			name := rest[:max(0, strings.IndexAny(rest, " \t\r\n/>"))]
			name = name[strings.IndexByte(name, ':')+1:]
			if !strings.Contains(xhtmlTags, " "+name+" ") {
				return "has a tag that a narrative cannot have", ": " + phrase.Quote(name)
			}
			content = content || name == "img"
		}
		_, text, _ = strings.Cut(rest, end)
	}
}
