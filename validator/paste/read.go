package paste

import "strings"

const formRaw = "raw HTTP"

func isToken(s string) bool { return s != "" && !strings.ContainsAny(s, " :\t") }

// Read decodes a text and finds the messages in it. The error, if any, is an *Error.
func Read(text string) (*Document, error) {
	text, err := Decode(text)
	if err != nil {
		return nil, err
	}
	d, c := &Document{Text: text}, &cursor{documentText(text), 0}
	var directives []Directive
	for c.pos = skipSpace(text, 0); !c.done(); c.pos = skipSpace(text, c.pos) {
		start := c.pos
		line, next := c.peekLine()
		if hasAnyPrefix(line.Value, "#", "```") {
			if rest, ok := strings.CutPrefix(line.Value, "# @"); ok {
				name, value, _ := strings.Cut(rest, " ")
				directives = append(directives, Directive{name, value, line.whole()})
			}
			c.pos = next
			continue
		}
		m := &Message{Kind: Request, Form: formRaw, Method: "POST", Target: implied("/$process-message", start), Start: line.whole(), Directives: directives}
		first, rest, _ := line.cut(" ")
		url, _, versioned := rest.cut(" HTTP/")
		switch {
		case hasAnyPrefix(line.Value, "{", "<", "["):
			m.HeadersUnknown = true
		case hasScheme(line.Value):
			m.Method, m.HeadersUnknown, c.pos = "GET", true, next
			_ = m.setURL(line)
		case strings.HasPrefix(line.Value, "HTTP/") && len(rest.Value) >= 3:
			m.Kind, m.Method, m.Target, c.pos = Response, "", Text{}, next
			for _, digit := range rest.Value[:3] {
				m.Status = m.Status*10 + int(digit-'0')
			}
		case strings.HasSuffix(first.Value, ":"):
			m.BodyUnknown = true
		case first.Value == strings.ToUpper(first.Value):
			m.Method, m.HeadersUnknown, c.pos = first.Value, !versioned, next
			_ = m.setURL(url)
		default:
			return nil, &Error{Line: 1, Column: 1, Message: "this is not a request"}
		}
		for !c.done() && !hasAnyPrefix(c.rest(), "{", "<", "[", "###") {
			name, value, ok := c.takeLine().cut(":")
			if !ok {
				break
			}
			m.Headers, m.HeadersUnknown = append(m.Headers, newHeader(name, value.trim())), false
		}
		body := c.pos
		for !c.done() && !hasAnyPrefix(c.rest(), "###", "```") {
			c.takeLine()
		}
		m.Body, m.Span, directives = c.slice(body, c.pos).trim(), Span{start, c.pos}, nil
		m.BodyUnknown = m.BodyUnknown && m.Body.Value == ""
		if h := m.Header("Host"); h != nil && m.Host == "" {
			m.Host = hostName(h.Value)
		}
		d.Messages = append(d.Messages, m)
	}
	if d.Messages == nil {
		return nil, &Error{Message: "there is nothing to check"}
	}
	return d, nil
}
