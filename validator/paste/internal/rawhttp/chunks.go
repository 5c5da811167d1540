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
	// Copying may have changed the line ends, so each is counted as it is, then as LF, then as CRLF.
	return readChunksWith(from, m, 0) || readChunksWith(from, m, 1) || readChunksWith(from, m, 2)
}

// startsChunk reports a size with JSON or XML under it.
func startsChunk(c source.Cursor) bool {
	_, err := strconv.ParseUint(c.TakeLine().Value, 16, 24)
	return err == nil && syntax.StartsBody(c.Rest())
}

// pastedLength returns the length in s of what was sent as size bytes, with line ends of the given width.
func pastedLength(s string, size, lineEnd int) int {
	if lineEnd == 0 {
		return size
	}
	at := 0
	for size > 0 && at < len(s) {
		if scan.IsLineEnd(s[at]) {
			at, size = scan.NextLine(s, at), size-lineEnd
		} else {
			at, size = at+1, size-1
		}
	}
	return at
}

func readChunksWith(from *source.Cursor, m *draft.Message, lineEnd int) bool {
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
		body.Copy(c.Take(pastedLength(c.Rest(), int(size), lineEnd)), source.Fixed)
		if c.Done() || !scan.IsLineEnd(c.Rest()[0]) {
			return false
		}
		c.Pos = scan.NextLine(c.Value, c.Pos)
	}
}
