package rawhttp

import (
	"slices"
	"strings"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/syntax"
)

// Response is a status line, with its headers and body.
var Response = &reader.Form{
	Starts: func(r *reader.Reader, b *reader.Block, line source.Text) bool {
		return syntax.IsStatusLine(line.Value) || bareStatus(r, b.Cursor) >= 0
	},
	Read:  readResponse,
	Signs: reader.Signs{reader.StartsMessage: syntax.IsStatusLine},
}

// bareStatus returns the offset of the code in a line such as "409 Conflict" or "Status: 409" that has the rest
// of a response under it, or -1.
func bareStatus(r *reader.Reader, c source.Cursor) int {
	line := c.Glance().Value
	label, at := syntax.PanelLabel(line)
	if at = scan.SkipBlanks(line, at); label != "" && label != "status" || syntax.StatusCode(line[at:]) == 0 || !syntax.HasReason(line[at:]) {
		return -1
	}
	c.TakeLine()
	if c.Pos = scan.SkipSpace(c.Value, c.Pos); !syntax.StartsBody(c.Rest()) && !StartsHeaderLines(r, c) {
		return -1
	}
	return at
}

func readResponse(r *reader.Reader, b *reader.Block) *source.Refusal {
	start, head, bare := b.Pos, b.Cursor, bareStatus(r, b.Cursor)
	line := b.TakeLine()
	_, status := scan.FirstWord(line.Value)
	if bare >= 0 {
		status = line.Value[bare:]
	}
	m := draft.Response(draft.FormRaw, line.Whole())
	m.Status = syntax.StatusCode(status)
	if err := readRest(r, b, m, head); err != nil {
		return err
	}
	// Neither 100 Continue nor a proxy's answer to CONNECT comes from the receiver.
	if m.Status < 200 || r.InTunnel || strings.HasSuffix(strings.ToLower(status), "connection established") {
		r.InTunnel = false
		return nil
	}
	if b.InLog || !scan.HasPrefixFold(line.Value, "HTTP/") {
		m.HeadersUnknown, m.BodyOptional = m.Headers == nil, true
	}
	if traced := r.Open; traced != nil && traced.Status == m.Status && traced.Depth > r.Depth && traced.Body.Value == "" &&
		slices.EqualFunc(traced.Headers, m.Headers, func(a, b message.Header) bool { return a.Name == b.Name && a.Value == b.Value }) {
		// With both -v and -i, curl shows the head twice.
		traced.Body, traced.AddHeader = m.Body, nil
		for i := range traced.Headers {
			traced.Headers[i] = uneditable(&traced.Headers[i])
		}
		return r.Extend(traced, b.Slice(start, b.Pos))
	}
	r.FollowRedirect(m)
	return r.Add(m, b.Slice(start, b.Pos))
}

// uneditable copies a header that stands twice in the text, where a change to one would make them two messages.
func uneditable(h *message.Header) message.Header {
	var value source.Builder
	value.Copy(message.PastedValue(h), source.Fixed)
	fixed := message.NewHeader(source.Implied(h.Name, 0), value.Text())
	fixed.NameSpan = h.NameSpan
	return fixed
}
