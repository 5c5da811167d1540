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

// startsLog reports whether a line starts with a time, a level or a container's name.
func startsLog(line string) bool {
	if word, rest := firstWord(line); isLevel(word) && !isRequestLine(line) {
		// Without brackets or capitals, "Error 409 comes back" is prose.
		if word[0] == '[' || word == strings.ToUpper(word) && word != "TRACE" {
			return true
		}
		line = rest
	} else if isToken(word) && isLetter(rune(word[0])) && startsWithBar(rest) {
		return true
	}
	return matchShape(strings.TrimPrefix(line, "["), "9999-99-99T99:", "9999-99-99 99:", "9999/99/99 99:", "99/99/9999 99:",
		"99-99 99:99:99", "99:99:99", "aaa 99 99:99:99", "aaa  9 99:99:99") > 0
}

func startsWithBar(s string) bool { return s == "|" || strings.HasPrefix(s, "| ") }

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
	for fields := 0; ; fields++ {
		at := skipBlanks(line, end)
		word, rest := firstWord(line[at:])
		if word == "" || fields > 16 || isRequestLine(line[at:]) || word == "-->" {
			break
		}
		if closing := strings.IndexByte(line[at:], ']'); word[0] == '[' && closing > 0 && !startsBody(line[at:at+closing+1]) || matchShape(word, "[9") > 0 && closing > 0 {
			end = at + closing + 1
			continue
		}
		if !isLogField(word, rest) && (end > 0 || !startsWithBar(rest)) {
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
	if isLevel(word) || listed("- -- --- : | >> << UTC GMT BST AM PM stdout stderr F", word) {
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
	inWire := "" // the direction of the latest entry, if that was of a wire log
	for !b.done() {
		if len(text.pieces) > maxLines {
			return tooManyLines(b.here())
		}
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
		entry, prefix := b.slice(start, b.pos), b.Value[min(c.pos, start):start]
		isWire := strings.HasPrefix(entry.Value, `"`) && (strings.HasSuffix(prefix, ">> ") || strings.HasSuffix(prefix, "<< "))
		if inWire != "" && (!isWire || !strings.HasSuffix(prefix, inWire)) {
			text.join("\n", entry.slice(0, 0))
		}
		if inWire = ""; isWire {
			inWire = prefix[len(prefix)-len(">> "):]
			addWireEntry(&text, entry)
		} else {
			text.copy(entry, margined)
		}
	}
	return r.readBlock(&block{cursor: cursor{Text: text.text()}, inLog: true, soughtFences: true})
}

// addWireEntry adds an entry of Apache HttpClient's wire log, which is in quotes and spells out its line end.
func addWireEntry(text *builder, entry Text) {
	entry = entry.trim().from(1)
	entry = entry.slice(0, len(strings.TrimSuffix(entry.Value, `"`)))
	content, endsLine := strings.CutSuffix(entry.Value, `[\n]`)
	content = strings.TrimSuffix(content, `[\r]`)
	text.copy(entry.slice(0, len(content)), fixed)
	if endsLine {
		text.put("\n", entry.from(len(content)), fixed)
	}
}

// accessLogRequest returns the request line in a line of a web server's Common Log Format, or an empty text.
func accessLogRequest(line Text) Text {
	before, rest, _ := line.cut(`] "`)
	request, _, _ := rest.cut(`"`)
	if !strings.Contains(before.Value, " [") || strings.Contains(before.Value, `"`) || !isRequestLine(request.Value) {
		return Text{}
	}
	return request
}

func (r *reader) readAccessLog(b *block) *Error {
	request := accessLogRequest(b.glance())
	b.takeLine()
	var text builder
	text.copy(request, oneLine)
	return r.readBlock(&block{cursor: cursor{Text: text.text()}, inLog: true})
}
