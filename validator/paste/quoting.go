package paste

import "strings"

// A quoting is the way in which text must be written at some place in the document.
type quoting uint8

const (
	plain    quoting = iota
	fixed            // cannot be edited
	oneLine          // cannot hold a line end
	margined         // each line starts with a prefix, such as "> " or a time
	bashBare
	bashSingle
	bashDouble
	bashANSI
	bashHeredoc
	cmdBare
	cmdQuoted
	argvBare // argv is how a Windows program splits what cmd hands it
	argvQuoted
	powerShellBare
	powerShellSingle
	powerShellDouble
	jsonString
	scriptString // JavaScript, in any of its three quotes
)

// quotings gives, for each quoting, the bytes that it cannot hold, and those that need an escape before them.
var quotings = [...]struct{ refused, escaped, escape string }{
	oneLine:          {refused: "\r\n"},
	bashBare:         {"\r\n", " \t\\'\"`$&|;<>()#*?[]{}!~", `\`},
	bashDouble:       {"", "\\\"`$", `\`},
	bashANSI:         {"", `\'`, `\`},
	bashHeredoc:      {"", "\\`$", `\`},
	cmdBare:          {"\r\n`", `^&|<>()%$"`, "^"},
	cmdQuoted:        {refused: "\r\n`^"},
	argvBare:         {refused: " \t\r\n\"\\"},
	argvQuoted:       {`\`, `"`, `\`},
	powerShellBare:   {"\r\n", " \t`'\"$&|;<>(){}@#,", "`"},
	powerShellSingle: {"", "'", "'"},
	powerShellDouble: {"", "`\"$", "`"},
	jsonString:       {"", `\"`, `\`},
	scriptString:     {"", "\\\"'`$", `\`},
}

// write quotes s for the place that follows before. beforePiece is what precedes the piece that holds it.
func (q quoting) write(s, before, beforePiece string) (string, bool) {
	rule := quotings[q]
	switch {
	case q == margined:
		margin := beforePiece[strings.LastIndexAny(beforePiece, "\r\n")+1:]
		return strings.ReplaceAll(s, "\n", "\n"+margin), strings.Count(s, "\r") == strings.Count(s, "\r\n")
	case q == bashSingle:
		return strings.ReplaceAll(s, "'", `'\''`), true
	case strings.ContainsAny(s, rule.refused):
		return "", false
	case q == cmdQuoted && strings.Count(s, `"`)%2 == 1, q == cmdQuoted && strings.Contains(s, `"`) && strings.ContainsAny(s, "^&|<>"):
		// cmd does not know \", so each one ends or starts its quotes.
		return "", false
	case rule.escape == `\` && strings.HasSuffix(before, `\`):
		// That backslash might escape what is written after it.
		return "", false
	}
	var out strings.Builder
	for i := range len(s) {
		if control := strings.IndexByte("\n\r\t", s[i]); control >= 0 && (q == jsonString || q == scriptString) {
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
