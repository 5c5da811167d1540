package reader

import (
	"slices"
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
func (r *Reader) refuseMisreading(m *draft.Message) *source.Refusal {
	if m.IsCommand && hasBrokenHead(m) {
		text := r.document.Text
		pasted := source.Document(text).Slice(strings.LastIndexAny(text[:m.Span.Start], "\r\n")+1, m.Span.End)
		if err := refuseWrapping(pasted, func(string) bool { return true }); err != nil {
			return err
		}
	}
	if err := refuseMisplacedParts(m); err != nil {
		return err
	}
	return refuseStrangeBody(m)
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
func refuseStrangeBody(m *draft.Message) *source.Refusal {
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
	if root := syntax.RootName(body); strings.EqualFold(root, "Bundle") || root == "" && body[0] != '<' && gjson.Get(body, "entry").Exists() {
		return false
	}
	method, _, _ := requestIn(body)
	return method != "" || nextHeader(body, new(int)) != "" || strings.Contains(body, `\"resourceType`) ||
		body[0] != '<' && gjson.Get(body, "[level,msg,log,severity,Level,LogLevel,MessageTemplate]").Raw != "[]"
}

// refuseForeignLines refuses a broken body that was broken by what stood round it: a program, a log or a narrow window.
func refuseForeignLines(m *draft.Message) *source.Refusal {
	body := m.Body.Value
	isXML := body[0] == '<'
	if !syntax.StartsBody(body) || isPlainMarkup(body) || !isXML && syntax.IsValidJSON(body) {
		return nil
	}
	previous := ""
	for c := (source.Cursor{Text: m.Body}); !c.Done(); {
		start, line := c.Pos, c.TakeLine()
		s := line.Value
		if s == "" {
			continue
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
	return refuseWrapping(m.Body, func(line string) bool { return !strings.HasSuffix(line, ">") && !strings.HasSuffix(line, ",") })
}

// refuseWrapping refuses a text whose widest lines were cut by a window or a mail program. It tells that by a usual width,
// or by two lines of the same. isCut reports whether a line ends where its writer would not have ended it.
func refuseWrapping(t source.Text, isCut func(line string) bool) *source.Refusal {
	var first source.Text
	widest, cut := 0, 0
	for c := (source.Cursor{Text: t}); !c.Done(); {
		width := utf8.RuneCountInString(t.Value[c.Pos:scan.LineEnd(t.Value, c.Pos)])
		if width > widest {
			widest, cut = width, 0
		}
		if line := c.TakeLine(); width == widest && !c.Done() && isCut(line.Value) {
			if cut++; cut == 1 {
				first = line
			}
		}
	}
	columns := strconv.Itoa(widest)
	if widest < 40 || cut == 0 || cut == 1 && !scan.Listed("60 72 76 78 80 100 120 132", columns) {
		return nil
	}
	return source.Refuse(first, "this text seems to have been wrapped at "+columns+" columns, which breaks it. Copy it again from a file, or from a window that does not wrap lines")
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
