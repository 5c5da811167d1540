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

// ReadHeaders reads header lines, and stops before the line that ends them.
func ReadHeaders(r *reader.Reader, b *reader.Block, m *draft.Message, head source.Cursor) *source.Refusal {
	if m.Form != draft.FormRaw && inPairs(b.Cursor) {
		readHeaderPairs(r, &b.Cursor, m)
		return nil
	}
	indent, end, doubleSpaced := head.Indent(), b.Pos, false
	for len(m.Headers) <= source.MaxParts {
		next := source.Cursor{Text: b.Text, Pos: scan.SkipSpace(b.Value, b.Pos)}
		afterBlank := next.Pos > scan.SkipBlanks(b.Value, b.Pos)
		if next.Done() || syntax.StartsBody(next.Rest()) {
			if !next.Done() && !afterBlank && !b.InLog && m.Form == draft.FormRaw && m.Headers != nil {
				r.Assume(next.Here(), "There is no blank line before the body. One is taken to be there when the message is sent.")
			}
			break
		}
		line := next.Glance()
		colon := syntax.HeaderColon(line.Value)
		if label := syntax.SectionLabel(line.Value); label == "headers" && m.Headers == nil && m.Form != draft.FormPanel {
			b.Pos = next.Pos
			b.TakeLine()
			b.Pos = scan.SkipSpace(b.Value, b.Pos)
			continue
		} else if label != "" {
			break
		}
		if afterBlank {
			if m.Form == draft.FormPanel || !goesOnAfterBlank(r, next, doubleSpaced) {
				break
			}
			doubleSpaced = true
			r.Warn(line, "There is a blank line above this header. It is read as a header, but in HTTP a blank line starts the body.")
		}
		if r.EndsHeaders(line.Value) || colon < 0 && (b.InLog || m.Headers == nil && syntax.IsURL(line.Value)) {
			break
		}
		b.Pos = next.Pos
		var err *source.Refusal
		switch {
		case reader.IsComment(line.Value):
			err = r.ReadComment(b.TakeLine())
		case m.Headers != nil && len(next.Indent()) > len(indent) && (colon < 0 || !syntax.IsFamiliarHeader(line.Value[:colon]) && !strings.HasPrefix(line.Value[colon:], ": ")):
			err = unfold(r, &b.Cursor, &m.Headers[len(m.Headers)-1], len(indent))
			end = b.Pos
		default:
			indent = next.Indent()
			err = readHeader(r, &b.Cursor, m)
			end = b.Pos
		}
		if err != nil {
			return err
		}
	}
	if len(m.Headers) > source.MaxParts {
		return source.Refuse(head.Here(), "this message has more than 1,000 headers")
	}
	above := b.Slice(head.Pos, end)
	m.AddHeader = func(name, value string) (source.Edit, bool) {
		at := len(strings.TrimRightFunc(above.Value, scan.IsSpace))
		return above.Edit(at, at, head.Newline()+indent+name+": "+value)
	}
	return nil
}

// goesOnAfterBlank reports whether the line at the cursor is a header although a blank line is above it,
// as when a mail program has doubled every line end.
func goesOnAfterBlank(r *reader.Reader, c source.Cursor, doubleSpaced bool) bool {
	for range 12 {
		line := c.Glance().Value
		colon := syntax.HeaderColon(line)
		if colon < 0 || r.LabelLength(line) > 0 {
			break
		}
		if syntax.IsFamiliarHeader(line[:colon]) || doubleSpaced && colon+1 < len(line) {
			return true
		}
		c.TakeLine()
		c.Pos = scan.SkipSpace(c.Value, c.Pos)
	}
	return false
}

func readHeader(r *reader.Reader, c *source.Cursor, m *draft.Message) *source.Refusal {
	line, err := headLine(r, c)
	if err != nil {
		return err
	}
	colon := syntax.HeaderColon(line.Value)
	if colon < 0 {
		return source.Refuse(line, "this is not a header of the form Name: value. Join it to the line above if it was wrapped, or put a blank line before a body")
	}
	h := message.SplitHeader(line, colon)
	if len(h.Name) < colon {
		r.Warn(line, "There is a space before this header's colon. It is ignored here, but HTTP servers reject it.")
	}
	m.Headers = append(m.Headers, h)
	return nil
}

// unfold joins to a header the indented lines that continue it (RFC 9112, section 5.2).
func unfold(r *reader.Reader, c *source.Cursor, h *message.Header, indent int) *source.Refusal {
	var b source.Builder
	b.Copy(message.PastedValue(h), source.OneLine)
	for {
		line, err := headLine(r, c)
		if err != nil {
			return err
		}
		if b.PieceCount() > 0 {
			b.Put(" ", line.Slice(0, 0), source.OneLine)
		}
		b.Copy(line, source.OneLine)
		next := source.Cursor{Text: c.Text, Pos: scan.SkipBlanks(c.Value, c.Pos)}
		s := next.Glance().Value
		if next.Pos-c.Pos <= indent || s == "" || syntax.StartsBody(s) || r.EndsHeaders(s) || reader.IsComment(s) || syntax.StartsFamiliarHeader(s) || strings.Contains(s, ": ") {
			break
		}
	}
	if before := message.PastedValue(h); message.ContinueHeader(h, b.Text()) > source.MaxWrapping {
		return source.Refuse(before, "this header is folded over too many lines")
	}
	return nil
}

// UsePseudoHeaders moves HTTP/2's :method, :path, :authority and :status into the message.
func UsePseudoHeaders(m *draft.Message) *source.Refusal {
	method, path := m.Header(":method"), m.Header(":path")
	switch status := m.Header(":status"); {
	case status != nil && syntax.StatusCode(status.Value) != 0:
		m.Kind, m.Status, m.Start = message.Response, syntax.StatusCode(status.Value), status.ValueSpan
	case method != nil && path != nil:
		m.Method, m.Start = method.Value, path.ValueSpan
		if err := m.SetURL(message.PastedValue(path)); err != nil {
			return err
		}
	case (status != nil || method != nil || path != nil) && m.Target.Value == "":
		return &source.Refusal{Message: "these HTTP/2 headers need both :method and :path, or a valid :status", Offset: m.Start.Start}
	}
	if h := m.Header(":authority"); h != nil {
		m.Host = draft.HostName(h.Value)
	}
	m.Headers = slices.DeleteFunc(m.Headers, func(h message.Header) bool { return strings.HasPrefix(h.Name, ":") })
	return nil
}

// headLine reads a line of a message's head.
func headLine(r *reader.Reader, c *source.Cursor) (source.Text, *source.Refusal) {
	line := c.TakeLine()
	if len(line.Value) > source.MaxMessage {
		return line, source.TooLarge(line)
	}
	line, changed := source.PlainSpaces(line)
	if changed {
		r.Warn(line, source.OddSpaceWarning)
	}
	return r.FillIn(line)
}
