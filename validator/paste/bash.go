package paste

import (
	"slices"
	"strconv"
	"strings"
)

// A heredoc waits for the end of the line on which it was opened.
type heredoc struct {
	opening   Text
	delimiter string
	literal   bool
	into      *Text
}

// bashStatement reads assignments and one pipeline.
func (s *shell) bashStatement() ([]invocation, *Error) {
	commands := []invocation{{}}
	var heredocs []heredoc
	for count := 0; ; count++ {
		s.skipBetweenWords(`\`)
		current, rest := &commands[len(commands)-1], s.rest()
		redirect := strings.TrimLeft(rest[:min(len(rest), 4)], "012&")
		var err *Error
		switch {
		case count > maxParts:
			return nil, tooManyWords(s.here())
		case s.done() || isLineEnd(rest[0]):
			return commands, s.readHeredocs(heredocs)
		case rest[0] == '#':
			err = s.readComment(s.take(lineEnd(rest, 0)))
		case strings.HasPrefix(redirect, ">"):
			s.pos += strings.IndexByte(rest, '>') + 1
			_ = s.accept(">") || s.accept("&")
			s.skipBetweenWords(`\`)
			var w value
			w, err = s.bashWord()
			if rest[0] == '>' {
				current.file, current.appends = w.Value, strings.HasPrefix(rest, ">>")
			}
		case s.accept("&&"), s.accept("||"), s.accept(";"), s.accept("&"):
			if heredocs == nil {
				return commands, nil
			}
			commands = append(commands, invocation{})
		case s.accept("|"):
			s.pos = skipSpace(s.Value, s.pos)
			commands = append(commands, invocation{})
		case rest[0] == '<' && placeholderEnd(rest, 0) == 0:
			current.input = new(Text)
			heredocs, err = s.bashInput(current.input, heredocs)
		case current.words == nil && (s.accept("export ") || s.accept("local ") || s.accept("readonly ")):
		case current.words == nil && assignmentLength(rest) > 0:
			name := s.take(assignmentLength(rest)).Value
			var w value
			if w, err = s.bashWord(); err == nil {
				err = s.assign("$"+name[:len(name)-1], w)
			}
			if captured, ok := s.capturedCurl(w.source); ok {
				commands = append(commands, captured, invocation{})
			}
		default:
			var w value
			if w, err = s.bashWord(); err == nil {
				err = s.cutsURL(w.Value)
			}
			current.words = append(current.words, w)
		}
		if err != nil {
			return nil, err
		}
	}
}

// capturedCurl returns the command in ANSWER=$(curl …) if it calls an endpoint. One that fetches a token does not.
func (s *shell) capturedCurl(source Text) (invocation, bool) {
	word := strings.TrimSuffix(source.Value, `"`)
	if s.nesting > 0 || !hasAnyPrefix(word, "$(curl ", `"$(curl `) || !strings.HasSuffix(word, ")") {
		return invocation{}, false
	}
	inner := &shell{reader: s.reader, cursor: &cursor{Text: source.slice(strings.IndexByte(word, '(')+1, len(word)-1)}, nesting: 1}
	commands, err := inner.bashStatement()
	if err != nil {
		return invocation{}, false
	}
	return commands[0], slices.ContainsFunc(commands[0].words, func(w value) bool { return isURL(w.Value) && namesEndpoint(w.Value) })
}

// bashInput reads <file, <<<word or <<DELIMITER.
func (s *shell) bashInput(into *Text, heredocs []heredoc) ([]heredoc, *Error) {
	opening := s.here()
	isString := s.accept("<<<")
	isHeredoc := !isString && (s.accept("<<-") || s.accept("<<"))
	s.accept("<")
	s.skipBetweenWords(`\`)
	w, err := s.bashWord()
	switch {
	case isString:
		*into = w.Text
	case isHeredoc:
		heredocs = append(heredocs, heredoc{opening, w.Value, w.Value != w.source.Value, into})
	default:
		*into = unknown(w.source).Text
	}
	return heredocs, err
}

func (s *shell) readHeredocs(heredocs []heredoc) *Error {
	for _, h := range heredocs {
		s.pos = nextLine(s.Value, s.pos)
		start := s.pos
		for line, next := s.peekLine(); line.Value != h.delimiter && line.Value != h.delimiter+")"; line, next = s.peekLine() {
			if s.pos = next; s.done() {
				return refuse(h.opening, "this here-document never reaches its closing word")
			}
		}
		*h.into = s.slice(start, s.pos)
		s.pos = skipBlanks(s.Value, s.pos) + len(h.delimiter)
		if !h.literal {
			var b builder
			inner := &shell{reader: s.reader, cursor: &cursor{Text: *h.into}, nesting: s.nesting}
			if err := inner.bashExpanding(&b, bashHeredoc); err != nil {
				return err
			}
			*h.into = b.text()
		}
	}
	return nil
}

func (s *shell) bashWord() (value, *Error) {
	var b builder
	start := s.pos
	b.copy(s.here(), bashBare)
	for !s.done() {
		rest, opening := s.rest(), s.here()
		var err *Error
		switch c := rest[0]; {
		case c == '<' && placeholderEnd(rest, 0) > 0, strings.HasPrefix(rest, "{{") && placeholderEnd(rest, 0) > 0 && !strings.ContainsAny(rest[:placeholderEnd(rest, 0)], `"'`):
			b.copy(s.take(placeholderEnd(rest, 0)), bashBare)
		case skipSpace(rest[:min(len(rest), 3)], 0) > 0, strings.IndexByte(";&|<>", c) >= 0:
			return value{Text: b.text(), source: s.slice(start, s.pos)}, nil
		case s.accept("'"):
			b.copy(s.takeUntil("'"), bashSingle)
			if !s.accept("'") {
				err = unclosed(opening)
			}
		case s.accept("$'"):
			if !s.bashANSI(&b) {
				err = unclosed(opening)
			}
		case s.accept(`"`), s.accept(`$"`):
			if err = s.bashExpanding(&b, bashDouble); err == nil && !s.accept(`"`) {
				err = unclosed(opening)
			}
		case c == '$' || c == '`':
			err = s.bashDollar(&b, bashBare)
		case c == '\\' && len(rest) > 1 && isLineEnd(rest[1]):
			s.pos = nextLine(s.Value, s.pos+1)
		case c == '\\':
			escape := s.take(2)
			b.put(escape.Value[1:], escape, bashBare)
		default:
			found := false
			if s.pos == start || s.Value[s.pos-1] == '=' {
				found, err = s.smartQuoted(&b)
			}
			if !found {
				b.copy(s.take(1), bashBare)
			}
		}
		if err != nil {
			return value{}, err
		}
	}
	return value{Text: b.text(), source: s.slice(start, s.pos)}, nil
}

// bashExpanding reads the inside of double quotes or of a here-document.
func (s *shell) bashExpanding(b *builder, q quoting) *Error {
	special := quotings[q].escaped
	for {
		b.copy(s.takeUntil(special), q)
		switch rest := s.rest(); {
		case rest == "" || rest[0] == '"':
			return nil
		case rest[0] != '\\':
			if err := s.bashDollar(b, q); err != nil {
				return err
			}
		case len(rest) > 1 && isLineEnd(rest[1]):
			s.pos = nextLine(s.Value, s.pos+1)
		case len(rest) > 1 && strings.IndexByte(special, rest[1]) >= 0:
			b.put(rest[1:2], s.take(2), q)
		default:
			b.copy(s.take(1), q)
		}
	}
}

// bashANSI reads the inside of $'…', and reports whether it was closed.
func (s *shell) bashANSI(b *builder) bool {
	for {
		b.copy(s.takeUntil(`\'`), bashANSI)
		if closed := s.accept("'"); closed || s.done() {
			return closed
		}
		rest := s.rest()
		value, length := backslashEscape(rest)
		octal := skipWhile(rest[:min(len(rest), 4)], 1, func(r rune) bool { return r >= '0' && r <= '7' })
		if r, ok := hexEscape(rest, `\x`, 2); ok {
			value = string([]byte{byte(r)})
		} else if n, err := strconv.ParseUint(rest[1:octal], 8, 8); err == nil {
			value, length = string([]byte{byte(n)}), octal
		} else if hasAnyPrefix(rest, `\/`, `\$`, "\\`") {
			value = rest[:2]
		}
		b.put(value, s.take(length), bashANSI)
	}
}

// bashDollar reads a variable or a command substitution.
func (s *shell) bashDollar(b *builder, q quoting) *Error {
	rest := s.rest()
	switch end := nameEnd(rest, 1); {
	case hasAnyPrefix(rest, "$(cat <<", "$(cat<<") && s.nesting < maxWrapping:
		return s.bashCat(b)
	case strings.HasPrefix(rest, "$("), rest[0] == '`':
		var length int
		if rest[0] == '`' {
			length = strings.IndexByte(rest[1:], '`') + 2
		} else {
			length = closingBracket(rest[1:]) + 1
		}
		if length <= 1 {
			return refuse(s.here(), "this command substitution is never closed")
		}
		source := s.take(length)
		b.put(unknown(source).Value, source, q)
	case strings.HasPrefix(rest, "${") && placeholderEnd(rest, 0) > 0:
		end = placeholderEnd(rest, 0)
		return s.expand(b, "$"+rest[2:end-1], s.take(end), q)
	case end > 1:
		return s.variable(b, end, rest[:end], q)
	case len(rest) > 1 && isDigit(rune(rest[1])):
		b.put("${"+rest[1:2]+"}", s.take(2), q)
	default:
		b.copy(s.take(1), q)
	}
	return nil
}

// bashCat reads $(cat <<EOF … EOF), the usual way to put a body in a variable.
func (s *shell) bashCat(b *builder) *Error {
	opening := s.take(len("$("))
	s.nesting++
	commands, err := s.bashStatement()
	s.nesting--
	if err != nil {
		return err
	}
	if s.pos = skipSpace(s.Value, s.pos); !s.accept(")") {
		return refuse(opening, "this command substitution is never closed")
	}
	if output := commands[len(commands)-1].output(); output != nil {
		b.copy(output.trim(), plain)
	}
	return nil
}

// closingBracket returns the length of the bracketed text that starts s, minding quotes, or 0 if it never closes.
func closingBracket(s string) int {
	var quote byte
	depth := 0
	for i := 0; i < len(s); i++ {
		switch c := s[i]; {
		case quote == '"' && (c == '\\' || c == '`'):
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '"' || c == '\'':
			quote = c
		case c == '(' || c == '{' || c == '[':
			depth++
		case c == ')' || c == '}' || c == ']':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return 0
}
