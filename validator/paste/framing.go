package paste

import (
	"strconv"
	"strings"
)

func (m *Message) declaredLength() (size int, ok bool) {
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

func (m *Message) isChunked() bool {
	h := m.Header("Transfer-Encoding")
	return h != nil && strings.HasSuffix(strings.ToLower(h.Value), "chunked")
}

// readChunks reads a chunked body (RFC 9112, section 7.1). It reports false when the sizes do not add up,
// as when a tool has joined the chunks already.
func readChunks(from *cursor, m *Message) bool {
	var body builder
	for c := *from; ; {
		digits, _, _ := c.takeLine().cut(";")
		size, err := strconv.ParseUint(digits.Value, 16, 24)
		if err != nil {
			return false
		}
		if size == 0 {
			for line, next := c.peekLine(); headerColon(line.Value) > 0 && !isComment(line.Value); line, next = c.peekLine() {
				c.pos = next
			}
			body.copy(digits.slice(0, 0), fixed)
			m.Body, *from = body.text().trim(), c
			return true
		}
		// An edit would make the chunk's size wrong.
		body.copy(c.take(int(size)), fixed)
		if c.done() || !isLineEnd(c.rest()[0]) {
			return false
		}
		c.pos = nextLine(c.Value, c.pos)
	}
}
