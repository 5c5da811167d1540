package capture

import (
	"slices"
	"strings"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/rawhttp"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/syntax"
)

// readUntitledHeaders reads any headers under a line. .NET puts those of an object in braces.
func (x *exchange) readUntitledHeaders(b *reader.Block, m *draft.Message, line source.Text) *source.Refusal {
	c := b.Cursor
	c.Pos = scan.SkipBlanks(c.Value, c.Pos)
	if !strings.HasSuffix(line.Value, ", Headers:") {
		if !rawhttp.StartsHeaderLines(x.Reader, c) {
			return nil
		}
		return x.readHeaders(b, m, sentHeaders)
	}
	if b.TakeLine().Value != "{" {
		return source.Refuse(line, "the headers that this line announces are not under it, between { and }")
	}
	if err := x.readHeaders(b, m, sentHeaders); err != nil {
		return err
	}
	if b.Pos = scan.SkipSpace(b.Value, b.Pos); !b.Accept("}") {
		return source.Refuse(b.Here(), "these headers have no closing }. The text may have been cut short")
	}
	if m != nil && m.Kind == message.Request {
		m.HeadersUnknown, m.BodyOptional = false, !strings.Contains(line.Value, "Content: <null>")
		m.Assume(line.Whole(), "These are taken to be all the headers. HttpClient adds its DefaultRequestHeaders only when it sends the request.")
	}
	return nil
}

func (x *exchange) readHeaders(b *reader.Block, m *draft.Message, as role) *source.Refusal {
	if m == nil {
		x.Assume(b.Here(), "These headers belong to no request or status that is shown, so they are left out.")
		m = draft.Request(draft.FormRaw, source.Span{})
	} else if x.headed {
		return mixedUp(b.Here())
	}
	x.headed, m.Headers = true, nil
	b.Pos = scan.SkipSpace(b.Value, b.Pos)
	switch {
	case scan.HasAnyPrefix(b.Rest(), emptyMarks...):
		b.TakeLine()
		m.HeadersUnknown = false
		return nil
	case as == headerPairs:
		for len(m.Headers) <= source.MaxParts {
			line, next := b.PeekLine()
			name, value, found := line.Cut("=")
			if !found || !scan.IsToken(name.Value) {
				break
			}
			m.Headers, b.Pos = append(m.Headers, message.NewHeader(name, value)), next
		}
	default:
		if err := rawhttp.ReadHeaders(x.Reader, b, m, b.Cursor); err != nil {
			return err
		}
	}
	m.HeadersUnknown = m.Headers == nil
	for i := range m.Headers {
		if h := &m.Headers[i]; slices.Contains(maskedValues, h.Value) || isElided(h.Value) {
			h.Placeholder = true
		}
	}
	return nil
}

func isElided(s string) bool {
	s = strings.TrimRight(s, `)]"`)
	return strings.HasSuffix(s, "...") || strings.HasSuffix(s, "…") || strings.HasSuffix(s, "truncated")
}

// shortestLimit is a little under the least length at which loggers cut a body without saying so.
const shortestLimit = 4000

// readBody reads a body, unless the log kept only its start. With no message to hold it, the body is left for other forms.
func (x *exchange) readBody(b *reader.Block, m *draft.Message) *source.Refusal {
	at := b.Here()
	rest, _ := b.PeekLine()
	b.Pos = scan.SkipSpace(b.Value, b.Pos)
	if scan.HasAnyPrefix(rest.Value, emptyMarks...) {
		if b.TakeLine(); m != nil {
			m.BodyOptional = false
		}
		return nil
	}
	if m == nil || rest.Value == "" && !syntax.StartsBody(b.Rest()) {
		return nil
	}
	if m.Body.Value != "" {
		return mixedUp(at)
	}
	if slices.Contains(maskedValues, rest.Value) {
		m.HideBody(b.TakeLine().Whole(), "The log hides the body")
		return nil
	}
	whole, isCut := b.Text, false
	for _, mark := range cutMarks {
		if i := strings.Index(b.Rest(), mark); i >= 0 {
			b.Text, isCut = b.Slice(0, b.Pos+i), true
		}
	}
	var body source.Text
	var err *source.Refusal
	switch {
	case b.Done():
	case syntax.StartsEscapedBody(b.Rest()) && b.Accept(`"`):
		body, _ = syntax.Unescape(&b.Cursor, '"', source.JSONString)
	default:
		body, err = rawhttp.TakeBody(x.Reader, b, 0, false)
	}
	if b.Text = whole; isCut {
		b.TakeLine()
	}
	if err != nil {
		return err
	}
	nest := syntax.Nesting{Text: body.Value, IsXML: strings.HasPrefix(body.Value, "<")}
	size, declared := m.DeclaredLength()
	firstLine := body.Value[:scan.LineEnd(body.Value, 0)]
	switch closed := nest.ClosedAt(len(body.Value)); {
	case closed && scan.HasAnyPrefix(body.Value[nest.Pos:], " {}", ` {"EventId"`, ` {"SourceContext"`):
		// Serilog writes an entry's properties after it.
		m.Body = body.Slice(0, nest.Pos)
	case !closed && (isCut || isElided(firstLine) || isElided(body.Value) ||
		syntax.StartsBody(body.Value) && (size > len(body.Value)+2+strings.Count(body.Value, "\n") || !declared && len(body.Value) > shortestLimit)):
		m.HideBody(at.Whole(), "The log does not hold the whole body")
	default:
		m.Body = body
	}
	return nil
}
