// Package rawhttp reads HTTP as it is written: a whole message, or its URL, headers or body alone.
package rawhttp

import (
	"strings"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/syntax"
)

// Request is a request line or a URL, with its headers and body.
var Request = &reader.Form{
	Starts: func(_ *reader.Reader, b *reader.Block, line source.Text) bool {
		return syntax.IsRequestLine(line.Value) || startsArrow(line.Value) ||
			syntax.IsURL(withoutDecoration(line).Value) && (!b.SawProse && !b.Tolerant() || syntax.NamesEndpoint(line.Value))
	},
	Read: readRequest,
	Signs: reader.Signs{
		reader.StartsMessage: syntax.IsRequestLine,
		reader.EndsHeaders:   func(line string) bool { return startsArrow(line) || isFileBody(line) },
		reader.RarelyBody:    syntax.IsURL,
	},
}

// startsArrow reports OkHttp's "--> POST https://… (35-byte body)".
func startsArrow(line string) bool {
	return strings.HasPrefix(line, "--> ") && syntax.IsRequestLine(withoutDecoration(source.Implied(line, 0)).Value)
}

// withoutDecoration strips what a log puts round a request line, and what a person puts round a URL.
func withoutDecoration(line source.Text) source.Text {
	s := line.Value
	if strings.HasPrefix(s, "--> ") {
		line, _, _ = line.From(len("--> ")).Cut(" (")
		return line.Slice(0, len(strings.TrimSuffix(line.Value, " h2")))
	}
	if n := len(s); n > 2 && scan.Listed(`<> "" ''`, s[:1]+s[n-1:]) && syntax.HasScheme(s[1:]) {
		return line.Slice(1, n-1)
	}
	return line
}

// ReadRequestLine reads a request line or a URL, and the query lines that an .http file may put under it.
func ReadRequestLine(r *reader.Reader, c *source.Cursor, m *draft.Message) (versioned bool, err *source.Refusal) {
	url, err := headLine(r, c)
	if err != nil {
		return false, err
	}
	url = withoutDecoration(url)
	m.Start = url.Whole()
	method, rest := scan.FirstWord(url.Value)
	if hasMethod := rest != "" && scan.SkipWhile(method, 0, scan.IsLetter) == len(method); hasMethod {
		m.Method, url = method, url.From(len(url.Value)-len(rest))
	}
	var joined source.Builder
	for {
		before, found := syntax.CutVersion(url.Value)
		url, versioned = url.Slice(0, len(before)), found
		if versioned || !continuesURL(*c, url.Value) {
			break
		}
		joined.Copy(url, source.OneLine)
		if url, err = headLine(r, c); err != nil {
			return false, err
		}
	}
	if joined.PieceCount() > 0 {
		joined.Copy(url, source.OneLine)
		url = joined.Text()
	}
	if !versioned {
		m.Method = strings.ToUpper(m.Method)
	}
	return versioned, m.SetURL(url)
}

func readRequest(r *reader.Reader, b *reader.Block) *source.Refusal {
	start, m := b.Pos, draft.Request(draft.FormRaw, source.Span{})
	head := b.Cursor
	versioned, err := ReadRequestLine(r, &b.Cursor, m)
	if err != nil {
		return err
	}
	if err := readRest(r, b, m, head); err != nil {
		return err
	}
	if !versioned && m.Headers == nil {
		m.Form, m.HeadersUnknown, m.BodyOptional, m.AddHeader = draft.FormURL, true, true, nil
	}
	if isFile := !b.InLog && !b.IsTrace && (!versioned || r.Values != nil || strings.Contains(head.Glance().Value, "{{")); isFile && holdsVariable(m.Body.Value) {
		// An .http file takes the rest of its variables from an environment.
		message.MarkTemplate(&m.Message)
		m.Assume(m.Start, "The body holds variables with no known value. Each is taken to be valid.")
	}
	if b.InLog {
		// A log shows as much as its level allows.
		m.HeadersUnknown, m.BodyOptional = m.Headers == nil, true
	}
	switch {
	case m.Method == syntax.Connect && b.IsTrace:
		r.InTunnel = true
		return nil
	case m.Method == "" && m.Body.Value != "":
		m.Method = syntax.Post
		m.Assume(m.Start, "No method is shown. The request has a body, so it is taken as a POST.")
	case m.Method == "":
		m.Method = syntax.Get
	}
	if sent := r.Open; b.IsTrace && sent != nil && (sent.IsCommand || r.FollowRedirect(m)) {
		r.Open.ReplaceHead(m)
		return r.Extend(r.Open, b.Slice(start, b.Pos))
	}
	return r.Add(m, b.Slice(start, b.Pos))
}

// continuesURL reports whether the line at the cursor is more of the URL above it, as in an .http file.
func continuesURL(c source.Cursor, above string) bool {
	start := c.Pos
	c.Pos = scan.SkipBlanks(c.Value, c.Pos)
	line, _ := syntax.CutVersion(c.Glance().Value)
	if scan.HasAnyPrefix(line, "?", "&") {
		return true
	}
	if c.Pos == start || syntax.HasWords(line) || reader.IsComment(line) {
		return false
	}
	isOpen := strings.HasSuffix(above, "?") || strings.HasSuffix(above, "&")
	return isOpen && strings.Contains(line, "=") && !syntax.StartsFamiliarHeader(line) || strings.HasPrefix(line, "/") && !strings.Contains(above, "?")
}

// holdsVariable reports a {{name}} that starts or ends a string.
func holdsVariable(body string) bool {
	return strings.Contains(body, "{{") && (strings.Contains(body, `"{{`) || strings.Contains(body, `}}"`))
}
