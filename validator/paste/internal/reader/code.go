package reader

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
)

func refuseCodeAt(offset int) *source.Refusal {
	return &source.Refusal{Message: "this looks like a program's source code, which barscheck does not read. " + PasteInstead, Offset: offset}
}

// RefuseCode refuses the text round the cursor if it is a program that does not call fetch. Otherwise it returns nil.
func RefuseCode(c source.Cursor) *source.Refusal {
	if text := near(c.Value, c.Pos); countStatements(text) == 0 || strings.Contains(text, "fetch(") {
		return nil
	}
	err := refuseCodeAt(c.Here().Whole().Start)
	err.Unrelated = true
	return err
}

func near(s string, at int) string {
	return s[max(at-source.LongestGlance, 0):min(len(s), at+source.LongestGlance)]
}

// countStatements leaves out the statements that PowerShell, which is read, could have written.
func countStatements(text string) (n int) {
	for c := (source.Cursor{Text: source.Implied(text, 0)}); !c.Done(); {
		if line := c.TakeLine().Value; isStatement(line) && (line[0] != '$' || strings.HasSuffix(line, ";")) {
			n++
		}
	}
	return n
}

// isStatement reports whether a line has a shape that most languages share: a few names, and then a call or an assignment.
func isStatement(line string) bool {
	if scan.HasAnyPrefix(line, "<?php", "#include ") {
		return true
	}
	for at, names := 0, 1; names <= 5; names++ {
		end := scan.SkipWhile(line, at, func(r rune) bool { return scan.IsNamePart(r) || strings.ContainsRune(`$@.:->\<*,!?`, r) })
		name, rest := line[at:end], line[end:]
		// "at" starts a line of a stack trace, and a time or a label one of a log.
		if name == "" || name == "at" || strings.ContainsAny(name[:1], "0123456789-<>*:") || names == 1 && (strings.HasSuffix(name, ":") || len(name) > 2 && line[0] != '$' && name == strings.ToUpper(name) && !scan.HasAnyPrefix(rest, " =", "(")) {
			return false
		}
		switch last := line[len(line)-1:]; {
		case strings.HasPrefix(rest, "("):
			return strings.ContainsAny(last, ";{(") || names <= 2 && strings.ContainsAny(last, `),"'`) && (strings.ContainsAny(name, ".>:") || strings.ContainsAny(rest, `"',=`))
		case scan.HasAnyPrefix(rest, " = ", " := ", " <- ", " += ", " .= "):
			return strings.ContainsAny(rest, `"'([{<;`+"`")
		case strings.HasPrefix(rest, `["`), strings.HasPrefix(rest, "['"):
			return strings.Contains(rest, "] = ")
		case strings.HasPrefix(rest, "="):
			value := rest[1:scan.SkipWhile(rest, 1, func(r rune) bool { return scan.IsNamePart(r) || r == '.' })]
			return value != "" && strings.HasPrefix(rest[1+len(value):], "(")
		case rest == "", rest == ";":
			return names == 2 && scan.Listed("import using package use", line[:at-1]) && (rest == ";" || line[0] != 'u')
		case rest[0] != ' ':
			return false
		}
		at = end + 1
	}
	return false
}
