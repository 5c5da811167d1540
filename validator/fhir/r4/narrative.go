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
		"only basic formatting: no scripts, event attributes, forms or frames.",
	Source: "FHIR R4, Narrative; invariants txt-1 and txt-2", Answer: Refusal("value"), Strict: true,
}

const xhtmlNamespace = "http://www.w3.org/1999/xhtml"

// xhtmlTags are those of invariant txt-1, and the two for image maps, which the Narrative page also allows.
const xhtmlTags = " a abbr acronym address area b bdo big blockquote br caption cite code col colgroup dd dfn div dl dt em " +
	"h1 h2 h3 h4 h5 h6 hr i img kbd li map ol p pre q samp small span strong sub sup table tbody td tfoot th thead tr tt ul var "

// xhtmlAttributes are those of invariant txt-1, and the three for image maps.
const xhtmlAttributes = " abbr accesskey align alt axis bgcolor border cellhalign cellpadding cellspacing cellvalign char charoff " +
	"charset cite class colspan compact coords dir frame headers height href hreflang hspace id ismap lang longdesc name nohref nowrap " +
	"rel rev rowspan rules scope shape span src start style summary tabindex title type usemap valign value vspace width xmlns "

func (c *checker) narrative(n *fhir.Node) {
	fault, tag := "is not a well-formed div with xmlns=\""+xhtmlNamespace+"\"", ""
	if n.Kind == fhir.XHTML || !c.xml && isDiv(n.Text()) {
		fault, tag = c.xhtmlFault(n)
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
func (c *checker) xhtmlFault(div *fhir.Node) (fault, tag string) {
	text, content := div.Text(), false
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
			rest = rest[len(name):]
			name = name[strings.IndexByte(name, ':')+1:]
			if !strings.Contains(xhtmlTags, " "+name+" ") {
				return "has a tag that a narrative cannot have", ": " + phrase.Quote(name)
			}
			content = content || name == "img"
			if rest, fault, tag = c.xhtmlAttributes(div, rest); fault != "" {
				return fault, tag
			}
		}
		_, text, _ = strings.Cut(rest, end)
	}
}

// xhtmlAttributes reads the attributes at the start of text, and gives what follows them.
func (c *checker) xhtmlAttributes(div *fhir.Node, text string) (rest, fault, tag string) {
	for {
		quote := strings.IndexAny(text, `"'>`)
		if quote < 0 || text[quote] == '>' {
			return text, "", ""
		}
		name := strings.Trim(text[:quote], " \t\r\n=")
		var value string
		value, text, _ = strings.Cut(text[quote+1:], text[quote:quote+1])
		switch isLink := name == "href" || name == "src"; {
		case !strings.Contains(xhtmlAttributes, " "+name+" ") && !strings.HasPrefix(name, "xml:") && !strings.HasPrefix(name, "xmlns:"):
			return "", "has an attribute that a narrative cannot have", ": " + phrase.Quote(name)
		case isLink && strings.HasPrefix(strings.ToLower(strings.TrimSpace(value)), "javascript:"):
			return "", "has a link that runs a script", ""
		case isLink && len(value) > 1 && value[0] == '#':
			c.noteShown(div, value[1:])
		}
	}
}
