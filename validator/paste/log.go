package paste

import "strings"

const logLevels = "TRACE DEBUG INFO INFORMATION NOTICE WARN WARNING ERROR FATAL FINE VERBOSE TRC DBG INF WRN ERR DBUG"

// matchShape returns the length of the start of s that fits a shape, in which 9 is any digit and a is any letter, or 0.
func matchShape(s string, shapes ...string) int {
next:
	for _, shape := range shapes {
		if len(s) < len(shape) {
			continue
		}
		for i := range len(shape) {
			if c := rune(s[i]); c != rune(shape[i]) && (shape[i] != '9' || !isDigit(c)) && (shape[i] != 'a' || !isLetter(c)) {
				continue next
			}
		}
		return len(shape)
	}
	return 0
}

// startsLog reports whether a line starts with a time, perhaps after a level or a container's name.
func startsLog(line string) bool {
	if word, rest := firstWord(line); isLevel(word) && !isRequestLine(line) {
		line = rest
	} else if strings.HasPrefix(rest, "| ") {
		line = rest[2:]
	}
	return matchShape(strings.TrimPrefix(line, "["), "9999-99-99T99:", "9999-99-99 99:", "9999/99/99 99:", "99/99/9999 99:",
		"99-99 99:99:99", "99:99:99", "aaa 99 99:99:99", "aaa  9 99:99:99") > 0
}

func isLevel(word string) bool {
	return len(word) < 16 && listed(logLevels, strings.ToUpper(strings.Trim(word, "[]:")))
}

// logPrefixLength returns the length of the time, level, thread and logger, and of one space after them.
func logPrefixLength(line string) int {
	end := matchShape(line, "aaa 99 99:99:99", "aaa  9 99:99:99")
	if end > 0 {
		// In syslog the host comes next.
		host, _ := firstWord(line[skipBlanks(line, end):])
		end = skipBlanks(line, end) + len(host)
	}
	for {
		at := skipBlanks(line, end)
		word, rest := firstWord(line[at:])
		if word == "" || isRequestLine(line[at:]) {
			break
		}
		if closing := strings.IndexByte(line[at:], ']'); word[0] == '[' && closing > 0 && !startsBody(line[at:at+closing+1]) || matchShape(word, "[9") > 0 && closing > 0 {
			end = at + closing + 1
			continue
		}
		if !isLogField(word, rest) && (end > 0 || !strings.HasPrefix(rest, "| ")) {
			break
		}
		end = at + len(word)
	}
	if end < len(line) && (line[end] == ' ' || line[end] == '\t') {
		end++
	}
	return end
}

func isLogField(word, rest string) bool {
	if isLevel(word) || listed("- -- --- : | >> << --> UTC GMT BST AM PM stdout stderr F", word) {
		return true
	}
	if strings.ContainsAny(word, `"{<`) || startsFamiliarHeader(word) || isURL(word) && !isDigit(rune(word[0])) || hasPrefixFold(word, "HTTP/") {
		return false
	}
	isNumber := isDigit(rune(word[0])) || matchShape(word, "+99", "-99") > 0
	isLogger := strings.Contains(strings.Trim(word, ".:"), ".") && !strings.HasPrefix(word, "curl") || strings.HasSuffix(word, "]:") ||
		strings.HasPrefix(word, "http-outgoing-") || isToken(word) && hasAnyPrefix(rest, "- ", ": ") && !isFamiliarHeader(word)
	return isNumber || isLogger
}

// readLog reads lines that each start with a time. A line without one continues the entry above it.
func (r *reader) readLog(b *block) *Error {
	var text builder
	for !b.done() {
		c := cursor{b.Text, skipBlanks(b.Value, b.pos)}
		line := c.glance().Value
		if strings.HasPrefix(line, "###") || fenceMarker(line) != "" {
			break
		}
		start := b.pos
		if startsLog(line) {
			start = c.pos + logPrefixLength(line)
		}
		b.pos = nextLine(b.Value, lineEnd(b.Value, start))
		text.copy(b.slice(start, b.pos), margined)
	}
	return r.readBlock(&block{cursor: cursor{Text: text.text()}, inLog: true, soughtFences: true})
}
