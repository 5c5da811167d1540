package main

import (
	_ "embed"
	"errors"
	"log"
	"maps"
	"regexp"
	"slices"
	"strings"
)

type constraint struct{ Key, Severity, Expression string }

// wording has our own words for the clauses that need an expression. Its top says how it is written.
//
//go:embed wording.txt
var wording string

// leftOut has the keys that the table does not hold.
var leftOut = strings.Fields("" +
	// Package r4 checks these in Go, which is quicker and marks a better place.
	"ele-1 ref-1 txt-1 txt-2 dom-2 dom-3 dom-4 dom-5 bdl-1 bdl-2 bdl-3 bdl-4 bdl-5 bdl-7 bdl-8 bdl-10 bdl-11 bdl-12 " +
	// This advice to have a narrative would warn about nearly every resource.
	"dom-6 " +
	// As published, these compare with the system "something", so cannot fail on a real Consent.
	"ppc-2 ppc-3 ppc-4 ppc-5 " +
	// This tests a name, which ChargeItemDefinition does not have.
	"cid-0 " +
	// Medplum took this from a later version of FHIR.
	"evv-1")

// rewrites change a part of a published expression, or all of it when the part is "".
var rewrites = map[string][2]string{
	// These are wrong as published. con-3 compares a concept with a string, and que-7 names FHIRPath's type for FHIR's.
	"con-3": {"category.select($this='problem-list-item')", "category.empty() or category.coding.where(code='problem-list-item')"},
	"que-7": {"is Boolean", "is boolean"},
	// que-12's words, and HL7's validator, ask for enableBehavior from the second enableWhen.
	"que-12": {"> 2", "> 1"},
	// As published, these are empty, and so pass, when the flag is left out.
	"que-13": {"repeats=true", "(repeats.exists() and repeats)"},
	"vsd-9":  {"abstract = true", "(abstract.exists() and abstract)"},
	// Each of these asks again for what sdf-14 asks, so that one fault would be reported twice.
	"sdf-16": {"snapshot.element.all(id.exists()) and ", ""},
	"sdf-17": {"differential.element.all(id.exists()) and ", ""},
	// bdl-9 is in Go as far as the identifier itself.
	"bdl-9": {"type =", "identifier.exists() implies type ="},
	// These mean the same, in a form that gives plainer messages or less work.
	"ext-1": {"", "(extension.exists() or value.exists()) and (extension.empty() or value.empty())"},
	"rqg-1": {"", "(resource.exists() or action.exists()) and (resource.empty() or action.empty())"},
	"app-2": {"", "(start.empty() or end.exists()) and (end.empty() or start.exists())"},
	"app-3": {"(start.exists() and end.exists())", "start.exists() or end.exists()"}, // with app-2
	"app-4": {"Appointment.cancelationReason", "cancelationReason"},
	"ait-2": {"verificationStatus.", "verificationStatus.empty() or verificationStatus."},
	"con-5": {"verificationStatus.", "verificationStatus.empty() or verificationStatus."},
	"rat-1": {"(numerator.empty() xor denominator.exists())", "(numerator.empty() or denominator.exists()) and (denominator.empty() or numerator.exists())"},
	"drt-1": {"", "(code.empty() or value.exists()) and (code.empty() or system = %ucum)"},
	"tim-9": {"", "(offset.empty() or when.exists()) and (offset.empty() or when.where($this in ('C' | 'CM' | 'CD' | 'CV')).empty())"},
	"qrs-1": {"", "answer.empty() or item.empty()"},
	"org-1": {"", "identifier.exists() or name.exists()"},
	"ipn-1": {"", "identifier.exists() or name.exists()"},
	"cpb-2": {"", "description.exists() or software.exists() or implementation.exists()"},
	"tcp-2": {"", "description.exists() or software.exists() or implementation.exists()"},
	"gol-1": {"", "detail.empty() or measure.exists()"},
	"obs-6": {"", "value.empty() or dataAbsentReason.empty()"},
	"cpl-3": {"", "reference.empty() or detail.empty()"},
	"obs-7": {"value.empty() or", "value.empty() or component.empty() or"},
}

// invariants writes a row for each clause of each invariant. Package r4 describes the columns.
func invariants(published map[string]*definition, structures string) (string, error) {
	types, words := map[string]bool{}, map[string][]string{}
	for line := range strings.Lines(structures) {
		types[strings.Fields(line)[0]] = true
	}
	for line := range strings.Lines(wording) {
		if cells := strings.Split(strings.TrimSpace(line), " ; "); len(cells) == 3 && line[0] != '#' {
			words[cells[0]] = append(words[cells[0]], cells[1]+";"+cells[2])
		}
	}
	lines, used := map[string]string{}, map[string]bool{}
	for name := range types {
		d := published["http://hl7.org/fhir/StructureDefinition/"+name]
		if d == nil {
			continue
		}
		for _, e := range d.Snapshot.Element {
			_, below, _ := strings.Cut(e.Path, ".")
			for _, c := range ownConstraints(e, below == "") {
				on := strings.TrimSuffix(name+"."+below, ".")
				if !types[on] { // an element of a datatype: its parent holds the invariant
					dot := strings.LastIndexByte(on, '.')
					child := strings.TrimSuffix(on[dot+1:], "[x]")
					on, c.Expression = on[:dot], child+".empty() or "+child+".all(("+c.Expression+").allTrue())"
				}
				key := c.Key
				if words[name+" "+key] != nil {
					key = name + " " + key
				} else if strings.HasSuffix(key, "-0") {
					key = "*-0"
				}
				rows, err := clauses(c, words[key])
				if used[key] = true; err != nil || !types[on] {
					return "", errors.Join(errors.New(on+" "+c.Key+" cannot be written"), err)
				}
				lines[on] += rows
			}
		}
	}
	for _, key := range slices.Sorted(maps.Keys(words)) {
		if !used[key] {
			return "", errors.New("wording.txt has " + key + ", which is not in the table")
		}
	}
	return table(lines), nil
}

// ownConstraints leaves out those that an element has from its type, or from the element that it reuses.
func ownConstraints(e elementDefinition, root bool) (own []constraint) {
	for _, c := range e.Constraint {
		inherited := !root && slices.Contains([]string{"ext-1", "qty-3", "sqty-1"}, c.Key)
		if inherited || e.ContentReference != "" || slices.Contains(leftOut, c.Key) {
			continue
		}
		if r, ok := rewrites[c.Key]; ok && r[0] == "" {
			c.Expression = r[1]
		} else if ok {
			if !strings.Contains(c.Expression, r[0]) {
				log.Fatal(c.Key, " no longer has ", r[0])
			}
			c.Expression = strings.Replace(c.Expression, r[0], r[1], 1)
		}
		// These patterns were written for a whole name, but matches() is content with any part of one.
		if strings.HasSuffix(c.Key, "-0") || c.Key == "eld-19" || c.Key == "eld-20" {
			c.Expression = strings.Replace(c.Expression, ".matches(", ".matchesFull(", 1)
		}
		own = append(own, c)
	}
	// What every quantity needs comes first, so that a missing system is reported as that.
	if i := slices.IndexFunc(own, func(c constraint) bool { return c.Key == "qty-3" }); i > 0 {
		own[0], own[i] = own[i], own[0]
	}
	return own
}

var (
	absent  = regexp.MustCompile(`^(\w+)\.(?:empty\(\)|exists\(\)\.not\(\)|hasValue\(\)\.not\(\))$`)
	present = regexp.MustCompile(`^(\w+)\.exists\(\)$`)
	traces  = regexp.MustCompile(`\.trace\('\w+'\)`)
)

// clauses splits an invariant at "and". From each clause it takes the alternatives that ask only whether an
// element is there, since the walk knows that already. Most clauses then need no expression.
func clauses(c constraint, words []string) (rows string, err error) {
	key := c.Key
	if c.Severity == "warning" {
		key += "?"
	}
	whole := traces.ReplaceAllString(c.Expression, "")
	parts := split(whole, " and ")
	if len(split(whole, " or ")) > 1 || len(split(whole, " xor ")) > 1 || len(split(whole, " implies ")) > 1 {
		parts = []string{whole}
	}
	for _, part := range parts {
		when, needs, rest := alternatives(part)
		rows += "\t" + key + ";" + strings.Join(when, " ") + ";" + strings.Join(needs, " ")
		if rest == "" {
			continue
		}
		if len(words) == 0 {
			return "", errors.New("wording.txt has no words for " + rest)
		}
		rows += ";" + words[0] + ";" + rest
		if len(words) > 1 {
			words = words[1:]
		}
	}
	return rows, nil
}

func alternatives(clause string) (when, needs []string, rest string) {
	if sides := split(clause, " implies "); len(sides) > 1 {
		condition := present.FindStringSubmatch(sides[0])
		if condition != nil {
			when, needs, rest = alternatives(unwrap(strings.TrimPrefix(clause, sides[0]+" implies ")))
			return append(condition[1:], when...), needs, rest
		}
		if needed := present.FindStringSubmatch(sides[1]); needed != nil && len(sides) == 2 {
			return nil, needed[1:], "(" + sides[0] + ").not()"
		}
		return nil, nil, clause
	}
	if len(split(clause, " xor ")) > 1 {
		return nil, nil, clause
	}
	var others []string
	for _, option := range split(clause, " or ") {
		if m := absent.FindStringSubmatch(option); m != nil {
			when = append(when, m[1])
		} else if m := present.FindStringSubmatch(option); m != nil {
			needs = append(needs, m[1])
		} else if len(split(option, " implies ")) > 1 || len(split(option, " xor ")) > 1 {
			others = append(others, "("+option+")")
		} else {
			others = append(others, option)
		}
	}
	return slices.Compact(when), needs, strings.Join(others, " or ")
}

// outside gives the offsets that lie outside every bracket and string.
func outside(s string) (offsets []int) {
	depth, quoted := 0, false
	for i := 0; i < len(s); i++ {
		switch c := s[i]; {
		case c == '\\':
			i++
		case c == '\'':
			quoted = !quoted
		case quoted:
		case c == '(':
			depth++
		case c == ')':
			if depth--; depth == 0 {
				offsets = append(offsets, i)
			}
		case depth == 0:
			offsets = append(offsets, i)
		}
	}
	return offsets
}

func split(s, operator string) (parts []string) {
	start := 0
	for _, at := range outside(s) {
		if strings.HasPrefix(s[at:], operator) {
			parts, start = append(parts, unwrap(s[start:at])), at+len(operator)
		}
	}
	return append(parts, unwrap(s[start:]))
}

func unwrap(s string) string {
	for s = strings.TrimSpace(s); s[0] == '(' && len(outside(s)) == 1; {
		s = strings.TrimSpace(s[1 : len(s)-1])
	}
	return s
}
