package paste

import "strings"

// fenceMarker returns the text that closes the Markdown or Jira block that a line opens, or "".
func fenceMarker(line string) string {
	switch {
	case hasAnyPrefix(line, "```", "~~~"):
		return line[:len(line)-len(strings.TrimLeft(line, line[:1]))]
	case hasAnyPrefix(line, "{code}", "{code:"):
		return "{code}"
	case hasAnyPrefix(line, "{noformat}", "{quote}"):
		return line[:strings.IndexByte(line, '}')+1]
	case len(line) > 2 && line[0] == '`' && strings.IndexByte(line[1:], '`') == len(line)-2:
		return "`"
	}
	return ""
}

func (r *reader) readFence(b *block) *Error {
	line := b.glance()
	marker := fenceMarker(line.Value)
	if marker[0] == '{' {
		b.pos += max(strings.IndexByte(line.Value, '}')+1, len("{code"))
	} else {
		b.pos += len(marker)
		// A chat tool lets the content start on the fence's own line. A single word there names a language.
		if language, rest := firstWord(strings.TrimSpace(line.Value[len(marker):])); marker != "`" && isToken(language) &&
			!strings.Contains(language, "`") && (rest == "" || strings.HasPrefix(rest, "title=")) {
			b.takeLine()
		}
	}
	inner := &block{cursor: cursor{Text: b.take(fenceLength(b.rest(), marker))}, soughtFences: true}
	b.accept(marker)
	b.hasFences, b.soughtFences, b.proseEnd = true, true, 0

	count := len(r.messages)
	err := r.readBlock(inner)
	if err != nil && err.unrelated && len(r.messages) == count {
		// A ticket may also hold a stack trace or a table.
		r.assume(line, "Code blocks that hold no message, such as this one, are left out.")
		r.leftOut = func() *Error { return err }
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
		before, after := strings.TrimRightFunc(s[:at], isBlank), skipBlanks(s, at+len(marker))
		if before == "" || isLineEnd(before[len(before)-1]) || after == len(s) || isLineEnd(s[after]) {
			return at
		}
	}
}
