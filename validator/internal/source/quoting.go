package source

import "strings"

// A Quoting is the way in which text must be written at some place in the document.
type Quoting uint8

const (
	Plain    Quoting = iota
	Fixed            // cannot be edited
	OneLine          // cannot hold a line end
	Margined         // each line starts with a prefix, such as "> " or a time
	BashBare
	BashSingle
	BashDouble
	BashANSI
	BashHeredoc
	CmdBare
	CmdQuoted
	ArgvBare // argv is how a Windows program splits what cmd hands it
	ArgvQuoted
	PowerShellBare
	PowerShellSingle
	PowerShellDouble
	JSONString
	ScriptString // JavaScript, in any of its three quotes
	URLPart      // a segment or a parameter that a tool keeps apart from the rest of its URL
)

// quotings gives, for each quoting, the bytes that it cannot hold, and those that need an escape before them.
var quotings = [...]struct{ refused, escaped, escape string }{
	OneLine:          {refused: "\r\n"},
	URLPart:          {refused: "?&#"},
	BashBare:         {"\r\n", " \t\\'\"`$&|;<>()#*?[]{}!~", `\`},
	BashDouble:       {"", "\\\"`$", `\`},
	BashANSI:         {"", `\'`, `\`},
	BashHeredoc:      {"", "\\`$", `\`},
	CmdBare:          {"\r\n`", `^&|<>()%$"`, "^"},
	CmdQuoted:        {refused: "\r\n`^"},
	ArgvBare:         {refused: " \t\r\n\"\\"},
	ArgvQuoted:       {`\`, `"`, `\`},
	PowerShellBare:   {"\r\n", " \t`'\"$&|;<>(){}@#,", "`"},
	PowerShellSingle: {"", "'", "'"},
	PowerShellDouble: {"", "`\"$", "`"},
	JSONString:       {"", `\"`, `\`},
	ScriptString:     {"", "\\\"'`$", `\`},
}

// Write quotes s for the place that follows before. beforePiece is what precedes the piece that holds it.
func (q Quoting) Write(s, before, beforePiece string) (string, bool) {
	rule := quotings[q]
	switch {
	case q == Margined:
		margin := beforePiece[strings.LastIndexAny(beforePiece, "\r\n")+1:]
		return strings.ReplaceAll(s, "\n", "\n"+margin), strings.Count(s, "\r") == strings.Count(s, "\r\n")
	case q == BashSingle:
		return strings.ReplaceAll(s, "'", `'\''`), true
	case strings.ContainsAny(s, rule.refused):
		return "", false
	case q == CmdQuoted && strings.Count(s, `"`)%2 == 1, q == CmdQuoted && strings.Contains(s, `"`) && strings.ContainsAny(s, "^&|<>"):
		// cmd does not know \", so each one ends or starts its quotes.
		return "", false
	case rule.escape == `\` && strings.HasSuffix(before, `\`):
		// That backslash might escape what is written after it.
		return "", false
	}
	var out strings.Builder
	for i := range len(s) {
		if control := strings.IndexByte("\n\r\t", s[i]); control >= 0 && (q == JSONString || q == ScriptString) {
			out.WriteByte('\\')
			out.WriteByte("nrt"[control])
			continue
		}
		if strings.IndexByte(rule.escaped, s[i]) >= 0 {
			out.WriteString(rule.escape)
		}
		out.WriteByte(s[i])
	}
	return out.String(), true
}

// Special returns the bytes that need an escape before them.
func (q Quoting) Special() string { return quotings[q].escaped }
