package reader

import (
	"slices"
	"strings"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/syntax"
)

// The parts of a message that unread text can look like.
const (
	aHeader    = "a header"
	aBody      = "a body"
	aRequest   = "another request"
	aURL       = "the request's URL"
	restOfBody = "the rest of the body above"
	aStatus    = "a response's status"
	restOfURL  = "the rest of the URL or the header above"
)

// weigh reports whether an unread line resembles part of a message, wherever on the line that is and however it is quoted.
// It also names the part, if reading it could change the answer.
func (a *audit) weigh(line string, offset int) (resembles bool, part string) {
	above, below, sentence := a.above, a.below, isSentence(line)
	lacksBody := above != nil && above.Body.Value == "" && above.TakesBody()
	if a.continuesHead(line, offset) {
		return true, restOfURL
	}
	if a.unclosed && !a.fenced && !sentence && (strings.Contains(line, `":`) || strings.Contains(line, "/>") || strings.Contains(line, "</")) {
		return true, restOfBody
	}
	if at := bodyMark(line); at >= 0 {
		isAnswer := strings.Contains(line[at:min(len(line), at+48)], "OperationOutcome")
		switch resembles = true; {
		case sentence && !strings.Contains(line[:at], "{") && !strings.Contains(line, "</"):
		case isAnswer && (!lacksBody || above.Kind == message.Request):
		case !lacksBody && above != nil && above.Body.Value != "" && strings.Contains(line, above.Body.Value):
		default:
			return true, aBody
		}
	} else if lacksBody && !sentence && !above.IsCommand && above.Kind == message.Request && (strings.HasSuffix(line, "{") || strings.Contains(line, `"entry"`)) {
		return true, aBody
	}
	for at := 0; ; {
		name := nextHeader(line, &at)
		if name == "" {
			break
		}
		if repeats(above, name, line) || repeats(below, name, line) {
			continue
		}
		resembles = true
		if !sentence && (lacks(above, name) && (!above.IsCommand || strings.Contains(line, "-H ")) || isPartial(below) && lacks(below, name) && (above == nil || !above.InLog || above.Kind == message.Request)) {
			return true, aHeader
		}
	}
	if method, target, whole := requestIn(line); method != "" {
		path, _, _ := strings.Cut(target, "?")
		isRead := slices.ContainsFunc(a.messages, func(m *draft.Message) bool {
			read, _, _ := strings.Cut(m.Target.Value, "?")
			return m.Method == method && strings.HasSuffix(path, read[strings.LastIndexByte(read, '/')+1:])
		})
		if !sentence && !isRead && (whole || below != nil && below.Kind == message.Request && below.Target.IsImplied()) {
			return true, aRequest
		}
		resembles = resembles || !isRead
	}
	if !sentence && below != nil && below.Kind == message.Request && below.Target.IsImplied() && below.Form != message.FormResource && (above == nil || below.Headers != nil) && namesOtherTarget(line) {
		return true, aURL
	}
	if i := strings.Index(line, "HTTP/"); i >= 0 && !sentence && syntax.IsStatusLine(line[i:]) && below != nil && below.Kind == message.Response && below.Status == 0 {
		return true, aStatus
	}
	return resembles, ""
}

// repeats reports whether a line gives a header the value that a message has for it.
func repeats(m *draft.Message, name, line string) bool {
	return m != nil && m.Header(name) != nil && strings.Contains(line, m.Header(name).Value)
}

// namesOtherTarget reports whether a text holds the URL of an endpoint other than the one that is assumed when none is shown.
func namesOtherTarget(s string) bool {
	for word := range strings.FieldsSeq(s) {
		if word = strings.Trim(word, `"',;)`); strings.Contains(word, "/") && syntax.NamesEndpoint(word) && !strings.Contains(word, "process-message") {
			return true
		}
	}
	return false
}

// lacks reports whether a header would be news of a message. A response is judged by few of its headers.
func lacks(m *draft.Message, name string) bool {
	return m != nil && m.Header(name) == nil && (m.Kind == message.Request || !m.HeadersUnknown && scan.HasPrefixFold(name, "x-"))
}

// continuesHead reports whether a line goes on with the URL or the header at which the message above stops.
func (a *audit) continuesHead(line string, offset int) bool {
	m := a.above
	if m == nil || m.Kind != message.Request || m.Body.Value != "" || offset < m.Span.End || offset-m.Span.End > 200 {
		return false
	}
	line, versioned := syntax.CutVersion(line)
	word := line[strings.LastIndexAny(line, " \t")+1:]
	if strings.Contains(word, "=") && (strings.ContainsAny(word[:1], "&?") || strings.Contains(word, "&") && !strings.ContainsAny(word, "?/")) {
		return true
	}
	between := a.document.Text[m.Span.End:offset]
	return m.InLog && (word == line && !strings.ContainsAny(word, "`~{") || versioned && !strings.Contains(word, "/")) && scan.NextLine(between, 0) == len(between) && between != ""
}

// isSentence tells what a person says about a message from what a program wrote.
func isSentence(line string) bool {
	plain, endsPlainly := 0, false
	for i, word := range strings.Fields(strings.TrimLeft(line[:min(len(line), 400)], ">*-_ ")) {
		bare := strings.Trim(word, ".,:?!()")
		isWord := bare != "" && scan.SkipWhile(bare, 1, func(r rune) bool { return r >= 'a' && r <= 'z' || r == '\'' || r == '’' }) == len(bare) && scan.IsLetter(rune(bare[0]))
		if i == 0 && (!isWord || word != bare && !scan.IsUpper(rune(word[0]))) && scan.MatchShape(word+" ", "9. ") == 0 {
			return false
		}
		if endsPlainly = isWord && !strings.HasSuffix(word, ":"); endsPlainly {
			plain++
		}
	}
	return plain >= 4 || plain == 3 && endsPlainly
}

// bodyMark returns the offset of what shows that a text holds a FHIR resource, or -1.
func bodyMark(s string) int {
	if i := strings.Index(s, "resourceType"); i >= 0 && scan.HasAnyPrefix(s[i+len("resourceType"):], `"`, `\`, "'", ":", "&", "%22", "”") {
		return i
	}
	if i := strings.Index(s, " xmlns="); i >= 0 && strings.Contains(s[i:min(len(s), i+48)], "hl7.org") {
		return max(i-len("OperationOutcome"), 0)
	}
	return strings.Index(s, "<Bundle>")
}

// nextHeader returns the next name, from an offset, of a header that a verdict depends on and that is given a value.
// It moves the offset past it, and returns "" when there is none.
func nextHeader(s string, at *int) string {
	inName := func(c byte) bool { return scan.IsNamePart(rune(c)) || c == '-' }
	isJoint := func(r rune) bool { return strings.ContainsRune("\"'\\:=>,|[]( \t", r) }
	for *at < len(s) {
		start := *at
		for start < len(s) && !inName(s[start]) {
			start++
		}
		for *at = start; *at < len(s) && inName(s[*at]); {
			*at++
		}
		name := s[start:*at]
		if start > 0 && s[start-1] == '\\' && name != "" {
			name = name[1:]
		}
		if len(name) < len("accept") || !scan.HasPrefixFold(name, "nhsd-") && !scan.HasPrefixFold(name, "ssp-") &&
			!scan.ListedFold("x-request-id x-correlation-id use-context accept content-type authorization", name) {
			continue
		}
		end := scan.SkipWhile(s, *at, isJoint)
		if next := scan.SkipWhile(s, end, func(r rune) bool { return isJoint(r) || scan.IsSpace(r) }); scan.HasPrefixFold(s[next:], "value") {
			// This is a list of names and values.
			end = scan.SkipWhile(s, next+len("value"), isJoint)
		}
		value, _ := scan.FirstWord(s[end:min(len(s), end+80)])
		between := s[*at:end]
		// A word such as "required" is what an error says of a header, and not its value.
		if (strings.ContainsAny(between, ":=|\t") || strings.Contains(between, ",") && strings.ContainsAny(between, `"'`) || len(value) >= 32) &&
			(strings.ContainsAny(value, "0123456789/{$|") || scan.Listed("Bearer Basic", value)) {
			return name
		}
	}
	return ""
}

// requestIn finds a method that is followed by the URL of an endpoint. whole is true when they are written as a request line is.
func requestIn(s string) (method, target string, whole bool) {
	if !strings.Contains(s, "/") {
		return "", "", false
	}
	isGap := func(r rune) bool {
		return r == ' ' || r == '\t' || r == '\r' || r == '\n' || r == '"' || r == '\'' || r == '`' || r == ',' || r == '\\'
	}
	for at := 0; at < len(s); {
		start := scan.SkipWhile(s, at, isGap)
		at = scan.SkipWhile(s, start, func(r rune) bool { return !isGap(r) })
		word := s[start:at]
		if method != "" && strings.Contains(word, "/") && syntax.NamesEndpoint(strings.TrimRight(word, ".")) {
			return method, strings.TrimRight(word, "."), at == len(s) || strings.HasPrefix(s[at:], " HTTP/")
		}
		if word = word[strings.LastIndexAny(word, "=:|]>")+1:]; word != "" && word[0] < 'a' && scan.Listed(syntax.Methods, word) {
			method = word
		}
	}
	return "", "", false
}
