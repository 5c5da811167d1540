package paste

import (
	"strings"

	"barscheck/validator/internal/lines"
)

// bodyEnd finds where the body at the cursor stops. A separator, a fence or a plain start of a message
// stops any body. Prose and comments stop only one whose brackets have all closed: anywhere else they are
// faults of the body, which is passed on whole.
func bodyEnd(b *block, indent int, isOutput bool) (int, *Error) {
	s := b.Value[:min(len(b.Value), b.pos+MaxMessage+longestGlance)]
	nest := nesting{text: s, pos: b.pos, isXML: s[b.pos] == '<'}
	for at := b.pos; ; {
		var start, end int
		if at, end = lines.SkipMarkup(s, at); end > at && !lines.EndsAsMarkup(s[end-1]) {
			if cut := gluedOutput(s[at:end], isOutput); cut > 0 && nest.closedAt(at+cut) {
				return at + cut, nil
			}
		}
		if end == len(s) {
			if len(s) < len(b.Value) {
				return 0, tooLarge(b.here())
			}
			return end, nil
		}
		if start, at = lines.After(s, end); at == len(s) || lines.ContinuesMarkup(s, at, end) {
			continue
		}
		at = skipBlanks(s, at)
		line := (&cursor{b.Text, at}).glance()
		switch {
		case line.Value == "":
		case nest.closedAt(end):
			if isOutput && isProse(line.Value) || followsBody(b, line.Value, at, end) {
				return end, nil
			}
		case at-start > indent, nest.state == inComment:
		case strings.HasPrefix(line.Value, "###"), fenceMarker(line.Value) != "",
			startsMessage(line.Value) && (start > nextLine(s, end) || strings.Contains(line.Value, "HTTP/")):
			return end, nil
		case directiveStart(line.Value) > 0:
			return 0, refuse(line, "this comment option is inside a body. Move it above its request, after a ### line if another comes first")
		}
	}
}

// followsBody reports whether a line after a complete body is something else, and not stray text in the body.
func followsBody(b *block, line string, at, bodyEnd int) bool {
	if startsBody(line) {
		return b.inLog || rootName((&cursor{b.Text, at}).window()) == "OperationOutcome"
	}
	afterBlank := at > skipBlanks(b.Value, nextLine(b.Value, bodyEnd))
	return b.inLog || isComment(line) || endsHeaders(line) || startsCommand(line) || isFileVariable(line) || isURL(line) ||
		startsLog(line) || sectionLabel(line) == "response" || isProse(line) && (afterBlank || b.sawProse)
}

// gluedOutput returns where a terminal's own text starts on the last line of a body that had no line end, or 0.
func gluedOutput(line string, isOutput bool) int {
	i := strings.LastIndexAny(line[max(len(line)-200, 0):], "}>")
	if i < 0 {
		return 0
	}
	i += max(len(line)-200, 0) + 1
	rest := strings.TrimRight(line[i:], " ")
	if rest == "%" || isTrace(rest) || rest != "" && promptLength(rest) == len(rest) || isOutput && isProse(rest) {
		return i
	}
	return 0
}

// nesting follows the brackets of JSON or the tags of XML, only as far as it is asked to.
type nesting struct {
	text       string
	pos, depth int
	isXML      bool
	closed     bool
	state      byte // 0, a quote, inTag or inComment
}

const (
	inTag = iota + 1
	inComment
)

// closedAt reports whether the root has closed by an offset. Offsets must not decrease.
func (n *nesting) closedAt(end int) bool {
	for ; n.pos < end && !n.closed; n.pos++ {
		if n.isXML {
			n.stepXML(n.text[n.pos:])
		} else {
			n.stepJSON(n.text[n.pos])
		}
	}
	return n.closed
}

func (n *nesting) stepJSON(c byte) {
	switch {
	case n.state == '"' && c == '\\':
		n.pos++
	case c == '"' || n.state == '"' && isLineEnd(c):
		n.state ^= '"'
	case n.state == '"':
	case c == '{' || c == '[':
		n.depth++
	case c == '}' || c == ']':
		n.depth--
		n.closed = n.depth == 0
	}
}

func (n *nesting) stepXML(s string) {
	switch c := s[0]; n.state {
	case 0:
		switch {
		case c != '<', strings.HasPrefix(s, "<?"):
		case strings.HasPrefix(s, "<!--"):
			n.state = inComment
		case strings.HasPrefix(s, "</"):
			n.state, n.depth = inTag, n.depth-1
		case !strings.HasPrefix(s, "<!"):
			n.state, n.depth = inTag, n.depth+1
		}
	case inComment:
		if strings.HasPrefix(s, "-->") {
			n.state = 0
		}
	case inTag:
		switch {
		case c == '"' || c == '\'':
			n.state = c
		case strings.HasPrefix(s, "/>"):
			n.depth--
		case c == '>':
			n.state, n.closed = 0, n.depth == 0
		}
	case c:
		n.state = inTag
	}
}
