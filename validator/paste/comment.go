package paste

import "strings"

// editorDirectives belong to the REST Client of VS Code and the HTTP client of JetBrains.
const editorDirectives = "name note prompt no-redirect no-cookie-jar no-log no-auto-encoding " +
	"timeout connection-timeout use-os-credentials"

func isComment(line string) bool { return hasAnyPrefix(line, "#", "//") }

// directiveStart returns the offset of the name in "# @name value", or 0.
func directiveStart(line string) int {
	i := skipBlanks(line, len(line)-len(strings.TrimLeft(line, "#/")))
	if !isComment(line) || i+1 >= len(line) || line[i] != '@' || !isLetter(rune(line[i+1])) {
		return 0
	}
	return i + 1
}

// readComment keeps a comment for the next message if it is a directive.
func (r *reader) readComment(line Text) *Error {
	start := directiveStart(line.Value)
	if start == 0 {
		return nil
	}
	end := skipWhile(line.Value, start, func(r rune) bool { return isNamePart(r) || r == '-' })
	name := strings.ToLower(line.Value[start:end])
	value, _ := plainSpaces(line.from(end).trim())
	// "# @host = example.org" is a variable of an .http file that has been commented out.
	if listed(editorDirectives, name) || strings.HasPrefix(line.Value[end:], " =") {
		return nil
	}
	if len(r.directives) == maxParts {
		return refuse(line, "there are more than 1,000 comment options above one message")
	}
	r.directives = append(r.directives, Directive{name, strings.TrimLeft(value.Value, ":= "), line.whole()})
	return nil
}

func strayDirective(d Directive) *Error {
	return &Error{Message: "this comment option has no message below it. Move it above the request that it is for", offset: d.Span.Start}
}

// skipHandler passes over a script in a JetBrains .http file.
func skipHandler(b *block) *Error {
	n := strings.Index(b.rest(), "%}")
	if n < 0 {
		return refuse(b.here(), "this script has no closing %}")
	}
	b.pos += n + len("%}")
	return nil
}
