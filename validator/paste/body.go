package paste

import "strings"

// startsBody tells JSON and XML from the other things that start with a bracket.
func startsBody(s string) bool {
	if s == "" {
		return false
	}
	switch s[0] {
	case '{':
		return !hasAnyPrefix(s, "{code", "{noformat}", "{quote}", `{\`) && !isTrace(s) && !startsWithVariable(s)
	case '[':
		rest := s[skipSpace(s, 1):]
		return rest == "" || strings.IndexByte(`{["]`, rest[0]) >= 0 || !strings.ContainsAny(s[:min(len(s), 40)], ":@") && isDigit(rune(rest[0]))
	case '<':
		return len(s) > 1 && (isLetter(rune(s[1])) || s[1] == '?' || s[1] == '!') && !hasScheme(s[1:]) && !startsWithVariable(s)
	}
	return false
}

// startsWithVariable reports the start of {{base}}/Slot or <base>/Slot.
func startsWithVariable(s string) bool {
	end := placeholderEnd(s, 0)
	return end > 0 && hasAnyPrefix(s[end:], "/", "$")
}

// isFileBody reports the "< ./bundle.json" of an .http file.
func isFileBody(line string) bool {
	mark, path := firstWord(line)
	return (mark == "<" || strings.HasPrefix(mark, "<@")) && strings.ContainsAny(path, "./") &&
		!isStatusLine(path) && !strings.Contains(path, ": ") && !strings.HasPrefix(path, "{%")
}

func (m *Message) takesBody() bool {
	return m.Kind == Response || listed("POST PUT PATCH", m.Method)
}

// canHaveAsBody reports whether a line under a message's headers, which is neither JSON nor XML, starts its body.
func (m *Message) canHaveAsBody(b *block, line string) bool {
	switch {
	case !m.takesBody(), m.Status/100 == 1, b.inLog, isComment(line), endsHeaders(line), isFileVariable(line), sectionLabel(line) != "",
		(b.sawProse || b.hasFences) && isProse(line), promptLength(line) > 0:
		return false
	case m.Kind == Request && m.Header("Content-Type") != nil:
		return true
	}
	return !startsCommand(line) && !isURL(line) && !startsLog(line)
}

// readBody reads the body that follows a message's headers, if one does.
func (r *reader) readBody(b *block, m *Message, indent int) *Error {
	c := cursor{b.Text, skipSpace(b.Value, b.pos)}
	if c.done() || !m.takesBody() && rootName(c.window()) == "OperationOutcome" {
		return nil
	}
	if !startsBody(c.rest()) {
		switch line := c.glance(); {
		case isFileBody(line.Value):
			m.hideBody(line.whole(), "The body is in a file")
			b.pos = c.pos + len(line.Value)
			return nil
		case m.isChunked() && readChunks(&c, m):
			b.pos = c.pos
			return nil
		case !m.canHaveAsBody(b, line.Value):
			return nil
		}
	}
	b.pos = c.pos
	if size, _ := m.declaredLength(); size > 0 && size < len(c.rest()) {
		// In a capture of a connection, the next message starts straight after the last byte of the body.
		after := cursor{c.Text, c.pos + size}
		if line := after.glance().Value; isStatusLine(line) || isRequestLine(line) && strings.Contains(line, " HTTP/") {
			m.Body = b.take(size).trim()
			return nil
		}
	}
	var err *Error
	m.Body, err = r.takeBody(b, indent, m.Kind == Response)
	return err
}

// takeBody reads the body at the cursor. isOutput is true when a terminal may have written more straight after it.
func (r *reader) takeBody(b *block, indent int, isOutput bool) (Text, *Error) {
	start := b.pos
	end, err := bodyEnd(b, max(indent, len(b.indent())), isOutput)
	if err != nil {
		return Text{}, err
	}
	b.pos = end
	if next := (cursor{b.Text, skipSpace(b.Value, end)}); strings.HasPrefix(next.rest(), "//") && directiveStart(next.window()) == 0 {
		r.assume(next.here(), "The comment after the body is taken not to be sent.")
	}
	body := b.slice(start, end).trim()
	if isOutput && startsBody(body.Value) {
		body = withoutTrace(body)
	}
	return r.fillIn(body)
}
