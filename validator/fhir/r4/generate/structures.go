package main

import (
	"maps"
	"path"
	"slices"
	"strings"
)

// parsedType and property are the npm package fhir's digest of a StructureDefinition.
type parsedType struct {
	Kind       string     `json:"_kind"`
	Properties []property `json:"_properties"`
}

type property struct {
	Name       string     `json:"_name"`
	Type       string     `json:"_type"`
	Choice     string     `json:"_choice"`
	Multiple   bool       `json:"_multiple"`
	Required   bool       `json:"_required"`
	Strength   string     `json:"_valueSetStrength"`
	ValueSet   string     `json:"_valueSet"`
	Targets    []string   `json:"_targetProfiles"`
	Properties []property `json:"_properties"`
}

type elementDefinition struct {
	Path, Max, ContentReference string
	Constraint                  []constraint
	Type                        []struct {
		Code                   string
		Profile, TargetProfile []string
	}
}

// bases are the types that others start with, longest first.
var bases = []struct{ name, elements string }{
	{"DomainResource", "id meta implicitRules language text contained extension modifierExtension"},
	{"Resource", "id meta implicitRules language"},
	{"BackboneElement", "id extension modifierExtension"},
	{"Element", "id extension"},
}

// corrections restore the types that R4 states through an extension, which the package fhir does not read.
var corrections = map[string]string{"Element.id": "string", "Extension.url": "uri"}

type structureWriter struct {
	snapshot []elementDefinition
	sets     *valueSets
	lines    map[string]string
}

func structures(types map[string]parsedType, published map[string]*definition, sets *valueSets) string {
	w := structureWriter{sets: sets, lines: map[string]string{}}
	for name, t := range types {
		if t.Kind == "resource" || t.Kind == "complex-type" {
			w.snapshot = published["http://hl7.org/fhir/StructureDefinition/"+name].Snapshot.Element
			w.add(name, t.Properties)
		}
	}
	return table(w.lines)
}

// table sorts lines by their first word, so that package r4 can bisect them.
func table(lines map[string]string) string {
	var b strings.Builder
	for _, name := range slices.Sorted(maps.Keys(lines)) {
		b.WriteString(name + " " + lines[name] + "\n")
	}
	return b.String()
}

func (w *structureWriter) add(name string, properties []property) {
	properties = slices.DeleteFunc(slices.Clone(properties), func(p property) bool { return p.Name[0] == '_' })
	base, properties := cutBase(name, w.restore(name, properties))
	words := []string{base}
	for i, p := range properties {
		if p.Choice != "" && i > 0 && properties[i-1].Choice == p.Choice {
			words[len(words)-1] += "|" + w.typeOf(name, p)
			continue
		}
		words = append(words, elementName(p)+cardinality(p)+w.typeOf(name, p))
	}
	w.lines[name] = strings.Join(words, " ")
}

// restore puts back an element that reuses the definition of a sibling, which the package fhir drops.
func (w *structureWriter) restore(name string, properties []property) []property {
	at := 0
	for _, e := range w.snapshot {
		own, ok := strings.CutPrefix(e.Path, name+".")
		if !ok || strings.Contains(own, ".") {
			continue
		}
		if i := slices.IndexFunc(properties, func(p property) bool { return elementName(p) == own }); i >= 0 {
			at = i + 1
		} else if e.ContentReference != "" {
			properties = slices.Insert(properties, at, property{Name: own, Type: e.ContentReference, Multiple: e.Max == "*"})
			at++
		}
	}
	return properties
}

func cutBase(name string, properties []property) (string, []property) {
	for _, base := range bases {
		own := strings.Fields(base.elements)
		if base.name != name && len(properties) >= len(own) &&
			slices.EqualFunc(own, properties[:len(own)], func(n string, p property) bool { return n == p.Name }) {
			return base.name, properties[len(own):]
		}
	}
	return "-", properties
}

func elementName(p property) string {
	if p.Choice == "" {
		return p.Name
	}
	return strings.TrimSuffix(p.Choice, "[x]") + "[x]"
}

func cardinality(p property) string {
	switch {
	case p.Multiple && p.Required:
		return "+"
	case p.Multiple:
		return "*"
	case p.Required:
		return "!"
	}
	return "?"
}

func (w *structureWriter) typeOf(parent string, p property) string {
	at := parent + "." + elementName(p)
	profiles, targets := w.profiles(at, p.Type)
	if len(p.Targets) > 0 {
		targets = p.Targets
	}
	switch {
	case corrections[at] != "":
		return corrections[at]
	case p.Type == "BackboneElement" || p.Type == "Element":
		w.add(at, p.Properties)
		return "."
	case p.Type == "Reference" && len(targets) > 0 && path.Base(targets[0]) != "Resource":
		names := make([]string, len(targets))
		for i, target := range targets {
			names[i] = path.Base(target)
		}
		return "Reference>" + strings.Join(names, ",")
	case p.Type == "Quantity" && len(profiles) == 1 && path.Base(profiles[0]) == "SimpleQuantity":
		return "SimpleQuantity"
	case p.Strength == "required" && slices.Contains([]string{"code", "Coding", "CodeableConcept"}, p.Type):
		if set := w.sets.add(p.ValueSet); set != "" {
			return p.Type + "=" + set
		}
	}
	return strings.TrimPrefix(p.Type, "#")
}

func (w *structureWriter) profiles(at, code string) (profiles, targets []string) {
	for _, e := range w.snapshot {
		for _, t := range e.Type {
			if e.Path == at && t.Code == code {
				return t.Profile, t.TargetProfile
			}
		}
	}
	return nil, nil
}
