package paste

import (
	"slices"
	"strings"
)

// isToken reports whether s can be a header's name (RFC 9110, section 5.6.2).
func isToken(s string) bool {
	return s != "" && skipWhile(s, 0, func(r rune) bool {
		return isNamePart(r) || r == '-' || strings.ContainsRune("!#$%&'*+.^`|~", r)
	}) == len(s)
}

// headerColon returns the offset of the colon after a header's name, or -1. A pseudo-header starts with another.
func headerColon(line string) int {
	name := strings.TrimPrefix(line, ":")
	i := strings.IndexByte(name, ':')
	if i < 0 || !isToken(strings.TrimRightFunc(name[:i], isBlank)) || strings.HasPrefix(name[i:], "://") {
		return -1
	}
	return i + len(line) - len(name)
}

// isFamiliarHeader tells a header from a line of prose such as "Note: it fails".
func isFamiliarHeader(name string) bool {
	name = strings.ToLower(strings.TrimRightFunc(name, isBlank))
	return isToken(strings.TrimPrefix(name, ":")) && (hasAnyPrefix(name, "x-", "nhsd-", "ssp-", "content-", "accept-", "if-") ||
		listed("accept authorization host use-context user-agent :authority :method :path :scheme :status", name))
}

func startsFamiliarHeader(line string) bool {
	i := headerColon(line)
	return i > 0 && isFamiliarHeader(line[:i])
}

// readHeaders reads header lines, and stops before the line that ends them.
func (r *reader) readHeaders(b *block, m *Message, head cursor) *Error {
	if m.Form != formRaw && inPairs(b.cursor) {
		r.readHeaderPairs(&b.cursor, m)
		return nil
	}
	indent, end, doubleSpaced := head.indent(), b.pos, false
	for len(m.Headers) <= maxParts {
		next := cursor{b.Text, skipSpace(b.Value, b.pos)}
		afterBlank := next.pos > skipBlanks(b.Value, b.pos)
		if next.done() || startsBody(next.rest()) {
			if !next.done() && !afterBlank && !b.inLog && m.Form == formRaw && m.Headers != nil {
				r.assume(next.here(), "There is no blank line before the body. One is taken to be there when the message is sent.")
			}
			break
		}
		line := next.glance()
		colon := headerColon(line.Value)
		if label := sectionLabel(line.Value); label == "headers" && m.Headers == nil && m.Form != formPanel {
			b.pos = next.pos
			b.takeLine()
			b.pos = skipSpace(b.Value, b.pos)
			continue
		} else if label != "" {
			break
		}
		if afterBlank {
			if m.Form == formPanel || !goesOnAfterBlank(next, doubleSpaced) {
				break
			}
			doubleSpaced = true
			r.warn(line, "There is a blank line above this header. It is read as a header, but in HTTP a blank line starts the body.")
		}
		if endsHeaders(line.Value) || colon < 0 && (b.inLog || m.Headers == nil && isURL(line.Value)) {
			break
		}
		b.pos = next.pos
		var err *Error
		switch {
		case isComment(line.Value):
			err = r.readComment(b.takeLine())
		case m.Headers != nil && len(next.indent()) > len(indent) && (colon < 0 || !isFamiliarHeader(line.Value[:colon]) && !strings.HasPrefix(line.Value[colon:], ": ")):
			err = r.unfold(&b.cursor, &m.Headers[len(m.Headers)-1], len(indent))
			end = b.pos
		default:
			indent = next.indent()
			err = r.readHeader(&b.cursor, m)
			end = b.pos
		}
		if err != nil {
			return err
		}
	}
	if len(m.Headers) > maxParts {
		return refuse(head.here(), "this message has more than 1,000 headers")
	}
	above := b.slice(head.pos, end)
	m.addHeader = func(name, value string) (Edit, bool) {
		at := len(strings.TrimRightFunc(above.Value, isSpace))
		return above.Edit(at, at, head.newline()+indent+name+": "+value)
	}
	return nil
}

// goesOnAfterBlank reports whether the line at the cursor is a header although a blank line is above it,
// as when a mail program has doubled every line end.
func goesOnAfterBlank(c cursor, doubleSpaced bool) bool {
	for range 12 {
		line := c.glance().Value
		colon := headerColon(line)
		if colon < 0 || labelLength(line) > 0 {
			break
		}
		if isFamiliarHeader(line[:colon]) || doubleSpaced && colon+1 < len(line) {
			return true
		}
		c.takeLine()
		c.pos = skipSpace(c.Value, c.pos)
	}
	return false
}

// sectionLabel returns "headers", "body" or "response" for the labels that people write between the parts of a message.
func sectionLabel(line string) string {
	name, rest, found := strings.Cut(line[:min(len(line), 32)], ":")
	switch name = strings.TrimPrefix(strings.ToLower(name), "request "); {
	case !found:
	case name == "headers" && rest == "", name == "response":
		return name
	case listed("body payload", name):
		return "body"
	}
	return ""
}

func endsHeaders(line string) bool {
	return strings.HasPrefix(line, "###") || fenceMarker(line) != "" || isTrace(line) || quoteMarker(line) != 0 ||
		panelTitle(line) != "" || progressLength(line) > 0 || startsMessage(line) || startsArrow(line) || isFileBody(line)
}

func (r *reader) readHeader(c *cursor, m *Message) *Error {
	line, err := r.headLine(c)
	if err != nil {
		return err
	}
	colon := headerColon(line.Value)
	if colon < 0 {
		return refuse(line, "this is not a header of the form Name: value. Join it to the line above if it was wrapped, or put a blank line before a body")
	}
	h := splitHeader(line, colon)
	if len(h.Name) < colon {
		r.warn(line, "There is a space before this header's colon. It is ignored here, but HTTP servers reject it.")
	}
	m.Headers = append(m.Headers, h)
	return nil
}

// splitHeader makes a header of a line, given the offset of its colon.
func splitHeader(line Text, colon int) Header {
	h := newHeader(line.slice(0, colon).trim(), line.from(colon+1).trim())
	if h.Value == "" {
		h.gap = line.from(colon)
	}
	return h
}

// unfold joins to a header the indented lines that continue it (RFC 9112, section 5.2).
func (r *reader) unfold(c *cursor, h *Header, indent int) *Error {
	var b builder
	b.copy(h.value, oneLine)
	for {
		line, err := r.headLine(c)
		if err != nil {
			return err
		}
		if b.pieces != nil {
			b.put(" ", line.slice(0, 0), oneLine)
		}
		b.copy(line, oneLine)
		next := cursor{c.Text, skipBlanks(c.Value, c.pos)}
		s := next.glance().Value
		if next.pos-c.pos <= indent || s == "" || startsBody(s) || endsHeaders(s) || isComment(s) || startsFamiliarHeader(s) || strings.Contains(s, ": ") {
			break
		}
	}
	if h.folded++; h.folded > maxWrapping {
		return refuse(h.value, "this header is folded over too many lines")
	}
	h.value, h.gap = b.text(), Text{}
	h.Value, h.ValueSpan, h.Placeholder = h.value.Value, h.value.whole(), IsPlaceholder(h.value.Value)
	return nil
}

// usePseudoHeaders moves HTTP/2's :method, :path, :authority and :status into the message.
func (m *Message) usePseudoHeaders() *Error {
	method, path := m.Header(":method"), m.Header(":path")
	switch status := m.Header(":status"); {
	case status != nil && statusCode(status.Value) != 0:
		m.Kind, m.Status, m.Start = Response, statusCode(status.Value), status.ValueSpan
	case method != nil && path != nil:
		m.Method, m.Start = method.Value, path.ValueSpan
		if err := m.setURL(path.value); err != nil {
			return err
		}
	case (status != nil || method != nil || path != nil) && m.Target.Value == "":
		return &Error{Message: "these HTTP/2 headers need both :method and :path, or a valid :status", offset: m.Start.Start}
	}
	if h := m.Header(":authority"); h != nil {
		m.Host = hostName(h.Value)
	}
	m.Headers = slices.DeleteFunc(m.Headers, func(h Header) bool { return strings.HasPrefix(h.Name, ":") })
	return nil
}
