package paste

import "strings"

// cmdStatement reads one command for Windows' cmd.exe. The shell deals with carets and variables, and
// then the program splits what is left into arguments, by other rules.
func (s *shell) cmdStatement() ([]invocation, *Error) {
	switch word, _ := firstWord(s.glance().Value); strings.ToLower(word) {
	case "set":
		line := s.takeLine().from(len(word)).trim()
		if strings.HasPrefix(line.Value, `"`) {
			line = line.slice(1, max(strings.LastIndexByte(line.Value, '"'), 1))
		}
		name, text, _ := line.cut("=")
		inner := &shell{reader: s.reader, cursor: &cursor{Text: text}}
		var b builder
		for !inner.done() {
			b.copy(inner.takeUntil("%"), fixed)
			if err := inner.cmdPercent(&b, fixed); err != nil {
				return nil, err
			}
		}
		return nil, s.assign("%"+strings.ToUpper(name.Value)+"%", value{Text: b.text(), source: line})
	case "rem", "@echo", "echo":
		s.takeLine()
		return nil, nil
	}
	line, err := s.cmdLine()
	if err != nil {
		return nil, err
	}
	words, err := (&shell{reader: s.reader, cursor: &cursor{Text: line}}).splitArguments()
	return []invocation{{words: words}}, err
}

func hasCmdVariable(line string) bool {
	for i := range len(line) {
		if line[i] == '%' && placeholderEnd(line, i) > i {
			return true
		}
	}
	return false
}

// A cmdText is a command as cmd hands it to a program.
type cmdText struct {
	builder
	quoting quoting
	// opening is the quote of the argument that the program sees as open, if any. cmd does not know \",
	// so its own idea of what is in quotes can differ.
	opening *Text
	// oldChrome is true once carets are seen inside quotes, where older versions of Chrome put them.
	oldChrome bool
}

// putEscape adds what a quote or an escape stands for.
func (t *cmdText) putEscape(value string, source Text) {
	if before := t.value.String(); value == `"` && (len(before)-len(strings.TrimRight(before, `\`)))%2 == 0 {
		if t.opening == nil {
			t.opening = &source
		} else {
			t.opening = nil
		}
	}
	t.put(value, source, t.quoting)
}

func (s *shell) cmdLine() (Text, *Error) {
	t := &cmdText{quoting: cmdBare}
	for {
		t.copy(s.takeUntil("\"%^`&|<>\r\n"), t.quoting)
		switch rest := s.rest(); {
		case rest == "" && t.opening != nil:
			return Text{}, unclosed(*t.opening)
		case rest == "" || isLineEnd(rest[0]) && t.opening == nil:
			return t.text(), nil
		case isLineEnd(rest[0]):
			s.warn(*t.opening, "This argument goes on over several lines. It is read as one, but cmd would end the command at the first line end.")
			t.copy(s.take(1), t.quoting)
		case rest[0] == '"':
			t.putEscape(`"`, s.take(1))
			t.quoting = cmdBare + cmdQuoted - t.quoting
		case rest[0] == '%':
			if err := s.cmdPercent(&t.builder, t.quoting); err != nil {
				return Text{}, err
			}
		case strings.HasPrefix(rest, "`$"):
			// Firefox escapes a dollar in case the command is run in PowerShell.
			t.put("$", s.take(2), t.quoting)
		case rest[0] == '^':
			s.cmdCaret(t)
		case rest[0] == '`', t.quoting == cmdQuoted:
			t.copy(s.take(1), t.quoting)
		case placeholderEnd(rest, 0) > 0:
			t.copy(s.take(placeholderEnd(rest, 0)), t.quoting)
		case t.opening != nil:
			s.warn(s.slice(s.pos, s.pos+1), `cmd does not know \", so it would take this character for an operator. It is read as meant. Put ^ before it, or send the body from a file.`)
			t.copy(s.take(1), t.quoting)
		default:
			return s.endAtOperator(t.text())
		}
	}
}

func (s *shell) endAtOperator(text Text) (Text, *Error) {
	if err := s.cutsURL(text.Value[strings.LastIndexByte(text.Value, ' ')+1:]); err != nil {
		return text, err
	}
	if strings.HasPrefix(s.rest(), ">") && strings.HasSuffix(text.Value, " 2") {
		text = text.slice(0, len(text.Value)-1)
	}
	if !s.accept("&&") && !s.accept("&") {
		s.takeLine()
	}
	return text, nil
}

// cmdCaret reads an escape. After a caret at the end of a line, it is the next line's first character that is escaped.
func (s *shell) cmdCaret(t *cmdText) {
	start, end := s.pos, skipBlanks(s.Value, s.pos+1)
	endsLine := end == len(s.Value) || isLineEnd(s.Value[end])
	if t.quoting == cmdQuoted && !t.oldChrome && hasAnyPrefix(s.rest(), `^\^"`, `^{^\^"`, "^%^", "^$process") {
		t.oldChrome = true
		s.warn(s.slice(start, start+1), "The carets inside these quotes are read as escapes, as Chrome meant them. cmd would send them as they are.")
	}
	next := nextLine(s.Value, end)
	switch {
	case t.quoting == cmdQuoted && !t.oldChrome && !endsLine:
		t.copy(s.take(1), t.quoting)
	case !endsLine:
		escape := s.take(2)
		t.putEscape(escape.Value[1:], escape)
	case next < len(s.Value) && isLineEnd(s.Value[next]) && (t.opening != nil || !strings.HasSuffix(t.value.String(), " ")):
		t.put("\n", s.take(nextLine(s.Value, next)-start), t.quoting)
	default:
		s.skipBetweenWords("^")
		if s.pos > next {
			t.put(" ", s.slice(start, s.pos), t.quoting)
		}
	}
}

func (s *shell) cmdPercent(b *builder, q quoting) *Error {
	if end := placeholderEnd(s.rest(), 0); end > 0 {
		return s.expand(b, strings.ToUpper(s.rest()[:end]), s.take(end), q)
	}
	b.copy(s.take(1), q)
	return nil
}
