package shell

import (
	"strconv"
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/variable"
)

// StartsPowerShellStatement reports a line such as `$body = …`, `$headers.Add(…)` or `$response | ConvertTo-Json`.
func StartsPowerShellStatement(line string) bool {
	end := powerShellNameEnd(line)
	return end > 1 && !scan.IsOperation(line) && scan.HasAnyPrefix(line[scan.SkipBlanks(line, end):], "=", "+=", ".", "[", "|")
}

// powerShellNameEnd returns the length of the $name or $env:name that starts s.
func powerShellNameEnd(s string) int {
	switch {
	case !strings.HasPrefix(s, "$"):
		return 0
	case scan.HasPrefixFold(s, "$env:"):
		return scan.NameEnd(s, len("$env:"))
	}
	return scan.NameEnd(s, 1)
}

func (s *Shell) powerShellStatement() ([]Invocation, *source.Refusal) {
	if StartsPowerShellStatement(s.Glance().Value) {
		name := s.Take(powerShellNameEnd(s.Rest()))
		key := strings.ToLower(name.Value)
		s.skipBetweenWords("`")
		if !s.Accept("=") {
			return nil, s.powerShellChange(key, name)
		}
		s.skipBetweenWords("`")
		if !s.StartsClient(s.Glance().Value) {
			v, err := s.powerShellExpression()
			if err != nil {
				return nil, err
			}
			if scan.HasPrefixFold(v.Source.Value, "New-Object") && strings.Contains(v.Source.Value, "Dictionary") {
				v.Table = &variable.Table{}
			}
			return nil, s.Assign(key, v)
		}
	}
	var command Invocation
	for s.Accept("& "); ; {
		s.skipBetweenWords("`")
		switch rest := s.Rest(); {
		case len(command.Words) > source.MaxParts:
			return nil, TooManyWords(s.Here())
		case rest == "" || scan.IsLineEnd(rest[0]) || s.Accept(";") || s.Accept("&&"):
			return []Invocation{command}, nil
		case rest[0] == '#':
			return []Invocation{command}, s.ReadComment(s.TakeLine())
		case scan.HasAnyPrefix(rest, "|", ">", "2>", "&", "}", ")"):
			s.TakeLine()
			return []Invocation{command}, nil
		case strings.HasPrefix(rest, "--%"):
			return nil, source.Refuse(s.Here(), "PowerShell's --% is not read. Quote the arguments instead")
		}
		w, err := s.powerShellWord()
		if err == nil {
			err = s.cutsURL(w.Value)
		}
		if err != nil {
			return nil, err
		}
		command.Words = append(command.Words, w)
	}
}

// powerShellChange reads $table.Add(name, value), $table[name] = value and $table.name = value.
// After any other change, the variable's value is no longer known.
func (s *Shell) powerShellChange(key string, variable source.Text) *source.Refusal {
	known := s.Values[key].Table
	isAdd := scan.HasPrefixFold(s.Rest(), ".Add(")
	if known == nil || !isAdd && !scan.HasAnyPrefix(s.Rest(), ".", "[") {
		if !strings.HasPrefix(s.Rest(), "|") {
			delete(s.Values, key)
		}
		s.skipExpression()
		return nil
	}
	s.Pos++
	if isAdd {
		s.Pos += len("Add(")
	}
	name, err := s.powerShellKey()
	if err != nil {
		return err
	}
	s.Accept("]")
	s.skipBetweenWords("`")
	if !s.Accept(",") && !s.Accept("=") || len(known.Entries) > source.MaxParts {
		return source.Refuse(variable, "this change to a table is not read. Write the table as @{ name = value }")
	}
	s.skipBetweenWords("`")
	v, err := s.powerShellExpression()
	known.Set(name, v)
	s.Accept(")")
	s.Accept(";")
	return err
}

func (s *Shell) powerShellKey() (source.Text, *source.Refusal) {
	var b source.Builder
	if !scan.HasAnyPrefix(s.Rest(), `"`, "'") {
		return s.Take(scan.SkipWhile(s.Rest(), 0, func(r rune) bool { return scan.IsNamePart(r) || r == '-' })), nil
	}
	err := s.powerShellQuoted(&b)
	return b.Text(), err
}

// powerShellExpression reads a string, a table or a variable. Anything else has an unknown value.
func (s *Shell) powerShellExpression() (variable.Term, *source.Refusal) {
	start := s.Pos
	if scan.HasAnyPrefix(s.Rest(), `"`, "'", "@", "$") {
		v, err := s.powerShellWord()
		if end := scan.SkipBlanks(s.Value, s.Pos); err != nil || end == len(s.Value) || strings.IndexByte("\r\n;})#", s.Value[end]) >= 0 {
			return v, err
		}
	}
	s.skipExpression()
	return variable.Unknown(s.Slice(start, s.Pos)), nil
}

func (s *Shell) skipExpression() {
	for !s.Done() && strings.IndexByte("\r\n;})", s.Rest()[0]) < 0 {
		switch rest := s.Rest(); rest[0] {
		case '(', '{', '[':
			if n := scan.ClosingBracket(rest); n > 0 {
				s.Pos += n
			} else {
				s.Pos = len(s.Value)
			}
		case '"', '\'':
			s.Pos++
			s.TakeUntil(rest[:1])
			s.Take(1)
		default:
			s.Pos++
		}
	}
}

func (s *Shell) powerShellWord() (variable.Term, *source.Refusal) {
	start, rest := s.Pos, s.Rest()
	if end := powerShellNameEnd("$" + rest[1:min(len(rest), 100)]); end > 1 && (rest[0] == '$' || rest[0] == '@') && endsPowerShellWord(rest[end:]) {
		if known, ok := s.Values["$"+strings.ToLower(rest[1:end])]; ok && (rest[0] == '$' || known.Table != nil) {
			return known.Shared(s.Take(end)), nil
		}
	}
	switch {
	case s.Accept("@{"):
		return s.powerShellTable(start)
	case rest[0] == '(':
		return s.powerShellGroup()
	}
	var b source.Builder
	found, err := s.smartQuoted(&b)
	for !found && err == nil && (s.Pos == start || !endsPowerShellWord(s.Rest())) {
		switch rest := s.Rest(); {
		case scan.HasAnyPrefix(rest, `"`, "'", `@"`, "@'"):
			// A quote that starts an argument also ends it.
			found, err = s.Pos == start, s.powerShellQuoted(&b)
		case rest[0] == '`' || rest[0] == '$':
			err = s.powerShellSpecial(&b, source.PowerShellBare)
		default:
			b.Copy(s.Take(max(scan.PlaceholderEnd(rest, 0), 1)), source.PowerShellBare)
		}
	}
	return variable.Term{Text: b.Text(), Source: s.Slice(start, s.Pos)}, err
}

func endsPowerShellWord(rest string) bool {
	return rest == "" || scan.SkipSpace(rest[:min(len(rest), 3)], 0) > 0 || strings.IndexByte(";|&})", rest[0]) >= 0 || scan.HasAnyPrefix(rest, "`\n", "`\r")
}

// powerShellGroup reads an expression in brackets. Chrome wraps a body that is not ASCII in one.
func (s *Shell) powerShellGroup() (variable.Term, *source.Refusal) {
	length := scan.ClosingBracket(s.Rest())
	if length == 0 {
		return variable.Term{}, source.Refuse(s.Here(), "this bracket is never closed")
	}
	origin := s.Take(length)
	inner := &Shell{Reader: s.Reader, Cursor: &source.Cursor{Text: origin}}
	if inner.Accept("([System.Text.Encoding]::UTF8.GetBytes(") {
		if v, err := inner.powerShellExpression(); err == nil && inner.Rest() == "))" {
			v.Source = origin
			return v, nil
		}
	}
	return variable.Unknown(origin), nil
}

func (s *Shell) powerShellTable(start int) (variable.Term, *source.Refusal) {
	opening, t := s.Slice(start, start), &variable.Table{}
	if s.nesting++; s.nesting > 100 {
		return variable.Term{}, source.Refuse(opening, "these tables are nested more than 100 deep")
	}
	defer func() { s.nesting-- }()
	for {
		s.Pos = scan.SkipWhile(s.Value, s.Pos, func(r rune) bool { return scan.IsSpace(r) || r == ';' })
		if s.Accept("}") {
			v := variable.Unknown(s.Slice(start, s.Pos))
			v.Table = t
			return v, nil
		}
		if s.Accept("#") {
			s.TakeLine()
			continue
		}
		name, err := s.powerShellKey()
		if err != nil {
			return variable.Term{}, err
		}
		if s.skipBetweenWords("`"); !s.Accept("=") || len(t.Entries) > source.MaxParts {
			return variable.Term{}, source.Refuse(opening, "this table is never closed, or has an entry that is not name = value")
		}
		s.skipBetweenWords("`")
		v, err := s.powerShellExpression()
		if err != nil {
			return variable.Term{}, err
		}
		t.Entries = append(t.Entries, variable.Entry{Name: name, Term: v})
	}
}

// powerShellQuoted reads a string or a here-string.
func (s *Shell) powerShellQuoted(b *source.Builder) *source.Refusal {
	opening := s.Here()
	isHere := s.Accept("@")
	quote := s.Take(1).Value
	q, stops, curly := source.PowerShellSingle, "'", "‘’"
	if quote == `"` {
		q, stops, curly = source.PowerShellDouble, "\"`$", "“”"
	}
	if isHere && q == source.PowerShellSingle {
		q = source.Plain
	}
	for {
		part := s.TakeUntil(stops)
		b.Copy(part, q)
		if i := strings.IndexAny(part.Value, curly); i >= 0 && !isHere {
			s.Warn(part.From(i).Slice(0, len("’")), "PowerShell takes this curly quote for a plain one, which ends the string. It is read as part of the text. Use a here-string.")
		}
		switch rest := s.Rest(); {
		case rest == "":
			return Unclosed(opening)
		case rest[:1] != quote:
			if err := s.powerShellSpecial(b, q); err != nil {
				return err
			}
		case isHere:
			if before := strings.TrimRight(s.Value[:s.Pos], " \t"); scan.IsLineEnd(before[len(before)-1]) && s.Accept(quote+"@") {
				return nil
			}
			b.Copy(s.Take(1), q)
		case strings.HasPrefix(rest, quote+quote):
			b.Put(quote, s.Take(2), q)
		default:
			s.Pos++
			return nil
		}
	}
}

// powerShellSpecial reads a backtick escape, a variable or a subexpression.
func (s *Shell) powerShellSpecial(b *source.Builder, q source.Quoting) *source.Refusal {
	rest := s.Rest()
	switch end := powerShellNameEnd(rest); {
	case rest[0] == '`':
		escape := s.Take(2)
		value := escape.Value[1:]
		if i := strings.Index("nrt", value); i >= 0 && value != "" {
			value = "\n\r\t"[i : i+1]
		}
		b.Put(value, escape, q)
	case strings.HasPrefix(rest, "$("):
		length := scan.ClosingBracket(rest[1:])
		if length == 0 {
			return source.Refuse(s.Here(), "this bracket is never closed")
		}
		origin := s.Take(length + 1)
		inner := strings.ToLower(origin.Value[2:length])
		if _, known := s.Values[inner]; known {
			return s.Expand(b, inner, origin, q)
		}
		// Chrome writes every character outside ASCII in this way.
		if code, err := strconv.ParseUint(strings.TrimPrefix(inner, "[char]"), 10, 16); err == nil && inner[0] == '[' {
			b.Put(string(rune(code)), origin, q)
			break
		}
		b.Put(variable.Unknown(origin).Value, origin, q)
	case strings.HasPrefix(rest, "${") && scan.PlaceholderEnd(rest, 0) > 0:
		end = scan.PlaceholderEnd(rest, 0)
		return s.Expand(b, "$"+strings.ToLower(rest[2:end-1]), s.Take(end), q)
	case end > 1 && q == source.PowerShellBare && scan.HasAnyPrefix(rest[end:], ".", "["):
		// A member, as in $token.access_token.
		start := s.Pos
		for !endsPowerShellWord(s.Rest()) {
			s.Pos += max(scan.ClosingBracket(s.glanceAtBracket()), 1)
		}
		b.Put(variable.Unknown(s.Here()).Value, s.Slice(start, s.Pos), source.Fixed)
	case end > 1:
		return s.variable(b, end, strings.ToLower(rest[:end]), q)
	default:
		b.Copy(s.Take(1), q)
	}
	return nil
}

// glanceAtBracket returns the text at the cursor if that is a bracket, as far as a short argument list goes.
func (s *Shell) glanceAtBracket() string {
	if rest := s.Rest(); scan.HasAnyPrefix(rest, "(", "[") {
		return rest[:min(len(rest), scan.LongestPlaceholder)]
	}
	return ""
}
