package draft

import (
	"strconv"
	"strings"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
)

func (m *Message) DeclaredLength() (size int, ok bool) {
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

func (m *Message) IsChunked() bool {
	h := m.Header("Transfer-Encoding")
	return h != nil && strings.HasSuffix(strings.ToLower(h.Value), "chunked")
}

func countParameters(target string) (n int) {
	_, query, _ := strings.Cut(target, "?")
	for pair := range strings.SplitSeq(query, "&") {
		if pair != "" {
			n++
		}
	}
	return n
}

// Finish settles what depends on the whole message, since its body may have come in a later block.
func (m *Message) Finish() *source.Refusal {
	if len(m.Headers) > source.MaxParts || countParameters(m.Target.Value) > source.MaxParts {
		return &source.Refusal{Message: "this message has more than 1,000 headers or query parameters", Offset: m.Span.Start}
	}
	if h := m.Header("Host"); h != nil && m.Host == "" && m.Kind == message.Request {
		m.Host = HostName(h.Value)
	}
	length := m.Header("Content-Length")
	switch size, declared := m.DeclaredLength(); {
	case m.BodyUnknown:
	case scan.IsOnlyPlaceholder(m.Body.Value) && !strings.HasPrefix(m.Body.Value, "<"):
		m.HideBody(m.Body.Whole(), "The body is a variable")
	case m.IsCommand:
	case m.Body.Value != "":
		if declared && !fitsLength(m.Body.Value, size) {
			m.Assume(length.ValueSpan, "Content-Length does not match the body as pasted. It is taken to be right when the message is sent.")
		}
	case size > 0:
		m.HideBody(length.ValueSpan, "Content-Length announces a body that is not shown")
	case m.IsChunked() && m.Body.IsImplied():
		m.HideBody(m.Header("Transfer-Encoding").ValueSpan, "Transfer-Encoding announces a body that is not shown")
	case m.BodyOptional && !declared && m.TakesBody():
		m.BodyUnknown = true
	}
	return nil
}
