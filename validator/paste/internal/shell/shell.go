// Package shell splits a statement of bash, cmd or PowerShell into words, as that shell would.
package shell

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/terminal"
)

// A Shell reads commands in one dialect.
type Shell struct {
	*reader.Reader
	*source.Cursor
	Dialect dialect
	// StartsClient tells a command that sends a request from an expression, on the right of an assignment.
	StartsClient func(line string) bool
	// Continuation is the line break between the command's arguments, or "" if it is on one line.
	Continuation string
	nesting      int
}

func (s *Shell) Statement() ([]Invocation, *source.Refusal) {
	switch s.Dialect {
	case Cmd:
		return s.cmdStatement()
	case PowerShell:
		return s.powerShellStatement()
	default:
		return s.bashStatement()
	}
}

// skipBetweenWords passes over blanks and line continuations.
func (s *Shell) skipBetweenWords(continuation string) {
	for {
		blanks := s.Take(scan.SkipBlanks(s.Value, s.Pos) - s.Pos)
		if strings.Trim(blanks.Value, " \t") != "" {
			s.Warn(blanks, source.OddSpaceWarning)
		}
		if !strings.HasPrefix(s.Rest(), continuation) {
			return
		}
		end := scan.SkipBlanks(s.Value, s.Pos+1)
		switch {
		case end == len(s.Value):
		case end > s.Pos+1 && (scan.IsLineEnd(s.Value[end]) || s.Value[end] == '-'):
			s.Warn(s.Slice(s.Pos, end), "A space follows this line continuation. It is ignored here, but it would break the command in a real shell.")
		case !scan.IsLineEnd(s.Value[end]):
			return
		}
		if end < len(s.Value) && scan.IsLineEnd(s.Value[end]) {
			next := scan.NextLine(s.Value, end)
			if option := scan.SkipSpace(s.Value, next); option > scan.SkipBlanks(s.Value, next) && terminal.StartsOption(s.Value[option:min(option+3, len(s.Value))]) {
				s.Warn(s.Slice(s.Pos, end), "A blank line follows this line continuation. It is ignored here, but it would end the command in a real shell.")
				s.Pos = option
				return
			}
			s.Continuation = continuation + s.Value[end:scan.SkipWhile(s.Value, next, func(r rune) bool { return r == ' ' || r == '\t' })]
			end = next
		}
		s.Pos = end
	}
}

// smartQuoted reads an argument in the curly quotes of a word processor, if one starts here.
func (s *Shell) smartQuoted(b *source.Builder) (found bool, err *source.Refusal) {
	closers := "’‘'"
	if scan.HasAnyPrefix(s.Rest(), "“", "”") {
		closers = "”“\""
	} else if !scan.HasAnyPrefix(s.Rest(), "‘", "’") {
		return false, nil
	}
	opening := s.Take(len("“"))
	s.Warn(opening, "This argument is in curly quotes, probably from a word processor. They are read as straight ones, but a real shell would not.")
	for start := s.Pos; ; {
		s.TakeUntil(closers)
		end := s.Pos
		if s.Done() {
			return true, Unclosed(opening)
		}
		s.Pos += len(string([]rune(s.Rest()[:min(len(s.Rest()), 3)])[0]))
		if s.Done() || scan.SkipSpace(s.Value, s.Pos) > s.Pos {
			b.Copy(s.Slice(start, end), source.Fixed)
			return true, nil
		}
	}
}

// variable reads the reference at the cursor, unless it is a FHIR operation that the shell would take for one.
func (s *Shell) variable(b *source.Builder, length int, key string, q source.Quoting) *source.Refusal {
	if _, known := s.Values[key]; !known && scan.IsOperation(s.Rest()) {
		if strings.HasSuffix(b.SoFar(), "/") {
			s.warnOfOperation()
		}
		b.Copy(s.Take(length), q)
		return nil
	}
	return s.Expand(b, key, s.Take(length), q)
}

func (s *Shell) warnOfOperation() {
	s.Warn(s.Slice(s.Pos, scan.NameEnd(s.Value, s.Pos+1)), "Bash and PowerShell would take this $ for the start of a variable and drop the word after it, "+
		"turning /$process-message into /-message. It is read as meant. Put the URL in single quotes, or write %24 for the $.")
}

func Unclosed(quote source.Text) *source.Refusal {
	return source.Refuse(quote, "this quote is never closed. The command may have been cut short, or an apostrophe in it may need escaping")
}

func TooManyWords(at source.Text) *source.Refusal {
	return source.Refuse(at, "this command has more than 1,000 arguments")
}

// cutsURL reports whether the & or | at the cursor is in the middle of a URL that is not in quotes.
func (s *Shell) cutsURL(word string) *source.Refusal {
	rest := s.Rest()
	if len(rest) > 1 && strings.Contains(word, "?") && (rest[0] == '&' && scan.IsNamePart(rune(rest[1])) || rest[0] == '|' && scan.IsDigit(rune(rest[1]))) {
		return source.Refuse(s.Here(), "the shell would end the command at this "+rest[:1]+". Put the URL in quotes")
	}
	return nil
}
