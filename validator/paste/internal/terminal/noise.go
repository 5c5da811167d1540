package terminal

import (
	"strings"

	"barscheck/validator/internal/lines"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
)

// interruptions start the lines that curl -v writes while a body is arriving.
var interruptions = []string{"* Connection #", "* Closing connection", "* shutting down connection", "* Leftovers after chunking",
	"* TLSv1.", "* HTTP/2 stream ", "* we are done reading", "* old SSL session ID"}

// TimeLength returns the length of the time with which curl --trace-time starts a line, or 0.
func TimeLength(line string) int { return scan.MatchShape(line, "99:99:99.999999 ") }

// withoutInterruptions drops what curl writes to standard error in the middle of a body. Standard output is
// buffered, so that can be at any byte, even inside a string.
func withoutInterruptions(t source.Text) source.Text {
	s := t.Value
	if !lines.Contains(s, "% Total  ") && (!lines.Contains(s, "* ") || !strings.Contains(s, "< HTTP/")) {
		return t
	}
	var b source.Builder
	from := 0
	for i := 0; i < len(s) && b.PieceCount() < source.MaxLines; i++ {
		start, end := i, i
		switch rest := s[i:]; {
		case s[i] == '\r':
			if n := ProgressLength(rest[1:min(len(rest), 100)]); n > 0 {
				end += 1 + n
			}
		case s[i] == '*' && scan.HasAnyPrefix(rest, interruptions...), s[i] == '{' && isDataMark(rest):
			end = scan.LineEnd(s, i)
			if at := i - len("09:00:00.000000 "); at >= from && TimeLength(s[at:]) > 0 {
				start = at
			}
		}
		if end == i {
			continue
		}
		b.Copy(t.Slice(from, start), source.Plain)
		// What comes after the end of a body must keep a line of its own.
		if kept := b.SoFar(); end < len(s) && scan.IsLineEnd(s[end]) && (s[end] == '\n' || ProgressLength(s[end+1:min(len(s), end+100)]) == 0) &&
			!strings.HasSuffix(kept, "}") && !strings.HasSuffix(kept, ">") {
			end = scan.NextLine(s, end)
		}
		from, i = end, end-1
	}
	b.Copy(t.From(from), source.Plain)
	return b.Text()
}

func isDataMark(s string) bool {
	return scan.HasAnyPrefix(s, "{ [", "} [") && strings.HasPrefix(s[scan.SkipWhile(s, 3, scan.IsDigit):], " bytes data]")
}

// isWgetStatus reports the lines that wget prints round a response.
func isWgetStatus(s string) bool {
	if size, ok := strings.CutPrefix(s, "Length: "); ok {
		return strings.HasPrefix(size, "unspecified") || strings.HasSuffix(size, "]")
	}
	return scan.HasAnyPrefix(s, "Saving to: ", "HTTP request sent, awaiting response", "0K  ", "0K .") || scan.MatchShape(s, "--9999-99-99 99:99:99--") > 0
}

// HasWgetDots reports whether wget's progress starts inside a body. Its later dots cannot be told from the body's own.
func HasWgetDots(body string) bool {
	before, after, _ := strings.Cut(body, "     0K ")
	return before != "" && scan.IsLineEnd(before[len(before)-1]) && scan.HasAnyPrefix(after, ".", " ")
}
