package fhir

import (
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"barscheck/validator/internal/lines"
	"barscheck/validator/internal/phrase"
)

// The punctuation is walked here, in one pass, because gjson neither says where a text goes wrong nor
// visits nested values without scanning them again at each level. gjson decodes the values.

func (r *reader) jsonDocument() *Node {
	root := r.add(nil, nil, "", 0)
	r.skipSpace()
	r.jsonValue(root, 0)
	if r.skipSpace(); r.at < len(r.text) {
		r.fail(r.at, "There is more text after the JSON has ended. Look for a closing brace too many above, or text pasted after the body.")
	}
	return root
}

// jsonValue reads a value. The space before it has been passed.
func (r *reader) jsonValue(n *Node, depth int) {
	n.Start = int32(r.at)
	switch r.peek() {
	case '"':
		n.Kind, n.value = String, r.jsonString()
		n.Start, n.End = n.Start+1, int32(r.at-1)
		return
	case '{':
		r.jsonObject(n, depth+1)
	case '[':
		n.Kind = NestedList
		r.jsonList(n, nil, "", r.at, depth+1)
	default:
		r.jsonLiteral(n)
	}
	n.End = int32(r.at)
}

func (r *reader) jsonObject(n *Node, depth int) {
	if depth > MaxDepth {
		r.tooDeep()
		return
	}
	if r.at++; r.skipSpace() == '}' {
		r.at++
		return
	}
	var last *Node
	for {
		if r.peek() != '"' {
			r.jsonUnexpected("a property name in double quotes")
			return
		}
		nameAt := r.at + 1
		name := r.jsonString()
		if r.peek() != ':' && r.skipSpace() != ':' {
			r.jsonUnexpected("a colon after the property name")
			return
		}
		if r.at++; r.skipSpace() == '[' {
			last = r.jsonList(n, last, name, nameAt, depth+1)
		} else {
			last = r.add(n, last, name, nameAt)
			r.jsonValue(last, depth)
			if name == "resourceType" && last.Kind == String && n.value == "" {
				n.value = last.value
			}
		}
		if !r.jsonContinues('}') {
			return
		}
	}
}

// jsonList adds the items to parent and returns the last.
func (r *reader) jsonList(parent, last *Node, name string, nameAt, depth int) *Node {
	if depth > MaxDepth {
		r.tooDeep()
		return r.add(parent, last, name, nameAt)
	}
	start := r.at
	if r.at++; r.skipSpace() == ']' {
		r.at++
		last = r.add(parent, last, name, nameAt)
		last.Kind, last.Flags, last.Start, last.End = EmptyList, InList, int32(start), int32(r.at)
		return last
	}
	for flags := InList; ; flags |= Follows {
		last = r.add(parent, last, name, nameAt)
		last.Flags = flags
		r.jsonValue(last, depth)
		if !r.jsonContinues(']') {
			return last
		}
	}
}

// jsonContinues reads the comma or the closing character after a member.
func (r *reader) jsonContinues(closing byte) bool {
	if r.peek() != ',' {
		r.skipSpace()
	}
	switch c := r.peek(); c {
	case closing:
		r.at++
	case ',':
		comma := r.at
		if r.at++; r.skipSpace() != closing {
			return true
		}
		r.fail(comma, "There is a comma after the last item. JSON allows none before "+string(closing)+".")
	case '"', '{', '[':
		r.fail(r.at, "A comma is missing before this, or a double quote inside the last value is not escaped.")
	case '}', ']':
		r.fail(r.at, "This is "+string(c)+" where "+string(closing)+" is needed. The brackets above do not pair up.")
	default:
		r.jsonUnexpected("a comma or " + string(closing))
	}
	return false
}

func (r *reader) jsonString() string {
	text, start, escaped := r.text, r.at, false
	for at := lines.SkipPlain(text, start+1); at < len(text); at = lines.SkipPlain(text, at+1) {
		switch c := text[at]; {
		case c == '"':
			if r.at = at + 1; escaped {
				return gjson.Parse(text[start:r.at]).Str
			}
			return text[start+1 : at]
		case c == '\\':
			if !validEscape(text[at+1:]) {
				r.fail(at, `This backslash starts no JSON escape. Write \\ for a backslash.`)
				return ""
			}
			escaped = true
			at++
		case c == '\n' || c == '\r':
			r.fail(start, `This string is not closed on its line. Add the closing quote, or write a line break as \n.`)
			return ""
		case c < ' ':
			r.fail(at, `This string holds a tab or another control character. Write it as an escape, such as \t.`)
			return ""
		}
	}
	r.fail(start, "The body ends inside this string. It may have been cut short.")
	return ""
}

func validEscape(rest string) bool {
	if strings.HasPrefix(rest, "u") {
		return len(rest) > 4 && strings.Trim(rest[1:5], "0123456789abcdefABCDEF") == ""
	}
	return rest != "" && strings.IndexByte(`"\/bfnrt`, rest[0]) >= 0
}

func (r *reader) jsonLiteral(n *Node) {
	end := r.at
	for end < len(r.text) && r.text[end] > ' ' && strings.IndexByte(`,]}"/`, r.text[end]) < 0 {
		end++
	}
	switch word := r.text[r.at:end]; {
	case word == "true" || word == "false":
		n.Kind, n.value = Boolean, word
	case word == "null":
		n.Kind = Null
	case IsDecimal(word):
		n.Kind, n.value = Number, word
	default:
		r.jsonUnexpected("a value")
		return
	}
	r.at = end
}

// jsonSlips are the usual causes of a parse failure, by the text at the place where it fails.
var jsonSlips = []struct{ starts, cause string }{
	{"'", "JSON takes double quotes, not single ones."},
	{"“ ” ‘ ’", "This is a curly quote, as a word processor or chat program writes. JSON takes straight double quotes."},
	{"// /* #", "JSON has no comments."},
	{"\u00a0 \u200b \ufeff", "This is a no-break or zero-width space, which comes with text copied from a web page. JSON takes only plain spaces."},
	{"{{ $", "This looks like a variable that was not filled in."},
	{"... …", "Part of the body seems to have been left out here."},
	{`\`, "This backslash is outside any string. The body may have been escaped once too often."},
	{"True False None NULL NaN undefined", "JSON's only bare words are true, false and null."},
	{",", "There is a comma too many, or a value is missing."},
}

func (r *reader) jsonUnexpected(wanted string) {
	if r.at >= len(r.text) {
		r.fail(len(strings.TrimRight(r.text, " \t\r\n")), "The body ends where JSON needs "+wanted+". It was cut short, or a closing bracket is missing.")
		return
	}
	if r.at > 0 && r.text[r.at-1:r.at+1] == "{{" {
		r.at--
	}
	for _, slip := range jsonSlips {
		for start := range strings.SplitSeq(slip.starts, " ") {
			if r.ahead(start) {
				r.fail(r.at, slip.cause)
				return
			}
		}
	}
	found, _ := utf8.DecodeRuneInString(r.text[r.at:])
	r.fail(r.at, "JSON needs "+wanted+" here, but there is "+phrase.Quote(string(found))+". Names and text go in double quotes.")
}
