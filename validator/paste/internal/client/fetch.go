package client

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/shell"
	"barscheck/validator/paste/internal/syntax"
	"barscheck/validator/paste/internal/variable"
)

// Fetch is a call of JavaScript's fetch.
var Fetch = &reader.Form{
	Starts: reader.ByLine(startsScript),
	Read:   readScript,
	Signs:  reader.Signs{reader.StartsMessage: func(line string) bool { return startsScript(line) && strings.Contains(line, "fetch(") }},
}

// A script reads the little JavaScript that browsers and Postman write round a call of fetch.
type script struct {
	*reader.Reader
	*source.Cursor
	nesting int
}

func startsScript(line string) bool {
	word, rest := scan.FirstWord(line)
	if scan.Listed("const let var", word) {
		end := scan.NameEnd(rest, 0)
		return end > 0 && strings.HasPrefix(rest[scan.SkipBlanks(rest, end):], "=")
	}
	return scan.HasAnyPrefix(line, "fetch(", "await fetch(")
}

// readScript reads statements as far as the call of fetch and the handlers that are chained to it.
func readScript(r *reader.Reader, b *reader.Block) *source.Refusal {
	start := b.Cursor
	s := &script{Reader: r, Cursor: &source.Cursor{Text: b.Slice(0, min(len(b.Value), b.Pos+source.MaxMessage+1)), Pos: b.Pos}}
	m, err := s.readStatements()
	if s.Pos-start.Pos > source.MaxMessage {
		return source.TooLarge(start.Here())
	}
	if err != nil {
		if code := reader.RefuseCode(start); code != nil {
			return code
		}
		return err
	}
	b.Pos = s.Pos
	return r.Add(m, b.Slice(start.Pos, b.Pos))
}

func (s *script) unreadable() *source.Refusal {
	return source.Refuse(s.Here(), "this code is more than a plain call of fetch, which is all the JavaScript that barscheck reads. "+reader.PasteInstead)
}

// token moves past a token and the space and comments before it, if it comes next.
func (s *script) token(text string) bool {
	for s.Pos = scan.SkipSpace(s.Value, s.Pos); strings.HasPrefix(s.Rest(), "//"); s.Pos = scan.SkipSpace(s.Value, s.Pos) {
		// Past the limit of directives, the next comment outside the script is refused.
		_ = s.ReadComment(s.TakeLine())
	}
	return s.Accept(text)
}

func (s *script) name() source.Text {
	s.token("")
	return s.Take(scan.NameEnd(s.Rest(), 0))
}

func (s *script) readStatements() (*draft.Message, *source.Refusal) {
	for {
		var declared source.Text
		if s.token("const ") || s.token("let ") || s.token("var ") {
			if declared = s.name(); !s.token("=") {
				return nil, s.unreadable()
			}
		}
		if s.token("fetch(") || s.token("await fetch(") {
			return s.readFetch()
		}
		var err *source.Refusal
		if declared.Value == "" {
			err = s.readAppend()
		} else if v, failed := s.expression(); failed != nil {
			err = failed
		} else {
			err = s.Assign(declared.Value, v)
		}
		if err != nil {
			return nil, err
		}
		s.token(";")
	}
}

// readAppend reads headers.append(name, value).
func (s *script) readAppend() *source.Refusal {
	start := s.Pos
	headers := s.Values[s.name().Value].Table
	if headers == nil || len(headers.Entries) > source.MaxParts || !s.Accept(".append(") {
		s.Pos = scan.SkipSpace(s.Value, start)
		return s.unreadable()
	}
	arguments, err := s.arguments()
	if err == nil && len(arguments) != 2 {
		return s.unreadable()
	}
	if err == nil {
		headers.Entries = append(headers.Entries, variable.Entry{Name: arguments[0].Text, Term: arguments[1]})
	}
	return err
}

// arguments reads up to two arguments and the closing bracket.
func (s *script) arguments() ([]variable.Term, *source.Refusal) {
	var values []variable.Term
	for !s.token(")") {
		if len(values) == 2 {
			return nil, s.unreadable()
		}
		v, err := s.expression()
		if err != nil {
			return nil, err
		}
		values = append(values, v)
		s.token(",")
	}
	return values, nil
}

func (s *script) expression() (variable.Term, *source.Refusal) {
	if s.nesting++; s.nesting > source.MaxWrapping {
		return variable.Term{}, s.unreadable()
	}
	defer func() { s.nesting-- }()
	s.token("")
	start := s.Pos
	v, err := s.operand()
	if v.Source = s.Slice(start, s.Pos); err == nil && !s.Done() && strings.IndexByte(",;)}\r\n/", s.Value[min(scan.SkipBlanks(s.Value, s.Pos), len(s.Value)-1)]) < 0 &&
		scan.SkipBlanks(s.Value, s.Pos) < len(s.Value) {
		return v, s.unreadable()
	}
	return v, err
}

func (s *script) operand() (variable.Term, *source.Refusal) {
	start := s.Pos
	switch rest := s.Rest(); {
	case scan.HasAnyPrefix(rest, `"`, "'", "`"):
		opening := s.Take(1)
		text, closed := syntax.Unescape(s.Cursor, rest[0], source.ScriptString)
		if !closed {
			return variable.Term{}, shell.Unclosed(opening)
		}
		return variable.Term{Text: text}, nil
	case s.Accept("{"):
		return s.object()
	case s.Accept("new Headers("):
		arguments, err := s.arguments()
		if len(arguments) == 1 {
			return arguments[0], err
		}
		return variable.Term{Table: &variable.Table{}}, err
	case s.Accept("null"), s.Accept("undefined"):
		return variable.Term{}, nil
	}
	path := s.Take(scan.SkipWhile(s.Rest(), 0, func(r rune) bool { return scan.IsNamePart(r) || r == '.' }))
	if known, ok := s.Values[path.Value]; ok {
		return known.Shared(path), nil
	}
	if path.Value == "" {
		return variable.Term{}, s.unreadable()
	}
	if strings.HasPrefix(s.Rest(), "(") {
		brackets := s.Take(scan.ClosingBracket(s.Rest())).Value
		if path.Value == "JSON.stringify" && brackets != "" && syntax.IsValidJSON(brackets[1:len(brackets)-1]) {
			return variable.Term{Text: s.Slice(s.Pos-len(brackets)+1, s.Pos-1)}, nil
		}
	}
	return variable.Unknown(s.Slice(start, s.Pos)), nil
}

func (s *script) object() (variable.Term, *source.Refusal) {
	t := &variable.Table{}
	for !s.token("}") {
		name := s.name()
		if name.Value == "" && scan.HasAnyPrefix(s.Rest(), `"`, "'") {
			name, _ = syntax.Unescape(s.Cursor, s.Take(1).Value[0], source.ScriptString)
		}
		if name.Value == "" || len(t.Entries) > source.MaxParts {
			return variable.Term{}, s.unreadable()
		}
		v, known := s.Values[name.Value]
		if s.token(":") {
			var err *source.Refusal
			if v, err = s.expression(); err != nil {
				return v, err
			}
		} else if !known {
			v = variable.Unknown(name)
		}
		t.Entries = append(t.Entries, variable.Entry{Name: name, Term: v})
		s.token(",")
	}
	return variable.Term{Table: t}, nil
}

func (s *script) readFetch() (*draft.Message, *source.Refusal) {
	name := s.Slice(s.Pos-len("fetch("), s.Pos-1)
	arguments, err := s.arguments()
	if err != nil {
		return nil, err
	}
	if len(arguments) == 0 || arguments[0].Table != nil || len(arguments) == 2 && arguments[1].Table == nil {
		return nil, s.unreadable()
	}
	c := newCall("fetch")
	c.Method, c.url = syntax.Get, &arguments[0]
	if len(arguments) == 2 {
		for _, option := range arguments[1].Table.Entries {
			switch option.Name.Value {
			case "method":
				c.Method = strings.ToUpper(option.Value)
			case "headers":
				c.addTable(option.Term)
			case "body":
				if option.Table != nil {
					return nil, source.Refuse(option.Source, "fetch would send this object as [object Object]. Wrap it in JSON.stringify")
				}
				if option.Value != "" {
					c.addData(option.Text, option.Term)
				}
			}
		}
	}
	c.settle()
	c.supplyDefault("Accept", "*/*", name.Whole())
	if c.hasBody {
		c.supplyDefault("Content-Type", "text/plain;charset=UTF-8", c.bodyCause)
	}
	for next := scan.SkipSpace(s.Value, s.Pos); strings.HasPrefix(s.Value[next:], "."); next = scan.SkipSpace(s.Value, s.Pos) {
		s.Pos = scan.NameEnd(s.Value, next+1)
		n := scan.ClosingBracket(s.Rest())
		if n == 0 {
			return nil, s.unreadable()
		}
		s.Pos += n
	}
	s.Accept(";")
	return c.Message, c.readURL()
}
