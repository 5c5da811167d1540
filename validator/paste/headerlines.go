package paste

import (
	"strings"

	"github.com/tidwall/gjson"
)

// readHeaderLines reads headers that have no request line or status line directly above them.
func (r *reader) readHeaderLines(b *block) *Error {
	head, first := b.cursor, b.glance()
	if m := r.open; m != nil && r.directives == nil && m.awaitsHeaders() && (b.inLog || r.afterHeadersLabel) {
		m.Form, m.HeadersUnknown = formRaw, false
		if err := r.readRest(b, m, head); err != nil {
			return err
		}
		return r.extend(m, b.slice(head.pos, b.pos))
	}
	m := &Message{Kind: Request, Form: formHeaders, Start: first.whole(), bodyOptional: true}
	afterProse := b.proseEnd > 0 && skipBlanks(b.Value, b.proseEnd) == head.pos
	if err := r.readHeaders(b, m, head); err != nil {
		return err
	}
	if err := m.usePseudoHeaders(); err != nil {
		return err
	}
	if m.Kind == Request && m.Target.Value == "" {
		switch {
		case afterProse:
			return refuse(first, "the line above these headers is not a request line such as POST /$process-message HTTP/1.1")
		case r.open != nil && r.directives == nil:
			return refuse(first, "these header lines are cut off from the message above. Join them to it, or put ### between two messages")
		}
		m.implyProcessMessage(m.Start.Start)
	}
	if err := r.readBody(b, m, len(head.indent())); err != nil {
		return err
	}
	if m.Kind == Request && m.Target.layer == nil && rootName(m.Body.Value) == "OperationOutcome" {
		// These are a response's headers, copied without its status line.
		m.Kind, m.Method, m.Target = Response, "", Text{}
	}
	return r.add(m, b.slice(head.pos, b.pos))
}

func (m *Message) awaitsHeaders() bool {
	return m.Headers == nil && m.Body.Value == "" && !m.isCommand
}

// headerObject reads headers that were logged as one JSON object. It returns nil for any other JSON.
func headerObject(object Text) (headers []Header) {
	familiar := false
	gjson.Parse(object.Value).ForEach(func(name, value gjson.Result) bool {
		if value.Type != gjson.String || !isToken(name.Str) || len(headers) > maxParts {
			familiar = false
			return false
		}
		familiar = familiar || isFamiliarHeader(name.Str)
		headers = append(headers, newHeader(jsonText(object, name), jsonText(object, value).trim()))
		return true
	})
	if !familiar || !strings.HasPrefix(object.Value, "{") || !isValidJSON(object.Value) {
		return nil
	}
	return headers
}

// startsHeaderLines reports whether a run of header lines starts here, with a familiar one near its top.
func startsHeaderLines(c cursor) bool {
	if inPairs(c) {
		return true
	}
	for range 12 {
		c.pos = skipBlanks(c.Value, c.pos)
		line := c.glance().Value
		if startsFamiliarHeader(line) {
			return true
		}
		if headerColon(line) < 0 || labelLength(line) > 0 || sectionLabel(line) != "" {
			break
		}
		c.takeLine()
	}
	return false
}

// inPairs reports the layout that a browser's network panel copies: a name on one line, its value on the next.
func inPairs(c cursor) bool {
	if !isFamiliarHeader(strings.TrimSuffix(c.glance().Value, ":")) {
		return false
	}
	c.takeLine()
	value, name := c.takeLine().Value, c.takeLine().Value
	return value != "" && !startsFamiliarHeader(value) && isToken(strings.Trim(name, ":"))
}

func (r *reader) readHeaderPairs(c *cursor, m *Message) {
	for len(m.Headers) <= maxParts {
		name, _ := c.peekLine()
		if !isToken(strings.Trim(name.Value, ":")) || isComment(name.Value) || fenceMarker(name.Value) != "" || panelTitle(name.Value) != "" {
			return
		}
		c.takeLine()
		m.Headers = append(m.Headers, newHeader(name.slice(0, len(strings.TrimSuffix(name.Value, ":"))), c.takeLine()))
	}
}

// placeHeaders gives headers to the message that lacks them, or makes a message of them.
func (r *reader) placeHeaders(headers []Header, source Text) *Error {
	if m := r.open; m != nil && m.awaitsHeaders() {
		m.Headers, m.HeadersUnknown, m.addHeader = headers, false, nil
		return r.extend(m, source)
	}
	m := &Message{Kind: Request, Form: formHeaders, Headers: headers, Start: source.slice(0, 1).whole(), bodyOptional: true}
	m.implyProcessMessage(m.Start.Start)
	return r.add(m, source)
}
