package reader

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"barscheck/validator/internal/lines"
	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/syntax"
)

const (
	partOfLog     = "this text is inside a body, but looks like part of a log. Remove what was not sent, and paste the rest again"
	copyUnwrapped = "Copy it again from a file, or from a window that does not wrap lines"
)

// refuseForeignLines refuses a broken body that was broken by what stood round it: a program, a log or a narrow window.
func (r *Reader) refuseForeignLines(m *draft.Message) *source.Refusal {
	body := m.Body.Value
	isXML := body[0] == '<'
	if m.InLog && syntax.StartsBody(body) {
		if err := refuseLoggedEnd(m.Body); err != nil {
			return err
		}
	}
	if isMarkup := syntax.StartsBody(body); !isMarkup && bodyMark(body) < 0 || isMarkup && ((isXML || !m.IsCommand && !m.InLog) && r.isPlainMarkup(body) || !isXML && syntax.IsValidJSON(body)) {
		return nil
	}
	margin, inNarrative, inComment := "", false, false
	for c := (source.Cursor{Text: m.Body}); !c.Done(); {
		start, line := c.Pos, c.TakeLine()
		s, isText := line.Value, inNarrative || inComment
		// In XML, only narrative and comments hold words.
		if opens, closes := strings.LastIndex(s, "<div"), strings.LastIndex(s, "</div"); opens != closes {
			inNarrative = opens > closes
		}
		if opens, closes := strings.LastIndex(s, "<!--"), strings.LastIndex(s, "-->"); opens != closes {
			inComment = opens > closes
		}
		if s == "" || isText || IsComment(s) {
			continue
		}
		if isStatement(s) && m.Kind == message.Request && !m.IsCommand {
			return refuseCodeAt(line.Whole().Start)
		}
		above := margin
		if margin = marginOf(s); startsWithTime(s) || !isXML && holdsEntry(s) || margin != "" && margin == above || m.InLog && isWords(s) {
			return source.Refuse(line, partOfLog)
		}
		// A mail program breaks a line at the last space that fits, and does not indent the rest.
		next, _ := scan.FirstWord(c.Glance().Value)
		if width := c.Pos - start; !isXML && next != "" && width <= 82 && width+len(next) > 72 && (strings.Count(s, `"`)-strings.Count(s, `\"`))%2 == 1 && body[start] == ' ' {
			return source.Refuse(line, "this line ends inside a string, and seems to have been wrapped at a space. "+copyUnwrapped)
		}
	}
	return refuseWrapping(m.Body, func(line string) bool { return !strings.HasSuffix(line, ">") && !strings.HasSuffix(line, ",") })
}

// refuseLoggedEnd refuses a body that a logger has cut short, or has followed with its other fields.
// One that ends as a whole body does, but whose brackets do not match, has a fault of its own.
func refuseLoggedEnd(t source.Text) *source.Refusal {
	body := t.Value
	last := body[strings.LastIndexAny(body, "\r\n")+1:]
	endsWhole := last != "" && last[0] != ' ' && strings.ContainsAny(last[len(last)-1:], "}>")
	nesting := syntax.Nesting{Text: body, IsXML: body[0] == '<'}
	if !nesting.ClosedAt(len(body)) {
		if endsWhole || syntax.RootName(body) == "html" {
			return nil
		}
		return source.Refuse(t, "this body stops before its end, as when a log cuts it short. Paste the whole body in its place")
	}
	rest := t.From(min(nesting.Pos, len(body))).Trim()
	if strings.Trim(rest.Value, "}] \r\n") == "" || endsWhole && (strings.ContainsAny(rest.Value, `"<`) || !strings.ContainsAny(rest.Value, "=:")) {
		return nil
	}
	return source.Refuse(rest, partOfLog)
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
	return source.Refuse(first, "this text seems to have been wrapped at "+columns+" columns, which breaks it. "+copyUnwrapped)
}

// isPlainMarkup is the quick way past a body whose every line starts and ends as JSON or XML does.
func (r *Reader) isPlainMarkup(body string) bool {
	at := 0
	if known := strings.TrimSpace(r.PlainLines); known != "" && strings.HasPrefix(body, known) {
		at = len(known) - 1
	}
	for {
		_, end := lines.SkipMarkup(body, at)
		if end == len(body) {
			return lines.EndsAsMarkup(body[end-1])
		}
		if _, at = lines.After(body, end); at == len(body) || !lines.ContinuesMarkup(body, at, end) {
			return false
		}
	}
}

// holdsEntry reports a log's entry that was written between the strings of a line of JSON.
func holdsEntry(line string) bool {
	inString := false
	for part := range strings.SplitSeq(line, `"`) {
		if !inString && startsWithTime(part) && strings.Count(strings.Trim(part, ": "), " ") > 1 {
			return true
		}
		inString = inString == strings.HasSuffix(part, `\`)
	}
	return false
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
