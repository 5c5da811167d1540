package fhirpath

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// functions has each function with each number of arguments that it takes, apart from is, as and ofType.
const functions = " empty/0 exists/0 exists/1 count/0 not/0 hasValue/0 all/1 where/1 select/1 repeat/1 iif/2 iif/3 trace/1 trace/2" +
	" allTrue/0 anyTrue/0 allFalse/0 anyFalse/0 children/0 descendants/0 extension/1 resolve/0 htmlChecks/0" +
	" first/0 last/0 tail/0 single/0 skip/1 take/1 distinct/0 isDistinct/0" +
	" union/1 combine/1 intersect/1 exclude/1 subsetOf/1 supersetOf/1 toString/0 toInteger/0 toDecimal/0" +
	" length/0 upper/0 lower/0 trim/0 startsWith/1 endsWith/1 contains/1 indexOf/1 substring/1 substring/2 replace/2" +
	" matches/1 matchesFull/1 replaceMatches/2 "

// call applies a function to its input. doubts is their number before the input was evaluated.
func (e *Env) call(t *term, in []Item, s scope, doubts int) []Item {
	switch t.name {
	case "empty":
		return is(len(in) == 0)
	case "exists":
		return is(len(in) > 0 && (t.args == nil || len(e.each(t, in)) > 0))
	case "count":
		return whole(len(in))
	case "not":
		return (-e.truth(in)).items()
	case "hasValue":
		return is(len(in) == 1 && in[0].kind != object && (in[0].Node == nil || in[0].text != "" || e.doubtful(in[0])))
	case "all":
		return e.all(t, in, doubts)
	case "where", "select":
		return e.each(t, in)
	case "repeat":
		return e.repeat(t, in)
	case "iif":
		return e.choose(t, in, s)
	case "trace":
		return in
	case "allTrue", "anyTrue", "allFalse", "anyFalse":
		all, wanted := t.name[1] == 'l', strings.ToLower(t.name[3:])
		return is(all != slices.ContainsFunc(in, func(item Item) bool {
			if !e.doubtful(item) && item.kind != boolean {
				e.fail(t.name + "() needs booleans")
			}
			return all != (item.text == wanted)
		}))
	case "is", "as", "ofType":
		if t.name != "ofType" && len(in) > 1 {
			e.single(in)
		}
		found := e.ofType(in, t.typeName, t.name == "is")
		if t.name == "is" && len(in) > 0 {
			return is(len(found) > 0)
		}
		return found
	case "children":
		return e.members(in, "")
	case "descendants":
		out := e.members(in, "")
		for i := 0; i < len(out) && e.err == nil; i++ {
			out = e.children(out, out[i], "")
		}
		return out
	case "extension":
		url, _ := e.argument(t, 0, s, text)
		return slices.DeleteFunc(e.members(in, "extension"), func(item Item) bool { return e.field(item, "url") != url })
	case "resolve":
		return e.resolve(in)
	case "htmlChecks":
		return e.htmlChecks(in)
	case "isDistinct":
		seen := map[string]bool{}
		for i := range in {
			if e.unseen(in[i:i+1], seen) == nil && e.err == nil {
				e.Repeat, e.doubts = in[i].Node, doubts // what could not be read cannot undo a repeat
				return is(false)
			}
		}
		return is(true)
	}
	return e.subset(t, in, s)
}

// htmlChecks relies on the check of narratives that fills in Faults.
func (e *Env) htmlChecks(in []Item) []Item {
	item, ok := e.single(in)
	if ok && (e.Faults == nil || item.Type == nil || item.Type.Name() != "xhtml") {
		return e.fail("htmlChecks() works only on a narrative that has been checked")
	}
	return is(ok)[:min(len(in), 1)]
}

// each evaluates the argument on each item, to gather the results for select, and otherwise to filter.
func (e *Env) each(t *term, in []Item) (out []Item) {
	for i := range in {
		result := e.eval(t.args[0], scope{in[i : i+1], i})
		if t.name == "select" && e.spend(len(result)) {
			out = append(out, result...)
		} else if e.truth(result) == yes {
			out = append(out, in[i])
		}
	}
	return out
}

func (e *Env) all(t *term, in []Item, doubts int) []Item {
	holds := true
	for i := range in {
		if before := e.doubts; e.truth(e.eval(t.args[0], scope{in[i : i+1], i})) != yes {
			if holds = false; e.doubts == before {
				e.doubts = doubts
				break
			}
		}
	}
	return is(holds)
}

func (e *Env) repeat(t *term, in []Item) (out []Item) {
	seen := map[string]bool{}
	for step := (&term{name: "select", args: t.args}); len(in) > 0; out = append(out, in...) {
		in = e.unseen(e.each(step, in), seen)
	}
	return out
}

func (e *Env) choose(t *term, in []Item, s scope) []Item {
	if len(in) > 1 {
		e.single(in)
	}
	s.this = in
	condition := e.eval(t.args[0], s)
	switch {
	case len(condition) == 1 && condition[0].kind != boolean:
		return e.fail("iif() needs a boolean")
	case e.truth(condition) == yes:
		return e.eval(t.args[1], s)
	case len(t.args) == 3:
		return e.eval(t.args[2], s)
	}
	return nil
}

// argument reads an argument that is one value of a kind. It gives false if that is empty.
func (e *Env) argument(t *term, i int, s scope, k kind) (string, bool) {
	item, ok := e.single(e.eval(t.args[i], s))
	if ok && item.kind != k {
		e.fail(t.name + "() has an argument of the wrong type")
	}
	return item.text, ok && e.err == nil
}

// position reads an argument that is an integer, and brings it between -1 and a length.
func (e *Env) position(t *term, i int, s scope, length int) (int, bool) {
	digits, ok := e.argument(t, i, s, integer)
	return int(max(-1, min(e.number(digits, ok), float64(length)))), ok
}

// subset has the functions that pick from lists and join them.
func (e *Env) subset(t *term, in []Item, s scope) []Item {
	switch t.name {
	case "first":
		return in[:min(len(in), 1)]
	case "last":
		return in[max(len(in)-1, 0):]
	case "tail":
		return in[min(len(in), 1):]
	case "single":
		e.single(in)
		return in
	case "distinct":
		return e.distinct(in)
	case "[]", "skip", "take":
		switch at, ok := e.position(t, 0, s, len(in)); {
		case ok && t.name == "skip":
			return in[max(at, 0):]
		case !ok || at < 0:
			return nil
		case t.name == "take":
			return in[:at]
		default:
			return in[at:min(at+1, len(in))]
		}
	case "union":
		return e.distinct(slices.Concat(in, e.eval(t.args[0], s)))
	case "combine":
		return slices.Concat(in, e.eval(t.args[0], s))
	case "intersect":
		return e.distinct(e.sift(in, e.eval(t.args[0], s), true))
	case "exclude":
		return e.sift(in, e.eval(t.args[0], s), false)
	case "subsetOf":
		return is(len(e.sift(in, e.eval(t.args[0], s), false)) == 0)
	case "supersetOf":
		return is(len(e.sift(e.eval(t.args[0], s), in, false)) == 0)
	}
	item, ok := e.single(in)
	switch {
	case !ok:
		return nil
	case strings.HasPrefix(t.name, "to"):
		return convert(t.name, e.value(item))
	case item.kind != text:
		return e.fail(t.name + "() needs a string")
	}
	return e.onString(t, item.text, s)
}

func convert(name string, item Item) []Item {
	digits := strings.TrimLeft(item.text, "+-")
	switch {
	case item.kind == object:
		return nil
	case name == "toString" && item.kind == clock:
		return str(item.text[1:])
	case name == "toString":
		return str(item.text)
	case item.kind == boolean:
		item.text = strconv.Itoa(len("false") - len(item.text))
	case item.kind == decimal && name == "toDecimal":
	case item.kind > integer || digits == "" || numberLength(digits) != len(digits) || len(item.text) > len(digits)+1:
		return nil
	}
	if name == "toDecimal" {
		return []Item{{kind: decimal, text: item.text}}
	}
	if n, err := strconv.ParseInt(item.text, 10, 32); err == nil {
		return whole(int(n))
	}
	return nil
}

func (e *Env) onString(t *term, value string, s scope) []Item {
	if t.name == "substring" {
		runes := []rune(value)
		from, ok := e.position(t, 0, s, len(runes))
		if !ok || from < 0 || from == len(runes) {
			return nil
		}
		if runes = runes[from:]; len(t.args) == 2 {
			if length, ok := e.position(t, 1, s, len(runes)); ok {
				runes = runes[:max(length, 0)]
			}
		}
		return str(string(runes))
	}
	var args [2]string
	for i := range t.args {
		var ok bool
		if args[i], ok = e.argument(t, i, s, text); !ok {
			return nil
		}
	}
	switch t.name {
	case "length":
		return whole(utf8.RuneCountInString(value))
	case "upper":
		return str(strings.ToUpper(value))
	case "lower":
		return str(strings.ToLower(value))
	case "trim":
		return str(strings.TrimSpace(value))
	case "startsWith":
		return is(strings.HasPrefix(value, args[0]))
	case "endsWith":
		return is(strings.HasSuffix(value, args[0]))
	case "contains":
		return is(strings.Contains(value, args[0]))
	case "indexOf":
		if before, _, found := strings.Cut(value, args[0]); found {
			return whole(utf8.RuneCountInString(before))
		}
		return whole(-1)
	case "replace":
		if !e.spend(strings.Count(value, args[0]) * (len(args[1])/16 + 1)) {
			return nil
		}
		return str(strings.ReplaceAll(value, args[0], args[1]))
	case "replaceMatches":
		return e.replaceMatches(value, args[0], args[1])
	}
	start, _ := e.find(e.programOf(t, args[0]), value, 0)
	return is(start >= 0)
}
