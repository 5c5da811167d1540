package r4

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

var unboundCode = rule.Rule{
	ID: "payload-binding", Title: "A code is not in the list that FHIR R4 requires",
	Explanation: "The element has a required binding, so only the listed codes are valid. Codes are case-sensitive. A " +
		"CodeableConcept needs one coding with a listed system and code; text alone is not enough.",
	Source: "FHIR R4, Terminologies: required bindings", Answer: Refusal("value"), Strict: true,
}

type valueSet struct {
	codes []string
	// systems has the system of each code.
	systems []string
}

func decodeValueSet(line string) *valueSet {
	most := strings.Count(line, " ")
	v := &valueSet{make([]string, 0, most), make([]string, 0, most)}
	for part := range strings.SplitSeq(line, " | ") {
		system, codes, _ := strings.Cut(part, " ")
		for code := range strings.SplitSeq(codes, " ") {
			v.codes, v.systems = append(v.codes, code), append(v.systems, system)
		}
	}
	return v
}

func (v *valueSet) has(code string) bool { return slices.Contains(v.codes, code) }

func (v *valueSet) String() string { return some(v.codes) }

// unbound reports a code. The owner is the element that has the binding.
func (c *checker) unbound(code, owner *fhir.Node, v *valueSet) {
	if c.counted(&unboundCode) {
		return
	}
	meant := phrase.Nearest(code.Text(), v.codes)
	f := c.body.At(code, Label(code)+" is "+phrase.Quote(code.Text())+". It needs "+v.String()+"."+phrase.Suggestion(meant))
	if !strings.Contains(meant, "<") {
		f.Fix = c.body.Replace(code, meant)
	}
	c.fault(&unboundCode, f.WithDiagnostics(Label(owner)+" needs one of the codes "+v.String()+"."))
}

// valueless reports a bound code that has extensions in place of its value.
func (c *checker) valueless(n *fhir.Node, e *element) {
	// HL7's extensions for other versions of FHIR carry the codes that R4 lacks.
	isOtherVersion := strings.Contains(n.Get("extension.url").Text(), "/StructureDefinition/extension-")
	if e.binding != nil && !isOtherVersion && !c.counted(&unboundCode) {
		text := Label(n.Parent) + "." + e.name + " has an extension but no code. An extension cannot stand in for " + e.binding.String() + "."
		c.MarkAbsenceReported(n.Parent, e.name)
		c.fault(&unboundCode, c.body.AtName(n, text).WithDiagnostics(text))
	}
}

// boundConcept checks a Coding or a CodeableConcept. One coding from the value set is enough.
func (c *checker) boundConcept(n *fhir.Node, e *element) {
	v, first := e.binding, n
	if e.structure.role != coding {
		first = n.Child("coding")
	}
	var wrongCode, wrongSystem *fhir.Node
	system := v.systems[0]
	for one := first; one != nil; one = one.Sibling() {
		given, code := one.Child("system"), one.Child("code")
		switch i := slices.Index(v.codes, code.Text()); {
		case i >= 0 && v.systems[i] == given.Text():
			return
		case i >= 0:
			wrongSystem, system = given, v.systems[i]
		case slices.Contains(v.systems, given.Text()):
			wrongCode = code
		}
	}
	text := Label(n) + " needs a coding with the system " + system + " and the code " + v.String() + "."
	switch {
	case wrongCode.Text() != "":
		c.unbound(wrongCode, n, v)
	case wrongSystem.Text() != "":
		f := c.body.At(wrongSystem, Label(wrongSystem)+" is "+phrase.Quote(wrongSystem.Text())+`. It needs "`+system+`".`)
		c.fault(&unboundCode, f.WithDiagnostics(text).With(c.body.Replace(wrongSystem, system)))
	case first != nil:
		c.sayFault(&unboundCode, first, text)
	default:
		c.sayFault(&unboundCode, n, text)
	}
}
