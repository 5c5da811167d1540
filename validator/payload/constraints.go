package payload

import (
	_ "embed"
	"slices"
	"strings"
	"sync"

	"barscheck/validator/fhir/r4"
)

// applications.txt and advice.txt have a section for each type of resource, and a line for each constraint:
//
//	PATH… [TEST VALUE] | scopes in which it is an error [| scopes in which it is a warning | why]
//
// A path with no test must be there wherever its parent is. The tests are:
//
//	= V       every value at the path is V
//	in V W…   every value at the path is one of these
//	has V     if there are any, one of them is V
//	> T       every reference at the path is to a resource of type T
//	has> T    if there are any, one of them is
//	piped [S] the value is a system, which is S if that is given, and an id with | between them
//	once      the element does not repeat
//	never E   the element is not there, since E takes its place
//
// The section [message] has "carries T", for a type of resource, and "check NAME", for one of messageChecks.
// A scope is a word of scopeNames, and those after "except" are taken away. "Why" names
// the official examples that break the constraint: a receiver that enforced it would refuse NHS England's own messages.
var (
	//go:embed applications.txt
	applicationTable string
	//go:embed advice.txt
	adviceTable string
)

type test uint8

const (
	present test = iota
	equals
	oneOf
	has
	refersTo
	hasReferenceTo
	piped
	once
	never
	carries
	named
)

var testWords = [...]string{
	equals: "=", oneOf: "in", has: "has", refersTo: ">", hasReferenceTo: "has>", piped: "piped", once: "once", never: "never",
	carries: "carries", named: "check",
}

type constraint struct {
	path             string
	test             test
	value            string
	errors, warnings scope
	// why is checked by a test, against the examples that it names.
	why string
	// advice is true for a row of advice.txt, where errors has the scopes of a SHOULD and warnings those of the test tool.
	advice bool
}

// step is one name on the paths of a section, so that paths with the same start are walked once.
type step struct {
	name string
	// scopes has those of every constraint at or below the step.
	scopes      scope
	constraints []*constraint
	steps       []step
}

// section is the constraints on one type of resource.
type section struct {
	root step
	// whole has the constraints that look at a resource or a message as a whole.
	whole []*constraint
	// advice has the rows of advice.txt, which are walked after all others.
	advice step
}

var decodedSections struct {
	sync.Mutex
	byName map[string]*section
}

// sectionNamed decodes a section when it is first needed. It gives nil unless the name is "message" or a
// type of resource, so that pasted names cannot fill the cache.
func sectionNamed(name string) *section {
	decodedSections.Lock()
	s := decodedSections.byName[name]
	if s == nil && (name == "message" || r4.IsResourceType(name)) {
		s = &section{}
		for _, c := range readSection(applicationTable, name) {
			if c.test == has || c.test == hasReferenceTo || c.path == "" {
				s.whole = append(s.whole, c)
			} else {
				s.root.add(c.path, c)
			}
		}
		for _, c := range readSection(adviceTable, name) {
			c.advice = true
			s.advice.add(c.path, c)
		}
		if decodedSections.byName == nil {
			decodedSections.byName = map[string]*section{}
		}
		decodedSections.byName[strings.Clone(name)] = s
	}
	decodedSections.Unlock()
	return s
}

func readSection(table, name string) []*constraint {
	_, text, _ := strings.Cut(table, "\n["+name+"]\n")
	text, _, _ = strings.Cut(text, "\n\n")
	var constraints []*constraint
	for line := range strings.Lines(text) {
		if line[0] == '#' {
			continue
		}
		columns := append(strings.Split(line, "|"), "", "")
		c := constraint{errors: parseScope(columns[1]), warnings: parseScope(columns[2]), why: strings.TrimSpace(columns[3])}
		paths := strings.Fields(columns[0])
		if at := slices.IndexFunc(paths, func(word string) bool { return slices.Contains(testWords[:], word) }); at >= 0 {
			c.test, c.value = test(slices.Index(testWords[:], paths[at])), strings.Join(paths[at+1:], " ")
			if paths = paths[:at]; at == 0 {
				paths = []string{""}
			}
		}
		for _, path := range paths {
			one := c
			one.path = path
			constraints = append(constraints, &one)
		}
	}
	return constraints
}

func (s *step) add(path string, c *constraint) {
	s.scopes |= c.errors | c.warnings
	if path == "" {
		s.constraints = append(s.constraints, c)
		return
	}
	name, rest, _ := strings.Cut(path, ".")
	i := slices.IndexFunc(s.steps, func(next step) bool { return next.name == name })
	if i < 0 {
		i, s.steps = len(s.steps), append(s.steps, step{name: name})
	}
	s.steps[i].add(rest, c)
}
