package r4

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

const (
	space = " \t\r\n"
	// A verdict can have a thousand fixes, so those past longestEdit share a few times the body's own length.
	longestEdit = 16 << 10
)

func (c *checker) affords(length int) bool {
	if length <= longestEdit {
		return true
	}
	c.carried += length
	return c.carried <= 3*len(c.body.Value)
}

func (c *checker) edit(title string, start, end int, parts ...string) *rule.Fix {
	return rule.NewFix(title)(c.body.Edit(start, end, strings.Join(parts, "")))
}

// surround replaces what lies on each side of a part of the body, and keeps that part as it was pasted.
func (c *checker) surround(title string, whole, kept paste.Span, before, after string) *rule.Fix {
	if !c.affords(whole.End - whole.Start) {
		return nil
	}
	return rule.NewFix(title)(source.Text(c.body.Text).Surround(whole, kept, before, after))
}

// isSlipFor reports whether a word can have been meant for only one of some names.
func isSlipFor(word, meant string, names []string) bool {
	return strings.EqualFold(strings.TrimSpace(word), meant) || !slices.ContainsFunc(names, func(name string) bool {
		return name != meant && phrase.Nearest(word, []string{name}) != ""
	})
}

// isOnlyReading reports whether renaming an element takes no guess. It would if another name were near, if R4 had
// the name elsewhere with a meaning of its own, or if a sibling had a claim to the same name.
func (c *checker) isOnlyReading(n *fhir.Node, meant string, t *tally) bool {
	const mostStrangers = 50
	strangers, repeats := 0, c.xml && t.find(meant) != nil && t.find(meant).many
	for other := n.Parent.First; other != nil; other = other.Next {
		if other.NameAt == n.NameAt || other.Is(fhir.Follows) || t.find(other.Name) != nil || strings.HasPrefix(other.Name, "_") != (n.Name[0] == '_') {
			continue
		}
		if strangers++; strangers > mostStrangers || phrase.Nearest(strings.TrimPrefix(other.Name, "_"), []string{meant}) != "" && !repeats {
			return false
		}
	}
	name := strings.TrimPrefix(n.Name, "_")
	for _, cardinality := range "?!*+" {
		if !strings.EqualFold(name, meant) && strings.Contains(structureTable, " "+name+string(cardinality)) {
			return false
		}
	}
	return isSlipFor(name, meant, t.names(^uint64(0)))
}

// rename gives an element the name that was meant, unless that would repeat one that cannot repeat.
func (c *checker) rename(n *fhir.Node, meant *element, t *tally) *rule.Fix {
	if !c.xml || !meant.many {
		for other := n.Parent.First; other != nil; other = other.Next {
			if e := t.find(other.Name); e != nil && e.bit == meant.bit {
				return nil
			}
		}
	}
	if c.xml && !n.Is(fhir.Attribute) {
		return c.renameTags(n, meant.name)
	}
	return c.renameKey(n, meant.name)
}

func renaming(name string) string { return `Rename it to "` + name + `"` }

func (c *checker) renameKey(n *fhir.Node, name string) *rule.Fix {
	start, end := n.NamePlace()
	if !strings.HasPrefix(c.body.Value[start:], n.Name) { // It was written with escapes.
		return nil
	}
	return c.edit(renaming(name), start, end, name)
}

func (c *checker) renameTags(n *fhir.Node, name string) *rule.Fix {
	_, end := c.extent(n)
	return c.renameBetween(int(n.NameAt), end, n.Name, name)
}

// renameBetween renames the XML element whose name starts at one offset and whose last tag ends at another.
func (c *checker) renameBetween(start, end int, old, name string) *rule.Fix {
	text := c.body.Value
	if strings.HasSuffix(text[:end], "/>") {
		return c.edit(renaming(name), start, start+len(old), name)
	}
	closing := strings.LastIndex(text[:end], old)
	if closing < start+len(old) {
		return nil
	}
	return c.surround(renaming(name), paste.Span{Start: start, End: closing + len(old)}, paste.Span{Start: start + len(old), End: closing}, name, name)
}

// retype marks and renames the XML element that gives a resource's type.
func (c *checker) retype(n *fhir.Node, meant string) (paste.Span, *rule.Fix) {
	text, end := c.body.Value, int(n.End)
	start := int(n.Start) + max(0, strings.Index(text[n.Start:], n.Type()))
	span := c.body.Span(start, start+len(n.Type()))
	if n.Parent != nil {
		end = len(strings.TrimRight(text[:strings.LastIndexByte(text[:end], '<')], space))
	}
	if meant == "" || strings.HasSuffix(text[:end], "-->") {
		return span, nil
	}
	return span, c.renameBetween(start, end, n.Type(), meant)
}

// extent is the whole of an XML element, from its first tag to its last.
func (c *checker) extent(n *fhir.Node) (start, end int) {
	text := c.body.Value
	start = strings.LastIndexByte(text[:n.NameAt], '<')
	if n.Kind != fhir.String {
		return start, int(n.End)
	}
	// A node with a value records only where that is. Its end is found from the last thing inside it.
	end = int(n.End)
	for child := n.First; child != nil; child = child.Next {
		if child.Is(fhir.Attribute) {
			end = max(end, int(child.End))
		} else {
			_, end = c.extent(child)
			end = c.closingTagEnd(end)
			if child.Next == nil {
				return start, end
			}
		}
	}
	if end += strings.IndexByte(text[end:], '>') + 1; text[end-2] == '/' {
		return start, end
	}
	return start, c.closingTagEnd(end)
}

func (c *checker) closingTagEnd(from int) int {
	from += max(0, strings.Index(c.body.Value[from:], "</"))
	return from + strings.IndexByte(c.body.Value[from:], '>') + 1
}

// move puts the XML elements from first to last before or after another, with the white space that leads them.
func (c *checker) move(first, last, anchor *fhir.Node, where string) *rule.Fix {
	text := c.body.Value
	start, _ := c.extent(first)
	_, end := c.extent(last)
	start = len(strings.TrimRight(text[:start], space))
	to, anchorEnd := c.extent(anchor)
	if to = len(strings.TrimRight(text[:to], space)); where == " after " {
		to = anchorEnd
	}
	cuts := []int{start, end, to}
	if slices.Sort(cuts); to > start && to < end || !c.affords(cuts[2]-cuts[0]) {
		return nil
	}
	// Items of one name that passed each other would change the order of their list.
	passes := false
	for other := first.Parent.First; other != nil && !passes; other = other.Next {
		at := int(other.NameAt)
		passes = other.Name == first.Name && at >= cuts[0] && at < cuts[2] && (at < start || at >= end)
	}
	return rule.NewFix("Move it" + where + anchor.Name)(source.Text(c.body.Text).Swap(cuts[0], cuts[1], cuts[2])).SafeIf(!passes)
}

func (c *checker) textToAttribute(n *fhir.Node) *rule.Fix {
	if n.Kind != fhir.Object || n.First != nil {
		return nil
	}
	_, start := n.NamePlace()
	value, closing, _ := strings.Cut(c.body.Value[start:n.End], "<")
	value, plain := strings.CutPrefix(value, ">")
	if !plain || !strings.HasPrefix(closing, "/") || strings.Contains(value, `"`) {
		return nil
	}
	value = strings.TrimSpace(value)
	at := start + 1 + strings.Index(c.body.Value[start+1:], value)
	whole, kept := paste.Span{Start: start, End: int(n.End)}, paste.Span{Start: at, End: at + len(value)}
	// XML reads a line end or a tab in an attribute as a space.
	return c.surround("Move the text into a value attribute", whole, kept, ` value="`, `"/>`).SafeIf(!strings.ContainsAny(value, "\r\n\t"))
}

// written is the whole of a JSON value, with its quotes.
func written(n *fhir.Node) (start, end int) {
	if n.Kind == fhir.String {
		return int(n.Start) - 1, int(n.End) + 1
	}
	return int(n.Start), int(n.End)
}

func (c *checker) wrapInList(n *fhir.Node) *rule.Fix {
	start, end := written(n)
	value := paste.Span{Start: start, End: end}
	return c.surround("Put it in a list", value, value, "[", "]").SafeIf(true)
}

func (c *checker) unwrapList(n *fhir.Node) *rule.Fix {
	text := c.body.Value
	start, end := written(n)
	list := paste.Span{Start: strings.LastIndexByte(text[:start], '['), End: end + strings.IndexByte(text[end:], ']') + 1}
	return c.surround("Take it out of the list", list, paste.Span{Start: start, End: end}, "", "").SafeIf(true)
}

// remove takes out an empty element. There is no such fix when it is required, or is all that its parent has.
// It is safe, since an empty element says nothing, unless there is a comment in it.
func (c *checker) remove(n *fhir.Node) *rule.Fix {
	const title = "Remove it"
	text := c.body.Value
	inList := n.Is(fhir.Follows) || n.Next.Is(fhir.Follows)
	if n.Parent.First == n && n.Next == nil || n.Is(fhir.Attribute) || n.First != nil || !inList && isRequired(n) {
		return nil
	}
	if inList && (n.Name[0] == '_' || c.hasExtensionList(n)) {
		return nil // The list of values and the list of their extensions would fall out of step.
	}
	if c.xml {
		start, end := c.extent(n)
		return c.edit(title, len(strings.TrimRight(text[:start], space)), end).SafeIf(!strings.Contains(text[start:end], "<!"))
	}
	start, end := written(n)
	if !inList {
		start = int(n.NameAt) - 1
		if n.Is(fhir.InList) && n.Kind != fhir.EmptyList {
			end += strings.IndexByte(text[end:], ']') + 1
		}
	}
	if before := strings.TrimRight(text[:start], space); strings.HasSuffix(before, ",") {
		return c.edit(title, len(before)-1, end).SafeIf(true)
	}
	after := strings.TrimLeft(strings.TrimLeft(text[end:], space)[1:], space)
	return c.edit(title, start, len(text)-len(after)).SafeIf(true)
}

func isRequired(n *fhir.Node) bool {
	s := structureOf(n.Parent)
	if s == nil {
		return false
	}
	e := s.find(n.Name)
	return e != nil && s.required&e.bit != 0
}

func structureOf(n *fhir.Node) *structure {
	if n.Parent == nil || n.Type() != "" {
		return structureNamed(n.Type())
	}
	if s := structureOf(n.Parent); s != nil {
		if e := s.find(n.Name); e != nil {
			return e.structure
		}
	}
	return nil
}
