package paste

import (
	"strings"
	"unicode/utf8"

	"barscheck/validator/internal/lines"
)

// A cursor is a place in a text.
type cursor struct {
	Text
	pos int
}

func (c *cursor) done() bool { return c.pos >= len(c.Value) }

func (c *cursor) rest() string { return c.Value[c.pos:] }

// here returns the empty text at the cursor.
func (c *cursor) here() Text { return c.slice(c.pos, c.pos) }

// take returns the next n bytes and moves past them.
func (c *cursor) take(n int) Text {
	start := c.pos
	c.pos = min(c.pos+n, len(c.Value))
	return c.slice(start, c.pos)
}

// takeUntil returns what precedes the first of some bytes, or the rest, and moves past it.
func (c *cursor) takeUntil(stops string) Text {
	n := strings.IndexAny(c.rest(), stops)
	if n < 0 {
		n = len(c.rest())
	}
	return c.take(n)
}

// accept moves past the prefix, if it comes next.
func (c *cursor) accept(prefix string) bool {
	if !strings.HasPrefix(c.rest(), prefix) {
		return false
	}
	c.pos += len(prefix)
	return true
}

// peekLine returns the rest of the line, trimmed, and the start of the next.
func (c *cursor) peekLine() (line Text, next int) {
	end := lineEnd(c.Value, c.pos)
	return c.slice(c.pos, end).trim(), nextLine(c.Value, end)
}

func (c *cursor) takeLine() (line Text) {
	line, c.pos = c.peekLine()
	return line
}

// indent returns what precedes the cursor on its line, if that is only white space.
func (c *cursor) indent() string {
	before := c.Value[:c.pos]
	return before[len(strings.TrimRightFunc(before, isBlank)):]
}

func (c *cursor) atLineStart() bool {
	start := c.pos - len(c.indent())
	return start == 0 || isLineEnd(c.Value[start-1])
}

// newline returns the line end that the text uses at or after the cursor.
func (c *cursor) newline() string {
	end := lineEnd(c.Value, c.pos)
	if end == len(c.Value) {
		if end = strings.LastIndexAny(c.Value, "\r\n"); end < 0 {
			return "\n"
		}
		if strings.HasSuffix(c.Value[:end+1], "\r\n") {
			end--
		}
	}
	return c.Value[end:nextLine(c.Value, end)]
}

func lineEnd(s string, i int) int { return lines.End(s, i) }

func nextLine(s string, i int) int { return lines.Next(s, i) }

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

// isWide reports the spaces that web pages and chat tools put in place of ordinary ones.
func isWide(r rune) bool {
	return r == 0xA0 || r >= 0x2000 && r <= 0x200A || r == 0x202F || r == 0x3000
}

func isZeroWidth(r rune) bool {
	return r >= 0x200B && r <= 0x200F || r == 0x2060 || r == 0xFEFF
}

func isBlank(r rune) bool { return r == ' ' || r == '\t' || isWide(r) || isZeroWidth(r) }

// isSpace includes the form feed and the Ctrl-Z with which some Windows tools end a file.
func isSpace(r rune) bool { return isBlank(r) || r == '\n' || r == '\r' || r == '\f' || r == 0x1A }

func skipWhile(s string, i int, match func(rune) bool) int {
	for i < len(s) {
		r, size := utf8.DecodeRuneInString(s[i:])
		if !match(r) {
			break
		}
		i += size
	}
	return i
}

func skipBlanks(s string, i int) int { return skipWhile(s, i, isBlank) }

func skipSpace(s string, i int) int { return skipWhile(s, i, isSpace) }

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

func isUpper(r rune) bool { return r >= 'A' && r <= 'Z' }

func isLetter(r rune) bool { return isUpper(r) || r >= 'a' && r <= 'z' }

func isNamePart(r rune) bool { return isLetter(r) || isDigit(r) || r == '_' }

// nameEnd returns the end of the variable name at i, which is i when there is none.
func nameEnd(s string, i int) int {
	if i < len(s) && isDigit(rune(s[i])) {
		return i
	}
	return skipWhile(s, i, isNamePart)
}

func hasPrefixFold(s, prefix string) bool {
	return len(s) >= len(prefix) && strings.EqualFold(s[:len(prefix)], prefix)
}

func hasAnyPrefix(s string, prefixes ...string) bool {
	for _, prefix := range prefixes {
		if strings.HasPrefix(s, prefix) {
			return true
		}
	}
	return false
}

// listed reports whether a word is in a list of words that are separated by single spaces.
func listed(list, word string) bool {
	for item := range strings.SplitSeq(list, " ") {
		if item == word {
			return true
		}
	}
	return false
}

const oddSpaceWarning = "There is a no-break or zero-width space here, probably from a web page or a chat. " +
	"It is read as ordinary spacing, but a real tool would send it as it is."

// plainSpaces turns wide spaces into ordinary ones and drops those of no width.
func plainSpaces(t Text) (_ Text, changed bool) {
	var b builder
	start := 0
	for i, r := range t.Value {
		if r < utf8.RuneSelf || !isBlank(r) {
			continue
		}
		b.copy(t.slice(start, i), plain)
		start = i + utf8.RuneLen(r)
		if isWide(r) {
			b.put(" ", t.slice(i, start), plain)
		}
	}
	if start == 0 {
		return t, false
	}
	b.copy(t.from(start), plain)
	return b.text(), true
}

// longestGlance bounds the look at a line that decides what it starts, which keeps reading linear
// when one line holds many things.
const longestGlance = 8 << 10

// glance returns the rest of the line, or the start of it if it is long.
func (c *cursor) glance() Text {
	end := lineEnd(c.Value[:min(len(c.Value), c.pos+longestGlance)], c.pos)
	line := c.slice(c.pos, end)
	return line.slice(0, len(strings.TrimRightFunc(line.Value, isSpace)))
}

// window returns the next few lines, which are enough to hold the start of a resource.
func (c *cursor) window() string { return c.Value[c.pos:min(len(c.Value), c.pos+512)] }

// firstWord splits a line at its first white space.
func firstWord(line string) (word, rest string) {
	end := skipWhile(line, 0, func(r rune) bool { return !isSpace(r) })
	return line[:end], line[skipSpace(line, end):]
}
