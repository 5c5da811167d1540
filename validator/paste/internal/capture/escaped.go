package capture

import (
	"strings"

	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/rawhttp"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/syntax"
)

// EscapedBody is a body that was logged as a JSON string.
var EscapedBody = &reader.Form{
	Starts: reader.ByLine(syntax.StartsEscapedBody),
	Read:   readEscapedBody,
}

// readEscapedBody reads a bundle that was logged as a JSON string, with or without the outer quotes.
func readEscapedBody(r *reader.Reader, b *reader.Block) *source.Refusal {
	line := b.TakeLine()
	if len(line.Value) > source.MaxMessage {
		return source.TooLarge(line)
	}
	c := &source.Cursor{Text: line}
	quoted := c.Accept(`"`)
	body, closed := syntax.Unescape(c, '"', source.JSONString)
	if closed != quoted || strings.Trim(c.Rest(), ",;") != "" {
		return source.Refuse(line, "this looks like a bundle inside a JSON string, but the string's quotes do not match. It may have been cut short")
	}
	r.Assume(line.Slice(0, 1), rawhttp.EscapedNote)
	return rawhttp.PlaceBody(r, body.Trim(), line)
}
