package shell

import (
	"slices"
	"strconv"
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/syntax"
	"barscheck/validator/paste/internal/variable"
)

// A heredoc waits for the end of the line on which it was opened.
type heredoc struct {
	opening   source.Text
	delimiter string
	literal   bool
	into      *source.Text
}

// bashStatement reads assignments and one pipeline.
func (s *Shell) bashStatement() ([]Invocation, *source.Refusal) {
	commands := []Invocation{{}}
	var heredocs []heredoc
	for count := 0; ; count++ {
		s.skipBetweenWords(`\`)
		current, rest := &commands[len(commands)-1], s.Rest()
		redirect := strings.TrimLeft(rest[:min(len(rest), 4)], "012&")
		var err *source.Refusal
		switch {
		case count > source.MaxParts:
			return nil, TooManyWords(s.Here())
		case s.Done() || scan.IsLineEnd(rest[0]):
			return commands, s.readHeredocs(heredocs)
		case rest[0] == '#':
			err = s.ReadComment(s.Take(scan.LineEnd(rest, 0)))
		case strings.HasPrefix(redirect, ">"):
			s.Pos += strings.IndexByte(rest, '>') + 1
			_ = s.Accept(">") || s.Accept("&")
			s.skipBetweenWords(`\`)
			var w variable.Term
			w, err = s.bashWord()
			if rest[0] == '>' {
				current.file, current.appends = w.Value, strings.HasPrefix(rest, ">>")
			}
		case s.Accept("&&"), s.Accept("||"), s.Accept(";"), s.Accept("&"):
			if heredocs == nil {
				return commands, nil
			}
			commands = append(commands, Invocation{})
		case s.Accept("|"):
			s.Pos = scan.SkipSpace(s.Value, s.Pos)
			commands = append(commands, Invocation{})
		case rest[0] == '<' && scan.PlaceholderEnd(rest, 0) == 0:
			current.Input = new(source.Text)
			heredocs, err = s.bashInput(current.Input, heredocs)
		case current.Words == nil && (s.Accept("export ") || s.Accept("local ") || s.Accept("readonly ")):
		case current.Words == nil && AssignmentLength(rest) > 0:
			name := s.Take(AssignmentLength(rest)).Value
			var w variable.Term
			if w, err = s.bashWord(); err == nil {
				err = s.Assign("$"+name[:len(name)-1], w)
			}
			if captured, ok := s.capturedCurl(w.Source); ok {
				commands = append(commands, captured, Invocation{})
			}
		default:
			var w variable.Term
			if w, err = s.bashWord(); err == nil {
				err = s.cutsURL(w.Value)
			}
			current.Words = append(current.Words, w)
		}
		if err != nil {
			return nil, err
		}
	}
}

// capturedCurl returns the command in ANSWER=$(curl …) if it calls an endpoint. One that fetches a token does not.
func (s *Shell) capturedCurl(origin source.Text) (Invocation, bool) {
	word := strings.TrimSuffix(origin.Value, `"`)
	if s.nesting > 0 || !scan.HasAnyPrefix(word, "$(curl ", `"$(curl `) || !strings.HasSuffix(word, ")") {
		return Invocation{}, false
	}
	inner := &Shell{Reader: s.Reader, Cursor: &source.Cursor{Text: origin.Slice(strings.IndexByte(word, '(')+1, len(word)-1)}, nesting: 1}
	commands, err := inner.bashStatement()
	if err != nil {
		return Invocation{}, false
	}
	return commands[0], slices.ContainsFunc(commands[0].Words, func(w variable.Term) bool { return syntax.IsURL(w.Value) && syntax.NamesEndpoint(w.Value) })
}

// bashInput reads <file, <<<word or <<DELIMITER.
func (s *Shell) bashInput(into *source.Text, heredocs []heredoc) ([]heredoc, *source.Refusal) {
	opening := s.Here()
	isString := s.Accept("<<<")
	isHeredoc := !isString && (s.Accept("<<-") || s.Accept("<<"))
	s.Accept("<")
	s.skipBetweenWords(`\`)
	w, err := s.bashWord()
	switch {
	case isString:
		*into = w.Text
	case isHeredoc:
		heredocs = append(heredocs, heredoc{opening, w.Value, w.Value != w.Source.Value, into})
	default:
		*into = variable.Unknown(w.Source).Text
	}
	return heredocs, err
}

func (s *Shell) readHeredocs(heredocs []heredoc) *source.Refusal {
	for _, h := range heredocs {
		s.Pos = scan.NextLine(s.Value, s.Pos)
		start := s.Pos
		for line, next := s.PeekLine(); line.Value != h.delimiter && line.Value != h.delimiter+")"; line, next = s.PeekLine() {
			if s.Pos = next; s.Done() {
				return source.Refuse(h.opening, "this here-document never reaches its closing word")
			}
		}
		*h.into = s.Slice(start, s.Pos)
		s.Pos = scan.SkipBlanks(s.Value, s.Pos) + len(h.delimiter)
		if !h.literal {
			var b source.Builder
			inner := &Shell{Reader: s.Reader, Cursor: &source.Cursor{Text: *h.into}, nesting: s.nesting}
			if err := inner.bashExpanding(&b, source.BashHeredoc); err != nil {
				return err
			}
			*h.into = b.Text()
		}
	}
	return nil
}

func (s *Shell) bashWord() (variable.Term, *source.Refusal) {
	var b source.Builder
	start := s.Pos
	b.Copy(s.Here(), source.BashBare)
	for !s.Done() {
		rest, opening := s.Rest(), s.Here()
		var err *source.Refusal
		switch c := rest[0]; {
		case c == '<' && scan.PlaceholderEnd(rest, 0) > 0, strings.HasPrefix(rest, "{{") && scan.PlaceholderEnd(rest, 0) > 0 && !strings.ContainsAny(rest[:scan.PlaceholderEnd(rest, 0)], `"'`):
			b.Copy(s.Take(scan.PlaceholderEnd(rest, 0)), source.BashBare)
		case scan.SkipSpace(rest[:min(len(rest), 3)], 0) > 0, strings.IndexByte(";&|<>", c) >= 0:
			return variable.Term{Text: b.Text(), Source: s.Slice(start, s.Pos)}, nil
		case s.Accept("'"):
			b.Copy(s.TakeUntil("'"), source.BashSingle)
			if !s.Accept("'") {
				err = Unclosed(opening)
			}
		case s.Accept("$'"):
			if !s.bashANSI(&b) {
				err = Unclosed(opening)
			}
		case s.Accept(`"`), s.Accept(`$"`):
			if err = s.bashExpanding(&b, source.BashDouble); err == nil && !s.Accept(`"`) {
				err = Unclosed(opening)
			}
		case c == '$' || c == '`':
			err = s.bashDollar(&b, source.BashBare)
		case c == '\\' && len(rest) > 1 && scan.IsLineEnd(rest[1]):
			s.Pos = scan.NextLine(s.Value, s.Pos+1)
		case c == '\\':
			escape := s.Take(2)
			b.Put(escape.Value[1:], escape, source.BashBare)
		default:
			found := false
			if s.Pos == start || s.Value[s.Pos-1] == '=' {
				found, err = s.smartQuoted(&b)
			}
			if !found {
				b.Copy(s.Take(1), source.BashBare)
			}
		}
		if err != nil {
			return variable.Term{}, err
		}
	}
	return variable.Term{Text: b.Text(), Source: s.Slice(start, s.Pos)}, nil
}

// bashExpanding reads the inside of double quotes or of a here-document.
func (s *Shell) bashExpanding(b *source.Builder, q source.Quoting) *source.Refusal {
	special := q.Special()
	for {
		b.Copy(s.TakeUntil(special), q)
		switch rest := s.Rest(); {
		case rest == "" || rest[0] == '"':
			return nil
		case rest[0] != '\\':
			if err := s.bashDollar(b, q); err != nil {
				return err
			}
		case len(rest) > 1 && scan.IsLineEnd(rest[1]):
			s.Pos = scan.NextLine(s.Value, s.Pos+1)
		case len(rest) > 1 && strings.IndexByte(special, rest[1]) >= 0:
			b.Put(rest[1:2], s.Take(2), q)
		default:
			b.Copy(s.Take(1), q)
		}
	}
}

// bashANSI reads the inside of $'…', and reports whether it was closed.
func (s *Shell) bashANSI(b *source.Builder) bool {
	for {
		b.Copy(s.TakeUntil(`\'`), source.BashANSI)
		if closed := s.Accept("'"); closed || s.Done() {
			return closed
		}
		rest := s.Rest()
		value, length := syntax.BackslashEscape(rest)
		octal := scan.SkipWhile(rest[:min(len(rest), 4)], 1, func(r rune) bool { return r >= '0' && r <= '7' })
		if r, ok := syntax.HexEscape(rest, `\x`, 2); ok {
			value = string([]byte{byte(r)})
		} else if n, err := strconv.ParseUint(rest[1:octal], 8, 8); err == nil {
			value, length = string([]byte{byte(n)}), octal
		} else if scan.HasAnyPrefix(rest, `\/`, `\$`, "\\`") {
			value = rest[:2]
		}
		b.Put(value, s.Take(length), source.BashANSI)
	}
}

// bashDollar reads a variable or a command substitution.
func (s *Shell) bashDollar(b *source.Builder, q source.Quoting) *source.Refusal {
	rest := s.Rest()
	switch end := scan.NameEnd(rest, 1); {
	case scan.HasAnyPrefix(rest, "$(cat <<", "$(cat<<") && s.nesting < source.MaxWrapping:
		return s.bashCat(b)
	case strings.HasPrefix(rest, "$("), rest[0] == '`':
		var length int
		if rest[0] == '`' {
			length = strings.IndexByte(rest[1:], '`') + 2
		} else {
			length = scan.ClosingBracket(rest[1:]) + 1
		}
		if length <= 1 {
			return source.Refuse(s.Here(), "this command substitution is never closed")
		}
		origin := s.Take(length)
		b.Put(variable.Unknown(origin).Value, origin, q)
	case strings.HasPrefix(rest, "${") && scan.PlaceholderEnd(rest, 0) > 0:
		end = scan.PlaceholderEnd(rest, 0)
		return s.Expand(b, "$"+rest[2:end-1], s.Take(end), q)
	case end > 1:
		return s.variable(b, end, rest[:end], q)
	case len(rest) > 1 && scan.IsDigit(rune(rest[1])):
		b.Put("${"+rest[1:2]+"}", s.Take(2), q)
	default:
		b.Copy(s.Take(1), q)
	}
	return nil
}

// bashCat reads $(cat <<EOF … EOF), the usual way to put a body in a variable.
func (s *Shell) bashCat(b *source.Builder) *source.Refusal {
	opening := s.Take(len("$("))
	s.nesting++
	commands, err := s.bashStatement()
	s.nesting--
	if err != nil {
		return err
	}
	if s.Pos = scan.SkipSpace(s.Value, s.Pos); !s.Accept(")") {
		return source.Refuse(opening, "this command substitution is never closed")
	}
	if output := commands[len(commands)-1].Output(); output != nil {
		b.Copy(output.Trim(), source.Plain)
	}
	return nil
}

// AssignmentLength returns the length of "NAME=" at the start of s, or 0.
func AssignmentLength(s string) int {
	if end := scan.NameEnd(s, 0); end > 0 && strings.HasPrefix(s[end:], "=") {
		return end + 1
	}
	return 0
}
