package fhirpath

import (
	"slices"
	"strings"

	"barscheck/validator/internal/phrase"
)

// scope has $this and $index.
type scope struct {
	this  []Item
	index int
}

// logic is FHIRPath's logic of three values. "And" is the lesser of two, and "or" the greater.
type logic int8

const (
	no logic = iota - 1
	unknown
	yes
)

var truths = [...][]Item{{{kind: boolean, text: "false"}}, nil, {{kind: boolean, text: "true"}}}

func (l logic) items() []Item { return truths[l+1] }

func logicOf(b bool) logic {
	if b {
		return yes
	}
	return no
}

func is(b bool) []Item { return logicOf(b).items() }

// eval never changes a list that it is given, and its caller must not change the one that it gives.
func (e *Env) eval(t *term, s scope) []Item {
	switch {
	case !e.spend(1):
		return nil
	case t.form == literal:
		return t.value
	case t.form == operator:
		return e.operate(t, s)
	case t.form == variable:
		return e.variable(t.name, s)
	}
	in, doubts := s.this, e.doubts
	if t.of != nil {
		in = e.eval(t.of, s)
	}
	switch {
	case !e.spend(len(in)):
		return nil
	case t.form == call:
		return e.call(t, in, s, doubts)
	case t.name == "":
		return nil
	case t.of == nil && t.name[0] <= 'Z':
		return e.ofType(in, t.name, true)
	}
	return e.members(in, t.name)
}

func (e *Env) variable(name string, s scope) []Item {
	switch {
	case name == "$this":
		return s.this
	case name == "$index":
		return whole(s.index)
	case name == "context" && e.context.Node != nil:
		return []Item{e.context}
	}
	return e.resource(name == "rootResource")
}

// single reads the value of a list that may have only one item. It gives false if there is no value.
func (e *Env) single(items []Item) (Item, bool) {
	if len(items) > 1 && !slices.ContainsFunc(items, e.doubtful) {
		e.fail("it needs one value where there are several")
	}
	if len(items) != 1 || e.doubtful(items[0]) {
		return Item{}, false
	}
	return items[0], e.spend(len(items[0].text)/16) && (items[0].kind == object || items[0].Node == nil || items[0].text != "")
}

func (e *Env) doubtful(item Item) bool {
	if e.Faults == nil || item.Node == nil || !e.Faults.Reported(item.Node) {
		return false
	}
	e.doubts++
	return true
}

// truth counts one item that is not a boolean as true.
func (e *Env) truth(items []Item) logic {
	item, ok := e.single(items)
	if !ok {
		return unknown
	}
	return logicOf(item.kind != boolean || item.text == "true")
}

// connect evaluates and, or and implies. Either side may settle the result, whatever the doubts on the other.
func (e *Env) connect(t *term, s scope) logic {
	settles, before := logicOf(t.name != "and"), e.doubts
	left := e.truth(e.eval(t.of, s))
	if t.name == "implies" {
		left = -left
	}
	between := e.doubts
	if left == settles && between == before {
		return left
	}
	right := e.truth(e.eval(t.args[0], s))
	if right == settles && e.doubts == between {
		e.doubts = before
	}
	if settles == yes {
		return max(left, right)
	}
	return min(left, right)
}

func (e *Env) operate(t *term, s scope) []Item {
	if t.name == "and" || t.name == "or" || t.name == "implies" {
		return e.connect(t, s).items()
	}
	left, right := e.eval(t.of, s), e.eval(t.args[0], s)
	switch t.name {
	case "xor":
		return (-e.truth(left) * e.truth(right)).items()
	case "|":
		return e.distinct(slices.Concat(left, right))
	case "=":
		return e.equalLists(left, right).items()
	case "!=":
		return (-e.equalLists(left, right)).items()
	case "~", "!~":
		return is(e.equivalentLists(left, right) == (t.name == "~"))
	case "contains":
		return e.within(right, left)
	case "in":
		return e.within(left, right)
	}
	a, hasA := e.single(left)
	b, hasB := e.single(right)
	switch {
	case t.name == "&":
		return str(a.text + b.text)
	case !hasA || !hasB:
		return nil
	case t.name[0] != '<' && t.name[0] != '>':
		return e.calculate(t.name, e.value(a), e.value(b))
	}
	order, known := e.compare(e.value(a), e.value(b))
	if !known {
		return nil
	}
	return is(order == 0 && len(t.name) == 2 || order != 0 && order < 0 == (t.name[0] == '<'))
}

func (e *Env) within(one, list []Item) []Item {
	item, ok := e.single(one)
	if !ok {
		return nil
	}
	return is(e.has(list, item))
}

var systemTypes = [...]string{text: "String", boolean: "Boolean", integer: "Integer", decimal: "Decimal", date: "Date", dateTime: "DateTime", clock: "Time", quantity: "Quantity"}

// ofType keeps the items of a type. A primitive is of the type that it is derived from only if derived is true.
func (e *Env) ofType(items []Item, name string, derived bool) (out []Item) {
	own, system := strings.CutPrefix(name, "System.")
	own, inFHIR := strings.CutPrefix(own, "FHIR.")
	if own == "" || !system && e.Model.Type(own) == nil && !slices.Contains(systemTypes[:], own) {
		return e.fail("there is no type " + phrase.Quote(name))
	}
	for _, item := range items {
		if item.Type == nil && !inFHIR && systemTypes[item.kind] == own ||
			item.Type != nil && !system && (item.Type.Name() == own || (derived || item.kind == object) && item.Type.Is(own)) {
			out = append(out, item)
		}
	}
	return out
}
