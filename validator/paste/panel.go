package paste

import (
	"strings"

	"github.com/tidwall/gjson"
)

// The sections of a browser's network panel and of Postman's console.
const (
	general         = "general"
	requestHeaders  = "request headers"
	requestBody     = "request body"
	responseHeaders = "response headers"
	responseBody    = "response body"
)

// panelTitle returns the section that a line heads, or "".
func panelTitle(line string) string {
	if len(line) > 32 {
		return ""
	}
	switch title := strings.ToLower(strings.Trim(line, ":▶▼▸▾► ")); title {
	case general, "network":
		return general
	case "request payload":
		return requestBody
	case requestHeaders, requestBody, responseHeaders, responseBody:
		return title
	}
	return ""
}

// panelLabel returns "url", "method" or "status" for a line of the general section, and the offset of its value.
func panelLabel(line string) (label string, end int) {
	name, _, _ := strings.Cut(line, ":")
	if len(name) > 32 {
		return "", 0
	}
	label = strings.TrimSuffix(strings.TrimPrefix(strings.ToLower(name), "request "), " code")
	if !listed("url method status", label) {
		return "", 0
	}
	return label, min(len(name)+1, len(line))
}

func startsPanel(c cursor) bool {
	first := c.glance().Value
	label, _ := panelLabel(first)
	isRequest := isRequestLine(strings.TrimSuffix(first, ": {"))
	if panelTitle(first) == "" && label != "url" && label != "method" && !isRequest {
		return false
	}
	c.takeLine()
	c.pos = skipSpace(c.Value, c.pos)
	second := c.glance().Value
	next, _ := panelLabel(second)
	switch title := panelTitle(first); {
	case isRequest:
		return strings.HasSuffix(first, ": {") || panelTitle(second) != "" && panelTitle(second) != requestBody || statusCode(second) != 0
	case title == general:
		return next != ""
	case title == requestHeaders, title == responseHeaders:
		return startsHeaderLines(c)
	}
	return label == "url" && (next != "" || isURL(second) || startsHeaderLines(c) || panelTitle(second) != "") || label == "method" && next == "url"
}

// A panel is one exchange as a tool lists it, in titled sections of any order.
type panel struct {
	request, response Message
}

func (r *reader) readPanel(b *block) *Error {
	start, first := b.pos, b.glance()
	p := &panel{
		request:  Message{Kind: Request, Form: formPanel, Start: first.whole(), bodyOptional: true},
		response: Message{Kind: Response, Form: formPanel, Start: first.whole(), bodyOptional: true},
	}
	var err *Error
	if strings.HasSuffix(first.Value, ": {") {
		err = r.readConsoleCopy(b, p)
	} else {
		err = r.readSections(b, p)
	}
	if err != nil {
		return err
	}
	source := b.slice(start, b.pos)
	for _, m := range []*Message{&p.request, &p.response} {
		if err := m.usePseudoHeaders(); err != nil {
			return err
		}
		m.HeadersUnknown = m.Headers == nil
	}
	switch m := &p.request; {
	case m.Target.Value == "" && m.Headers == nil:
	case m.Target.Value == "" && r.open != nil:
		return refuse(first, "these headers are cut off from the message above. Join them to it, or put ### between two messages")
	case m.Target.Value != "" && m.Method == "":
		return refuse(first, "this request shows a URL but no method. Add a line such as Request Method: GET")
	default:
		if m.Target.Value == "" {
			m.implyProcessMessage(m.Start.Start)
		}
		if err := r.add(m, source); err != nil {
			return err
		}
	}
	switch m := &p.response; {
	case m.Status != 0 && (m.Headers != nil || m.Body.Value != ""):
		return r.add(m, source)
	case rootName(m.Body.Value) == "OperationOutcome":
		m.Headers, m.HeadersUnknown = nil, true
		return r.add(m, source)
	case r.open == nil:
		return refuse(first, "this shows neither a request nor a response's status. Add a line such as HTTP/1.1 400 above the response's headers")
	case m.Headers != nil:
		r.open.assume(first.whole(), "The response's status is not shown, so the response is not checked.")
	}
	return nil
}

func (r *reader) readSections(b *block, p *panel) *Error {
	section := general
	for b.pos = skipSpace(b.Value, b.pos); !b.done(); b.pos = skipSpace(b.Value, b.pos) {
		start, line := b.pos, b.glance().Value
		m := &p.request
		if strings.HasPrefix(section, "response") {
			m = &p.response
		}
		label, _ := panelLabel(line)
		var err *Error
		switch {
		case isComment(line), fenceMarker(line) != "", (isRequestLine(line) || label == "url") && p.request.Target.Value != "":
			return nil
		case panelTitle(line) != "":
			section = panelTitle(b.takeLine().Value)
		case listed("Raw Source", line) || strings.EqualFold(line, "view source"):
			b.takeLine()
		case isRequestLine(line):
			_, err = r.readRequestLine(&b.cursor, &p.request)
		case startsBody(line) && m.Body.Value == "", strings.HasSuffix(section, "body") && m.Body.Value == "":
			m.Body, err = r.takeBody(b, 0, m.Kind == Response)
		case section == general && !startsFamiliarHeader(line):
			err = p.readGeneral(&b.cursor)
		case !strings.HasSuffix(section, "body") && m.Headers == nil:
			err = r.readHeaders(b, m, b.cursor)
		}
		if err != nil || b.pos == start {
			return err
		}
	}
	return nil
}

func (p *panel) readGeneral(c *cursor) *Error {
	line := c.takeLine()
	label, end := panelLabel(line.Value)
	value := line.from(end).trim()
	if value.Value == "" {
		value = c.takeLine()
	}
	switch {
	case label == "url":
		p.request.Start = value.whole()
		return p.request.setURL(value)
	case label == "method":
		p.request.Method = value.Value
	case p.response.Status == 0 && statusCode(value.Value) != 0 && !strings.HasSuffix(value.Value, "ms"):
		p.response.Status, p.response.Start = statusCode(value.Value), value.whole()
	}
	return nil
}

// readConsoleCopy reads what the copy button of Postman's console gives: a request line, a colon and JSON.
func (r *reader) readConsoleCopy(b *block, p *panel) *Error {
	line := b.take(len(b.glance().Value) - len(": {"))
	if _, err := r.readRequestLine(&cursor{Text: line}, &p.request); err != nil {
		return err
	}
	b.accept(": ")
	entry, err := r.takeBody(b, 0, false)
	if err != nil {
		return err
	}
	if !isValidJSON(entry.Value) {
		return refuse(entry, "this entry from Postman's console is cut short or is not valid JSON")
	}
	gjson.Parse(entry.Value).ForEach(func(name, section gjson.Result) bool {
		m, title := &p.request, panelTitle(name.Str)
		if strings.HasPrefix(title, "response") {
			m = &p.response
		}
		if strings.HasSuffix(title, "body") {
			m.Body = jsonText(entry, section).trim()
		} else if strings.HasSuffix(title, "headers") && section.IsObject() {
			section.ForEach(func(name, value gjson.Result) bool {
				m.Headers = append(m.Headers, newHeader(jsonText(entry, name), jsonText(entry, value)))
				return len(m.Headers) <= maxParts
			})
		}
		return true
	})
	return nil
}
