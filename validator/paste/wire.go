package paste

import (
	"strconv"
	"strings"
)

// FromHTTP makes a document of one request that a server received. Nothing in it is taken for a
// placeholder, a directive or a separator, and the caller enforces MaxMessage.
func FromHTTP(method, host, target string, headers [][2]string, body string) *Document {
	m := &Message{Kind: Request, Method: method, Host: hostName(host)}
	d, text := render(m, method+" "+target+" HTTP/1.1", headers, body)
	m.Target = text.slice(len(method)+1, len(method)+1+len(target))
	if hasScheme(target) {
		// A URL with a scheme is never refused.
		_ = m.setURL(m.Target)
	}
	return d
}

// FromResponse makes a document of one response that a client received, as FromHTTP does of a request.
func FromResponse(status int, headers [][2]string, body string) *Document {
	d, _ := render(&Message{Kind: Response, Status: status}, "HTTP/1.1 "+strconv.Itoa(status), headers, body)
	return d
}

// render writes the message out as raw HTTP, so that its parts have places.
func render(m *Message, start string, headers [][2]string, body string) (*Document, Text) {
	if decoded, err := Decode(body); err == nil {
		body = decoded
	}
	parts := append(make([]string, 0, 4*len(headers)+3), start)
	for _, h := range headers {
		parts = append(parts, "\n", h[0], ": ", h[1])
	}
	c := cursor{documentText(strings.Join(append(parts, "\n\n", body), "")), 0}
	m.Form, m.Span, m.Start, m.literal = formRaw, c.whole(), c.take(len(start)).whole(), true
	for _, h := range headers {
		c.pos += len("\n")
		name := c.take(len(h[0]))
		c.pos += len(": ")
		header := newHeader(name, c.take(len(h[1])))
		header.Placeholder = false
		m.Headers = append(m.Headers, header)
	}
	m.Body = c.from(c.pos + len("\n\n"))
	return &Document{Text: c.Value, Messages: []*Message{m}}, c.Text
}
