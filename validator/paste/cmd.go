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

func (s *shell) cmdLine() (Text, *Error) {
	var b builder
	for q := cmdBare; ; {
		stops := "\"%\r\n"
		if q == cmdBare {
			stops += "^&|<>"
		}
		b.copy(s.takeUntil(stops), q)
		switch rest := s.rest(); {
		case rest == "" || isLineEnd(rest[0]):
			return b.text(), nil
		case rest[0] == '"':
			b.put(`"`, s.take(1), q)
			q = cmdBare + cmdQuoted - q
		case rest[0] == '%':
			if err := s.cmdPercent(&b, q); err != nil {
				return Text{}, err
			}
		case rest[0] == '^':
			s.cmdCaret(&b)
		case placeholderEnd(rest, 0) > 0:
			b.copy(s.take(placeholderEnd(rest, 0)), q)
		default:
			text := b.text()
			if err := s.cutsURL(text.Value[strings.LastIndexByte(text.Value, ' ')+1:]); err != nil {
				return text, err
			}
			if !s.accept("&&") && !s.accept("&") {
				s.takeLine()
			}
			if rest[0] == '>' && strings.HasSuffix(text.Value, " 2") {
				text = text.slice(0, len(text.Value)-1)
			}
			return text, nil
		}
	}
}

// cmdCaret reads an escape. After a caret at the end of a line, it is the next line's first character that is escaped.
func (s *shell) cmdCaret(b *builder) {
	start := s.pos
	if end := skipBlanks(s.Value, start+1); end < len(s.Value) && isLineEnd(s.Value[end]) {
		next := nextLine(s.Value, end)
		if next < len(s.Value) && isLineEnd(s.Value[next]) {
			b.put("\n", s.take(nextLine(s.Value, next)-start), cmdBare)
			return
		}
		s.skipBetweenWords("^")
		if s.pos > next {
			b.put(" ", s.slice(start, s.pos), cmdBare)
		}
		return
	}
	escape := s.take(2)
	b.put(escape.Value[1:], escape, cmdBare)
}

func (s *shell) cmdPercent(b *builder, q quoting) *Error {
	if end := placeholderEnd(s.rest(), 0); end > 0 {
		return s.expand(b, strings.ToUpper(s.rest()[:end]), s.take(end), q)
	}
	b.copy(s.take(1), q)
	return nil
}

// splitArguments follows Microsoft's "Parsing C command-line arguments".
func (s *shell) splitArguments() ([]value, *Error) {
	var words []value
	for s.pos = skipSpace(s.Value, 0); !s.done(); s.pos = skipSpace(s.Value, s.pos) {
		if len(words) > maxParts {
			return nil, tooManyWords(s.here())
		}
		if strings.HasPrefix(s.rest(), "'") {
			return nil, refuse(s.here(), "cmd does not take single quotes round an argument. Use double quotes, and \\\" inside them")
		}
		var b builder
		start := s.pos
		found, err := s.smartQuoted(&b)
		if !found {
			err = s.argument(&b)
		}
		if err != nil {
			return nil, err
		}
		words = append(words, value{Text: b.text(), source: s.slice(start, s.pos)})
	}
	return words, nil
}

func (s *shell) argument(b *builder) *Error {
	opening, q := s.here(), argvBare
	for !s.done() {
		rest := s.rest()
		slashes := len(rest) - len(strings.TrimLeft(rest, `\`))
		switch {
		case slashes > 0 && strings.HasPrefix(rest[slashes:], `"`):
			for range slashes / 2 {
				b.put(`\`, s.take(2), q)
			}
			if slashes%2 == 1 {
				b.put(`"`, s.take(2), q)
			}
		case q == argvQuoted && strings.HasPrefix(rest, `""`):
			b.put(`"`, s.take(2), q)
		case s.accept(`"`):
			q = argvBare + argvQuoted - q
			b.copy(s.here(), q)
		case q == argvBare && skipSpace(rest[:min(len(rest), 3)], 0) > 0:
			return nil
		default:
			b.copy(s.take(max(slashes, 1)), q)
		}
	}
	if q == argvQuoted {
		return refuse(opening, "this quote is not closed on its line. In cmd, an argument cannot go on to the next line")
	}
	return nil
}
