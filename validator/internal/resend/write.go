package resend

import (
	"strconv"
	"strings"

	"barscheck/validator/paste"
)

// written gives a message as raw HTTP, free of the quoting and the prefixes that it was pasted with.
func written(m *paste.Message) string {
	var lines []string
	for _, d := range m.Directives {
		lines = append(lines, strings.TrimSpace("# @"+d.Name+" "+d.Value))
	}
	target := m.Target.Value
	if m.Host != "" && m.Header("Host") == nil {
		target = "https://" + m.Host + target
	}
	switch {
	case m.HeadersUnknown && m.Body.Value != "":
	case m.Kind == paste.Response:
		lines = append(lines, "HTTP/1.1 "+strconv.Itoa(m.Status))
	case m.HeadersUnknown:
		lines = append(lines, m.Method+" "+target)
	default:
		lines = append(lines, m.Method+" "+target+" HTTP/1.1")
	}
	for _, h := range m.Headers {
		// The pasted length counted bytes that may since have been unquoted or trimmed.
		if !strings.EqualFold(h.Name, "Content-Length") {
			lines = append(lines, h.Name+": "+h.Value)
		}
	}
	if !m.HeadersUnknown {
		lines = append(lines, "")
	}
	return strings.Join(append(lines, strings.TrimSpace(m.Body.Value)), "\n")
}

// linesWithoutGivens gives the lines of a message as they were pasted.
func linesWithoutGivens(text string, m *paste.Message) string {
	var kept strings.Builder
	from, to := wholeLines(text, m.Span)
	for _, d := range m.Directives {
		if start, end := wholeLines(text, d.Span); isGiven(d) && start >= from && end < to {
			kept.WriteString(text[from:start])
			from = end + 1
		}
	}
	return kept.String() + text[from:to]
}

// wholeLines widens a span to its lines, without the last one's line feed.
func wholeLines(text string, span paste.Span) (start, end int) {
	rest, _, _ := strings.Cut(text[span.End:], "\n")
	return strings.LastIndexByte(text[:span.Start], '\n') + 1, span.End + len(rest)
}

func join(messages ...string) string {
	for i, m := range messages {
		messages[i] = strings.TrimRight(m, " \t\r\n")
	}
	return strings.Join(messages, separator) + "\n"
}

// numbered ends a UUID with a number, as its last twelve digits.
func numbered(start string, n int) string {
	digits := strconv.Itoa(n)
	return start + strings.Repeat("0", 12-len(digits)) + digits
}
