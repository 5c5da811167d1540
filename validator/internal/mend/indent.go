package mend

import (
	"strings"

	"barscheck/validator/fhir"
)

const space = " \t\r\n"

// indent lays out a body that parses, on one line if newline is empty. It changes only the white space between tokens.
func indent(body, newline string) string {
	var out strings.Builder
	breakLine := func(depth int) {
		if newline != "" {
			out.WriteString(newline + strings.Repeat("  ", depth))
		}
	}
	if fhir.Sniff(body) == fhir.XML {
		indentXML(&out, strings.Trim(body, space), breakLine)
	} else {
		indentJSON(&out, body, breakLine)
	}
	return out.String()
}

func indentJSON(out *strings.Builder, text string, breakLine func(int)) {
	depth, last := 0, byte(0)
	for at := 0; at < len(text); at++ {
		c, start := text[at], at
		if c <= ' ' {
			continue
		}
		opened, closes := last == '{' || last == '[', c == '}' || c == ']'
		if opened {
			depth++
		}
		if closes {
			depth--
		}
		if opened != closes || last == ',' {
			breakLine(depth)
		} else if last == ':' {
			out.WriteByte(' ')
		}
		if c == '"' {
			for at++; text[at] != '"'; at++ {
				if text[at] == '\\' {
					at++
				}
			}
		}
		out.WriteString(text[start : at+1])
		last = c
	}
}

// A token is a tag, a comment or a run of text.
type token struct {
	text string
	// step is 1 for a tag that opens an element, and -1 for one that closes it.
	step int
	// inNarrative is true after the tag that opens a div, up to and with the one that closes it.
	inNarrative bool
}

func (t token) isText() bool { return t.text[0] != '<' || strings.HasPrefix(t.text, "<![") }

// isDiv is for a token that is not text.
func (t token) isDiv() bool {
	name := t.text[1:strings.IndexAny(t.text, space+"/>")]
	return name == "div" || strings.HasSuffix(name, ":div")
}

// eachToken walks XML that is well-formed.
func eachToken(text string, visit func(token)) {
	for divDepth := 0; text != ""; {
		t := token{inNarrative: divDepth > 0}
		t.text = text[:tokenLength(text)]
		switch text = text[len(t.text):]; {
		case t.text[0] != '<', t.text[1] == '!', t.text[1] == '?', strings.HasSuffix(t.text, "/>"):
		case t.text[1] == '/':
			t.step = -1
		default:
			t.step = 1
		}
		if t.inNarrative {
			divDepth += t.step
		} else if t.step > 0 && t.isDiv() {
			divDepth = 1
		}
		visit(t)
	}
}

func tokenLength(text string) int {
	if text[0] != '<' {
		run, _, _ := strings.Cut(text, "<")
		return len(run)
	}
	for _, pair := range [...][2]string{{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}} {
		if rest, ok := strings.CutPrefix(text, pair[0]); ok {
			return len(pair[0]) + strings.Index(rest, pair[1]) + len(pair[1])
		}
	}
	at := 0
	for ; text[at] != '>'; at++ {
		if c := text[at]; c == '"' || c == '\'' {
			at += 1 + strings.IndexByte(text[at+1:], c)
		}
	}
	return at + 1
}

// indentXML leaves a narrative as it is, and the white space next to any other text, since there it has a meaning.
func indentXML(out *strings.Builder, text string, breakLine func(int)) {
	depth, gap, last := 0, "", token{text: "text"}
	eachToken(text, func(t token) {
		if !t.inNarrative && strings.Trim(t.text, space) == "" {
			gap = t.text
			return
		}
		if t.inNarrative || t.isText() || last.isText() {
			out.WriteString(gap)
		} else if last.step <= 0 || t.step >= 0 {
			breakLine(depth + min(t.step, 0))
		}
		out.WriteString(t.text)
		depth, gap, last = depth+t.step, "", t
	})
}
