package capture

import (
	"strings"

	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/syntax"
)

// AccessLog is a line of a web server's Common Log Format.
var AccessLog = &reader.Form{
	Starts: func(_ *reader.Reader, _ *reader.Block, line source.Text) bool {
		return accessLogRequest(line).Value != ""
	},
	Read: readAccessLog,
}

// accessLogRequest returns the request line in a line of a web server's Common Log Format, or an empty text.
func accessLogRequest(line source.Text) source.Text {
	before, rest, _ := line.Cut(`] "`)
	request, _, _ := rest.Cut(`"`)
	if !strings.Contains(before.Value, " [") || strings.Contains(before.Value, `"`) || !syntax.IsRequestLine(request.Value) {
		return source.Text{}
	}
	return request
}

func readAccessLog(r *reader.Reader, b *reader.Block) *source.Refusal {
	request := accessLogRequest(b.Glance())
	b.TakeLine()
	var text source.Builder
	text.Copy(request, source.OneLine)
	return r.ReadBlock(&reader.Block{Cursor: source.Cursor{Text: text.Text()}, InLog: true})
}
