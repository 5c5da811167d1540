package paste

import (
	"strings"

	"github.com/tidwall/gjson"
)

// readBodyAlone reads JSON or XML that has no headers directly above it.
func (r *reader) readBodyAlone(b *block) *Error {
	start := b.pos
	isOutput := r.open != nil && r.open.Kind == Response && r.open.Body.Value == "" || rootName(b.window()) == "OperationOutcome"
	body, err := r.takeBody(b, 0, isOutput)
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
	case !isOutcome && r.directives == nil && (m.Method == get || m.isCommand && r.depth == m.depth):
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
