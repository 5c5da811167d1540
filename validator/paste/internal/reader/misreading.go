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
	if m.IsCommand {
		text, broken := r.document.Text, hasBrokenHead(m)
		pasted := source.Document(text).Slice(strings.LastIndexAny(text[:m.Span.Start], "\r\n")+1, m.Span.End)
		if err := refuseWrapping(pasted, func(line string) bool { return broken || endsInString(line) && m.Body.Value == "" }); err != nil {
			return err
		}
	}
	if err := refuseMisplacedParts(m); err != nil {
		return err
	}
	return refuseStrangeBody(m)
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
	if isMarkup := syntax.StartsBody(body); !isMarkup && bodyMark(body) < 0 || isMarkup && (isPlainMarkup(body) || !isXML && syntax.IsValidJSON(body)) {
		return nil
	}
	margin, inNarrative := "", false
	for c := (source.Cursor{Text: m.Body}); !c.Done(); {
		line := c.TakeLine()
		s, isText := line.Value, inNarrative
		// In XML, only narrative holds words.
		if opens, closes := strings.LastIndex(s, "<div"), strings.LastIndex(s, "</div"); opens != closes {
			inNarrative = opens > closes
		}
		if s == "" || isText || IsComment(s) {
			continue
		}
		if isStatement(s) && m.Kind == message.Request && !m.IsCommand {
			return refuseCodeAt(line.Whole().Start)
		}
		above := margin
		if margin = marginOf(s); startsWithTime(s) || margin != "" && margin == above || m.InLog && isWords(s) {
			return source.Refuse(line, "this line is inside a body, but looks like part of a log. Remove what was not sent, and paste the rest again")
		}
	}
	return refuseWrapping(m.Body, func(line string) bool { return !strings.HasSuffix(line, ">") && !strings.HasSuffix(line, ",") })
}

// marginOf returns the word that stands before the JSON or XML on a line, with a 9 for each digit, or "".
func marginOf(line string) string {
	word, rest := scan.FirstWord(line)
	if strings.ContainsAny(word, `"'<{}“`) || !strings.ContainsAny(rest, `{}<"`) || strings.HasSuffix(word, ":") && scan.IsToken(word[:len(word)-1]) && !strings.Contains(rest, `":`) && !strings.Contains(rest, "<") {
		return ""
	}
	return strings.Map(func(r rune) rune {
		if scan.IsDigit(r) {
			return '9'
		}
		return r
	}, word)
}

// isWords reports a line that neither starts nor ends as one of JSON or XML does.
func isWords(line string) bool {
	word, _ := scan.FirstWord(line)
	return scan.IsNamePart(rune(line[0])) && !strings.ContainsAny(word, `="`) && !lines.EndsAsMarkup(line[len(line)-1]) && !strings.Contains(line, `":`)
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

// startsWithTime reports a time of day near the start of a line, and before any quote.
func startsWithTime(line string) bool {
	for i := 0; i < min(len(line), 40) && line[i] < utf8.RuneSelf && strings.IndexByte(`"'<`, line[i]) < 0; i++ {
		if scan.MatchShape(line[i:], "99:99:99") > 0 {
			return true
		}
	}
	return false
}
