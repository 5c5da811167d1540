package syntax

import (
	"strings"

	"github.com/tidwall/gjson"

	"barscheck/validator/internal/scan"
	"barscheck/validator/paste/internal/terminal"
)

// StartsBody tells JSON and XML from the other things that start with a bracket.
func StartsBody(s string) bool {
	if s == "" {
		return false
	}
	switch s[0] {
	case '{':
		return !scan.HasAnyPrefix(s, "{code", "{noformat}", "{quote}", `{\`) && !terminal.IsTrace(s) && !startsWithVariable(s)
	case '[':
		rest := s[scan.SkipSpace(s, 1):]
		return rest == "" || strings.IndexByte(`{["]`, rest[0]) >= 0 || !strings.ContainsAny(s[:min(len(s), 40)], ":@") && scan.IsDigit(rune(rest[0]))
	case '<':
		return len(s) > 1 && (scan.IsLetter(rune(s[1])) || s[1] == '?' || s[1] == '!') && !HasScheme(s[1:]) && !startsWithVariable(s)
	}
	return false
}

// startsWithVariable reports the start of {{base}}/Slot or <base>/Slot.
func startsWithVariable(s string) bool {
	end := scan.PlaceholderEnd(s, 0)
	return end > 0 && scan.HasAnyPrefix(s[end:], "/", "$")
}

// RootName returns the top-level resourceType of JSON, or the local name of the root of XML.
func RootName(s string) string {
	if strings.HasPrefix(s, "{") {
		return gjson.Get(s, "resourceType").Str
	}
	for scan.HasAnyPrefix(s, "<?", "<!") {
		closing := ">"
		if strings.HasPrefix(s, "<!--") {
			closing = "-->"
		}
		_, s, _ = strings.Cut(s, closing)
		s = s[scan.SkipSpace(s, 0):]
	}
	if !strings.HasPrefix(s, "<") {
		return ""
	}
	name := s[1:scan.SkipWhile(s, 1, func(r rune) bool { return scan.IsNamePart(r) || r == ':' })]
	return name[strings.IndexByte(name, ':')+1:]
}

func StartsEscapedBody(s string) bool {
	return scan.HasAnyPrefix(s, `"{`, `"<`, `{\"`, `{\n`, `{\r`, `{\u0022`, `"\u003c`, `"\u003C`)
}
