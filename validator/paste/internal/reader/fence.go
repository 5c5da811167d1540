package reader

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
)

// Fence is a code block of Markdown or Jira.
var Fence = &Form{
	Starts: ByLine(startsFence),
	Read:   (*Reader).readFence,
	Signs:  Signs{EndsHeaders: startsFence},
}

func startsFence(line string) bool { return FenceMarker(line) != "" }

// FenceMarker returns the text that closes the Markdown or Jira block that a line opens, or "".
func FenceMarker(line string) string {
	switch {
	case scan.HasAnyPrefix(line, "```", "~~~"):
		return line[:len(line)-len(strings.TrimLeft(line, line[:1]))]
	case scan.HasAnyPrefix(line, "{code}", "{code:"):
		return "{code}"
	case scan.HasAnyPrefix(line, "{noformat}", "{quote}"):
		return line[:strings.IndexByte(line, '}')+1]
	case len(line) > 2 && line[0] == '`' && strings.IndexByte(line[1:], '`') == len(line)-2:
		return "`"
	}
	return ""
}

func (r *Reader) readFence(b *Block) *source.Refusal {
	line := b.Glance()
	marker := FenceMarker(line.Value)
	if marker[0] == '{' {
		b.Pos += max(strings.IndexByte(line.Value, '}')+1, len("{code"))
	} else {
		b.Pos += len(marker)
		// A chat tool lets the content start on the fence's own line. A single word there names a language.
		if language, rest := scan.FirstWord(strings.TrimSpace(line.Value[len(marker):])); marker != "`" && scan.IsToken(language) &&
			!strings.Contains(language, "`") && (rest == "" || strings.HasPrefix(rest, "title=")) {
			b.TakeLine()
		}
	}
	inner := &Block{Cursor: source.Cursor{Text: b.Take(fenceLength(b.Rest(), marker))}, SoughtFences: true}
	b.Accept(marker)
	b.HasFences, b.SoughtFences, b.ProseEnd = true, true, 0

	count := len(r.messages)
	err := r.ReadBlock(inner)
	if err != nil && err.Unrelated && len(r.messages) == count {
		// A ticket may also hold a stack trace or a table.
		for inner.Pos = 0; !inner.Done() && len(r.prose) < source.MaxLines; {
			r.leaveOut(inner.TakeLine())
		}
		r.leftOut = func() *source.Refusal { return err }
		return nil
	}
	return err
}

// fenceLength returns the offset of the closing marker, which starts or ends a line. Without one, the block runs to the end.
func fenceLength(s, marker string) int {
	for at := 0; ; at += len(marker) {
		i := strings.Index(s[at:], marker)
		if i < 0 {
			return len(s)
		}
		at += i
		before, after := strings.TrimRightFunc(s[:at], scan.IsBlank), scan.SkipBlanks(s, at+len(marker))
		if before == "" || scan.IsLineEnd(before[len(before)-1]) || after == len(s) || scan.IsLineEnd(s[after]) {
			return at
		}
	}
}
