package paste

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/tidwall/gjson"
)

const escapedNote = "The body is written as an escaped string, as in a log. It is taken to be sent without the escapes."

func startsEscapedBody(s string) bool {
	return hasAnyPrefix(s, `"{`, `"<`, `{\"`, `{\n`, `{\r`, `{\u0022`, `"\u003c`, `"\u003C`)
}

// readEscapedBody reads a bundle that was logged as a JSON string, with or without the outer quotes.
func (r *reader) readEscapedBody(b *block) *Error {
	line := b.takeLine()
	if len(line.Value) > MaxMessage {
		return tooLarge(line)
	}
	c := &cursor{Text: line}
	quoted := c.accept(`"`)
	body, closed := unescape(c, '"', jsonString)
	if closed != quoted || strings.Trim(c.rest(), ",;") != "" {
		return refuse(line, "this looks like a bundle inside a JSON string, but the string's quotes do not match. It may have been cut short")
	}
	r.assume(line.slice(0, 1), escapedNote)
	return r.placeBody(body.trim(), line)
}

// loggedBody finds the one FHIR resource that a structured log entry holds as a string.
func loggedBody(entry Text) (body Text, ok bool) {
	found := 0
	gjson.Parse(entry.Value).ForEach(func(_, member gjson.Result) bool {
		if member.Type == gjson.String && startsBody(member.Str) && listed("Bundle OperationOutcome", rootName(member.Str)) {
			body = jsonText(entry, member)
			found++
		}
		return found < 2
	})
	return body.trim(), found == 1 && isValidJSON(entry.Value)
}

// jsonText returns a member of some JSON: a string without its quotes and escapes, or anything else as it is written.
func jsonText(json Text, member gjson.Result) Text {
	if member.Type != gjson.String {
		return json.slice(member.Index, member.Index+len(member.Raw))
	}
	t, _ := unescape(&cursor{json, member.Index + 1}, '"', jsonString)
	return t
}

// unescape reads a JSON or JavaScript string, from after its opening quote.
func unescape(c *cursor, quote byte, q quoting) (_ Text, closed bool) {
	var b builder
	for stops := string([]byte{quote, '\\'}); ; {
		b.copy(c.takeUntil(stops), q)
		if closed := c.accept(stops[:1]); closed || c.done() {
			return b.text(), closed
		}
		value, length := backslashEscape(c.rest())
		b.put(value, c.take(length), q)
	}
}

// backslashEscape reads the escape at the start of s, as JSON, JavaScript and bash's $'…' agree on it.
func backslashEscape(s string) (value string, length int) {
	if len(s) < 2 {
		return s, len(s)
	}
	if i := strings.IndexByte("nrtbf", s[1]); i >= 0 {
		return "\n\r\t\b\f"[i : i+1], 2
	}
	if r, ok := hexEscape(s, `\u`, 4); ok {
		if low, ok := hexEscape(s[6:], `\u`, 4); ok && utf16.DecodeRune(r, low) != utf8.RuneError {
			return string(utf16.DecodeRune(r, low)), 12
		}
		return string(r), 6
	}
	if r, ok := hexEscape(s, `\x`, 2); ok {
		return string(r), 4
	}
	if strings.IndexByte("\\/\"'`$", s[1]) >= 0 {
		return s[1:2], 2
	}
	return s[:1], 1
}

func hexEscape(s, prefix string, digits int) (rune, bool) {
	if !strings.HasPrefix(s, prefix) || len(s) < len(prefix)+digits {
		return 0, false
	}
	n, err := strconv.ParseUint(s[len(prefix):len(prefix)+digits], 16, 31)
	return rune(n), err == nil
}

// isValidJSON checks the depth first, because gjson's validator recurses.
func isValidJSON(s string) bool {
	n := nesting{text: s}
	for ; n.pos < len(s) && n.depth <= 100; n.pos++ {
		n.stepJSON(s[n.pos])
	}
	return n.depth == 0 && gjson.Valid(s)
}
