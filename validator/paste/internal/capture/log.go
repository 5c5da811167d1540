// Package capture finds messages in what tools record of traffic: logs, traces and network panels.
package capture

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/syntax"
)

// Log is lines of an application's log.
var Log = &reader.Form{
	Starts: func(_ *reader.Reader, b *reader.Block, line source.Text) bool {
		return !b.InLog && startsLog(line.Value)
	},
	Read:  readLog,
	Signs: reader.Signs{reader.RarelyBody: startsLog},
}

const logLevels = "TRACE DEBUG INFO INFORMATION NOTICE WARN WARNING ERROR FATAL FINE VERBOSE TRC DBG INF WRN ERR VRB FTL DBUG TRCE FAIL CRIT"

// startsLog reports whether a line starts with a time, a level or a container's name.
func startsLog(line string) bool {
	word, rest := scan.FirstWord(line)
	if namesSource(word, rest) {
		return true
	}
	if isLevel(word) && !syntax.IsRequestLine(line) {
		// Without brackets or capitals, "Error 409 comes back" is prose.
		if word[0] == '[' || word == strings.ToUpper(word) && word != "TRACE" {
			return true
		}
		line = rest
	} else if scan.IsToken(word) && scan.IsLetter(rune(word[0])) && startsWithBar(rest) {
		return true
	}
	return scan.MatchShape(strings.TrimPrefix(line, "["), "9999-99-99T99:", "9999-99-99 99:", "9999/99/99 99:", "99/99/9999 99:",
		"99-99 99:99:99", "99:99:99", "aaa 99 99:99:99", "aaa  9 99:99:99") > 0
}

// namesSource reports the starts "info: Category[1]", "<6>Category[1]", "[thread] INFO" and "Some.Category: Information:".
func namesSource(word, rest string) bool {
	second, _ := scan.FirstWord(rest)
	return isLevel(word) && isCategory(second) || scan.MatchShape(word, "<9>") > 0 && isCategory(word[3:]) ||
		isLevel(second) && (strings.HasPrefix(word, "[") && strings.HasSuffix(word, "]") && second == strings.ToUpper(second) ||
			strings.Contains(word, ".") && strings.HasSuffix(word, ":") && strings.HasSuffix(second, ":"))
}

// isCategory reports the name and the event number that .NET gives an entry.
func isCategory(word string) bool {
	if !strings.HasSuffix(word, "]") {
		return false
	}
	name, event, _ := strings.Cut(word, "[")
	return scan.IsToken(name) && len(event) > 1 && strings.TrimLeft(event, "0123456789") == "]"
}

func startsWithBar(s string) bool { return s == "|" || strings.HasPrefix(s, "| ") }

func isLevel(word string) bool {
	return len(word) < 16 && word != "" && !scan.IsDigit(rune(word[0])) && scan.ListedFold(logLevels, strings.Trim(word, "[]:"))
}

// logPrefixLength returns the length of the time, level, thread and logger, and of one space after them.
func logPrefixLength(line string) int {
	end := scan.MatchShape(line, "aaa 99 99:99:99", "aaa  9 99:99:99")
	if end > 0 {
		// In syslog the host comes next.
		host, _ := scan.FirstWord(line[scan.SkipBlanks(line, end):])
		end = scan.SkipBlanks(line, end) + len(host)
	} else {
		end = scan.MatchShape(line, "<9>")
	}
	for fields := 0; ; fields++ {
		at := scan.SkipBlanks(line, end)
		word, rest := scan.FirstWord(line[at:])
		if word == "" || fields > 16 || syntax.IsRequestLine(line[at:]) || word == "-->" {
			break
		}
		if closing := strings.IndexByte(line[at:], ']'); word[0] == '[' && closing > 0 && !syntax.StartsBody(line[at:at+closing+1]) || scan.MatchShape(word, "[9") > 0 && closing > 0 {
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
	if isLevel(word) || isCategory(word) || scan.Listed("- -- --- : | >> << UTC GMT BST AM PM stdout stderr F", word) {
		return true
	}
	isNumber := scan.IsDigit(rune(word[0])) || scan.MatchShape(word, "+99", "-99") > 0
	isNumberOrLogger := isNumber || strings.Contains(strings.Trim(word, ".:"), ".") && !strings.HasPrefix(word, "curl") || strings.HasSuffix(word, "]:") ||
		strings.HasPrefix(word, "http-outgoing-") || scan.HasAnyPrefix(rest, "- ", ": ") && scan.IsToken(word) && !syntax.IsFamiliarHeader(word)
	return isNumberOrLogger && !strings.ContainsAny(word, `"{<`) && !syntax.StartsFamiliarHeader(word) &&
		(scan.IsDigit(rune(word[0])) || !syntax.IsURL(word)) && !scan.HasPrefixFold(word, "HTTP/")
}

// readLog reads lines that each start with a time. A line without one continues the entry above it.
func readLog(r *reader.Reader, b *reader.Block) *source.Refusal {
	var text source.Builder
	inWire := "" // the direction of the latest entry, if that was of a wire log
	for !b.Done() {
		if text.PieceCount() > source.MaxLines {
			return source.TooManyLines(b.Here())
		}
		c := source.Cursor{Text: b.Text, Pos: scan.SkipBlanks(b.Value, b.Pos)}
		line := c.Glance().Value
		if endsCapture(line) {
			break
		}
		start := b.Pos
		if startsLog(line) {
			start = c.Pos + logPrefixLength(line)
		}
		b.Pos = scan.NextLine(b.Value, scan.LineEnd(b.Value, start))
		entry, prefix := b.Slice(start, b.Pos), b.Value[min(c.Pos, start):start]
		isWire := strings.HasPrefix(entry.Value, `"`) && (strings.HasSuffix(prefix, ">> ") || strings.HasSuffix(prefix, "<< "))
		if inWire != "" && (!isWire || !strings.HasSuffix(prefix, inWire)) {
			text.Join("\n", entry.Slice(0, 0))
		}
		if inWire = ""; isWire {
			inWire = prefix[len(prefix)-len(">> "):]
			addWireEntry(&text, entry)
		} else {
			addEntry(&text, entry)
		}
	}
	return r.ReadBlock(&reader.Block{Cursor: source.Cursor{Text: text.Text()}, InLog: true, SoughtFences: true})
}

// addWireEntry adds an entry of Apache HttpClient's wire log, which is in quotes and spells out its line end.
func addWireEntry(text *source.Builder, entry source.Text) {
	entry = entry.Trim().From(1)
	entry = entry.Slice(0, len(strings.TrimSuffix(entry.Value, `"`)))
	content, endsLine := strings.CutSuffix(entry.Value, `[\n]`)
	content = strings.TrimSuffix(content, `[\r]`)
	text.Copy(entry.Slice(0, len(content)), source.Fixed)
	if endsLine {
		text.Put("\n", entry.From(len(content)), source.Fixed)
	}
}
