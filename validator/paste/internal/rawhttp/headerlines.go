package rawhttp

import (
	"strings"

	"github.com/tidwall/gjson"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/syntax"
)

// HeaderLines is headers with no request line or status line directly above them.
var HeaderLines = &reader.Form{
	Starts: func(r *reader.Reader, b *reader.Block, _ source.Text) bool {
		return StartsHeaderLines(r, b.Cursor)
	},
	Read: readHeaderLines,
}

// readHeaderLines reads headers that have no request line or status line directly above them.
func readHeaderLines(r *reader.Reader, b *reader.Block) *source.Refusal {
	head, first := b.Cursor, b.Glance()
	if m := r.Open; m != nil && r.Directives == nil && m.AwaitsHeaders() && (b.InLog || r.AfterHeadersLabel) {
		m.Form, m.HeadersUnknown = draft.FormRaw, false
		if err := readRest(r, b, m, head); err != nil {
			return err
		}
		return r.Extend(m, b.Slice(head.Pos, b.Pos))
	}
	m := draft.Request(draft.FormHeaders, first.Whole())
	m.BodyOptional = true
	afterProse := b.ProseEnd > 0 && scan.SkipBlanks(b.Value, b.ProseEnd) == head.Pos
	if err := ReadHeaders(r, b, m, head); err != nil {
		return err
	}
	if err := UsePseudoHeaders(m); err != nil {
		return err
	}
	if m.Kind == message.Request && m.Target.Value == "" {
		switch {
		case afterProse:
			return source.Refuse(first, "the line above these headers is not a request line such as POST /$process-message HTTP/1.1")
		case r.Open != nil && r.Directives == nil:
			return source.Refuse(first, "these header lines are cut off from the message above. Join them to it, or put ### between two messages")
		}
		m.ImplyProcessMessage(m.Start.Start)
	}
	if err := readBody(r, b, m, len(head.Indent())); err != nil {
		return err
	}
	if m.Kind == message.Request && m.Target.IsImplied() && syntax.RootName(m.Body.Value) == "OperationOutcome" {
		// These are a response's headers, copied without its status line.
		m.Kind, m.Method, m.Target = message.Response, "", source.Text{}
	}
	return r.Add(m, b.Slice(head.Pos, b.Pos))
}

// headerObject reads headers that were logged as one JSON object. It returns nil for any other JSON.
func headerObject(object source.Text) (headers []message.Header) {
	familiar := false
	gjson.Parse(object.Value).ForEach(func(name, value gjson.Result) bool {
		if value.Type != gjson.String || !scan.IsToken(name.Str) || len(headers) > source.MaxParts {
			familiar = false
			return false
		}
		familiar = familiar || syntax.IsFamiliarHeader(name.Str)
		headers = append(headers, message.NewHeader(syntax.JSONText(object, name), syntax.JSONText(object, value).Trim()))
		return true
	})
	if !familiar || !strings.HasPrefix(object.Value, "{") || !syntax.IsValidJSON(object.Value) {
		return nil
	}
	return headers
}

// StartsHeaderLines reports whether a run of header lines starts here, with a familiar one near its top.
func StartsHeaderLines(r *reader.Reader, c source.Cursor) bool {
	if inPairs(c) {
		return true
	}
	for range 12 {
		c.Pos = scan.SkipBlanks(c.Value, c.Pos)
		line := c.Glance().Value
		if syntax.StartsFamiliarHeader(line) {
			return true
		}
		if syntax.HeaderColon(line) < 0 || r.LabelLength(line) > 0 || syntax.SectionLabel(line) != "" {
			break
		}
		c.TakeLine()
	}
	return false
}

// inPairs reports the layout that a browser's network panel copies: a name on one line, its value on the next.
func inPairs(c source.Cursor) bool {
	if !syntax.IsFamiliarHeader(strings.TrimSuffix(c.Glance().Value, ":")) {
		return false
	}
	c.TakeLine()
	value, name := c.TakeLine().Value, c.TakeLine().Value
	return value != "" && !syntax.StartsFamiliarHeader(value) && scan.IsToken(strings.Trim(name, ":"))
}

func readHeaderPairs(r *reader.Reader, c *source.Cursor, m *draft.Message) {
	for len(m.Headers) <= source.MaxParts {
		name, _ := c.PeekLine()
		if !scan.IsToken(strings.Trim(name.Value, ":")) || reader.IsComment(name.Value) || reader.FenceMarker(name.Value) != "" || r.Shows(name.Value, reader.Heading) {
			return
		}
		c.TakeLine()
		m.Headers = append(m.Headers, message.NewHeader(name.Slice(0, len(strings.TrimSuffix(name.Value, ":"))), c.TakeLine()))
	}
}

// PlaceHeaders gives headers to the message that lacks them, or makes a message of them.
func PlaceHeaders(r *reader.Reader, headers []message.Header, origin source.Text) *source.Refusal {
	if m := r.Open; m != nil && m.AwaitsHeaders() {
		m.Headers, m.HeadersUnknown, m.AddHeader = headers, false, nil
		return r.Extend(m, origin)
	}
	m := draft.Request(draft.FormHeaders, origin.Slice(0, 1).Whole())
	m.Headers, m.BodyOptional = headers, true
	m.ImplyProcessMessage(m.Start.Start)
	return r.Add(m, origin)
}
