package reader

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/syntax"
)

// withRootCause says so when a refusal only follows from reading compressed bytes or a program as something else.
func (r *Reader) withRootCause(err *source.Refusal) *source.Refusal {
	text := r.document.Text
	at := min(err.Offset, len(text))
	if isBinary(text[at:]) || isBinary(text[max(at-256, 0):]) {
		return &source.Refusal{Message: Compressed, Offset: at}
	}
	if around := near(text, at); countStatements(around) > 2 && !strings.Contains(around, "fetch(") && !strings.Contains(around, "Invoke-") && !strings.Contains(around, "curl ") {
		return refuseCodeAt(at)
	}
	return err
}

// refuseMisreading refuses a message that has taken in text which was never sent, or has one of its parts inside another.
func (r *Reader) refuseMisreading(m *draft.Message) *source.Refusal {
	if m.IsCommand {
		text, broken := r.document.Text, hasBrokenHead(m)
		pasted := source.Document(text).Slice(strings.LastIndexAny(text[:m.Span.Start], "\r\n")+1, m.Span.End)
		if err := refuseWrapping(pasted, func(line string) bool { return broken || endsInString(line) && m.Body.Value == "" }); err != nil {
			return err
		}
	}
	for _, h := range m.Headers {
		if at := r.lostTail(m, h); at > 0 {
			return unread(restOfURL, at)
		}
	}
	if err := refuseMisplacedParts(m); err != nil {
		return err
	}
	return r.refuseStrangeBody(m)
}

// lostTail returns the place of a word at the margin under an indented header, as wrapping leaves one, or 0.
func (r *Reader) lostTail(m *draft.Message, h message.Header) int {
	c := source.Cursor{Text: source.Implied(r.document.Text[:m.Span.End], 0), Pos: h.NameSpan.Start}
	if h.AddedBy != "" || c.Done() || c.Indent() == "" || !c.AtLineStart() {
		return 0
	}
	c.TakeLine()
	word := c.Glance().Value
	if word == "" || c.Pos < h.ValueSpan.End || !scan.IsNamePart(rune(word[0])) || strings.ContainsAny(word, " :") || c.Pos == m.Body.Whole().Start {
		return 0
	}
	return c.Pos
}

func endsInString(line string) bool {
	return line != "" && scan.IsNamePart(rune(line[len(line)-1])) && strings.Count(line, `"`)%2 == 1
}

// hasBrokenHead reports a line end inside a header or a URL, which only quotes can hold.
func hasBrokenHead(m *draft.Message) bool {
	return strings.ContainsAny(m.Target.Value, "\r\n") ||
		slices.ContainsFunc(m.Headers, func(h message.Header) bool {
			return strings.ContainsAny(h.Name, "\r\n") || strings.ContainsAny(h.Value, "\r\n")
		})
}

// refuseMisplacedParts refuses a header that is really some other part of its message.
func refuseMisplacedParts(m *draft.Message) *source.Refusal {
	for i, h := range m.Headers {
		if syntax.IsFamiliarHeader(h.Name) {
			continue
		}
		if _, versioned := syntax.CutVersion(h.Value); i == 0 && m.Kind == message.Request && !m.IsCommand && h.ValueSpan.Start == h.NameSpan.End+1 && (versioned || strings.Contains(m.Target.Value, "?")) {
			return unread(restOfURL, h.NameSpan.Start)
		}
		if m.Kind == message.Request && m.Target.IsImplied() && namesOtherTarget(h.Value) && !strings.EqualFold(h.Name, "Referer") {
			return unread(aURL, h.ValueSpan.Start)
		}
		if name := nextHeader(h.Value, new(int)); name != "" && m.Header(name) == nil && m.Kind == message.Request && !m.IsCommand {
			return unread(aHeader, h.ValueSpan.Start)
		}
		if !m.IsCommand && (bodyMark(h.Value) >= 0 || h.Value == "{") {
			return unread(aBody, h.ValueSpan.Start)
		}
	}
	return nil
}

// refuseStrangeBody refuses a body that is compressed, or is a program or a record with the real body somewhere inside.
func (r *Reader) refuseStrangeBody(m *draft.Message) *source.Refusal {
	body := m.Body.Value
	if body == "" {
		return nil
	}
	root := syntax.RootName(body[:min(len(body), 512)])
	switch {
	case root != "" && scan.IsUpper(rune(root[0])) && m.Form != message.FormResource:
	case isBinary(body), m.Header("Content-Encoding") != nil && (strings.HasPrefix(body, "H4sI") || !syntax.StartsBody(body) && strings.ContainsFunc(body, func(r rune) bool { return r >= utf8.RuneSelf })):
		return source.Refuse(m.Body, Compressed)
	case m.Kind == message.Response:
		// An error page may hold anything.
		return nil
	case strings.HasPrefix(body, "<?php"), !m.IsCommand && body[0] != '<' && countStatements(near(body, 0)) > 1:
		return refuseCodeAt(m.Body.Whole().Start)
	case body[0] != '<' && syntax.RootName(body) != "", m.Form == message.FormResource && strings.Contains(body[:min(len(body), 512)], "hl7.org"):
	case isLogEntry(body) && (m.Form == draft.FormBundle || m.InLog):
		return source.Refuse(m.Body, "this looks like a record of a log or a tool, in a layout that barscheck does not read. "+PasteInstead)
	case !syntax.StartsBody(body) && !m.IsCommand && nextHeader(body, new(int)) != "":
		return unread(aHeader, m.Body.Whole().Start)
	case !syntax.StartsBody(body) && !m.IsCommand && hasMargin(body):
		return unread(aBody, m.Body.Whole().Start)
	}
	return r.refuseForeignLines(m)
}

// hasMargin reports whether a resource starts only after some words, or after a line such as the size of a chunk.
func hasMargin(body string) bool {
	first := body[:scan.LineEnd(body, 0)]
	i := strings.IndexAny(first, "{<")
	if i < 0 {
		return !strings.ContainsAny(first, `"'“=`) && !strings.HasPrefix(first, "--") && !IsComment(first) && !strings.HasPrefix(first, "/*") && strings.ContainsAny(body, "{<") && bodyMark(body) >= 0
	}
	return strings.ContainsAny(first[:i], " \t|:") && !strings.Contains(first[:i], `"`) && bodyMark(body) >= 0
}

// isLogEntry reports whether JSON or XML that is no resource is about a request, rather than the body of one.
func isLogEntry(body string) bool {
	if root := syntax.RootName(body); strings.EqualFold(root, "Bundle") || root == "" && body[0] != '<' && gjson.Get(body, "entry").Exists() {
		return false
	}
	// An entry shows what it is near its start.
	body = body[:min(len(body), 256<<10)]
	method, _, _ := requestIn(body)
	return method != "" || nextHeader(body, new(int)) != "" || strings.Contains(body, `\"resourceType`) ||
		body[0] != '<' && gjson.Get(body, "[level,msg,log,severity,Level,LogLevel,MessageTemplate]").Raw != "[]"
}
