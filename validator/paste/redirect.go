package paste

import "slices"

// followRedirect drops the redirect that the latest message is, if the next one shows that a client followed it.
// It reports whether the request that was redirected is now the open message.
func (r *reader) followRedirect(next *Message) bool {
	redirect, n := r.open, len(r.messages)
	if redirect == nil || redirect.Status/100 != 3 || redirect.Header("Location") == nil {
		return false
	}
	r.messages, r.open = r.messages[:n-1], nil
	r.directives = slices.Concat(redirect.Directives, r.directives)
	r.notes = withNote(r.notes, Note{Span: redirect.Start, Text: "The client followed this redirect, so only the last exchange is checked."})
	if next.Kind == Request && n > 1 && r.messages[n-2].Kind == Request {
		r.open = r.messages[n-2]
	}
	return r.open != nil
}

// replaceHead takes the request line and the headers from a trace of how a request went out. A trace shows no body.
func (m *Message) replaceHead(sent *Message) {
	if sent.Body.Value != "" || sent.Method != m.Method {
		m.Body, m.BodyUnknown = sent.Body, sent.BodyUnknown
	}
	if sent.Host != "" || sent.Header("Host") != nil {
		m.Host = sent.Host
	}
	m.Method, m.Target, m.Start, m.Headers = sent.Method, sent.Target, sent.Start, sent.Headers
	m.HeadersUnknown, m.isCommand, m.addHeader = false, false, nil
}
