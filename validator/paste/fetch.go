package paste

import (
	"strings"
)

// A script reads the little JavaScript that browsers and Postman write round a call of fetch.
type script struct {
	*reader
	*cursor
	nesting int
}

func startsScript(line string) bool {
	word, rest := firstWord(line)
	if listed("const let var", word) {
		end := nameEnd(rest, 0)
		return end > 0 && strings.HasPrefix(rest[skipBlanks(rest, end):], "=")
	}
	return hasAnyPrefix(line, "fetch(", "await fetch(")
}

// readScript reads statements as far as the call of fetch and the handlers that are chained to it.
func (r *reader) readScript(b *block) *Error {
	start := b.cursor
	s := &script{reader: r, cursor: &cursor{b.slice(0, min(len(b.Value), b.pos+MaxMessage+1)), b.pos}}
	m, err := s.readStatements()
	if s.pos-start.pos > MaxMessage {
		return tooLarge(start.here())
	}
	if err != nil {
		if code := refuseCode(start); code != nil {
			return code
		}
		return err
	}
	b.pos = s.pos
	return r.add(m, b.slice(start.pos, b.pos))
}

func (s *script) unreadable() *Error {
	return refuse(s.here(), "this code is more than a plain call of fetch, which is all the JavaScript that barscheck reads. "+pasteInstead)
}

// token moves past a token and the space and comments before it, if it comes next.
func (s *script) token(text string) bool {
	for s.pos = skipSpace(s.Value, s.pos); strings.HasPrefix(s.rest(), "//"); s.pos = skipSpace(s.Value, s.pos) {
		// Past the limit of directives, the next comment outside the script is refused.
		_ = s.readComment(s.takeLine())
	}
	return s.accept(text)
}

func (s *script) name() Text {
	s.token("")
	return s.take(nameEnd(s.rest(), 0))
}

func (s *script) readStatements() (*Message, *Error) {
	for {
		var declared Text
		if s.token("const ") || s.token("let ") || s.token("var ") {
			if declared = s.name(); !s.token("=") {
				return nil, s.unreadable()
			}
		}
		if s.token("fetch(") || s.token("await fetch(") {
			return s.readFetch()
		}
		var err *Error
		if declared.Value == "" {
			err = s.readAppend()
		} else if v, failed := s.expression(); failed != nil {
			err = failed
		} else {
			err = s.assign(declared.Value, v)
		}
		if err != nil {
			return nil, err
		}
		s.token(";")
	}
}

// readAppend reads headers.append(name, value).
func (s *script) readAppend() *Error {
	start := s.pos
	headers := s.values[s.name().Value].table
	if headers == nil || len(headers.entries) > maxParts || !s.accept(".append(") {
		s.pos = skipSpace(s.Value, start)
		return s.unreadable()
	}
	arguments, err := s.arguments()
	if err == nil && len(arguments) != 2 {
		return s.unreadable()
	}
	if err == nil {
		headers.entries = append(headers.entries, entry{arguments[0].Text, arguments[1]})
	}
	return err
}

// arguments reads up to two arguments and the closing bracket.
func (s *script) arguments() ([]value, *Error) {
	var values []value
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

func (s *script) expression() (value, *Error) {
	if s.nesting++; s.nesting > maxWrapping {
		return value{}, s.unreadable()
	}
	defer func() { s.nesting-- }()
	s.token("")
	start := s.pos
	v, err := s.operand()
	if v.source = s.slice(start, s.pos); err == nil && !s.done() && strings.IndexByte(",;)}\r\n/", s.Value[min(skipBlanks(s.Value, s.pos), len(s.Value)-1)]) < 0 &&
		skipBlanks(s.Value, s.pos) < len(s.Value) {
		return v, s.unreadable()
	}
	return v, err
}

func (s *script) operand() (value, *Error) {
	start := s.pos
	switch rest := s.rest(); {
	case hasAnyPrefix(rest, `"`, "'", "`"):
		opening := s.take(1)
		text, closed := unescape(s.cursor, rest[0], scriptString)
		if !closed {
			return value{}, unclosed(opening)
		}
		return value{Text: text}, nil
	case s.accept("{"):
		return s.object()
	case s.accept("new Headers("):
		arguments, err := s.arguments()
		if len(arguments) == 1 {
			return arguments[0], err
		}
		return value{table: &table{}}, err
	case s.accept("null"), s.accept("undefined"):
		return value{}, nil
	}
	path := s.take(skipWhile(s.rest(), 0, func(r rune) bool { return isNamePart(r) || r == '.' }))
	if known, ok := s.values[path.Value]; ok {
		return known.shared(path), nil
	}
	if path.Value == "" {
		return value{}, s.unreadable()
	}
	if strings.HasPrefix(s.rest(), "(") {
		brackets := s.take(closingBracket(s.rest())).Value
		if path.Value == "JSON.stringify" && brackets != "" && isValidJSON(brackets[1:len(brackets)-1]) {
			return value{Text: s.slice(s.pos-len(brackets)+1, s.pos-1)}, nil
		}
	}
	return unknown(s.slice(start, s.pos)), nil
}

func (s *script) object() (value, *Error) {
	t := &table{}
	for !s.token("}") {
		name := s.name()
		if name.Value == "" && hasAnyPrefix(s.rest(), `"`, "'") {
			name, _ = unescape(s.cursor, s.take(1).Value[0], scriptString)
		}
		if name.Value == "" || len(t.entries) > maxParts {
			return value{}, s.unreadable()
		}
		v, known := s.values[name.Value]
		if s.token(":") {
			var err *Error
			if v, err = s.expression(); err != nil {
				return v, err
			}
		} else if !known {
			v = unknown(name)
		}
		t.entries = append(t.entries, entry{name, v})
		s.token(",")
	}
	return value{table: t}, nil
}

func (s *script) readFetch() (*Message, *Error) {
	name := s.slice(s.pos-len("fetch("), s.pos-1)
	arguments, err := s.arguments()
	if err != nil {
		return nil, err
	}
	if len(arguments) == 0 || arguments[0].table != nil || len(arguments) == 2 && arguments[1].table == nil {
		return nil, s.unreadable()
	}
	c := &call{Message: &Message{Kind: Request, Form: "fetch", Method: get, isCommand: true}, url: &arguments[0]}
	if len(arguments) == 2 {
		for _, option := range arguments[1].table.entries {
			switch option.name.Value {
			case "method":
				c.Method = strings.ToUpper(option.Value)
			case "headers":
				c.addTable(option.value)
			case "body":
				if option.table != nil {
					return nil, refuse(option.source, "fetch would send this object as [object Object]. Wrap it in JSON.stringify")
				}
				if option.Value != "" {
					c.addData(option.Text, option.value)
				}
			}
		}
	}
	c.settle()
	c.supplyDefault("Accept", "*/*", name.whole())
	if c.hasBody {
		c.supplyDefault("Content-Type", "text/plain;charset=UTF-8", c.bodyCause)
	}
	for next := skipSpace(s.Value, s.pos); strings.HasPrefix(s.Value[next:], "."); next = skipSpace(s.Value, s.pos) {
		s.pos = nameEnd(s.Value, next+1)
		n := closingBracket(s.rest())
		if n == 0 {
			return nil, s.unreadable()
		}
		s.pos += n
	}
	s.accept(";")
	return c.Message, c.readURL()
}
