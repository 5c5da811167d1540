package paste

import (
	"strconv"
	"strings"
)

// startsPowerShellStatement reports a line such as `$body = …`, `$headers.Add(…)` or `$response | ConvertTo-Json`.
func startsPowerShellStatement(line string) bool {
	end := powerShellNameEnd(line)
	return end > 1 && !isOperation(line) && hasAnyPrefix(line[skipBlanks(line, end):], "=", "+=", ".", "[", "|")
}

// powerShellNameEnd returns the length of the $name or $env:name that starts s.
func powerShellNameEnd(s string) int {
	switch {
	case !strings.HasPrefix(s, "$"):
		return 0
	case hasPrefixFold(s, "$env:"):
		return nameEnd(s, len("$env:"))
	}
	return nameEnd(s, 1)
}

func (s *shell) powerShellStatement() ([]invocation, *Error) {
	if startsPowerShellStatement(s.glance().Value) {
		name := s.take(powerShellNameEnd(s.rest()))
		key := strings.ToLower(name.Value)
		s.skipBetweenWords("`")
		if !s.accept("=") {
			return nil, s.powerShellChange(key, name)
		}
		s.skipBetweenWords("`")
		if !startsClient(s.glance().Value) {
			v, err := s.powerShellExpression()
			if err != nil {
				return nil, err
			}
			if hasPrefixFold(v.source.Value, "New-Object") && strings.Contains(v.source.Value, "Dictionary") {
				v.table = &table{}
			}
			return nil, s.assign(key, v)
		}
	}
	var command invocation
	for s.accept("& "); ; {
		s.skipBetweenWords("`")
		switch rest := s.rest(); {
		case len(command.words) > maxParts:
			return nil, tooManyWords(s.here())
		case rest == "" || isLineEnd(rest[0]) || s.accept(";") || s.accept("&&"):
			return []invocation{command}, nil
		case rest[0] == '#':
			return []invocation{command}, s.readComment(s.takeLine())
		case hasAnyPrefix(rest, "|", ">", "2>", "&", "}", ")"):
			s.takeLine()
			return []invocation{command}, nil
		case strings.HasPrefix(rest, "--%"):
			return nil, refuse(s.here(), "PowerShell's --% is not read. Quote the arguments instead")
		}
		w, err := s.powerShellWord()
		if err == nil {
			err = s.cutsURL(w.Value)
		}
		if err != nil {
			return nil, err
		}
		command.words = append(command.words, w)
	}
}

// powerShellChange reads $table.Add(name, value), $table[name] = value and $table.name = value.
// After any other change, the variable's value is no longer known.
func (s *shell) powerShellChange(key string, variable Text) *Error {
	known := s.values[key].table
	isAdd := hasPrefixFold(s.rest(), ".Add(")
	if known == nil || !isAdd && !hasAnyPrefix(s.rest(), ".", "[") {
		if !strings.HasPrefix(s.rest(), "|") {
			delete(s.values, key)
		}
		s.skipExpression()
		return nil
	}
	s.pos++
	if isAdd {
		s.pos += len("Add(")
	}
	name, err := s.powerShellKey()
	if err != nil {
		return err
	}
	s.accept("]")
	s.skipBetweenWords("`")
	if !s.accept(",") && !s.accept("=") || len(known.entries) > maxParts {
		return refuse(variable, "this change to a table is not read. Write the table as @{ name = value }")
	}
	s.skipBetweenWords("`")
	v, err := s.powerShellExpression()
	known.set(name, v)
	s.accept(")")
	s.accept(";")
	return err
}

func (t *table) set(name Text, v value) {
	for i := range t.entries {
		if strings.EqualFold(t.entries[i].name.Value, name.Value) {
			t.entries[i].value = v
			return
		}
	}
	t.entries = append(t.entries, entry{name, v})
}

func (s *shell) powerShellKey() (Text, *Error) {
	var b builder
	if !hasAnyPrefix(s.rest(), `"`, "'") {
		return s.take(skipWhile(s.rest(), 0, func(r rune) bool { return isNamePart(r) || r == '-' })), nil
	}
	err := s.powerShellQuoted(&b)
	return b.text(), err
}

// powerShellExpression reads a string, a table or a variable. Anything else has an unknown value.
func (s *shell) powerShellExpression() (value, *Error) {
	start := s.pos
	if hasAnyPrefix(s.rest(), `"`, "'", "@", "$") {
		v, err := s.powerShellWord()
		if end := skipBlanks(s.Value, s.pos); err != nil || end == len(s.Value) || strings.IndexByte("\r\n;})#", s.Value[end]) >= 0 {
			return v, err
		}
	}
	s.skipExpression()
	return unknown(s.slice(start, s.pos)), nil
}

func (s *shell) skipExpression() {
	for !s.done() && strings.IndexByte("\r\n;})", s.rest()[0]) < 0 {
		switch rest := s.rest(); rest[0] {
		case '(', '{', '[':
			if n := closingBracket(rest); n > 0 {
				s.pos += n
			} else {
				s.pos = len(s.Value)
			}
		case '"', '\'':
			s.pos++
			s.takeUntil(rest[:1])
			s.take(1)
		default:
			s.pos++
		}
	}
}

func (s *shell) powerShellWord() (value, *Error) {
	start, rest := s.pos, s.rest()
	if end := powerShellNameEnd("$" + rest[1:min(len(rest), 100)]); end > 1 && (rest[0] == '$' || rest[0] == '@') && endsPowerShellWord(rest[end:]) {
		if known, ok := s.values["$"+strings.ToLower(rest[1:end])]; ok && (rest[0] == '$' || known.table != nil) {
			return known.shared(s.take(end)), nil
		}
	}
	switch {
	case s.accept("@{"):
		return s.powerShellTable(start)
	case rest[0] == '(':
		return s.powerShellGroup()
	}
	var b builder
	found, err := s.smartQuoted(&b)
	for !found && err == nil && (s.pos == start || !endsPowerShellWord(s.rest())) {
		switch rest := s.rest(); {
		case hasAnyPrefix(rest, `"`, "'", `@"`, "@'"):
			// A quote that starts an argument also ends it.
			found, err = s.pos == start, s.powerShellQuoted(&b)
		case rest[0] == '`' || rest[0] == '$':
			err = s.powerShellSpecial(&b, powerShellBare)
		default:
			b.copy(s.take(max(placeholderEnd(rest, 0), 1)), powerShellBare)
		}
	}
	return value{Text: b.text(), source: s.slice(start, s.pos)}, err
}

func endsPowerShellWord(rest string) bool {
	return rest == "" || skipSpace(rest[:min(len(rest), 3)], 0) > 0 || strings.IndexByte(";|&})", rest[0]) >= 0 || hasAnyPrefix(rest, "`\n", "`\r")
}

// powerShellGroup reads an expression in brackets. Chrome wraps a body that is not ASCII in one.
func (s *shell) powerShellGroup() (value, *Error) {
	length := closingBracket(s.rest())
	if length == 0 {
		return value{}, refuse(s.here(), "this bracket is never closed")
	}
	source := s.take(length)
	inner := &shell{reader: s.reader, cursor: &cursor{Text: source}}
	if inner.accept("([System.Text.Encoding]::UTF8.GetBytes(") {
		if v, err := inner.powerShellExpression(); err == nil && inner.rest() == "))" {
			v.source = source
			return v, nil
		}
	}
	return unknown(source), nil
}

func (s *shell) powerShellTable(start int) (value, *Error) {
	opening, t := s.slice(start, start), &table{}
	if s.nesting++; s.nesting > 100 {
		return value{}, refuse(opening, "these tables are nested more than 100 deep")
	}
	defer func() { s.nesting-- }()
	for {
		s.pos = skipWhile(s.Value, s.pos, func(r rune) bool { return isSpace(r) || r == ';' })
		if s.accept("}") {
			v := unknown(s.slice(start, s.pos))
			v.table = t
			return v, nil
		}
		if s.accept("#") {
			s.takeLine()
			continue
		}
		name, err := s.powerShellKey()
		if err != nil {
			return value{}, err
		}
		if s.skipBetweenWords("`"); !s.accept("=") || len(t.entries) > maxParts {
			return value{}, refuse(opening, "this table is never closed, or has an entry that is not name = value")
		}
		s.skipBetweenWords("`")
		v, err := s.powerShellExpression()
		if err != nil {
			return value{}, err
		}
		t.entries = append(t.entries, entry{name, v})
	}
}

// powerShellQuoted reads a string or a here-string.
func (s *shell) powerShellQuoted(b *builder) *Error {
	opening := s.here()
	isHere := s.accept("@")
	quote := s.take(1).Value
	q, stops := powerShellSingle, "'"
	if quote == `"` {
		q, stops = powerShellDouble, "\"`$"
	}
	if isHere && q == powerShellSingle {
		q = plain
	}
	for {
		b.copy(s.takeUntil(stops), q)
		switch rest := s.rest(); {
		case rest == "":
			return unclosed(opening)
		case rest[:1] != quote:
			if err := s.powerShellSpecial(b, q); err != nil {
				return err
			}
		case isHere:
			if before := strings.TrimRight(s.Value[:s.pos], " \t"); isLineEnd(before[len(before)-1]) && s.accept(quote+"@") {
				return nil
			}
			b.copy(s.take(1), q)
		case strings.HasPrefix(rest, quote+quote):
			b.put(quote, s.take(2), q)
		default:
			s.pos++
			return nil
		}
	}
}

// powerShellSpecial reads a backtick escape, a variable or a subexpression.
func (s *shell) powerShellSpecial(b *builder, q quoting) *Error {
	rest := s.rest()
	switch end := powerShellNameEnd(rest); {
	case rest[0] == '`':
		escape := s.take(2)
		value := escape.Value[1:]
		if i := strings.Index("nrt", value); i >= 0 && value != "" {
			value = "\n\r\t"[i : i+1]
		}
		b.put(value, escape, q)
	case strings.HasPrefix(rest, "$("):
		length := closingBracket(rest[1:])
		if length == 0 {
			return refuse(s.here(), "this bracket is never closed")
		}
		source := s.take(length + 1)
		inner := strings.ToLower(source.Value[2:length])
		if _, known := s.values[inner]; known {
			return s.expand(b, inner, source, q)
		}
		// Chrome writes every character outside ASCII in this way.
		if code, err := strconv.ParseUint(strings.TrimPrefix(inner, "[char]"), 10, 16); err == nil && inner[0] == '[' {
			b.put(string(rune(code)), source, q)
			break
		}
		b.put(unknown(source).Value, source, q)
	case strings.HasPrefix(rest, "${") && placeholderEnd(rest, 0) > 0:
		end = placeholderEnd(rest, 0)
		return s.expand(b, "$"+strings.ToLower(rest[2:end-1]), s.take(end), q)
	case end > 1 && q == powerShellBare && hasAnyPrefix(rest[end:], ".", "["):
		// A member, as in $token.access_token.
		start := s.pos
		for !endsPowerShellWord(s.rest()) {
			s.pos += max(closingBracket(s.glanceAtBracket()), 1)
		}
		b.put(unknown(s.here()).Value, s.slice(start, s.pos), fixed)
	case end > 1:
		return s.variable(b, end, strings.ToLower(rest[:end]), q)
	default:
		b.copy(s.take(1), q)
	}
	return nil
}

// glanceAtBracket returns the text at the cursor if that is a bracket, as far as a short argument list goes.
func (s *shell) glanceAtBracket() string {
	if rest := s.rest(); hasAnyPrefix(rest, "(", "[") {
		return rest[:min(len(rest), longestPlaceholder)]
	}
	return ""
}
