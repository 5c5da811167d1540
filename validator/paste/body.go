package paste

import (
	"strconv"
	"strings"

	"github.com/tidwall/gjson"
)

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
		case !m.takesBody(), m.Status/100 == 1, isComment(line.Value), endsHeaders(line.Value), isFileVariable(line.Value),
			startsCommand(line.Value), isURL(line.Value), startsLog(line.Value), sectionLabel(line.Value) != "",
			b.inLog, (b.sawProse || b.hasFences) && isProse(line.Value):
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
	return r.fillIn(b.slice(start, end).trim())
}

// readBodyAlone reads JSON or XML that has no headers directly above it.
func (r *reader) readBodyAlone(b *block) *Error {
	start := b.pos
	body, err := r.takeBody(b, 0, rootName(b.window()) == "OperationOutcome")
	if err != nil {
		return err
	}
	return r.placeBody(body, b.slice(start, b.pos))
}

// placeBody gives a body to the message that lacks one, or makes a message of it.
func (r *reader) placeBody(body, source Text) *Error {
	root := rootName(body.Value)
	if root == "" && strings.HasPrefix(body.Value, "{") {
		if gjson.Get(body.Value, "log.entries").Exists() || gjson.Get(body.Value, "info._postman_id").Exists() {
			return refuse(body, "this is a HAR file or a Postman collection. Copy one request from it as cURL, and paste that")
		}
		if inner, ok := loggedBody(body); ok {
			r.assume(inner.slice(0, 1), escapedNote)
			body, root = inner, rootName(inner.Value)
		} else if headers := headerObject(body); headers != nil {
			return r.placeHeaders(headers, source)
		}
	}
	m, isOutcome := r.open, root == "OperationOutcome"
	switch {
	case m == nil:
	case m.Body.Value == "" && !m.BodyUnknown && !m.isCommand && m.takesBody() && (m.Kind == Response || !isOutcome):
		m.Body = body
		return r.extend(m, source)
	case !isOutcome && r.directives == nil && (m.Method == "GET" || m.isCommand && r.depth == m.depth):
		m.assume(body.slice(0, 1).whole(), "What follows the request is taken for its answer. It has no status line, so it is not checked.")
		return nil
	}
	m = &Message{Kind: Response, Form: formOutcome, Body: body, HeadersUnknown: true, Start: body.slice(0, 1).whole()}
	if !isOutcome {
		m.Kind, m.Form = Request, formBundle
		m.implyProcessMessage(m.Start.Start)
	}
	return r.add(m, source)
}

// rootName returns the top-level resourceType of JSON, or the local name of the root of XML.
func rootName(s string) string {
	if strings.HasPrefix(s, "{") {
		return gjson.Get(s, "resourceType").Str
	}
	for hasAnyPrefix(s, "<?", "<!") {
		closing := ">"
		if strings.HasPrefix(s, "<!--") {
			closing = "-->"
		}
		_, s, _ = strings.Cut(s, closing)
		s = s[skipSpace(s, 0):]
	}
	if !strings.HasPrefix(s, "<") {
		return ""
	}
	name := s[1:skipWhile(s, 1, func(r rune) bool { return isNamePart(r) || r == ':' })]
	return name[strings.IndexByte(name, ':')+1:]
}

func (m *Message) declaredLength() (size int, ok bool) {
	if h := m.Header("Content-Length"); h != nil {
		if size, err := strconv.Atoi(h.Value); err == nil && size >= 0 {
			return size, true
		}
	}
	return 0, false
}

// fitsLength allows for a trimmed last line end, and for line ends that were changed by copying.
func fitsLength(body string, size int) bool {
	near := func(n int) bool { return size >= n && size <= n+2 }
	if near(len(body)) {
		return true
	}
	lines := strings.Count(body, "\n")
	return near(len(body)+lines) || near(len(body)-lines)
}

func (m *Message) isChunked() bool {
	h := m.Header("Transfer-Encoding")
	return h != nil && strings.HasSuffix(strings.ToLower(h.Value), "chunked")
}

// readChunks reads a chunked body (RFC 9112, section 7.1). It reports false when the sizes do not add up,
// as when a tool has joined the chunks already.
func readChunks(from *cursor, m *Message) bool {
	var body builder
	for c := *from; ; {
		digits, _, _ := c.takeLine().cut(";")
		size, err := strconv.ParseUint(digits.Value, 16, 24)
		if err != nil {
			return false
		}
		if size == 0 {
			for line, next := c.peekLine(); headerColon(line.Value) > 0 && !isComment(line.Value); line, next = c.peekLine() {
				c.pos = next
			}
			body.copy(digits.slice(0, 0), fixed)
			m.Body, *from = body.text().trim(), c
			return true
		}
		// An edit would make the chunk's size wrong.
		body.copy(c.take(int(size)), fixed)
		if c.done() || !isLineEnd(c.rest()[0]) {
			return false
		}
		c.pos = nextLine(c.Value, c.pos)
	}
}
