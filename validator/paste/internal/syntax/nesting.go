package syntax

import (
	"strings"

	"github.com/tidwall/gjson"

	"barscheck/validator/internal/scan"
)

// Nesting follows the brackets of JSON or the tags of XML, only as far as it is asked to.
type Nesting struct {
	Text       string
	Pos, depth int
	IsXML      bool
	closed     bool
	State      byte // 0, a quote, inTag or inComment
}

const (
	inTag = iota + 1
	InComment
)

// ClosedAt reports whether the root has closed by an offset. Offsets must not decrease.
func (n *Nesting) ClosedAt(end int) bool {
	for ; n.Pos < end && !n.closed; n.Pos++ {
		if n.IsXML {
			n.stepXML(n.Text[n.Pos:])
		} else {
			n.stepJSON(n.Text[n.Pos])
		}
	}
	return n.closed
}

func (n *Nesting) stepJSON(c byte) {
	switch {
	case n.State == '"' && c == '\\':
		n.Pos++
	case c == '"' || n.State == '"' && scan.IsLineEnd(c):
		n.State ^= '"'
	case n.State == '"':
	case c == '{' || c == '[':
		n.depth++
	case c == '}' || c == ']':
		n.depth--
		n.closed = n.depth == 0
	}
}

func (n *Nesting) stepXML(s string) {
	switch c := s[0]; n.State {
	case 0:
		switch {
		case c != '<', strings.HasPrefix(s, "<?"):
		case strings.HasPrefix(s, "<!--"):
			n.State = InComment
		case strings.HasPrefix(s, "</"):
			n.State, n.depth = inTag, n.depth-1
		case !strings.HasPrefix(s, "<!"):
			n.State, n.depth = inTag, n.depth+1
		}
	case InComment:
		if strings.HasPrefix(s, "-->") {
			n.State = 0
		}
	case inTag:
		switch {
		case c == '"' || c == '\'':
			n.State = c
		case strings.HasPrefix(s, "/>"):
			n.depth--
		case c == '>':
			n.State, n.closed = 0, n.depth == 0
		}
	case c:
		n.State = inTag
	}
}

// IsValidJSON checks the depth first, because gjson's validator recurses.
func IsValidJSON(s string) bool {
	n := Nesting{Text: s}
	for ; n.Pos < len(s) && n.depth <= 100; n.Pos++ {
		n.stepJSON(s[n.Pos])
	}
	return n.depth == 0 && gjson.Valid(s)
}
