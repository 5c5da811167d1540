package terminal

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
)

// IsTrace reports the lines that curl -v and other clients print round a message.
func IsTrace(s string) bool {
	return s == "*" || isDataMark(s) || isWgetStatus(s) || scan.HasAnyPrefix(s, "* ", "% Total ", "Dload  Upload", "Note: Unnecessary use of", "curl: (",
		"--> END", "<-- END", "END HTTP", "<> ")
}

// ProgressLength returns the length of the line of curl's progress meter at the start of s, or 0.
// The meter has no line end of its own, so the next output follows it directly.
func ProgressLength(s string) int {
	at := 0
	for field := range 12 {
		start := scan.SkipBlanks(s, at)
		if last := at + len(" 2389k"); field == 11 && start < last {
			// The last field has a fixed width, and a body may go on with a digit.
			s = s[:min(len(s), last)]
		}
		at = scan.SkipWhile(s, start, func(r rune) bool { return scan.IsDigit(r) || strings.ContainsRune(".:-kM", r) })
		if isTime := field >= 8 && field < 11; at == start || isTime != (strings.Count(s[start:at], ":") == 2) {
			return 0
		}
	}
	return at
}

// WithoutTrace drops the lines that curl -v writes into the middle of a body, while the rest of that waits in a buffer.
func WithoutTrace(body source.Text) source.Text {
	if !strings.Contains(body.Value, "\n* ") && !strings.Contains(body.Value, "\r* ") {
		return body
	}
	var b source.Builder
	for c := (source.Cursor{Text: body}); !c.Done(); {
		_, next := c.PeekLine()
		if line := c.Take(next - c.Pos); !strings.HasPrefix(line.Value, "* ") {
			b.Copy(line, source.Plain)
		}
	}
	return b.Text()
}

// WithoutNoise drops what a terminal or a client has put in the middle of lines.
func WithoutNoise(t source.Text) source.Text { return withoutInterruptions(withoutColours(t)) }

// withoutColours drops the escape sequences that colour a terminal's text, if the text starts with any.
func withoutColours(t source.Text) source.Text {
	const introducer = "\x1B["
	if !strings.Contains(t.Value[:min(len(t.Value), 512)], introducer) {
		return t
	}
	var b source.Builder
	for {
		before, after, found := t.Cut(introducer)
		b.Copy(before, source.Fixed)
		if !found {
			return b.Text()
		}
		end := scan.SkipWhile(after.Value, 0, func(r rune) bool { return scan.IsDigit(r) || r == ';' })
		if scan.HasAnyPrefix(after.Value[end:], "m", "K") {
			t = after.From(end + 1)
		} else {
			b.Copy(t.Slice(len(before.Value), len(before.Value)+len(introducer)), source.Fixed)
			t = after
		}
	}
}
