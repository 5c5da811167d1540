package capture

import (
	"strings"

	"github.com/tidwall/gjson"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/rawhttp"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/syntax"
)

// Panel is an exchange from a browser's network panel or Postman's console.
var Panel = &reader.Form{
	Starts: func(r *reader.Reader, b *reader.Block, _ source.Text) bool {
		return startsPanel(r, b.Cursor)
	},
	Read:  readPanel,
	Signs: reader.Signs{reader.Heading: func(line string) bool { return panelTitle(line) != "" }},
}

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

func startsPanel(r *reader.Reader, c source.Cursor) bool {
	first := c.Glance().Value
	label, _ := syntax.PanelLabel(first)
	isRequest := syntax.IsRequestLine(strings.TrimSuffix(first, ": {"))
	if panelTitle(first) == "" && label != "url" && label != "method" && !isRequest {
		return false
	}
	c.TakeLine()
	c.Pos = scan.SkipSpace(c.Value, c.Pos)
	second := c.Glance().Value
	next, _ := syntax.PanelLabel(second)
	switch title := panelTitle(first); {
	case isRequest:
		return strings.HasSuffix(first, ": {") || panelTitle(second) != "" && panelTitle(second) != requestBody || syntax.StatusCode(second) != 0
	case title == general:
		return next != ""
	case title == requestHeaders, title == responseHeaders:
		return rawhttp.StartsHeaderLines(r, c)
	}
	return label == "url" && (next != "" || syntax.IsURL(second) || rawhttp.StartsHeaderLines(r, c) || panelTitle(second) != "") || label == "method" && next == "url"
}

// A panel is one exchange as a tool lists it, in titled sections of any order.
type panel struct {
	request, response *draft.Message
}

func readPanel(r *reader.Reader, b *reader.Block) *source.Refusal {
	start, first := b.Pos, b.Glance()
	p := &panel{draft.Request(draft.FormPanel, first.Whole()), draft.Response(draft.FormPanel, first.Whole())}
	p.request.BodyOptional, p.response.BodyOptional = true, true
	var err *source.Refusal
	if strings.HasSuffix(first.Value, ": {") {
		err = readConsoleCopy(r, b, p)
	} else {
		err = readSections(r, b, p)
	}
	if err != nil {
		return err
	}
	origin := b.Slice(start, b.Pos)
	for _, m := range []*draft.Message{p.request, p.response} {
		if err := rawhttp.UsePseudoHeaders(m); err != nil {
			return err
		}
		m.HeadersUnknown = m.Headers == nil
		if unquoteHeaders(m.Headers) {
			m.AddHeader = nil
		}
	}
	switch m := p.request; {
	case m.Target.Value == "" && m.Headers == nil:
	case m.Target.Value == "" && r.Open != nil:
		return source.Refuse(first, "these headers are cut off from the message above. Join them to it, or put ### between two messages")
	case m.Target.Value != "" && m.Method == "":
		return source.Refuse(first, "this request shows a URL but no method. Add a line such as Request Method: GET")
	default:
		if m.Target.Value == "" {
			m.ImplyProcessMessage(m.Start.Start)
		}
		if err := r.Add(m, origin); err != nil {
			return err
		}
	}
	switch m := p.response; {
	case m.Status != 0 && (m.Headers != nil || m.Body.Value != ""):
		return r.Add(m, origin)
	case syntax.RootName(m.Body.Value) == "OperationOutcome":
		m.Headers, m.HeadersUnknown = nil, true
		return r.Add(m, origin)
	case r.Open == nil:
		return source.Refuse(first, "this shows neither a request nor a response's status. Add a line such as HTTP/1.1 400 above the response's headers")
	case m.Headers != nil:
		r.Open.Assume(first.Whole(), "The response's status is not shown, so the response is not checked.")
	}
	return nil
}

func readSections(r *reader.Reader, b *reader.Block, p *panel) *source.Refusal {
	section := general
	for b.Pos = scan.SkipSpace(b.Value, b.Pos); !b.Done(); b.Pos = scan.SkipSpace(b.Value, b.Pos) {
		start, line := b.Pos, b.Glance().Value
		m := p.request
		if strings.HasPrefix(section, "response") {
			m = p.response
		}
		label, _ := syntax.PanelLabel(line)
		var err *source.Refusal
		switch {
		case reader.IsComment(line), reader.FenceMarker(line) != "", (syntax.IsRequestLine(line) || label == "url") && p.request.Target.Value != "":
			return nil
		case panelTitle(line) != "":
			section = panelTitle(b.TakeLine().Value)
		case scan.Listed("Raw Source", line) || strings.EqualFold(line, "view source"):
			b.TakeLine()
		case syntax.IsRequestLine(line):
			_, err = rawhttp.ReadRequestLine(r, &b.Cursor, p.request)
		case strings.HasSuffix(section, "body") && m.Body.Value == "" && syntax.StartsEscapedBody(line) && b.Accept(`"`):
			m.Body, _ = syntax.Unescape(&b.Cursor, '"', source.JSONString)
			if !syntax.IsValidJSON(b.Value[start:b.Pos]) || len(m.Body.Value) < 3 || scan.SkipBlanks(b.Value, b.Pos) < scan.LineEnd(b.Value, b.Pos) {
				err = source.Refuse(m.Body, "this body is in quotes, but is not a JSON string. Take the outer quotes off")
			}
		case syntax.StartsBody(line) && m.Body.Value == "", strings.HasSuffix(section, "body") && m.Body.Value == "":
			m.Body, err = rawhttp.TakeBody(r, b, 0, m.Kind == message.Response)
		case section == general && !syntax.StartsFamiliarHeader(line):
			err = p.readGeneral(&b.Cursor)
		case !strings.HasSuffix(section, "body") && m.Headers == nil:
			err = rawhttp.ReadHeaders(r, b, m, b.Cursor)
		}
		if err != nil || b.Pos == start {
			return err
		}
	}
	return nil
}

func (p *panel) readGeneral(c *source.Cursor) *source.Refusal {
	line := c.TakeLine()
	label, end := syntax.PanelLabel(line.Value)
	value := line.From(end).Trim()
	if value.Value == "" {
		value = c.TakeLine()
	}
	switch {
	case label == "url":
		p.request.Start = value.Whole()
		return p.request.SetURL(value)
	case label == "method":
		p.request.Method = value.Value
	case p.response.Status == 0 && syntax.StatusCode(value.Value) != 0 && !strings.HasSuffix(value.Value, "ms"):
		p.response.Status, p.response.Start = syntax.StatusCode(value.Value), value.Whole()
	}
	return nil
}

// readConsoleCopy reads what the copy button of Postman's console gives: a request line, a colon and JSON.
func readConsoleCopy(r *reader.Reader, b *reader.Block, p *panel) *source.Refusal {
	line := b.Take(len(b.Glance().Value) - len(": {"))
	if _, err := rawhttp.ReadRequestLine(r, &source.Cursor{Text: line}, p.request); err != nil {
		return err
	}
	b.Accept(": ")
	entry, err := rawhttp.TakeBody(r, b, 0, false)
	if err != nil {
		return err
	}
	if !syntax.IsValidJSON(entry.Value) {
		return source.Refuse(entry, "this entry from Postman's console is cut short or is not valid JSON")
	}
	gjson.Parse(entry.Value).ForEach(func(name, section gjson.Result) bool {
		m, title := p.request, panelTitle(name.Str)
		if strings.HasPrefix(title, "response") {
			m = p.response
		}
		if strings.HasSuffix(title, "body") {
			m.Body = syntax.JSONText(entry, section).Trim()
		} else if strings.HasSuffix(title, "headers") && section.IsObject() {
			section.ForEach(func(name, value gjson.Result) bool {
				m.Headers = append(m.Headers, message.NewHeader(syntax.JSONText(entry, name), syntax.JSONText(entry, value)))
				return len(m.Headers) <= source.MaxParts
			})
		}
		return true
	})
	return nil
}

// unquoteHeaders takes off the quotes that Postman's console shows round every value, and reports whether there were any.
func unquoteHeaders(headers []message.Header) bool {
	for _, h := range headers {
		if len(h.Value) < 2 || h.Value[0] != '"' || !strings.HasSuffix(h.Value, `"`) {
			return false
		}
	}
	for i := range headers {
		h := &headers[i]
		span := h.NameSpan
		*h = message.NewHeader(source.Implied(h.Name, 0), message.PastedValue(h).Slice(1, len(h.Value)-1))
		h.NameSpan = span
	}
	return headers != nil
}
