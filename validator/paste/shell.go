package paste

import "strings"

// A shell reads commands in one dialect.
type shell struct {
	*reader
	*cursor
	dialect dialect
	// continuation is the line break between the command's arguments, or "" if it is on one line.
	continuation string
	nesting      int
}

func (s *shell) statement() ([]invocation, *Error) {
	switch s.dialect {
	case cmd:
		return s.cmdStatement()
	case powerShell:
		return s.powerShellStatement()
	default:
		return s.bashStatement()
	}
}

// skipBetweenWords passes over blanks and line continuations.
func (s *shell) skipBetweenWords(continuation string) {
	for {
		blanks := s.take(skipBlanks(s.Value, s.pos) - s.pos)
		if strings.Trim(blanks.Value, " \t") != "" {
			s.warn(blanks, oddSpaceWarning)
		}
		if !strings.HasPrefix(s.rest(), continuation) {
			return
		}
		end := skipBlanks(s.Value, s.pos+1)
		switch {
		case end == len(s.Value):
		case end > s.pos+1 && (isLineEnd(s.Value[end]) || s.Value[end] == '-'):
			s.warn(s.slice(s.pos, end), "A space follows this line continuation. It is ignored here, but it would break the command in a real shell.")
		case !isLineEnd(s.Value[end]):
			return
		}
		if end < len(s.Value) && isLineEnd(s.Value[end]) {
			next := nextLine(s.Value, end)
			if option := skipSpace(s.Value, next); option > skipBlanks(s.Value, next) && startsOption(s.Value[option:min(option+3, len(s.Value))]) {
				s.warn(s.slice(s.pos, end), "A blank line follows this line continuation. It is ignored here, but it would end the command in a real shell.")
				s.pos = option
				return
			}
			s.continuation = continuation + s.Value[end:skipWhile(s.Value, next, func(r rune) bool { return r == ' ' || r == '\t' })]
			end = next
		}
		s.pos = end
	}
}

// smartQuoted reads an argument in the curly quotes of a word processor, if one starts here.
func (s *shell) smartQuoted(b *builder) (found bool, err *Error) {
	closers := "’‘'"
	if hasAnyPrefix(s.rest(), "“", "”") {
		closers = "”“\""
	} else if !hasAnyPrefix(s.rest(), "‘", "’") {
		return false, nil
	}
	opening := s.take(len("“"))
	s.warn(opening, "This argument is in curly quotes, probably from a word processor. They are read as straight ones, but a real shell would not.")
	for start := s.pos; ; {
		s.takeUntil(closers)
		end := s.pos
		if s.done() {
			return true, unclosed(opening)
		}
		s.pos += len(string([]rune(s.rest()[:min(len(s.rest()), 3)])[0]))
		if s.done() || skipSpace(s.Value, s.pos) > s.pos {
			b.copy(s.slice(start, end), fixed)
			return true, nil
		}
	}
}

// variable reads the reference at the cursor, unless it is a FHIR operation that the shell would take for one.
func (s *shell) variable(b *builder, length int, key string, q quoting) *Error {
	if _, known := s.values[key]; !known && isOperation(s.rest()) {
		if strings.HasSuffix(b.value.String(), "/") {
			s.warnOfOperation()
		}
		b.copy(s.take(length), q)
		return nil
	}
	return s.expand(b, key, s.take(length), q)
}

func (s *shell) warnOfOperation() {
	s.warn(s.slice(s.pos, nameEnd(s.Value, s.pos+1)), "Bash and PowerShell would take this $ for the start of a variable and drop the word after it, "+
		"turning /$process-message into /-message. It is read as meant. Put the URL in single quotes, or write %24 for the $.")
}

func unclosed(quote Text) *Error {
	return refuse(quote, "this quote is never closed. The command may have been cut short, or an apostrophe in it may need escaping")
}

func tooManyWords(at Text) *Error { return refuse(at, "this command has more than 1,000 arguments") }

// cutsURL reports whether the & or | at the cursor is in the middle of a URL that is not in quotes.
func (s *shell) cutsURL(word string) *Error {
	rest := s.rest()
	if len(rest) > 1 && strings.Contains(word, "?") && (rest[0] == '&' && isNamePart(rune(rest[1])) || rest[0] == '|' && isDigit(rune(rest[1]))) {
		return refuse(s.here(), "the shell would end the command at this "+rest[:1]+". Put the URL in quotes")
	}
	return nil
}
