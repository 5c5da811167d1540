package fhirpath

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

// kind is the type of an item's value. Every value is kept as FHIRPath writes it, so a decimal keeps its precision.
type kind uint8

const (
	object kind = iota
	text
	boolean
	integer
	decimal
	date
	dateTime
	clock
	quantity
)

func kindOf(typeName string) kind {
	switch typeName {
	case "boolean":
		return boolean
	case "integer", "positiveInt", "unsignedInt":
		return integer
	case "decimal":
		return decimal
	case "date":
		return date
	case "dateTime", "instant":
		return dateTime
	case "time":
		return clock
	}
	if typeName[0] >= 'a' {
		return text
	}
	return object
}

// family is the same for kinds that can be compared.
func (k kind) family() kind {
	if k == integer || k == date {
		return k + 1
	}
	return k
}

func str(s string) []Item { return []Item{{kind: text, text: s}} }
func whole(n int) []Item  { return []Item{{kind: integer, text: strconv.Itoa(n)}} }

// number reads digits, if there are any.
func (e *Env) number(digits string, present bool) float64 {
	n, err := strconv.ParseFloat(digits, 64)
	if present && (err != nil || math.IsNaN(n-n)) {
		e.fail("a number cannot be read")
		return 0
	}
	return n
}

// tidy drops the last digits of a binary fraction, so that 0.1 + 0.2 is 0.3.
func tidy(n float64) float64 {
	n, _ = strconv.ParseFloat(strconv.FormatFloat(n, 'e', 14, 64), 64)
	return n + 0 // no negative zero
}

func digitsOf(n float64) string { return strconv.FormatFloat(tidy(n), 'f', -1, 64) }

// value makes a FHIR Quantity into FHIRPath's own.
func (e *Env) value(item Item) Item {
	if item.kind != object || item.Type == nil || !item.Type.Is("Quantity") {
		return item
	}
	amount, unit := e.field(item, "value"), e.field(item, "code")
	if system := e.field(item, "system"); unit == "" {
		unit = e.field(item, "unit")
	} else if system != ucum {
		unit = system + "|" + unit
	}
	if amount == "" {
		return item
	}
	return Item{kind: quantity, text: amount + " '" + unit + "'"}
}

// compare gives false when the order is not known, as for a day and a time in it.
func (e *Env) compare(a, b Item) (order int, known bool) {
	switch k := a.kind.family(); {
	case k == object && a.Type.Is("Quantity") || b.kind == object && b.Type.Is("Quantity"): // it has no value
		return 0, false
	case k != b.kind.family() || k == object || k == boolean:
		e.fail("it compares values that have no order")
		return 0, false
	case k == text:
		return cmp.Compare(a.text, b.text), true
	case k == decimal:
		return cmp.Compare(e.number(a.text, true), e.number(b.text, true)), true
	case k == quantity:
		x, y, alike := e.inOneUnit(a, b)
		return cmp.Compare(x, y), alike
	}
	return e.moment(a).compare(e.moment(b))
}

func (e *Env) equal(a, b Item) logic {
	if !e.spend(1+len(a.text)/16) || e.doubtful(a) || e.doubtful(b) {
		return unknown
	}
	if a.kind == quantity || b.kind == quantity {
		a, b = e.value(a), e.value(b)
	}
	switch k := a.kind.family(); {
	case k != b.kind.family():
		return no
	case k == object:
		return logicOf(e.key(a) == e.key(b))
	case a.Node != nil && a.text == "" || b.Node != nil && b.text == "":
		return unknown
	case k == text || k == boolean:
		return logicOf(a.text == b.text)
	}
	if order, known := e.compare(a, b); known {
		return logicOf(order == 0)
	}
	return unknown
}

func (e *Env) equalLists(a, b []Item) logic {
	if len(a) == 0 || len(b) == 0 {
		return unknown
	}
	result := logicOf(len(a) == len(b))
	for i := 0; i < len(a) && result != no; i++ {
		result = min(result, e.equal(a[i], b[i]))
	}
	return result
}

func (e *Env) has(list []Item, item Item) bool {
	return slices.ContainsFunc(list, func(other Item) bool { return e.equal(item, other) == yes })
}

// key is the same for items that are equal, so that sets need no comparison of every pair.
func (e *Env) key(item Item) string {
	key := item.text
	switch k := item.kind.family(); {
	case k == object:
		// JSON may have its names in any order, but the items of one name keep theirs.
		var parts []string
		name, index := "", 0
		for _, child := range e.children(nil, item, "") {
			if index++; child.Node.Name != name {
				name, index = child.Node.Name, 0
			}
			parts = append(parts, name+strconv.Itoa(index)+e.key(child))
		}
		slices.Sort(parts)
		key = strings.Join(parts, "")
	case e.doubtful(item) || item.Node != nil && key == "":
		return "?" + strconv.Itoa(int(item.Node.Start)) + ";" // equal to nothing else
	case k == decimal:
		key = digitsOf(e.number(key, true))
	case k == dateTime || k == clock:
		key = e.moment(item).inUTC().String()
	case k == quantity:
		amount, u := e.quantity(item)
		key = digitsOf(amount*u.factor) + u.dimension()
	}
	e.spend(1 + len(key)/16)
	return ":" + systemTypes[item.kind.family()] + strconv.Itoa(len(key)) + ":" + key
}

// unseen keeps the first of each item that is not in the set, and adds it.
func (e *Env) unseen(items []Item, seen map[string]bool) (out []Item) {
	for i := 0; i < len(items) && e.err == nil; i++ {
		if key := e.key(items[i]); !seen[key] {
			seen[key], out = true, append(out, items[i])
		}
	}
	return out
}

func (e *Env) distinct(items []Item) []Item { return e.unseen(items, map[string]bool{}) }

// sift keeps the items that are among the others, or those that are not.
func (e *Env) sift(items, others []Item, among bool) (out []Item) {
	set := map[string]bool{}
	e.unseen(others, set)
	for i := 0; i < len(items) && e.err == nil; i++ {
		if set[e.key(items[i])] == among {
			out = append(out, items[i])
		}
	}
	return out
}

// equivalentLists pairs the items in any order.
func (e *Env) equivalentLists(a, b []Item) bool {
	if len(a) != len(b) {
		return false
	}
	b = slices.Clone(b)
	for _, item := range a {
		at := slices.IndexFunc(b, func(other Item) bool { return e.equivalent(item, other) })
		if at < 0 {
			return false
		}
		b[at], b = b[0], b[1:]
	}
	return true
}

func (e *Env) equivalent(a, b Item) bool {
	if !e.spend(1+(len(a.text)+len(b.text))/16) || e.doubtful(a) || e.doubtful(b) {
		return false
	}
	a, b = e.value(a), e.value(b)
	switch k := a.kind.family(); {
	case k != b.kind.family():
		return false
	case k == text:
		return strings.EqualFold(strings.Join(strings.Fields(a.text), " "), strings.Join(strings.Fields(b.text), " "))
	case k == decimal || k == quantity:
		x, unitX := e.quantity(a)
		y, unitY := e.quantity(b)
		step := max(lastPlace(a.text)*unitX.factor, lastPlace(b.text)*unitY.factor)
		_, _, alike := e.inOneUnit(a, b)
		return alike && math.Round(tidy(x*unitX.factor/step)) == math.Round(tidy(y*unitY.factor/step))
	case k != object:
		return e.equal(a, b) == yes
	case a.Type.Is("Coding") && b.Type.Is("Coding"):
		return e.field(a, "system") == e.field(b, "system") && e.field(a, "code") == e.field(b, "code")
	case a.Type.Is("CodeableConcept") && b.Type.Is("CodeableConcept"):
		others := e.children(nil, b, "coding")
		for _, coding := range e.children(nil, a, "coding") {
			if slices.ContainsFunc(others, func(other Item) bool { return e.equivalent(coding, other) }) {
				return true
			}
		}
	}
	for _, child := range e.members([]Item{a, b}, "") {
		name, _ := a.Type.Child(strings.TrimPrefix(child.Node.Name, "_"))
		if name == "" || name != "id" && !e.equivalentLists(e.children(nil, a, name), e.children(nil, b, name)) {
			return false
		}
	}
	return true
}

// lastPlace is the worth of the last digit that a number is written with: 0.01 for 1.25.
func lastPlace(number string) float64 {
	number, _, _ = strings.Cut(number, " ")
	_, fraction, _ := strings.Cut(number, ".")
	return math.Pow10(-len(strings.TrimRight(fraction, "0")))
}

func (e *Env) calculate(op string, a, b Item) []Item {
	switch k, adds := a.kind.family(), op == "+" || op == "-"; {
	case k == text && b.kind == text && op == "+":
		return str(a.text + b.text)
	case (k == dateTime || k == clock) && b.kind == quantity && adds:
		return e.shift(a, b, op)
	case k == decimal && b.kind.family() == decimal:
	case k == quantity && b.kind == quantity && len(op) == 1,
		(op == "*" || op == "/") && (k == quantity && b.kind.family() == decimal || k == decimal && b.kind == quantity):
		return e.calculateQuantity(op, a, b)
	default:
		return e.fail(op + " does not work on values of those types")
	}
	k := max(a.kind, b.kind)
	switch op {
	case "/":
		k = decimal
	case "div":
		k = integer
	}
	return arithmetic(op, e.number(a.text, true), e.number(b.text, true), k, "")
}

// arithmetic gives nothing for a division by zero.
func arithmetic(op string, x, y float64, k kind, unit string) []Item {
	switch op {
	case "+":
		x += y
	case "-":
		x -= y
	case "*":
		x *= y
	case "/":
		x /= y
	case "div":
		x = math.Trunc(tidy(x / y))
	default:
		x = tidy(x) - tidy(y*math.Trunc(tidy(x/y)))
	}
	if math.IsNaN(x - x) {
		return nil
	}
	return []Item{{kind: k, text: digitsOf(x) + unit}}
}
