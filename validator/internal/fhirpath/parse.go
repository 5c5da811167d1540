package fhirpath

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"barscheck/validator/internal/phrase"
)

type form uint8

const (
	literal  form = iota
	member        // of.name
	call          // of.name(args)
	operator      // of name args[0]
	variable      // $this, %resource
)

// term is a node of an expression's tree. A member or a call with no "of" applies to $this.
type term struct {
	form     form
	name     string
	of       *term
	args     []*term
	value    []Item
	typeName string // for is, as and ofType
	depth    int
	// program is that of matches() or matchesFull(), when the pattern is a literal that has been read without fault.
	program atomic.Pointer[[]instruction]
}

// levels has the operators, from the loosest to the tightest.
var levels = [...]string{" implies ", " or xor ", " and ", " in contains ", " = ~ != !~ ", " < > <= >= ", " | ", " is as ", " + - & ", " * / div mod "}

type parser struct {
	rest string
	// token is as written, and "" at the end. text is the content of a quoted one.
	token, text string
	depth       int
	err         error
}

func (p *parser) fail(cause string) {
	if p.err == nil {
		p.err = errors.New(cause)
	}
	p.rest, p.token = "", ""
}

func (p *parser) unexpected() {
	if p.token == "" {
		p.fail("the expression ends too soon")
	}
	p.fail("the expression has " + phrase.Quote(p.token) + " out of place")
}

func isDigit(c byte) bool  { return c >= '0' && c <= '9' }
func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' || c == '_' }

func (p *parser) skipComments() {
	for closed := true; closed; {
		switch p.rest = strings.TrimLeft(p.rest, " \t\r\n"); {
		case strings.HasPrefix(p.rest, "//"):
			_, p.rest, _ = strings.Cut(p.rest, "\n")
		case strings.HasPrefix(p.rest, "/*"):
			_, p.rest, closed = strings.Cut(p.rest[2:], "*/")
		default:
			return
		}
	}
	p.fail("a comment is not closed")
}

func (p *parser) next() {
	p.skipComments()
	s, end := p.rest, 1
	switch {
	case s == "":
		end = 0
	case s[0] == '\'' || s[0] == '`':
		p.quoted()
		return
	case s[0] == '@':
		_, rest := readMoment(s[1:])
		end = len(s) - len(rest)
	case isDigit(s[0]):
		end = numberLength(s)
	case isLetter(s[0]) || s[0] == '$':
		for end < len(s) && (isLetter(s[end]) || isDigit(s[end])) {
			end++
		}
	case len(s) > 1 && slices.Contains([]string{"!=", "!~", "<=", ">="}, s[:2]):
		end = 2
	}
	p.token, p.text, p.rest = s[:end], s[:end], s[end:]
}

// numberLength measures the digits, with any fraction, that s starts with.
func numberLength(s string) int {
	const digits = "0123456789"
	rest := strings.TrimLeft(s, digits)
	if len(rest) < len(s) && len(rest) > 1 && rest[0] == '.' && isDigit(rest[1]) {
		rest = strings.TrimLeft(rest[1:], digits)
	}
	return len(s) - len(rest)
}

func (p *parser) quoted() {
	var text []byte
	s := p.rest
	for at := 1; at < len(s); at++ {
		c := s[at]
		if c == s[0] {
			p.token, p.text, p.rest = s[:at+1], string(text), s[at+1:]
			return
		}
		if c == '\\' && at+1 < len(s) {
			at++
			if r, _, rest, err := strconv.UnquoteChar(s[at-1:], 0); err == nil && strings.IndexByte("fnrtu", s[at]) >= 0 {
				text, at = append(text, string(r)...), len(s)-len(rest)-1
				continue
			}
			// Published patterns write \s and \. with one backslash.
			if c = s[at]; strings.IndexByte("'\"`\\/", c) < 0 {
				text = append(text, '\\')
			}
		}
		text = append(text, c)
	}
	p.fail("a quote is not closed")
}

func (p *parser) take(token string) bool {
	if p.token != token {
		return false
	}
	p.next()
	return true
}

func (p *parser) expect(token string) {
	if !p.take(token) {
		p.unexpected()
	}
}

func (p *parser) name() string {
	if p.token == "" || !isLetter(p.token[0]) && p.token[0] != '`' {
		p.unexpected()
	}
	name := p.text
	p.next()
	return name
}

func (p *parser) typeName() string {
	name := p.name()
	if (name == "FHIR" || name == "System") && p.take(".") {
		name += "." + p.name()
	}
	return name
}

// join bounds the depth of the tree, and so of evaluation.
func (p *parser) join(t *term) *term {
	if t.of != nil {
		t.depth = t.of.depth + 1
	}
	for _, arg := range t.args {
		t.depth = max(t.depth, arg.depth+1)
	}
	if t.depth > maxDepth {
		p.fail("the expression is nested too deeply")
	}
	return t
}

// expression reads as far as the first operator that is looser than a level.
func (p *parser) expression(least int) *term {
	if p.depth++; p.depth > maxDepth {
		p.fail("the expression is nested too deeply")
	}
	t := p.path()
	for {
		level, name := least, p.token
		for level < len(levels) && !strings.Contains(levels[level], " "+name+" ") {
			level++
		}
		if level == len(levels) {
			p.depth--
			return t
		}
		if p.next(); name == "is" || name == "as" {
			t = p.join(&term{form: call, name: name, of: t, typeName: p.typeName()})
		} else {
			t = p.join(&term{form: operator, name: name, of: t, args: []*term{p.expression(level + 1)}})
		}
	}
}

func (p *parser) path() *term {
	if sign := p.token; p.take("-") || p.take("+") {
		one := &term{value: []Item{{kind: integer, text: sign + "1"}}}
		return p.join(&term{form: operator, name: "*", of: p.expression(len(levels)), args: []*term{one}})
	}
	for t := p.primary(); ; {
		switch {
		case p.take("."):
			t = p.invocation(t)
		case p.take("["):
			t = p.join(&term{form: call, name: "[]", of: t, args: []*term{p.expression(0)}})
			p.expect("]")
		default:
			return t
		}
	}
}

func (p *parser) primary() *term {
	token, item := p.token, Item{kind: text, text: p.text}
	switch {
	case token == "":
		p.unexpected()
	case p.take("("):
		t := p.expression(0)
		p.expect(")")
		return t
	case p.take("{"):
		p.expect("}")
		return &term{}
	case p.take("%"):
		name := p.text
		p.next()
		return p.constant(name)
	case p.take("$this") || p.take("$index"):
		return &term{form: variable, name: token}
	case p.take("true") || p.take("false"):
		item.kind = boolean
	case token[0] == '\'':
		p.next()
	case token[0] == '@':
		item.kind, item.text = momentKind(token[1:]), token[1:]
		if m, _ := readMoment(item.text); !m.valid() {
			p.unexpected()
		}
		p.next()
	case isDigit(token[0]):
		item = p.number()
	default:
		return p.invocation(nil)
	}
	return &term{value: []Item{item}}
}

func (p *parser) number() Item {
	item := Item{kind: integer, text: p.token}
	if strings.Contains(p.token, ".") {
		item.kind = decimal
	}
	if p.next(); strings.HasPrefix(p.token, "'") || calendarUnit(p.token) != "" {
		item.kind, item.text = quantity, item.text+" "+p.token
		p.next()
	}
	return item
}

// constants are FHIR's own. A name that ends in a hyphen takes an id after it.
var constants = [...][2]string{
	{"ucum", ucum}, {"sct", "http://snomed.info/sct"}, {"loinc", "http://loinc.org"},
	{"vs-", "http://hl7.org/fhir/ValueSet/"}, {"ext-", "http://hl7.org/fhir/StructureDefinition/"},
}

func (p *parser) constant(name string) *term {
	for _, c := range constants {
		if id, ok := strings.CutPrefix(name, c[0]); ok && (id != "") == strings.HasSuffix(c[0], "-") {
			return &term{value: str(c[1] + id)}
		}
	}
	if name != "context" && name != "resource" && name != "rootResource" {
		p.fail("barscheck does not know the variable " + phrase.Quote("%"+name))
	}
	return &term{form: variable, name: name}
}

func (p *parser) invocation(of *term) *term {
	t := &term{form: member, name: p.name(), of: of}
	if !p.take("(") {
		return p.join(t)
	}
	if t.form = call; t.name == "is" || t.name == "as" || t.name == "ofType" {
		t.typeName = p.typeName()
		p.expect(")")
		return p.join(t)
	}
	for more := p.token != ")"; more; more = p.take(",") {
		t.args = append(t.args, p.expression(0))
	}
	p.expect(")")
	if !strings.Contains(functions, " "+t.name+"/"+strconv.Itoa(len(t.args))+" ") {
		if strings.Contains(functions, " "+t.name+"/") {
			p.fail(t.name + "() has the wrong number of arguments")
		}
		p.fail("barscheck does not have the function " + phrase.Quote(t.name))
	}
	return p.join(t)
}
