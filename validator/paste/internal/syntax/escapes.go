package syntax

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
)

// JSONText returns a member of some JSON: a string without its quotes and escapes, or anything else as it is written.
func JSONText(json source.Text, member gjson.Result) source.Text {
	if member.Type != gjson.String {
		return json.Slice(member.Index, member.Index+len(member.Raw))
	}
	t, _ := Unescape(&source.Cursor{Text: json, Pos: member.Index + 1}, '"', source.JSONString)
	return t
}

// Unescape reads a JSON or JavaScript string, from after its opening quote.
func Unescape(c *source.Cursor, quote byte, q source.Quoting) (_ source.Text, closed bool) {
	var b source.Builder
	for stops := string([]byte{quote, '\\'}); ; {
		b.Copy(c.TakeUntil(stops), q)
		if closed := c.Accept(stops[:1]); closed || c.Done() {
			return b.Text(), closed
		}
		value, length := BackslashEscape(c.Rest())
		b.Put(value, c.Take(length), q)
	}
}

// BackslashEscape reads the escape at the start of s, as JSON, JavaScript and bash's $'…' agree on it.
func BackslashEscape(s string) (value string, length int) {
	if len(s) < 2 {
		return s, len(s)
	}
	if i := strings.IndexByte("nrtbf", s[1]); i >= 0 {
		return "\n\r\t\b\f"[i : i+1], 2
	}
	if r, ok := HexEscape(s, `\u`, 4); ok {
		if low, ok := HexEscape(s[6:], `\u`, 4); ok && utf16.DecodeRune(r, low) != utf8.RuneError {
			return string(utf16.DecodeRune(r, low)), 12
		}
		return string(r), 6
	}
	if r, ok := HexEscape(s, `\x`, 2); ok {
		return string(r), 4
	}
	if strings.IndexByte("\\/\"'`$", s[1]) >= 0 {
		return s[1:2], 2
	}
	return s[:1], 1
}

func HexEscape(s, prefix string, digits int) (rune, bool) {
	if !strings.HasPrefix(s, prefix) || len(s) < len(prefix)+digits {
		return 0, false
	}
	n, err := strconv.ParseUint(s[len(prefix):len(prefix)+digits], 16, 31)
	return rune(n), err == nil
}

// LoggedBody finds the one FHIR resource that a structured log entry holds as a string.
func LoggedBody(entry source.Text) (body source.Text, ok bool) {
	found := 0
	gjson.Parse(entry.Value).ForEach(func(_, member gjson.Result) bool {
		if member.Type == gjson.String && StartsBody(member.Str) && scan.Listed("Bundle OperationOutcome CapabilityStatement MessageDefinition", RootName(member.Str)) {
			body = JSONText(entry, member)
			found++
		}
		return found < 2
	})
	return body.Trim(), found == 1 && IsValidJSON(entry.Value)
}
