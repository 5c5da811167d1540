package profile

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/phrase"
)

// valueSet is the codes of a value set or a code system, as far as they can be listed.
type valueSet struct {
	codes []code
	index map[code]bool
	// systems has those of the codes.
	systems []string
	// unlisted has the systems that have more codes in the set than we can list. "*" is any system.
	unlisted []string
	// anyCase has the systems whose codes are not case-sensitive.
	anyCase []string
}

type code struct{ system, code string }

var unknownValueSet = valueSet{unlisted: []string{"*"}}

// A code may have a space in it, which a line writes as a no-break space.
const spaceInCode = "\u00a0"

func (s *Set) valueSet(url string) *valueSet {
	s.mutex.Lock()
	v := s.decodeValueSet(unversioned(url))
	s.mutex.Unlock()
	return v
}

func (s *Set) decodeValueSet(url string) *valueSet {
	if v := s.valueSets[url]; v != nil {
		return v
	}
	lines := s.section(url)
	if name, core := strings.CutPrefix(url, "http://hl7.org/fhir/ValueSet/"); lines == "" && core && r4.RequiredCodes(name) != "" {
		lines = "codes " + strings.ReplaceAll(r4.RequiredCodes(name), " | ", "\ncodes ")
	}
	if lines == "" || lines[0] == '.' {
		return &unknownValueSet
	}
	v := &valueSet{index: map[code]bool{}}
	for line := range strings.Lines(lines) {
		if words := strings.Split(strings.TrimSuffix(line, "\n"), " "); len(words) > 1 {
			s.readCodes(v, words[0], words[1], words[2:])
		}
	}
	v.codes = slices.DeleteFunc(v.codes, func(c code) bool { return !v.index[c] })
	for _, c := range v.codes {
		if last := len(v.systems) - 1; last < 0 || v.systems[last] != c.system {
			v.systems = append(v.systems, c.system)
		}
	}
	if s.valueSets == nil {
		s.valueSets = map[string]*valueSet{}
	}
	s.valueSets[strings.Clone(url)] = v
	return v
}

func (s *Set) readCodes(v *valueSet, verb, url string, codes []string) {
	switch verb {
	case "codes":
		for _, word := range codes {
			v.add(code{url, strings.ReplaceAll(word, spaceInCode, " ")})
		}
	case "except":
		for _, word := range codes {
			delete(v.index, code{url, strings.ReplaceAll(word, spaceInCode, " ")})
		}
	case "unlisted":
		v.unlisted = append(v.unlisted, url)
	case "any-case":
		v.anyCase = append(v.anyCase, url)
	case "system", "set":
		other := s.decodeValueSet(url)
		if other == &unknownValueSet && verb == "system" {
			v.unlisted = append(v.unlisted, url)
			return
		}
		for _, c := range other.codes {
			v.add(c)
		}
		v.unlisted, v.anyCase = union(v.unlisted, other.unlisted), union(v.anyCase, other.anyCase)
	}
}

func union(a, b []string) []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

// isOpenEnded reports whether so little of the set is known that nobody could say that none of it fits.
func (v *valueSet) isOpenEnded() bool {
	return v.unlisted != nil && v.codes == nil || slices.Contains(v.unlisted, "*") || slices.Contains(v.unlisted, snomedSystem)
}

func (v *valueSet) add(c code) {
	if !v.index[c] {
		v.index[c], v.codes = true, append(v.codes, c)
	}
}

// answer is what a test makes of something. One that cannot be told is never taken for yes in a report.
type answer uint8

const (
	no answer = iota
	unknown
	yes
)

func answerOf(b bool) answer {
	if b {
		return yes
	}
	return no
}

// has judges a code, a Coding, a Quantity or a CodeableConcept, for which one coding is enough.
func (v *valueSet) has(n *fhir.Node) answer {
	if n.Kind != fhir.Object {
		if slices.ContainsFunc(v.codes, func(c code) bool { return v.same(c, n.Text()) }) {
			return yes
		}
		return min(answerOf(v.unlisted != nil), unknown)
	}
	best := no
	for coding := firstCoding(n); coding != nil; coding = nextCoding(n, coding) {
		given := code{coding.Child("system").Text(), coding.Child("code").Text()}
		if v.index[given] || v.anyCase != nil && slices.ContainsFunc(v.codes, func(c code) bool { return c.system == given.system && v.same(c, given.code) }) {
			return yes
		}
		if slices.Contains(v.unlisted, given.system) || slices.Contains(v.unlisted, "*") {
			best = unknown
		}
	}
	return best
}

func (v *valueSet) same(c code, given string) bool {
	return c.code == given || slices.Contains(v.anyCase, c.system) && strings.EqualFold(c.code, given)
}

func firstCoding(n *fhir.Node) *fhir.Node {
	if n.Child("code") != nil || n.Child("system") != nil {
		return n
	}
	return n.Child("coding")
}

func nextCoding(n, coding *fhir.Node) *fhir.Node {
	if coding == n {
		return nil
	}
	return coding.Sibling()
}

// binding holds an element to a value set. Text alone passes an extensible one.
func (c *Checker) binding(n *fhir.Node, k *constraint) {
	v := k.codes
	if v == nil {
		v = c.Set.valueSet(k.value)
	}
	got := v.has(n)
	if got == yes || c.Survey.ReportedWithin(n) || !isCoded(n) || k.test == extensible && n.Kind == fhir.Object && firstCoding(n) == nil {
		return
	}
	if got == unknown {
		if k.test == extensible && !k.isUsers() {
			return
		}
		c.notChecked(n, "The codes of "+k.value+" cannot all be listed, so "+r4.Label(n)+" is not checked against them.")
		return
	}
	at, found := n, r4.Label(n)+" has no code from "+lastPart(unversioned(k.value))+"."
	for coding := firstCoding(n); coding != nil; coding = nextCoding(n, coding) {
		if given := coding.Child("code"); given.Text() != "" && slices.Contains(v.systems, coding.Child("system").Text()) {
			at = given
		}
	}
	needs := "a code from " + k.value
	if len(v.codes) <= 12 && len(v.systems) == 1 && v.unlisted == nil {
		codes := make([]string, len(v.codes))
		for i, one := range v.codes {
			codes[i] = one.code
		}
		if needs = phrase.OneOf(codes); n.Kind == fhir.Object {
			needs += " in the system " + v.systems[0]
		}
	}
	if at.Text() != "" {
		found = quoted(at)
	}
	if k.test == extensible {
		c.warn(&looseCode, k, at, found, "needs "+needs+", unless none of them fits")
		return
	}
	c.wrong(k, at, found, "needs "+needs, nil)
}

// isCoded is false for a type of a choice that a binding does not apply to, and for a primitive with no value.
func isCoded(n *fhir.Node) bool {
	if n.Kind != fhir.Object {
		return isA(n, "string") || isA(n, "uri")
	}
	return isA(n, "Coding") || isA(n, "CodeableConcept") || isA(n, "Quantity")
}
