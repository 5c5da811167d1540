package profile

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

// miscount reports too many or too few of an element, or of a slice.
func (c *Checker) miscount(parent *fhir.Node, items []*fhir.Node, s *step, k *constraint) {
	if !c.fails() {
		return
	}
	name, label := s.name, ""
	switch {
	case c.onlyCounts():
	case len(items) > 0:
		label = r4.Label(items[0])
	default:
		label = r4.Label(parent) + "." + s.name
	}
	if s.slice != "" {
		name, label = name+":"+s.slice, label+" ("+cmp.Or(lastPart(s.url), s.slice)+")"
	}
	switch {
	case len(items) < k.least && (s.slice != "" || s.stem != "") && c.mayBeMisread(parent, s):
	case len(items) == 0 && k.least == 1:
		c.missing(k, parent, name, label+" is missing.", "needs it")
	case len(items) < k.least:
		c.missing(k, parent, name, label+" is given "+phrase.Count(len(items), "time")+".", "needs at least "+strconv.Itoa(k.least))
	case k.most == 0 && k.test == never && k.value != "":
		c.wrong(k, items[0], label+" is given.", "needs "+k.value+" in its place", nil)
		c.Survey.MarkAbsenceReported(parent, k.value)
	case k.most == 0 && s.stem != "" && isExtension(parent.Name) && parent.Child("extension") != nil: // That is R4's ext-1.
	case k.most == 0:
		c.wrong(k, items[0], label+" is given.", "does not allow it", nil)
	case k.most == 1:
		c.wrong(k, items[1], label+" is given more than once.", "allows one", nil)
	default:
		c.wrong(k, items[k.most], label+" is given "+phrase.Count(len(items), "time")+".", "allows "+strconv.Itoa(k.most), nil)
	}
}

// mayBeMisread reports whether a fault that has been reported may be why a slice or a choice seems absent.
func (c *Checker) mayBeMisread(parent *fhir.Node, s *step) bool {
	for n := parent.First; n != nil; n = n.Next {
		if s.stem != "" && c.Survey.Reported(n) || n.Name == s.name && c.Survey.ReportedWithin(n) && (s.url == "" || c.Survey.ReportedOnPath(n, "url")) {
			return true
		}
	}
	return s.first(parent) == nil && c.Survey.AbsenceReported(parent, s.name)
}

// test holds one element to one constraint. An element with no value passes the tests of a value.
func (c *Checker) test(n *fhir.Node, k *constraint) {
	switch k.test {
	case like, exactly:
		if !matches(n, k.pattern, k.test == exactly) {
			c.unlike(n, k)
		}
	case isType:
		if !slices.ContainsFunc(k.words, func(name string) bool { return isOfType(n, name) }) {
			c.wrongType(n, k)
		}
	case conforms:
		// Every extension is held to its own definition in any case.
		if c.trial != nil || !isExtension(n.Name) || n.Child("url").Text() != k.value || c.profilesOf(k)[0] == nil {
			c.conformsToOne(n, n, k)
		}
	case refersTo:
		c.reference(n, k)
	case bound, extensible:
		c.binding(n, k)
	case holds, prefers:
		c.invariant(n, k)
	case unchecked:
		c.notChecked(n, c.sourceOf(k).Name+" has "+k.value+", which is not checked.")
	default:
		if n.Text() != "" {
			c.testText(n, k)
		}
	}
}

func (c *Checker) testText(n *fhir.Node, k *constraint) {
	switch text := n.Text(); {
	case k.test == equals && !isValue(n, k.value):
		c.wrong(k, n, quoted(n), `needs "`+k.value+`"`, c.setTo(n, k.value))
	case k.test == oneOf && !slices.Contains(k.words, text):
		c.wrong(k, n, quoted(n), "needs "+phrase.List(k.words, "or"), nil)
	case k.test == piped && !strings.Contains(strings.Trim(text, "|"), "|"):
		c.wrong(k, n, quoted(n), "needs a system and a service id with | between them", nil)
	case k.test == piped && k.value != "" && !strings.HasPrefix(text, k.value+"|"):
		c.wrong(k, n, quoted(n), "needs the system "+k.value+" before the |", nil)
	case k.test == longest && utf8.RuneCountInString(text) > k.most:
		c.wrong(k, n, quoted(n), "allows "+phrase.Count(k.most, "character"), nil)
	case k.test == atLeast && compare(text, k.value) < 0:
		c.wrong(k, n, quoted(n), "needs at least "+k.value, nil)
	case k.test == atMost && compare(text, k.value) > 0:
		c.wrong(k, n, quoted(n), "allows at most "+k.value, nil)
	}
}

// isValue allows a profile's URL to end in its version.
func isValue(n *fhir.Node, value string) bool {
	return n.Text() == value || n.Name == "profile" && unversioned(n.Text()) == value
}

// compare orders two numbers, or two dates or times as far as both go.
func compare(a, b string) int {
	x, badX := strconv.ParseFloat(a, 64)
	y, badY := strconv.ParseFloat(b, 64)
	if badX == nil && badY == nil {
		return cmp.Compare(x, y)
	}
	s, first := fhir.ParseTime(a)
	t, second := fhir.ParseTime(b)
	if first == fhir.Instant && second == fhir.Instant {
		return s.Compare(t)
	}
	shared := min(len(a), len(b))
	return strings.Compare(a[:shared], b[:shared])
}

// setTo offers a fixed value, except for a status: that states a fact, which only the sender can know.
func (c *Checker) setTo(n *fhir.Node, value string) *rule.Fix {
	if n.Name == "status" || strings.ContainsAny(value, "\"\\<&\n\r\t") {
		return nil
	}
	return c.Body.Replace(n, value)
}

// matches reports whether an element has all that a pattern has and, if it must be exact, nothing more.
func matches(n, pattern *fhir.Node, exact bool) bool {
	if pattern.Kind != fhir.Object {
		return n.Text() == pattern.Text()
	}
	if exact {
		for child := n.First; child != nil; child = child.Next {
			if child != n.Child(child.Name) {
				continue
			}
			want := pattern.Child(child.Name)
			for got := child; got != nil || want != nil; got, want = got.Sibling(), want.Sibling() {
				if got == nil || want == nil || !matches(got, want, true) {
					return false
				}
			}
		}
	}
	for want := pattern.First; want != nil; want = want.Next {
		got := n.Child(want.Name)
		for got != nil && !matches(got, want, false) {
			got = got.Sibling()
		}
		if got == nil {
			return false
		}
	}
	return true
}

func (c *Checker) unlike(n *fhir.Node, k *constraint) {
	needs := "needs it to have " + k.value
	if k.test == exactly {
		needs += " and nothing more"
	}
	if c.fails() && !c.Survey.ReportedWithin(n) {
		c.wrong(k, n, r4.Label(n)+" is not the value that is fixed for it.", needs, nil)
	}
}

// isOfType tells the type of a resource, or of a choice from the end of its name.
func isOfType(n *fhir.Node, name string) bool {
	if n.Type() != "" {
		return name == n.Type() || name == "Resource" || name == "DomainResource"
	}
	at := len(n.Name) - len(name)
	if at > 0 && n.Name[at+1:] == name[1:] && n.Name[at] == name[0]&^0x20 && !isLongerType(n.Name[:at], name) {
		return true
	}
	t := typeOf(n)
	return t == nil || t.Name() == name || name == "Quantity" && t.Name() == "SimpleQuantity"
}

// isLongerType keeps valueDateTime from passing for a time.
func isLongerType(start, name string) bool { return name == "time" && strings.HasSuffix(start, "Date") }

func (c *Checker) wrongType(n *fhir.Node, k *constraint) {
	if n.Type() != "" {
		c.wrong(k, n, "This resource is of type "+n.Type()+".", "needs "+phrase.List(k.words, "or"), nil)
		return
	}
	stem, _, _ := strings.Cut(k.path[strings.LastIndexByte(k.path, '.')+1:], "[x]")
	names := make([]string, len(k.words))
	for i, name := range k.words {
		names[i] = stem + phrase.Capital(name)
		if c.trial == nil {
			c.Survey.MarkAbsenceReported(n.Parent, names[i])
		}
	}
	c.wrong(k, n, r4.Label(n)+" is given.", "needs "+phrase.List(names, "or")+" in its place", nil)
}

// conformsToOne holds a node to one of some profiles, of those that are for its type. A fault of choice is put at "at".
func (c *Checker) conformsToOne(at, n *fhir.Node, k *constraint) {
	var room [4]*definition
	fitting, lacking := room[:0], ""
	for i, d := range c.profilesOf(k) {
		if d == nil && strings.Contains(k.words[i], ":") {
			lacking = k.words[i]
		} else if d != nil && d.fits(n) {
			fitting = append(fitting, d)
		}
	}
	switch {
	case len(fitting) == 1 && lacking == "" && at != n && c.trial == nil:
		if d := fitting[0]; !isClaimed(n, d) && !c.applied[use{n, d}] {
			c.pending = append(c.pending, use{n, d})
		}
	case len(fitting) == 1 && lacking == "":
		c.enforce(n, fitting[0])
	case len(fitting) == 0 && lacking == "" && at == n && n.Type() != "":
		c.wrong(k, n, "This resource is of type "+n.Type()+".", "needs one that conforms to "+phrase.List(k.words, "or"), nil)
	case len(fitting) > 0 || lacking != "":
		best := no
		var names []string
		for _, d := range fitting {
			best, names = max(best, c.conforms(n, d)), append(names, d.name)
		}
		switch {
		case best == yes:
		case lacking != "":
			c.notChecked(at, "The profile "+lacking+" is not checked, because barscheck does not have it.")
		case best == unknown:
			c.notChecked(at, "Whether "+r4.Label(n)+" conforms to "+phrase.List(names, "or")+" is not checked in full.")
		default:
			c.wrong(k, at, r4.Label(n)+" conforms to none of the profiles that it may have.", "needs "+phrase.List(names, "or"), nil)
		}
	}
}

// profilesOf has a definition for each word of a constraint. It is nil for a type, and for a profile that we lack.
func (c *Checker) profilesOf(k *constraint) []*definition {
	if k.profiles != nil && k.profiles.Load() != nil {
		return *k.profiles.Load()
	}
	found := make([]*definition, len(k.words))
	for i, word := range k.words {
		found[i] = c.Set.definition(word)
	}
	if k.profiles != nil {
		k.profiles.Store(&found)
	}
	return found
}

// targetType is the type that a word after > stands for. It is "" for a profile that we lack.
func (c *Checker) targetType(word string) string {
	if !strings.Contains(word, ":") {
		return word
	}
	if d := c.Set.definition(word); d != nil {
		return d.kind
	}
	return ""
}

// mayReferTo is true too when there is no target to judge, since other rules see to that.
func (c *Checker) mayReferTo(n, target *fhir.Node, k *constraint) (typeName string, ok bool) {
	if typeName = target.Type(); target == nil {
		typeName = r4.NamedType(n.Child("reference").Text())
	}
	if slices.Contains(k.words, typeName) || slices.ContainsFunc(c.profilesOf(k), func(d *definition) bool { return d != nil && d.kind == typeName }) {
		return typeName, true
	}
	return typeName, typeName == "" || slices.ContainsFunc(k.words, func(word string) bool {
		wanted := c.targetType(word)
		return wanted == typeName || wanted == "" || wanted == "Resource"
	}) || c.Survey.Reported(target) || !r4.IsResourceType(typeName)
}

func (c *Checker) reference(n *fhir.Node, k *constraint) {
	if n.Child("reference") == nil {
		return
	}
	target := c.resolve(n)
	if typeName, ok := c.mayReferTo(n, target, k); !ok {
		c.wrongTarget(n, k, typeName)
	} else if target != nil && !c.Survey.Reported(target) && !slices.Contains(k.words, typeName) {
		c.conformsToOne(n, target, k)
	} else if target == nil && k.isUsers() && strings.Contains(k.value, ":") && !slices.Contains(k.words, typeName) {
		c.notChecked(n, "The target of "+r4.Label(n)+" is not here, so it is not checked against the profile that it should have.")
	}
}

func (c *Checker) wrongTarget(n *fhir.Node, k *constraint, typeName string) {
	if !c.fails() || c.Survey.ReportedWithin(n) || k.owner != nil && !c.r4Allows(n, typeName) {
		return
	}
	var types []string
	for _, word := range k.words {
		if name := c.targetType(word); !slices.Contains(types, name) {
			types = append(types, name)
		}
	}
	c.wrong(k, n.Child("reference"), r4.Label(n)+" refers to a resource of type "+typeName+".", "needs "+phrase.List(types, "or"), nil)
}

// r4Allows is false for a target that R4 itself rules out, which is for the check of references to report.
func (c *Checker) r4Allows(n *fhir.Node, typeName string) bool {
	links := c.Survey.References
	at, found := slices.BinarySearchFunc(links, n.Child("reference").Start, func(l r4.Link, start int32) int { return cmp.Compare(l.URL.Start, start) })
	return c.Bundle == nil || !found || links[at].Targets.Allow(typeName)
}

// needOne wants one of the values on a path to be right, if there are any.
func (c *Checker) needOne(n *fhir.Node, k *constraint) {
	first, count, typeName := n.Get(k.path), 0, ""
	for one := range n.All(k.path) {
		ok := one.Text() == "" || isValue(one, k.value)
		if k.test == hasReferenceTo {
			var found string
			found, ok = c.mayReferTo(one, c.resolve(one), k)
			typeName = cmp.Or(typeName, found)
		}
		if count++; ok {
			return
		}
	}
	if first == nil || !c.fails() || c.Survey.ReportedOnPath(n, k.path) || c.Survey.ReportedWithin(first) {
		return
	}
	if k.test == hasReferenceTo {
		c.wrongTarget(first, k, typeName)
		return
	}
	var fix *rule.Fix
	// A url or a profile may be right as it is, and lack a neighbour. Under a condition, that may be what is wrong.
	if count == 1 && first.Name != "url" && first.Name != "profile" && k.condition == nil {
		fix = c.setTo(first, k.value)
	}
	for one := range n.All(k.path) {
		if phrase.Nearest(one.Text(), k.words) != "" {
			first, fix = one, c.Body.Replace(one, k.value)
			break
		}
	}
	c.wrong(k, first, quoted(first), `needs "`+k.value+`"`, fix)
}
