package rawhttp

import (
	"strconv"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/syntax"
)

// readChunks reads a chunked body (RFC 9112, section 7.1). It reports false when the sizes do not add up,
// as when a tool has joined the chunks already.
func readChunks(from *source.Cursor, m *draft.Message) bool {
	var body source.Builder
	for c := *from; ; {
		digits, _, _ := c.TakeLine().Cut(";")
		size, err := strconv.ParseUint(digits.Value, 16, 24)
		if err != nil {
			return false
		}
		if size == 0 {
			for line, next := c.PeekLine(); syntax.HeaderColon(line.Value) > 0 && !reader.IsComment(line.Value); line, next = c.PeekLine() {
				c.Pos = next
			}
			body.Copy(digits.Slice(0, 0), source.Fixed)
			m.Body, *from = body.Text().Trim(), c
			return true
		}
		// An edit would make the chunk's size wrong.
		body.Copy(c.Take(int(size)), source.Fixed)
		if c.Done() || !scan.IsLineEnd(c.Rest()[0]) {
			return false
		}
		c.Pos = scan.NextLine(c.Value, c.Pos)
	}
}
