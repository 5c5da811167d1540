package r4

import (
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

var unmetRequirement = rule.Rule{
	ID: "payload-requirement", Title: "An element breaks a rule that FHIR R4 gives in words",
	Explanation: "Some of R4's rules have no invariant. An attachment's size and hash are those of its data, and an " +
		"element's id is unique in its resource. A question cannot be enabled by itself, or by a question inside it.",
	Source: "FHIR R4, the definition of the resource or datatype", Answer: Refusal("invariant"), Strict: true,
}

var controlCharacter = rule.Rule{
	ID: "payload-control-character", Title: "Text holds a control character",
	Explanation: "A string should have no character below U+0020 but tab, carriage return and line feed. XML cannot " +
		"hold the others, and some databases refuse them. They usually come with text pasted from another program.",
	Source: "FHIR R4, Datatypes: string", Severity: rule.Warning, Strict: true,
}

// requirementsOf makes its table when called, since these functions in a variable would be a cycle in initialisation.
func requirementsOf(typeName string) func(*checker, *fhir.Node) {
	for _, row := range [...]struct {
		types Targets
		check func(*checker, *fhir.Node)
	}{
		{"Coding,Quantity,SimpleQuantity,Age,Count,Distance,Duration", (*checker).codeSystemURI},
		{"Identifier", (*checker).identifierURIs},
		{"Attachment,Binary", (*checker).attachment},
		{"Questionnaire", (*checker).questionnaire},
		{"CodeSystem", (*checker).codeSystem},
		{"ValueSet.compose.include", (*checker).include},
		{"SearchParameter", (*checker).searchParameter},
		{"StructureDefinition", (*checker).structureDefinition},
		{"ValueSet,ConceptMap,CapabilityStatement,MessageDefinition,OperationDefinition,ImplementationGuide," +
			"PlanDefinition,ActivityDefinition,Library,Measure", (*checker).ownURL},
	} {
		if row.types.Allow(typeName) {
			return row.check
		}
	}
	return nil
}

// say adds a finding whose text repeats nothing that was pasted, and so can go into an OperationOutcome.
func (c *checker) say(r *rule.Rule, n *fhir.Node, text string) {
	c.out.Add(r, c.body.At(n, text).WithDiagnostics(text))
}

// sayFault is say for a node that later checks must leave alone.
func (c *checker) sayFault(r *rule.Rule, n *fhir.Node, text string) {
	c.fault(r, c.body.At(n, text).WithDiagnostics(text))
}

// unmet reports a node, unless it has a finding already. The fault follows the node's name, and repeats no pasted text.
func (c *checker) unmet(n *fhir.Node, fault string) {
	if !c.Reported(n) && !c.counted(&unmetRequirement) {
		c.sayFault(&unmetRequirement, n, Label(n)+" "+fault+".")
	}
}

// needs reports a value that is not in the form that its element needs. Meant is the value to put instead, if it is plain.
func (c *checker) needs(n *fhir.Node, what, meant string) {
	if !c.Reported(n) && !c.counted(&badValue) {
		f := c.body.At(n, Label(n)+" is "+phrase.Quote(n.Text())+". It needs "+what+".")
		c.fault(&badValue, f.WithDiagnostics(Label(n)+" needs "+what+".").With(c.body.Replace(n, meant)))
	}
}

// tolerate is needs for a fault that NHS England's own examples have, and so is only a warning.
func (c *checker) tolerate(n *fhir.Node, what string) {
	if !c.Reported(n) {
		f := c.body.At(n, Label(n)+" is "+phrase.Quote(n.Text())+". FHIR R4 needs "+what+", although some of NHS England's examples do the same.")
		f.Severity = rule.Warning
		c.out.Add(&badValue, f)
	}
}

// absolute reports a URI that has no scheme.
func (c *checker) absolute(n *fhir.Node) {
	if uri := n.Text(); uri != "" && !isAbsolute(uri) {
		var meant string
		if isOID("urn:oid:"+uri) && strings.Count(uri, ".") > 2 {
			meant = "urn:oid:" + uri
		} else if fhir.IsUUID(uri) {
			meant = "urn:uuid:" + strings.ToLower(uri)
		}
		c.needs(n, "an absolute URI, such as one that starts with https:// or urn:oid:", meant)
	}
}

func (c *checker) codeSystemURI(n *fhir.Node) {
	system := n.Child("system")
	// Elsewhere a path may have the word ValueSet and still name a code system, as some of NHS England's do.
	if uri := system.Text(); strings.HasPrefix(uri, "http://hl7.org/fhir/ValueSet/") || strings.HasPrefix(uri, "http://terminology.hl7.org/ValueSet/") {
		c.tolerate(system, "the URI of a code system, not of a value set")
	}
	c.absolute(system)
}

func (c *checker) identifierURIs(n *fhir.Node) {
	system := n.Child("system")
	if c.absolute(system); system.Text() == "urn:ietf:rfc:3986" {
		c.absolute(n.Child("value"))
	}
}

// ownURL checks the canonical URL by which others refer to a resource.
func (c *checker) ownURL(n *fhir.Node) { c.absolute(n.Child("url")) }

// elementID is an id in one resource. A shown one is the target of a link in a narrative.
type elementID struct {
	resource *fhir.Node
	id       string
	shown    bool
}

// noteID reports whether the id is new.
func (c *checker) noteID(id elementID) bool {
	if c.ids == nil {
		c.ids = map[elementID]bool{}
	}
	seen := c.ids[id]
	c.ids[id] = true
	return !seen
}

func (c *checker) uniqueID(id *fhir.Node) {
	resource := id.Parent
	// A StructureDefinition's snapshot repeats the ids of its differential.
	for resource.Parent != nil && resource.Type() == "" && resource.Name != "snapshot" {
		resource = resource.Parent
	}
	if !c.noteID(elementID{resource, id.Text(), false}) {
		c.unmet(id, "is that of an earlier element. Each id in a resource must be different")
	}
}

func (c *checker) controlCharacters(n *fhir.Node) {
	const hex = "0123456789ABCDEF"
	text := n.Text()
	for i := range len(text) {
		if b := text[i]; b < ' ' && b != '\t' && b != '\n' && b != '\r' {
			c.say(&controlCharacter, n, Label(n)+" holds the control character U+00"+hex[b>>4:][:1]+hex[b&15:][:1]+". Remove it.")
			return
		}
	}
}
