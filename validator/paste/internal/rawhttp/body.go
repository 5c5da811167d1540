package rawhttp

import (
	"strings"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/syntax"
	"barscheck/validator/paste/internal/terminal"
)

// isFileBody reports the "< ./bundle.json" of an .http file.
func isFileBody(line string) bool {
	mark, path := scan.FirstWord(line)
	return (mark == "<" || strings.HasPrefix(mark, "<@")) && strings.ContainsAny(path, "./") &&
		!syntax.IsStatusLine(path) && !strings.Contains(path, ": ") && !strings.HasPrefix(path, "{%")
}

// canHaveAsBody reports whether a line under a message's headers, which is neither JSON nor XML, starts its body.
func canHaveAsBody(r *reader.Reader, b *reader.Block, m *draft.Message, line string) bool {
	switch {
	case !m.TakesBody(), m.Status/100 == 1, b.InLog, r.EndsHeaders(line), r.Shows(line, reader.NeverBody), syntax.SectionLabel(line) != "",
		(b.SawProse || b.HasFences) && reader.IsProse(line):
		return false
	case m.Kind == message.Request && m.Header("Content-Type") != nil:
		return true
	}
	return !r.Shows(line, reader.RarelyBody)
}

// readBody reads the body that follows a message's headers, if one does.
func readBody(r *reader.Reader, b *reader.Block, m *draft.Message, indent int) *source.Refusal {
	c := source.Cursor{Text: b.Text, Pos: scan.SkipSpace(b.Value, b.Pos)}
	if c.Done() || !m.TakesBody() && syntax.RootName(c.Window()) == "OperationOutcome" {
		return nil
	}
	if !syntax.StartsBody(c.Rest()) {
		switch line := c.Glance(); {
		case isFileBody(line.Value):
			m.HideBody(line.Whole(), "The body is in a file")
			b.Pos = c.Pos + len(line.Value)
			return nil
		case m.IsChunked() && readChunks(&c, m):
			b.Pos = c.Pos
			return nil
		case m.IsChunked() && startsChunk(c):
			return source.Refuse(line, "the sizes of these chunks do not match what follows them. Paste all of them, or the body without the sizes")
		case !canHaveAsBody(r, b, m, line.Value):
			return nil
		}
	}
	b.Pos = c.Pos
	if size, _ := m.DeclaredLength(); size > 0 && size < len(c.Rest()) {
		// In a capture of a connection, the next message starts straight after the last byte of the body.
		after := source.Cursor{Text: c.Text, Pos: c.Pos + size}
		if line := after.Glance().Value; syntax.IsStatusLine(line) || syntax.IsRequestLine(line) && strings.Contains(line, " HTTP/") {
			m.Body = b.Take(size).Trim()
			return nil
		}
	}
	var err *source.Refusal
	m.Body, err = TakeBody(r, b, indent, m.Kind == message.Response)
	return err
}

// TakeBody reads the body at the cursor. isOutput is true when a terminal may have written more straight after it.
func TakeBody(r *reader.Reader, b *reader.Block, indent int, isOutput bool) (source.Text, *source.Refusal) {
	start := b.Pos
	end, err := bodyEnd(r, b, max(indent, len(b.Indent())), isOutput)
	if err != nil {
		return source.Text{}, err
	}
	b.Pos = end
	if next := (source.Cursor{Text: b.Text, Pos: scan.SkipSpace(b.Value, end)}); strings.HasPrefix(next.Rest(), "//") && reader.DirectiveStart(next.Window()) == 0 {
		r.Assume(next.Here(), "The comment after the body is taken not to be sent.")
	}
	body := b.Slice(start, end).Trim()
	if isOutput && syntax.StartsBody(body.Value) {
		if terminal.HasWgetDots(body.Value) {
			return body, source.Refuse(body, "wget's progress dots are mixed into this body. Run it again with -q -S")
		}
		body = terminal.WithoutTrace(body)
	}
	return r.FillIn(body)
}

// readRest reads the headers and the body. head is the place at which the message starts.
func readRest(r *reader.Reader, b *reader.Block, m *draft.Message, head source.Cursor) *source.Refusal {
	if err := ReadHeaders(r, b, m, head); err != nil {
		return err
	}
	return readBody(r, b, m, len(head.Indent()))
}
