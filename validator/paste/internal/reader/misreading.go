package reader

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"barscheck/validator/internal/lines"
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
func refuseMisreading(m *draft.Message) *source.Refusal {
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
		if m.Body.Value == "" && !m.IsCommand && (bodyMark(h.Value) >= 0 || h.Value == "{") {
			return unread(aBody, h.ValueSpan.Start)
		}
	}
	body := m.Body.Value
	if body == "" {
		return nil
	}
	root := syntax.RootName(body[:min(len(body), 512)])
	switch {
	case root != "":
	case isBinary(body), m.Header("Content-Encoding") != nil && (strings.HasPrefix(body, "H4sI") || !syntax.StartsBody(body) && strings.ContainsFunc(body, func(r rune) bool { return r >= utf8.RuneSelf })):
		return source.Refuse(m.Body, Compressed)
	case m.Kind == message.Response:
		// An error page may hold anything.
		return nil
	case strings.HasPrefix(body, "<?php"):
		return refuseCodeAt(m.Body.Whole().Start)
	case syntax.RootName(body) != "":
	case isLogEntry(body) && (m.Form == draft.FormBundle || m.InLog):
		return source.Refuse(m.Body, "this looks like a record of a log or a tool, in a layout that barscheck does not read. "+PasteInstead)
	case !syntax.StartsBody(body) && !m.IsCommand && nextHeader(body, new(int)) != "":
		return unread(aHeader, m.Body.Whole().Start)
	case !syntax.StartsBody(body) && !m.IsCommand && hasMargin(body):
		return unread(aBody, m.Body.Whole().Start)
	}
	return refuseForeignLines(m)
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
	if gjson.Get(body, "entry").Exists() {
		return false
	}
	method, _, _ := requestIn(body)
	return method != "" || nextHeader(body, new(int)) != "" || strings.Contains(body, `\"resourceType`) ||
		gjson.Get(body, "[level,msg,log,severity,Level,LogLevel,MessageTemplate]").Raw != "[]"
}

// refuseForeignLines refuses a broken body that was broken by what stood round it: a program, a log or a narrow window.
func refuseForeignLines(m *draft.Message) *source.Refusal {
	body := m.Body.Value
	isXML := body[0] == '<'
	if !syntax.StartsBody(body) || isPlainMarkup(body) || !isXML && syntax.IsValidJSON(body) {
		return nil
	}
	var wrapped source.Text
	widest, atWidest, previous := 0, 0, ""
	for c := (source.Cursor{Text: m.Body}); !c.Done(); {
		start := c.Pos
		width := utf8.RuneCountInString(body[start:scan.LineEnd(body, start)])
		line := c.TakeLine()
		s := line.Value
		if s == "" {
			continue
		}
		if width > widest {
			widest, atWidest = width, 0
		}
		if width == widest && !c.Done() && (!isXML && s[len(s)-1] != ',' || isXML && s[len(s)-1] != '>') {
			wrapped, atWidest = line, atWidest+1
		}
		// In XML, only narrative holds words.
		isText := isXML && strings.LastIndex(body[max(start-source.LongestGlance, 0):start], "<div") > strings.LastIndex(body[max(start-source.LongestGlance, 0):start], "</div")
		switch word, _ := scan.FirstWord(s); {
		case start == 0, isText:
		case isStatement(s) && m.Kind == message.Request && !m.IsCommand:
			return refuseCodeAt(line.Whole().Start)
		case hasTime(s) && !strings.ContainsAny(s[:1], `"'<“/`) && !strings.HasPrefix(s, "value=") && !strings.Contains(s[:min(len(s), 40)], `"`) && !strings.Contains(s, "'"),
			m.InLog && scan.IsNamePart(rune(s[0])) && !strings.ContainsAny(word, `="`) && !lines.EndsAsMarkup(s[len(s)-1]) && !strings.Contains(s, `":`),
			word == previous && word != s && strings.ContainsAny(s[len(word):], "{}<") && !strings.ContainsAny(word, `"'<{}“`) && !IsComment(word):
			return source.Refuse(line, "this line is inside a body, but looks like part of a log. Remove what was not sent, and paste the rest again")
		default:
			previous = word
		}
	}
	if widest >= 40 && (atWidest > 1 || atWidest == 1 && scan.Listed("72 76 78 80 100 120 132", strconv.Itoa(widest))) {
		return source.Refuse(wrapped, "this body seems to have been wrapped at "+strconv.Itoa(widest)+" columns, which breaks it. Copy it again from a file, or from a window that does not wrap lines")
	}
	return nil
}

// isPlainMarkup is the quick way past a body whose every line starts and ends as JSON or XML does.
func isPlainMarkup(body string) bool {
	for at := 0; ; {
		_, end := lines.SkipMarkup(body, at)
		if end == len(body) {
			return at == 0 && scan.LineEnd(body, 0) == end || lines.EndsAsMarkup(body[end-1])
		}
		if _, at = lines.After(body, end); at == len(body) || !lines.ContinuesMarkup(body, at, end) {
			return false
		}
	}
}

// hasTime reports a time of day near the start of a line.
func hasTime(line string) bool {
	for i := range min(len(line), 40) {
		if scan.MatchShape(line[i:], "99:99:99") > 0 {
			return true
		}
	}
	return false
}
