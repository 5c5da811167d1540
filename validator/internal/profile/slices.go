package profile

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
)

// slices sorts the elements of one name into their slices, and tests each slice.
func (c *Checker) slices(parent *fhir.Node, items []*fhir.Node, s *step, slicing *constraint, sure bool) {
	var room [8]int
	places, doubt := room[:0], false // The slice of each item, or -1.
	for _, n := range items {
		place, best := -1, no
		for i := 0; i < len(s.slices) && best != yes; i++ {
			if best = max(best, c.belongs(n, s.slices[i], slicing)); best == yes {
				place = i
			}
		}
		if places = append(places, place); best == unknown {
			doubt = true
			c.notChecked(n, "The slices of "+r4.Label(n)+" are not checked, because barscheck cannot tell which one this is.")
		}
	}
	if s.slicing != nil && !doubt && (s.slicing.owner != nil || c.judge.Covers(s.slicing.scopes)) {
		c.arrangement(items, places, s)
	}
	for i, slice := range s.slices {
		start := len(c.stack)
		for j, place := range places {
			if place == i {
				c.stack = append(c.stack, items[j])
			}
		}
		if members := c.stack[start:]; len(members) > 0 || slice.needed {
			c.group(parent, members, slice, slicing, sure && !doubt)
		}
		c.stack = c.stack[:start]
	}
}

// arrangement checks the rules of a slicing: closed, openAtEnd and ordered.
func (c *Checker) arrangement(items []*fhir.Node, places []int, s *step) {
	k, last, stray := s.slicing, 0, false
	for i, place := range places {
		switch n := items[i]; {
		case place < 0 && k.words[0] == "closed":
			var names []string
			for _, slice := range s.slices {
				names = append(names, slice.slice)
			}
			if c.fails() && !c.Survey.ReportedWithin(n) {
				c.wrong(k, n, r4.Label(n)+" fits none of its slices.", "allows only these: "+strings.Join(names, ", "), nil)
			}
		case place < 0:
			stray = true
		case stray && k.words[0] == "openAtEnd":
			c.wrong(k, n, r4.Label(n)+" comes after one that fits no slice.", "needs those that fit a slice to come first", nil)
		case place < last && slices.Contains(k.words, "ordered"):
			c.wrong(k, n, r4.Label(n)+" is out of order.", "needs "+s.slices[place].slice+" before "+s.slices[last].slice, nil)
		}
		last = max(last, place)
	}
}

// byType is how a choice is sliced, unless a line says otherwise.
var byType = []string{"open", "type:$this"}

// key gives the child and the value that pick a slice's members, in the usual case that one fixed system does.
func (s *step) key(slicing []string) (name, value string) {
	if len(slicing) != 2 || slicing[1] != "value:system" {
		return "", ""
	}
	for _, next := range s.steps {
		for _, k := range next.constraints {
			if next.name == "system" && k.test == equals {
				return next.name, k.value
			}
		}
	}
	return "", ""
}

// belongs reports whether an element is in a slice. A discriminator for which the slice fixes nothing is passed over.
func (c *Checker) belongs(n *fhir.Node, slice *step, slicing *constraint) answer {
	if slice.url != "" {
		if n.Child("url").Text() == slice.url && (slicing == nil || len(slicing.words) < 3 && slices.Contains(slicing.words, "value:url")) {
			return yes
		}
		if n.Child("url").Text() != slice.url && (slicing == nil || slice.url != slice.slice || slices.Contains(slicing.words, "value:url")) {
			return no
		}
	}
	words := byType
	if slicing != nil {
		words = slicing.words
	} else if slice.stem == "" {
		return unknown
	}
	if key, value := slice.key(words); key != "" {
		return answerOf(n.Child(key).Text() == value)
	}
	got, asked, told := yes, false, slice.url != "" && n.Child("url").Text() == slice.url
	for _, word := range words {
		if kind, path, ok := strings.Cut(word, ":"); ok {
			one, fixed := c.discriminate(n, slice, kind, strings.TrimPrefix(strings.TrimPrefix(path, "$this"), "."))
			if asked = true; fixed {
				got, told = min(got, one), true
			}
		}
	}
	switch {
	case !asked:
		return c.try(func() { c.element(n, slice) })
	case !told:
		return unknown
	}
	return got
}

// discriminate follows a discriminator's path down an element and a slice together. The element may be nil.
// The second result is false if the slice says nothing there.
func (c *Checker) discriminate(n *fhir.Node, s *step, kind, path string) (got answer, fixed bool) {
	if c.depth >= mostDepth || c.work >= mostWork {
		return unknown, true
	}
	c.work++
	c.depth++
	defer func() { c.depth-- }()
	if path == "" {
		got, fixed = c.discriminateHere(n, s, kind)
	} else {
		got, fixed = c.discriminateBelow(n, s, kind, path)
	}
	for _, k := range s.constraints {
		if k.test == conforms && !fixed {
			got, fixed = c.discriminateIn(n, k.words, kind, path)
		}
	}
	return got, fixed
}

// discriminateIn looks for what is fixed in any of some profiles.
func (c *Checker) discriminateIn(n *fhir.Node, urls []string, kind, path string) (got answer, fixed bool) {
	for _, url := range urls {
		if d := c.Set.definition(url); d != nil {
			if one, ok := c.discriminate(n, &d.root, kind, path); ok {
				got, fixed = max(got, one), true
			}
		} else if strings.Contains(url, ":") {
			got, fixed = max(got, unknown), true
		}
	}
	return got, fixed
}

func (c *Checker) discriminateHere(n *fhir.Node, s *step, kind string) (got answer, fixed bool) {
	got = yes
	for _, k := range s.constraints {
		switch {
		case kind == "exists":
			if k.counts() && (k.least > 0 || k.most == 0) {
				got, fixed = answerOf((n != nil) == (k.least > 0)), true
			}
		case !tells(kind, k.test):
		case n == nil:
			return no, true
		case k.test == conforms && n.Type() != "" && !slices.ContainsFunc(k.words, func(url string) bool { return c.targetType(url) == "" || c.targetType(url) == n.Type() }):
			return no, true
		default:
			got, fixed = min(got, c.try(func() { c.test(n, k) })), true
			if k.test == equals && n.Text() == "" {
				got = no
			}
		}
	}
	if fixed || kind != "value" && kind != "pattern" {
		return got, fixed
	}
	// The values may be fixed one level down or more, as with code.coding.code for the path "code".
	for _, next := range s.steps {
		if one, ok := c.discriminate(n, &step{steps: []*step{next}}, kind, next.name); ok && !isExtension(next.name) {
			got, fixed = min(got, one), true
		}
	}
	return got, fixed
}

// tells reports whether a kind of discriminator goes by a kind of test.
func tells(kind string, t test) bool {
	switch kind {
	case "type":
		return t == isType
	case "profile":
		return t == isType || t == conforms || t == refersTo
	}
	return t == equals || t == like || t == exactly || t == bound
}

func (c *Checker) discriminateBelow(n *fhir.Node, s *step, kind, path string) (got answer, fixed bool) {
	name, argument, rest := cutStep(path)
	switch name {
	case "resolve(":
		return c.discriminateTarget(n, s, kind, rest)
	case "ofType(", "as(":
		if n != nil && !isOfType(n, argument) {
			n = nil
		}
		return c.discriminate(n, s, kind, rest)
	}
	got = yes
	for _, k := range s.constraints {
		if k.pattern != nil && tells(kind, k.test) {
			for want := range k.pattern.All(path) {
				found := slices.ContainsFunc(slices.Collect(n.All(path)), func(one *fhir.Node) bool { return matches(one, want, false) })
				got, fixed = min(got, answerOf(found)), true
			}
		}
	}
	name = strings.TrimSuffix(name, "(")
	for _, next := range s.steps {
		if next.name != name && next.stem != name && !isChoiceOf(next.name, name) {
			continue
		}
		for i, one := range append([]*step{next}, next.slices...) {
			if argument != "" && one.url != argument || argument == "" && i > 0 && !one.needed && next.stem == "" {
				continue
			}
			best, ok := c.discriminate(nil, one, kind, rest)
			var first *fhir.Node
			if ok && n != nil {
				first = next.first(inside(n))
			}
			for child, seen := first, false; child != nil; child = child.Sibling() {
				if argument == "" || child.Child("url").Text() == argument {
					if !seen {
						best, seen = no, true
					}
					answer, _ := c.discriminate(child, one, kind, rest)
					best = max(best, answer)
				}
			}
			if ok {
				got, fixed = min(got, best), true
			}
		}
		if !fixed && kind == "type" && rest == "" && next.name != name && next.stem == "" {
			return answerOf(n.Child(next.name) != nil), true // valueQuantity says its type in its name.
		}
	}
	return got, fixed
}

func (c *Checker) discriminateTarget(n *fhir.Node, s *step, kind, rest string) (answer, bool) {
	for _, k := range slices.Backward(s.constraints) {
		if k.test != refersTo {
			continue
		}
		if n == nil {
			return no, true
		}
		target := c.resolve(n)
		switch typeName, ok := c.mayReferTo(n, target, k); {
		case !ok:
			return no, true
		case kind == "type" && rest == "" && typeName != "" && !slices.ContainsFunc(k.words, func(word string) bool { return c.targetType(word) == "" }):
			return yes, true
		case target == nil || kind == "type" && rest == "":
			return unknown, true
		case kind == "profile" && rest == "":
			return c.try(func() { c.reference(n, k) }), true
		}
		return c.discriminateIn(target, k.words, kind, rest)
	}
	return no, false
}

// cutStep takes the first step off a discriminator's path. A function's name keeps its opening bracket.
func cutStep(path string) (name, argument, rest string) {
	if at := strings.IndexAny(path, ".("); at >= 0 && path[at] == '(' {
		argument, rest, _ = strings.Cut(path[at+1:], ")")
		return path[:at+1], strings.Trim(argument, `'"`), strings.TrimPrefix(rest, ".")
	}
	name, rest, _ = strings.Cut(path, ".")
	return name, "", rest
}
