package shell

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/paste/internal/reader"
)

// A dialect is the shell for which a command is written.
type dialect uint8

const (
	Bash dialect = iota
	Cmd
	PowerShell
)

// DialectOf tells the shell from the prompt, the line continuation or the quoting.
func DialectOf(r *reader.Reader, prompt, line string, isCmdlet bool) dialect {
	word, _ := scan.FirstWord(line)
	isExe, trimmed := strings.HasSuffix(strings.ToLower(word), ".exe"), strings.TrimRight(line, " ")
	switch {
	case strings.HasPrefix(prompt, "PS"), StartsPowerShellStatement(line), isCmdlet, word == "&":
		return PowerShell
	case strings.HasSuffix(trimmed, `\`):
		return Bash
	case strings.HasSuffix(trimmed, " `"):
		return PowerShell
	case scan.MatchShape(prompt, `a:\`) > 0, strings.HasSuffix(trimmed, "^"), strings.Contains(line, ` ^"`),
		strings.Contains(line, `^\^"`), strings.Contains(line, "^%^"), scan.Listed("set SET @echo REM rem", word) && !strings.HasPrefix(line, "set -"):
		return Cmd
	case dialect(r.LastDialect) != Bash:
		return dialect(r.LastDialect)
	case strings.Contains(line, "$env:"), strings.Contains(line, "{`\""), strings.Contains(line, "/`$"), strings.Contains(line, " -Uri "):
		return PowerShell
	case isExe && (strings.Contains(line, " '") || strings.Contains(line, " $")):
		return PowerShell
	case isExe, strings.Contains(line, `"{""`), hasCmdVariable(line) && !strings.Contains(line, "'"):
		return Cmd
	}
	return Bash
}
