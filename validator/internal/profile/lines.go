// Package profile checks resources against constraints that are written as lines of text. The profiles that
// barscheck ships, those that a user brings and the Applications' tables are all such lines.
// docs/formats.md has the grammar.
package profile

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
)

type test uint8

const (
	present test = iota
	once
	never
	occurs
	equals
	oneOf
	has
	like
	exactly
	longest
	atLeast
	atMost
	piped
	isType
	conforms
	refersTo
	hasReferenceTo
	bound
	extensible
	holds
	prefers
	sliced
	unchecked
	// These describe a definition as a whole.
	extends
	usedOn
	usedWhere
	modifies
)

// No element of FHIR has one of these names, so a line needs nothing between its paths and its test.
var testWords = [...]string{
	once: "once", never: "never", occurs: "occurs", equals: "=", oneOf: "in", has: "has", like: "like", exactly: "exactly",
	longest: "longest", atLeast: "at-least", atMost: "at-most", piped: "piped", isType: "is", conforms: "conforms",
	refersTo: ">", hasReferenceTo: "has>", bound: "bound", extensible: "extensible", holds: "holds", prefers: "prefers",
	sliced: "sliced", unchecked: "unchecked", extends: "extends", usedOn: "on", usedWhere: "where", modifies: "modifies",
}

const unbounded = math.MaxInt32

// constraint is one path of a line, with the line's test.
type constraint struct {
	path, value string
	test        test
	// words are those of the value. Least and most bound a count, or a length.
	words       []string
	least, most int
	pattern     *fhir.Node
	// expression is that of holds, prefers or where, and meaning says it in English.
	expression, condition *expression
	meaning               string

	// A constraint is a definition's or, with scopes and a tag, a caller's.
	owner  *definition
	scopes uint32
	tag    any
	// A definition belongs to one set, so its constraints keep what their URLs stand for there.
	profiles *atomic.Pointer[[]*definition]
	codes    *valueSet
}

// counts reports whether the test is of how many elements there are, and not of each one.
func (k *constraint) counts() bool { return k.test <= occurs }

// step is one name on the paths of some lines, so that paths with the same start are walked once.
type step struct {
	name string
	// stem is the name of a choice without its [x]. slice is the name of a slice, and url that of its extensions.
	stem, slice, url string
	// scopes has those of every constraint at or below the step. needed is true if the step itself may not be absent.
	scopes        uint32
	needed        bool
	constraints   []*constraint
	steps, slices []*step
	slicing       *constraint
	// looksInside is false if the step only counts its elements.
	looksInside bool
	// mark is the step's bit in a summary of an element's children, by which most absent ones are ruled out at once.
	mark uint64
}

// Lines are constraints on one type of resource or element. The zero value has none.
type Lines struct {
	root step
	// whole has the constraints that look at every value on a path together.
	whole []*constraint
}

// Add reads one line, on which any test may have " -- " and words that end its finding.
// Apply passes the scopes and the tag back to its Judge. Lines may be shared once they are all added.
func (l *Lines) Add(line string, scopes uint32, tag any) error {
	line, meaning, _ := strings.Cut(line, " -- ")
	return l.add(line, constraint{scopes: scopes, tag: tag, meaning: meaning})
}

// Verify reports a line that does not parse, whose FHIRPath does not compile, or whose path a type of R4 lacks.
func Verify(typeName, line string) error {
	var k constraint
	paths, err := k.read(line)
	for _, x := range [...]*expression{k.condition, k.expression} {
		if err == nil && x != nil {
			err = x.compile()
		}
	}
	for _, path := range paths {
		steps := []string{typeName}
		for step := range strings.FieldsFuncSeq(path, func(r rune) bool { return r == '.' }) {
			name, _, _ := strings.Cut(step, ":")
			steps = append(steps, name)
		}
		if !isPath(steps) {
			return errors.New("FHIR R4 has no element " + typeName + "." + path)
		}
	}
	return err
}

// Paths lists the paths of a line.
func Paths(line string) ([]string, error) { return new(constraint).read(line) }

func (l *Lines) add(line string, k constraint) error {
	paths, err := k.read(line)
	if k.owner != nil && (k.test == conforms || k.test == refersTo) {
		k.profiles = new(atomic.Pointer[[]*definition])
	}
	for _, path := range paths {
		one := k
		if one.path = path; k.test == has || k.test == hasReferenceTo {
			l.whole = append(l.whole, &one)
		} else {
			l.root.add(strings.TrimPrefix(path, "."), &one)
		}
	}
	return err
}

func (k *constraint) read(line string) (paths []string, err error) {
	line = strings.TrimSpace(line)
	if rest, ok := strings.CutPrefix(line, "if "); ok {
		condition, then, found := strings.Cut(rest, " then ")
		if !found {
			return nil, errors.New(`a line that starts with "if" needs "then"`)
		}
		k.condition, line = &expression{text: condition}, then
	}
	for line != "" && k.test == present {
		word, rest, _ := strings.Cut(line, " ")
		if at := slices.Index(testWords[:], word); at > 0 {
			k.test, k.value = test(at), strings.TrimSpace(rest)
		} else if word != "" {
			paths = append(paths, word)
		}
		line = rest
	}
	if paths == nil {
		return nil, errors.New("a line needs a path")
	}
	if err := k.readValue(); err != nil {
		return nil, err
	}
	return paths, nil
}

func (k *constraint) readValue() (err error) {
	if k.test == holds || k.test == prefers {
		if at := strings.LastIndex(k.value, " -- "); at >= 0 {
			k.value, k.meaning = k.value[:at], k.value[at+len(" -- "):]
		}
	}
	if strings.HasPrefix(k.value, `"`) {
		if k.value, err = strconv.Unquote(k.value); err != nil {
			return errors.New("a value that starts with a quote needs to end with one")
		}
	}
	k.words, k.most = strings.Fields(k.value), unbounded
	switch k.test {
	case present:
		k.least = 1
	case once:
		k.most = 1
	case never:
		k.most = 0
	case piped, modifies:
	case occurs:
		least, most, _ := strings.Cut(k.value, "..")
		if k.least, err = strconv.Atoi(least); err == nil && most != "*" {
			k.most, err = strconv.Atoi(most)
		}
	case longest:
		k.most, err = strconv.Atoi(k.value)
	case like, exactly:
		var syntax *fhir.SyntaxError
		if k.pattern, syntax = fhir.Parse(k.value); syntax != nil {
			err = syntax
		}
	default:
		if k.test == holds || k.test == prefers || k.test == usedWhere {
			k.expression = &expression{text: k.value}
		}
		if len(k.words) == 0 {
			err = strconv.ErrSyntax
		}
	}
	if err != nil {
		return errors.New(phrase.Quote(k.value) + " is not a value for " + phrase.Quote(testWords[k.test]))
	}
	return nil
}

func (s *step) add(path string, k *constraint) {
	s.scopes |= k.scopes
	s.looksInside = s.looksInside || path != "" || !k.counts()
	if path != "" {
		first, rest, _ := strings.Cut(path, ".")
		name, slice, _ := strings.Cut(first, ":")
		next := stepNamed(&s.steps, name, "")
		// A slice of a slice is written a/b.
		for part := range strings.FieldsFuncSeq(slice, func(r rune) bool { return r == '/' }) {
			next.scopes |= k.scopes
			next.needed = next.needed || rest == "" && k.least > 0
			next = stepNamed(&next.slices, name, part)
		}
		if next.url != "" && (rest == "" && k.test == conforms || rest == "url" && k.test == equals) {
			next.url = unversioned(k.words[0])
		}
		next.add(rest, k)
		return
	}
	if k.test == sliced {
		s.slicing = k
		return
	}
	s.needed = s.needed || k.least > 0
	s.constraints = append(s.constraints, k)
}

func stepNamed(steps *[]*step, name, slice string) *step {
	for _, s := range *steps {
		if s.name == name && s.slice == slice {
			return s
		}
	}
	s := &step{name: name, slice: slice, mark: marksOf(&fhir.Node{Name: name})}
	if stem, ok := strings.CutSuffix(name, "[x]"); ok {
		s.stem, s.mark = stem, math.MaxUint64
	}
	if isExtension(name) {
		s.url = slice
	}
	*steps = append(*steps, s)
	return s
}

// marksOf sums up the names of a node and its later siblings.
func marksOf(n *fhir.Node) (marks uint64) {
	for ; n != nil; n = n.Next {
		if n.Name == "" || n.Name[0] == '_' {
			return math.MaxUint64
		}
		marks |= 1 << ((uint(n.Name[0])*5 + uint(len(n.Name))) % 64)
	}
	return marks
}

func isExtension(name string) bool { return name == "extension" || name == "modifierExtension" }

func unversioned(url string) string {
	url, _, _ = strings.Cut(url, "|")
	return url
}

// choiceTypes are the endings that the name of a choice can have.
const choiceTypes = " Base64Binary Boolean Canonical Code Date DateTime Decimal Id Instant Integer Markdown Oid PositiveInt" +
	" String Time UnsignedInt Uri Url Uuid Address Age Annotation Attachment CodeableConcept Coding ContactPoint Count" +
	" Distance Duration HumanName Identifier Money Period Quantity Range Ratio Reference SampledData Signature Timing" +
	" ContactDetail Contributor DataRequirement Expression ParameterDefinition RelatedArtifact TriggerDefinition" +
	" UsageContext Dosage Meta "

func isChoiceOf(name, stem string) bool {
	if len(name) <= len(stem) || name[len(stem)] > 'Z' || name[:len(stem)] != stem {
		return false
	}
	return strings.Contains(choiceTypes, " "+name[len(stem):]+" ")
}

// first is the first element that the step names. It may be JSON's _name, for a primitive that has no value.
func (s *step) first(parent *fhir.Node) (found *fhir.Node) {
	for n := parent.First; n != nil; n = n.Next {
		name := n.Name
		bare := name != "" && name[0] == '_'
		if bare {
			name = name[1:]
		}
		if name != "" && s.name != "" && name[0] != s.name[0] {
			continue
		}
		if (name == s.name || s.stem != "" && isChoiceOf(name, s.stem)) && n.Kind < fhir.Null && n.Flags&fhir.Foreign == 0 {
			if !bare {
				return n
			}
			if found == nil {
				found = n
			}
		}
	}
	return found
}

// inside is the node that holds an element's children. For a primitive in JSON, that is its _name if it has one.
func inside(n *fhir.Node) *fhir.Node {
	if n.Kind == fhir.Object || n.First != nil || n.Parent == nil {
		return n
	}
	extra := n.Parent.First
	for extra != nil && (len(extra.Name) != len(n.Name)+1 || extra.Name[0] != '_' || extra.Name[1:] != n.Name) {
		extra = extra.Next
	}
	for value := n.Parent.First; extra != nil && value != n; value = value.Next {
		if value.Name == n.Name {
			if extra = extra.Next; !extra.Is(fhir.Follows) {
				return n
			}
		}
	}
	if extra == nil || extra.Kind != fhir.Object {
		return n
	}
	return extra
}
