package fhirpath

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Package regexp would add a tenth to the download. This matcher has classes, groups, alternatives, anchors and
// repeats. It tries each instruction once at each place, so no pattern takes exponential time.

const maxProgram = 5000

// instruction jumps are relative, so that a piece of a program can be copied.
type instruction struct {
	op      byte   // '[' a character, '^' and '$' an end, 'b' and 'B' a word's edge or none, '|' a jump
	ranges  []rune // pairs of the first and the last
	negated bool
	// A jump goes to next and, if that fails, to other.
	next, other int
}

func jump(next, other int) []instruction { return []instruction{{op: '|', next: next, other: other}} }

type patternReader struct {
	rest  string
	depth int
	bad   bool
}

func (e *Env) programOf(t *term, source string) []instruction {
	if program := t.program.Load(); program != nil {
		e.spend(len(*program) + len(source))
		return framed(*program, t)
	}
	program := e.pattern(source)
	if t.args[0].form == literal && e.err == nil {
		kept := program
		t.program.Store(&kept)
	}
	return framed(program, t)
}

func framed(program []instruction, t *term) []instruction {
	if t.name == "matchesFull" {
		return slices.Concat([]instruction{{op: '^'}}, program, []instruction{{op: '$'}})
	}
	return program
}

func (e *Env) pattern(source string) []instruction {
	r := patternReader{rest: source}
	program := r.alternatives()
	if r.bad || r.rest != "" {
		e.fail("its regular expression is broken, too large, or of a kind that barscheck cannot read")
	}
	e.spend(len(program) + len(source))
	return program
}

func (r *patternReader) take(prefix string) (found bool) {
	r.rest, found = strings.CutPrefix(r.rest, prefix)
	return found
}

func (r *patternReader) require(condition bool) {
	if !condition {
		r.bad, r.rest = true, ""
	}
}

func (r *patternReader) alternatives() (program []instruction) {
	r.depth++
	r.require(r.depth < maxDepth)
	for r.rest != "" && r.rest[0] != '|' && r.rest[0] != ')' {
		program = append(program, r.repeated(r.atom())...)
		r.require(len(program) < maxProgram)
	}
	if r.take("|") {
		other := r.alternatives()
		program = slices.Concat(jump(1, len(program)+2), program, jump(len(other)+1, len(other)+1), other)
		r.require(len(program) < maxProgram)
	}
	r.depth--
	return program
}

func (r *patternReader) atom() []instruction {
	in := instruction{op: '['}
	switch c := r.rest[0]; {
	case r.take("(?:") || r.take("("):
		program := r.alternatives()
		r.require(r.take(")"))
		return program
	case r.take("^") || r.take("$"):
		in.op = c
	case r.take(`\b`):
		in.op = 'b'
	case r.take(`\B`):
		in.op = 'B'
	case r.take("."):
		in.negated = true
	case r.take("["):
		for in.negated = r.take("^"); !r.bad && (in.ranges == nil || !r.take("]")); {
			r.require(!strings.HasPrefix(r.rest, "[:") && !strings.HasPrefix(r.rest, "&&"))
			ranges := r.character()
			if len(ranges) == 2 && ranges[0] == ranges[1] && !strings.HasPrefix(r.rest, "-]") && r.take("-") {
				last := r.character()
				ranges[1] = last[0]
				r.require(last[0] == last[1] && ranges[0] <= ranges[1])
			}
			in.ranges = append(in.ranges, ranges...)
			r.require(len(in.ranges) < maxDepth)
		}
	default:
		r.require(strings.IndexByte("*+?{", c) < 0)
		in.ranges = r.character()
	}
	return []instruction{in}
}

// escapes has the ranges of each letter that may follow a backslash.
var escapes = [...]string{
	"d09", "w09AZ__az", "s\t\r  ", "t\t\t", "n\n\n", "r\r\r", "f\f\f",
	"D\x00/:\U0010ffff", "W\x00/:@[^``{\U0010ffff", "S\x00\x08\x0e\x1f!\U0010ffff",
}

func (r *patternReader) character() []rune {
	escaped := r.take(`\`)
	c, size := utf8.DecodeRuneInString(r.rest)
	r.rest = r.rest[size:]
	for _, escape := range escapes {
		if escaped && c == rune(escape[0]) {
			return []rune(escape[1:])
		}
	}
	r.require(size > 0 && (!escaped || c == '_' || c > 'z' || !isLetter(byte(c)) && !isDigit(byte(c))))
	return []rune{c, c}
}

func (r *patternReader) repeated(atom []instruction) (program []instruction) {
	least, most := 0, -1
	switch {
	case r.take("*"):
	case r.take("+"):
		least = 1
	case r.take("?"):
		most = 1
	case r.take("{"):
		least = r.count()
		if !r.take(",") {
			most = least
		} else if !strings.HasPrefix(r.rest, "}") {
			most = r.count()
		}
		r.require(r.take("}") && (most < 0 || most >= least))
	default:
		return atom
	}
	lazy := r.take("?")
	optional := func(skip int) []instruction {
		if lazy {
			return jump(skip, 1)
		}
		return jump(1, skip)
	}
	r.require(max(least, most)*(len(atom)+1) < maxProgram)
	for i := 0; i < max(least, most) && !r.bad; i++ {
		if i >= least {
			program = append(program, optional((most-i)*(len(atom)+1))...)
		}
		program = append(program, atom...)
	}
	if most < 0 {
		program = slices.Concat(program, optional(len(atom)+2), atom, jump(-len(atom)-1, -len(atom)-1))
	}
	return program
}

func (r *patternReader) count() int {
	length := numberLength(r.rest)
	n, err := strconv.Atoi(r.rest[:length])
	r.rest = r.rest[length:]
	r.require(err == nil)
	return min(n, maxProgram)
}

func (in *instruction) accepts(s string, at int) (size int, ok bool) {
	switch in.op {
	case '^':
		return 0, at == 0
	case '$':
		return 0, at == len(s)
	case 'b', 'B':
		inWord := func(i int) bool { return i >= 0 && i < len(s) && (isLetter(s[i]) || isDigit(s[i])) }
		return 0, inWord(at-1) != inWord(at) == (in.op == 'b')
	}
	c, size := utf8.DecodeRuneInString(s[at:])
	for i := 0; i < len(in.ranges) && !ok; i += 2 {
		ok = c >= in.ranges[i] && c <= in.ranges[i+1]
	}
	return size, size > 0 && ok != in.negated
}

// states is a set of numbers, which for a short pattern and a short text are all low.
type states struct {
	low  [64]uint64
	high map[int]bool
}

// add reports whether the state is new.
func (s *states) add(state int) bool {
	if state < 64*len(s.low) {
		word, bit := &s.low[state/64], uint64(1)<<(state%64)
		before := *word
		*word |= bit
		return before&bit == 0
	}
	if s.high == nil {
		s.high = map[int]bool{}
	}
	before := len(s.high)
	s.high[state] = true
	return len(s.high) > before
}

// find gives the first match at or after an offset, or -1.
func (e *Env) find(program []instruction, s string, from int) (start, end int) {
	var tried states
	stack := make([][2]int, 0, 16)
	for start = from; start <= len(s) && e.err == nil; start++ {
		if start < len(s) && !utf8.RuneStart(s[start]) {
			continue
		}
		for stack = append(stack, [2]int{0, start}); len(stack) > 0; {
			pc, at := stack[len(stack)-1][0], stack[len(stack)-1][1]
			stack = stack[:len(stack)-1]
			for ok := true; ok && e.spend(1); {
				if pc == len(program) {
					return start, at
				}
				if in := &program[pc]; in.op != '|' {
					var size int
					size, ok = in.accepts(s, at)
					pc, at = pc+1, at+size
				} else if state := at*len(program) + pc; in.next == in.other {
					pc += in.next
				} else if ok = tried.add(state); ok {
					stack = append(stack, [2]int{pc + in.other, at})
					pc += in.next
				}
			}
		}
	}
	return -1, -1
}

func (e *Env) replaceMatches(s, source, with string) []Item {
	if source == "" {
		return str(s)
	}
	if strings.ContainsAny(with, `$\`) {
		return e.fail("barscheck cannot put a group into a replacement")
	}
	program, out, done := e.pattern(source), []byte(nil), 0
	for from := 0; ; {
		start, end := e.find(program, s, from)
		if start < 0 || !e.spend(len(with)/16) {
			return str(string(out) + s[done:])
		}
		out, done, from = append(append(out, s[done:start]...), with...), end, max(end, start+1)
	}
}
