package fhir

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"barscheck/validator/internal/phrase"
)

// xmlAttributes reads to the end of a start tag. It returns the last child made, and whether the tag closes itself.
func (r *reader) xmlAttributes(n *Node) (last *Node, empty bool) {
	seen := make([]string, 0, 4)
	for {
		before := r.at
		switch c := r.skipSpace(); {
		case c == '>':
			r.at++
			return last, false
		case c == '/' && r.ahead("/>"):
			r.at += len("/>")
			return last, true
		case r.at >= len(r.text) || c == '<':
			r.fail(int(n.NameAt), `This tag has no closing ">".`)
			return last, true
		}
		nameAt := r.at
		name, prefix := r.xmlName()
		switch {
		case name == "" && r.ahead("\u00a0"):
			r.fail(nameAt, "This is a no-break space, which comes with text copied from a web page. XML takes only plain spaces in a tag.")
		case name == "" || nameAt == before:
			r.fail(nameAt, `XML needs a space and an attribute here, or the tag's closing ">". Write &quot; for a quote inside a value.`)
		case slices.Contains(seen, name):
			r.fail(nameAt, "The attribute "+phrase.Quote(name)+" is given twice.")
		case len(seen) >= maxAttributes || len(r.namespaces) >= maxAttributes+MaxDepth:
			r.pastLimit("An element has more than " + strconv.Itoa(maxAttributes) + " attributes or namespaces, which is past barscheck's limit.")
		}
		seen = append(seen, name)
		value, start, end := r.xmlAttributeValue()
		switch {
		case r.err != nil:
			return last, true
		case name == "value":
			n.Kind, n.value, n.Start, n.End = String, value, int32(start), int32(end)
		case name == "xmlns":
			r.namespaces = append(r.namespaces, binding{"", value})
		case name[:prefix] == "xmlns:":
			r.namespaces = append(r.namespaces, binding{name[prefix:] + ":", value})
		case prefix > 0: // Prefixed attributes, such as xsi:schemaLocation, are not FHIR's.
			r.prefixed = append(r.prefixed, [2]int{nameAt, nameAt + prefix})
		default:
			last = r.add(n, last, name, nameAt)
			last.Kind, last.Flags, last.value, last.Start, last.End = String, Attribute, value, int32(start), int32(end)
		}
	}
}

func (r *reader) xmlAttributeValue() (value string, start, end int) {
	if r.skipSpace() != '=' {
		r.fail(r.at, `An attribute needs "=" and a value in quotes.`)
		return "", 0, 0
	}
	r.at++
	quote := r.skipSpace()
	if quote != '"' && quote != '\'' {
		r.fail(r.at, "An attribute's value needs straight quotes round it. Curly quotes, as a word processor writes, do not count.")
		return "", 0, 0
	}
	r.at++
	start = r.at
	value = r.xmlCharacters(quote)
	if r.at >= len(r.text) || r.text[r.at] != quote {
		r.fail(start-1, `This value has no closing quote, or holds a "<" that should be written &lt;.`)
		return "", 0, 0
	}
	r.at++
	return value, start, r.at - 1
}

// xmlCharacters reads up to stop or "<", and decodes the entities on the way.
func (r *reader) xmlCharacters(stop byte) string {
	text, from := r.text, r.at
	var decoded []byte
	at := from
	for ; at < len(text); at++ {
		c := text[at]
		if c > '<' && c != 0xEF {
			continue
		}
		if c == stop || c == '<' {
			break
		}
		if c == '&' {
			character, length := entity(text[at:])
			if length == 0 {
				r.fail(at, `This "&" starts no entity that XML knows. Write &amp; for an ampersand, and a number such as &#160; for &nbsp;.`)
				return ""
			}
			decoded = utf8.AppendRune(append(decoded, text[from:at]...), character)
			from = at + length
			at = from - 1
		} else if c < ' ' && !isXMLCharacter(rune(c)) || c == 0xEF && !startsWithXMLCharacter(text[at:]) {
			r.fail(at, controlCharacter)
			return ""
		}
	}
	if r.at = at; decoded != nil {
		return string(append(decoded, text[from:at]...))
	}
	return text[from:at]
}

// entity decodes the reference that text starts with. The length is 0 when there is none.
func entity(text string) (character rune, length int) {
	name, _, closed := strings.Cut(text[1:min(len(text), 16)], ";")
	if !closed {
		return 0, 0
	}
	if i := slices.Index([]string{"amp", "lt", "gt", "quot", "apos"}, name); i >= 0 {
		return rune(`&<>"'`[i]), len(name) + 2
	}
	digits, numeric := strings.CutPrefix(name, "#")
	digits, hexadecimal := strings.CutPrefix(digits, "x")
	base := 10
	if hexadecimal {
		base = 16
	}
	code, err := strconv.ParseUint(digits, base, 21)
	if !numeric || err != nil || !isXMLCharacter(rune(code)) {
		return 0, 0
	}
	return rune(code), len(name) + 2
}

func isXMLCharacter(c rune) bool {
	return c == '\t' || c == '\n' || c == '\r' || c >= ' ' && utf8.ValidRune(c) && c != 0xFFFE && c != 0xFFFF
}

const controlCharacter = "XML cannot hold this control character."

func startsWithXMLCharacter(s string) bool {
	c, _ := utf8.DecodeRuneInString(s)
	return isXMLCharacter(c)
}
