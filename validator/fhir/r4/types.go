package r4

import (
	"strings"

	"barscheck/validator/internal/fhirpath"
)

// Types gives R4's types to the FHIRPath engine.
func Types() fhirpath.Model { return model{} }

type (
	model         struct{}
	structureType struct{ *structure }
	primitiveType struct{ *primitive }
)

const primitiveNames = " base64Binary boolean canonical code date dateTime decimal id instant integer markdown oid positiveInt " +
	"string time unsignedInt uri url uuid xhtml "

// derived has the types that are made from another, where the table of structures does not say so.
var derived = [...][2]string{
	{"string", " code id markdown "}, {"uri", " canonical oid url uuid "}, {"integer", " positiveInt unsignedInt "},
	{"Quantity", " Age Count Distance Duration MoneyQuantity SimpleQuantity "},
}

func isDerived(name, base string) bool {
	for _, d := range derived {
		if d[0] == base {
			return strings.Contains(d[1], " "+name+" ")
		}
	}
	return false
}

func (model) Type(name string) fhirpath.Type {
	if s := structureNamed(name); s != nil {
		return structureType{s}
	}
	if !strings.Contains(name, " ") && strings.Contains(primitiveNames, " "+name+" ") {
		return primitiveType{primitiveNamed(name)}
	}
	return nil
}

func (e *element) pathType() fhirpath.Type {
	switch {
	case e.primitive != nil:
		return primitiveType{e.primitive}
	case e.structure != nil:
		return structureType{e.structure}
	}
	return structureType{structureNamed("Resource")}
}

func (t structureType) Name() string {
	if t.name == "SimpleQuantity" { // a profile, and no type of its own
		return "Quantity"
	}
	return t.name
}

func (t structureType) Is(name string) bool {
	return name == t.name || name == t.base || isDerived(t.name, name) ||
		name == "Element" && t.base == "BackboneElement" || name == "Resource" && t.resource
}

func (t structureType) Child(written string) (string, fhirpath.Type) {
	e := t.find(written)
	if e == nil {
		return "", nil
	}
	return strings.TrimSuffix(e.stem, "[x]"), e.pathType()
}

func (t structureType) Choices(name string) (types []fhirpath.Type) {
	for i := range t.elements {
		if e := &t.elements[i]; strings.TrimSuffix(e.stem, "[x]") == name {
			types = append(types, e.pathType())
		}
	}
	return types
}

func (t primitiveType) Name() string { return t.name }

func (t primitiveType) Is(name string) bool {
	return name == t.name || name == "Element" || isDerived(t.name, name)
}

func (primitiveType) Child(written string) (string, fhirpath.Type) {
	return structureType{structureNamed("Element")}.Child(written)
}

func (primitiveType) Choices(name string) []fhirpath.Type {
	return structureType{structureNamed("Element")}.Choices(name)
}
