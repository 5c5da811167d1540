package capture

import (
	"strings"

	"github.com/tidwall/gjson"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/rawhttp"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/syntax"
)

// HeaderList is what Copy All gives in Firefox's network panel: a section's title, and its headers as JSON.
var HeaderList = &reader.Form{
	StartsText: func(s string) bool {
		if !strings.HasPrefix(s, "{") {
			return false
		}
		title := s[scan.SkipSpace(s, 1):]
		return scan.HasPrefixFold(title, `"Request Headers (`) || scan.HasPrefixFold(title, `"Response Headers (`)
	},
	Read: readHeaderList,
}

func readHeaderList(r *reader.Reader, b *reader.Block) *source.Refusal {
	nest := syntax.Nesting{Text: b.Rest()}
	nest.ClosedAt(len(nest.Text))
	whole := b.Take(nest.Pos)
	if !syntax.IsValidJSON(whole.Value) {
		return source.Refuse(whole, "these headers from Firefox are cut short or are not valid JSON")
	}
	var headers []message.Header
	kind := message.Request
	gjson.Parse(whole.Value).ForEach(func(title, section gjson.Result) bool {
		if scan.HasPrefixFold(title.Str, "Response") {
			kind = message.Response
		}
		list := member(syntax.JSONText(whole, section), "headers")
		gjson.Parse(list.Value).ForEach(func(_, item gjson.Result) bool {
			pair := syntax.JSONText(list, item)
			headers = append(headers, message.NewHeader(member(pair, "name"), member(pair, "value")))
			return len(headers) <= source.MaxParts
		})
		return false
	})
	switch m := r.Open; {
	case headers == nil:
		return source.Refuse(whole, "this list from Firefox holds no headers")
	case m != nil && m.AwaitsHeaders() && m.Kind == kind, kind == message.Request && (m == nil || !m.AwaitsHeaders()):
		return rawhttp.PlaceHeaders(r, headers, whole)
	}
	return source.Refuse(whole, "these headers lack their first line. Put a line such as HTTP/1.1 400 or GET /metadata above them")
}
