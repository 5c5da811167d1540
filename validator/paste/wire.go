package paste

import (
	"strconv"
	"strings"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/syntax"
)

// FromHTTP makes a document of one request that a server received. Nothing in it is taken for a
// placeholder, a directive or a separator, and the caller enforces MaxMessage.
func FromHTTP(method, host, target string, headers [][2]string, body string) *Document {
	m := draft.Request(draft.FormRaw, source.Span{})
	m.Method, m.Host = method, draft.HostName(host)
	text := render(m, method+" "+target+" HTTP/1.1", headers, body)
	m.Target = text.Slice(len(method)+1, len(method)+1+len(target))
	if syntax.HasScheme(target) {
		// A URL with a scheme is never refused.
		_ = m.SetURL(m.Target)
	}
	return &Document{Text: text.Value, Messages: []*Message{m.Publish()}}
}

// FromResponse makes a document of one response that a client received, as FromHTTP does of a request.
func FromResponse(status int, headers [][2]string, body string) *Document {
	m := draft.Response(draft.FormRaw, source.Span{})
	m.Status = status
	text := render(m, "HTTP/1.1 "+strconv.Itoa(status), headers, body)
	return &Document{Text: text.Value, Messages: []*Message{m.Publish()}}
}

// render writes the message out as raw HTTP, so that its parts have places.
func render(m *draft.Message, start string, headers [][2]string, body string) source.Text {
	if decoded, err := Decode(body); err == nil {
		body = decoded
	}
	parts := append(make([]string, 0, 4*len(headers)+3), start)
	for _, h := range headers {
		parts = append(parts, "\n", h[0], ": ", h[1])
	}
	c := source.Cursor{Text: source.Document(strings.Join(append(parts, "\n\n", body), "")), Pos: 0}
	m.Span, m.Start = c.Whole(), c.Take(len(start)).Whole()
	message.MarkLiteral(&m.Message)
	for _, h := range headers {
		c.Pos += len("\n")
		name := c.Take(len(h[0]))
		c.Pos += len(": ")
		header := message.NewHeader(name, c.Take(len(h[1])))
		header.Placeholder = false
		m.Headers = append(m.Headers, header)
	}
	m.Body = c.From(c.Pos + len("\n\n"))
	return c.Text
}
