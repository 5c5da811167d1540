package fhirpath

import (
	"strconv"
	"strings"
)

const ucum = "http://unitsofmeasure.org"

// calendarUnits are FHIRPath's words for lengths of time, with their UCUM codes. Years and months vary, so have none.
var calendarUnits = [...][2]string{
	{"year", "year"}, {"month", "month"}, {"week", "wk"}, {"day", "d"}, {"hour", "h"}, {"minute", "min"}, {"second", "s"}, {"millisecond", "ms"},
}

func calendarUnit(word string) string {
	for _, u := range calendarUnits {
		if u[0] == strings.TrimSuffix(word, "s") {
			return u[1]
		}
	}
	return ""
}

// unit is a multiple of powers of the gram, the metre, the second and the calendar month.
type unit struct {
	code   string
	factor float64
	powers [4]int
	// foreign is true for a unit that is not known here. It can be compared only with itself.
	foreign bool
}

// atoms are the part of UCUM that is known here.
var atoms = [...]struct {
	code        string
	factor      float64
	base, power int
}{
	{"1", 1, 0, 0}, {"%", 0.01, 0, 0},
	{"kg", 1e3, 0, 1}, {"g", 1, 0, 1}, {"mg", 1e-3, 0, 1}, {"ug", 1e-6, 0, 1}, {"[lb_av]", 453.59237, 0, 1},
	{"km", 1e3, 1, 1}, {"m", 1, 1, 1}, {"cm", 1e-2, 1, 1}, {"mm", 1e-3, 1, 1}, {"[in_i]", 0.0254, 1, 1},
	{"L", 1e-3, 1, 3}, {"dL", 1e-4, 1, 3}, {"mL", 1e-6, 1, 3},
	{"a", 31557600, 2, 1}, {"mo", 2629800, 2, 1}, {"wk", 604800, 2, 1}, {"d", 86400, 2, 1},
	{"h", 3600, 2, 1}, {"min", 60, 2, 1}, {"s", 1, 2, 1}, {"ms", 1e-3, 2, 1},
	{"year", 12, 3, 1}, {"month", 1, 3, 1},
}

// readUnit reads atoms with powers, joined by "." and "/".
func readUnit(code string) unit {
	u := unit{code: code, factor: 1}
	for rest := "." + code; rest != ""; {
		end := strings.IndexAny(rest[1:]+".", "./") + 1
		atom, times, known := rest[1:end], 1, false
		if last := len(atom) - 1; last > 0 && isDigit(atom[last]) {
			atom, times = atom[:last], int(atom[last]-'0')
		}
		for _, a := range atoms {
			for i := 0; i < times && a.code == atom; i++ {
				if known = true; rest[0] == '/' {
					u.factor, u.powers[a.base] = u.factor/a.factor, u.powers[a.base]-a.power
				} else {
					u.factor, u.powers[a.base] = u.factor*a.factor, u.powers[a.base]+a.power
				}
			}
		}
		if !known || len(code) > 40 {
			return unit{code: code, factor: 1, foreign: true}
		}
		rest = rest[end:]
	}
	return u
}

func (u unit) dimension() (key string) {
	if u.foreign {
		return "'" + u.code
	}
	for _, power := range u.powers {
		key += " " + strconv.Itoa(power)
	}
	return key
}

// quantity reads a quantity, or a number as a quantity with the unit 1.
func (e *Env) quantity(item Item) (float64, unit) {
	amount, code, hasUnit := strings.Cut(item.text, " ")
	if !hasUnit {
		code = "1"
	} else if word := calendarUnit(code); word != "" {
		code = word
	}
	return e.number(amount, true), readUnit(strings.Trim(code, "'"))
}

// inOneUnit gives two amounts in the unit of the first, or false if they measure different things.
func (e *Env) inOneUnit(a, b Item) (x, y float64, alike bool) {
	x, unitX := e.quantity(a)
	y, unitY := e.quantity(b)
	if (unitX.foreign || unitY.foreign) && unitX.code != unitY.code {
		e.fail("it compares quantities in units that barscheck cannot convert")
	}
	return tidy(x), tidy(y * unitY.factor / unitX.factor), unitX.powers == unitY.powers
}

func (e *Env) calculateQuantity(op string, a, b Item) []Item {
	x, unitX := e.quantity(a)
	y, unitY := e.quantity(b)
	alike := true
	switch {
	case op == "+" || op == "-":
		x, y, alike = e.inOneUnit(a, b)
	case unitY.code == "1":
	case op == "*":
		unitX.code += "." + unitY.code
	default:
		for part := range strings.SplitSeq(unitY.code, "/") {
			unitX.code, op = unitX.code+op+strings.ReplaceAll(part, ".", op), "."
		}
		op = "/"
	}
	if !alike {
		return nil
	}
	return arithmetic(op, x, y, quantity, " '"+unitX.code+"'")
}
