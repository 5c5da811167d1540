package paste

import "strings"

// isTrace reports the lines that curl -v and other clients print round a message.
func isTrace(s string) bool {
	if hasAnyPrefix(s, "{ [", "} [") {
		return strings.HasPrefix(s[skipWhile(s, 3, isDigit):], " bytes data]")
	}
	return s == "*" || hasAnyPrefix(s, "* ", "% Total ", "Dload  Upload", "Note: Unnecessary use of", "curl: (",
		"--> END", "<-- END", "END HTTP", "<> ")
}

// progressLength returns the length of the line of curl's progress meter at the start of s, or 0.
// The meter has no line end of its own, so the next output follows it directly.
func progressLength(s string) int {
	at := 0
	for field := range 12 {
		start := skipBlanks(s, at)
		at = skipWhile(s, start, func(r rune) bool { return isDigit(r) || strings.ContainsRune(".:-kM", r) })
		if isTime := field >= 8 && field < 11; at == start || isTime != (strings.Count(s[start:at], ":") == 2) {
			return 0
		}
	}
	return at
}

// quoteMarker returns the mark that starts each line of a quotation, or of one direction of a client's trace.
func quoteMarker(line string) byte {
	if strings.HasPrefix(line, ">") || strings.HasPrefix(line, "| ") || strings.HasPrefix(line, "< ") && isStatusLine(line[2:]) {
		return line[0]
	}
	return 0
}

// readQuoted reads a run of lines that start with the same mark.
func (r *reader) readQuoted(b *block) *Error {
	marker := string(quoteMarker(b.glance().Value))
	var text builder
	for continued := false; !b.done(); {
		if len(text.pieces) > maxLines {
			return tooManyLines(b.here())
		}
		c := cursor{b.Text, skipBlanks(b.Value, b.pos)}
		c.pos += progressLength(c.rest())
		line, next := c.peekLine()
		switch {
		case line.Value == marker, strings.HasPrefix(line.Value, marker+" "), marker == ">" && strings.HasPrefix(line.Value, marker):
			c.pos = skipBlanks(c.Value, c.pos) + len(marker)
			_ = c.accept(" ") || c.accept("\u00a0")
			text.copy(c.slice(c.pos, next), margined)
		case continued:
			// The mark was a prompt, and the command goes on.
			text.copy(b.slice(b.pos, next), margined)
		case isTrace(line.Value), line.Value == "" && c.pos > skipBlanks(b.Value, b.pos):
		default:
			return r.readUnquoted(b, text.text())
		}
		continued = line.Value != "" && strings.ContainsAny(line.Value[len(line.Value)-1:], "\\^`")
		b.pos = next
	}
	return r.readUnquoted(b, text.text())
}

func (r *reader) readUnquoted(outer *block, t Text) *Error {
	b := &block{cursor: cursor{Text: t}, inLog: outer.inLog, hasFences: outer.hasFences, sawProse: outer.sawProse}
	b.isTrace = isRequestLine(b.glance().Value)
	return r.readBlock(b)
}

// withoutTrace drops the lines that curl -v writes into the middle of a body, while the rest of that waits in a buffer.
func withoutTrace(body Text) Text {
	if !strings.Contains(body.Value, "\n* ") && !strings.Contains(body.Value, "\r* ") {
		return body
	}
	var b builder
	for c := (cursor{Text: body}); !c.done(); {
		_, next := c.peekLine()
		if line := c.take(next - c.pos); !strings.HasPrefix(line.Value, "* ") {
			b.copy(line, plain)
		}
	}
	return b.text()
}

// withoutColours drops the escape sequences that colour a terminal's text, if the text starts with any.
func withoutColours(t Text) Text {
	const introducer = "\x1B["
	if !strings.Contains(t.Value[:min(len(t.Value), 512)], introducer) {
		return t
	}
	var b builder
	for {
		before, after, found := t.cut(introducer)
		b.copy(before, fixed)
		if !found {
			return b.text()
		}
		end := skipWhile(after.Value, 0, func(r rune) bool { return isDigit(r) || r == ';' })
		if hasAnyPrefix(after.Value[end:], "m", "K") {
			t = after.from(end + 1)
		} else {
			b.copy(t.slice(len(before.Value), len(before.Value)+len(introducer)), fixed)
			t = after
		}
	}
}
