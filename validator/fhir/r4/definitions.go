package r4

import (
	"strconv"
	"strings"

	"barscheck/validator/fhir"
)

// These are the requirements of the resources that define things.

// nested visits the children of one name, theirs of that name, and so on down.
func nested(n *fhir.Node, name string, visit func(*fhir.Node)) {
	for child := n.Child(name); child != nil; child = child.Sibling() {
		visit(child)
		nested(child, name, visit)
	}
}

func (c *checker) questionnaire(n *fhir.Node) {
	c.ownURL(n)
	items, complete := map[string]*fhir.Node{}, !c.AbsenceReported(n, "item")
	nested(n, "item", func(item *fhir.Node) {
		items[item.Child("linkId").Text()] = item
		complete = complete && !c.AbsenceReported(item, "linkId") && !c.AbsenceReported(item, "item")
	})
	nested(n, "item", func(item *fhir.Node) {
		for when := item.Child("enableWhen"); when != nil; when = when.Sibling() {
			question := when.Child("question")
			above := items[question.Text()]
			if above == nil && question.Text() != "" && complete {
				c.unmet(question, "is not the linkId of any item")
			}
			for above != nil && above != item {
				above = above.Parent
			}
			if above != nil && question.Text() != "" {
				c.unmet(question, "names its own item, or one inside it, which cannot be answered until the item is enabled")
			}
		}
	})
}

func (c *checker) codeSystem(n *fhir.Node) {
	c.ownURL(n)
	types := map[string]string{}
	for property := n.Child("property"); property != nil; property = property.Sibling() {
		code := property.Child("code")
		if types[code.Text()] != "" && code != nil {
			c.unmet(code, "is that of an earlier property. Each needs its own")
		}
		types[code.Text()] = property.Child("type").Text()
	}
	concepts := 0
	nested(n, "concept", func(concept *fhir.Node) {
		concepts++
		for property := concept.Child("property"); property != nil; property = property.Sibling() {
			declared := types[property.Child("code").Text()]
			for value := property.First; value != nil && declared != ""; value = value.Next {
				if given, ok := strings.CutPrefix(value.Name, "value"); ok && !strings.EqualFold(given, declared) {
					c.unmet(value, "is not of the type that CodeSystem.property declares")
				}
			}
		}
	})
	switch content, count := n.Child("content"), n.Child("count"); {
	case content.Text() == "":
	case n.Child("supplements") != nil && content.Text() != "supplement":
		c.unmet(content, "must be supplement, since the code system supplements another")
	case content.Text() == "supplement" && n.Child("supplements") == nil:
		c.unmet(content, "is supplement, so CodeSystem.supplements must name the code system that it adds to")
	case content.Text() == "not-present" && concepts > 0:
		c.unmet(content, "is not-present, but the code system has concepts")
	case content.Text() == "complete" && count.Text() != "" && count.Text() != strconv.Itoa(concepts) && concepts > 0:
		c.unmet(count, "is not the number of concepts, which is "+strconv.Itoa(concepts))
	}
}

// include checks a part of a value set. Of a SNOMED CT concept, only the shape of its id can be checked.
func (c *checker) include(n *fhir.Node) {
	if c.codeSystemURI(n); n.Child("system").Text() != "http://snomed.info/sct" {
		return
	}
	for part := n.First; part != nil; part = part.Next {
		code := part.Child("code")
		if op := part.Child("op").Text(); part.Child("property").Text() == "concept" && (op == "is-a" || op == "descendent-of") {
			code = part.Child("value")
		}
		// An expression starts with an id, perhaps after its definition status.
		id := strings.TrimLeft(code.Text(), "=< ")
		if digits := len(id) - len(strings.TrimLeft(id, "0123456789")); id != "" && (digits < 6 || digits > 18) {
			c.needs(code, "a SNOMED CT id, which has 6 to 18 digits", "")
		}
	}
}

func (c *checker) searchParameter(n *fhir.Node) {
	c.ownURL(n)
	if kind := n.Child("type"); kind.Text() == "composite" && n.Child("component").Sibling() == nil {
		c.unmet(kind, "is composite, so the parameter needs two or more components")
	}
	// Each alternative of an expression starts at a type. One that starts at none of the bases can find nothing.
	expression := n.Child("expression")
	for alternative := range strings.SplitSeq(expression.Text(), "|") {
		root, _, _ := strings.Cut(strings.Trim(alternative, " ("), ".")
		if !IsResourceType(root) {
			return
		}
		for base := n.Child("base"); base != nil; base = base.Sibling() {
			if base.Text() == root || !IsResourceType(base.Text()) {
				return
			}
		}
	}
	c.unmet(expression, "starts at no type that SearchParameter.base lists")
}

// structureDefinition checks that a profile constrains only elements that its type has.
func (c *checker) structureDefinition(n *fhir.Node) {
	c.ownURL(n)
	s, version := structureNamed(n.Child("type").Text()), n.Child("fhirVersion").Text()
	if s == nil || n.Child("derivation").Text() != "constraint" || version != "" && !strings.HasPrefix(version, "4.0") {
		return
	}
	for element := n.Get("differential.element"); element != nil; element = element.Sibling() {
		path := element.Child("path")
		if root, rest, _ := strings.Cut(path.Text(), "."); root == s.name && !s.mayHave(rest) {
			c.unmet(path, "names an element that "+s.name+" does not have")
		}
	}
}

// mayHave follows a dotted path for as long as the types on it are certain.
func (s *structure) mayHave(path string) bool {
	name, rest, _ := strings.Cut(path, ".")
	for i := range s.elements {
		if e := &s.elements[i]; e.name == name {
			return e.structure == nil || e.structure.mayHave(rest)
		} else if e.stem == name || e.stem == name+"[x]" {
			return true
		}
	}
	return name == ""
}
