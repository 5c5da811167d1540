package profile

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/phrase"
)

// Convert writes a StructureDefinition, a ValueSet or a CodeSystem as lines. It gives none for a definition
// that constrains nothing of R4's, such as a logical model, nor for any other resource.
func Convert(resource *fhir.Node) (url, lines string, err error) {
	w := writer{}
	switch resource.Type() {
	case "StructureDefinition":
		w.structure(resource)
	case "ValueSet":
		w.valueSet(resource)
	case "CodeSystem":
		w.codeSystem(resource)
	default:
		return "", "", nil
	}
	if url = unversioned(text(resource, "url")); url == "" {
		return "", "", errors.New("the " + resource.Type() + " has no url")
	}
	return url, w.String(), w.err
}

type writer struct {
	strings.Builder
	err error
}

func text(n *fhir.Node, path string) string { return n.Get(path).Text() }

func texts(n *fhir.Node, path string) (all []string) {
	for one := range n.All(path) {
		if word := oneLine(one.Text()); word != "" {
			all = append(all, word)
		}
	}
	return all
}

func oneLine(s string) string { return strings.Join(strings.Fields(s), " ") }

func (w *writer) fail(cause string) {
	if w.err == nil {
		w.err = errors.New(cause)
	}
}

func (w *writer) line(words ...string) {
	line := strings.Join(words, " ")
	if strings.ContainsAny(line, "\r\n") {
		w.fail(phrase.Quote(line) + " has a line break in it")
	}
	w.WriteString(line + "\n")
}

// constraint writes a line, and checks that it reads back.
func (w *writer) constraint(path string, t test, value ...string) {
	words := []string{path}
	if t != present {
		words = append(append(words, testWords[t]), value...)
	}
	if paths, err := Paths(strings.Join(words, " ")); err != nil {
		w.fail("at " + phrase.Quote(path) + ", " + err.Error())
	} else if len(paths) != 1 {
		w.fail(phrase.Quote(path) + " is not a path")
	}
	w.line(words...)
}

// plain quotes a value that a line could not hold as it is.
func plain(value string) string {
	if value != oneLine(value) || strings.HasPrefix(value, `"`) || strings.Contains(value, " -- ") {
		return strconv.Quote(value)
	}
	return value
}

func (w *writer) structure(d *fhir.Node) {
	kind, base := text(d, "type"), unversioned(text(d, "baseDefinition"))
	elements := cmp.Or(d.Get("differential.element"), d.Get("snapshot.element"))
	switch version := text(d, "fhirVersion"); {
	case text(d, "kind") == "logical" || text(d, "derivation") == "specialization" && (!isCoreType(kind) || text(d, "url") == coreBase+kind) || base == "" && text(d, "abstract") == "true":
		return
	case version != "" && !strings.HasPrefix(version, "4.0"):
		w.fail("the StructureDefinition is for FHIR " + phrase.Quote(version) + ", and barscheck has only R4")
	case kind == "":
		w.fail("the StructureDefinition has no type")
	case !isCoreType(kind):
		w.fail("the StructureDefinition's type is " + phrase.Quote(kind) + ", which FHIR R4 does not have")
	case elements == nil && base == "":
		w.fail("the StructureDefinition has no differential and no snapshot")
	}
	w.constraint(".", isType, kind)
	if base != "" && base != coreBase+kind {
		w.constraint(".", extends, base)
		// A snapshot has what the base says too, which matters when that base is not to hand.
		elements = cmp.Or(d.Get("snapshot.element"), elements)
	}
	w.contexts(d)
	for extension := range d.All("extension") {
		if lastPart(text(extension, "url")) == "structuredefinition-imposeProfile" {
			w.constraint(".", conforms, unversioned(text(extension, "valueCanonical")))
		}
	}
	var trail []string // The steps to the last element, with their slices.
	for e := elements; e != nil && w.err == nil; e = e.Sibling() {
		if trail = w.follow(trail, e, kind); w.err == nil {
			w.element(e, cmp.Or(strings.Join(trail[1:], "."), "."), kind, text(d, "url"))
		}
	}
}

func (w *writer) contexts(d *fhir.Node) {
	var contexts []string
	for context := range d.All("context") {
		where := text(context, "expression")
		if text(context, "type") == "fhirpath" && strings.ContainsAny(where, "( ") {
			w.constraint(".", unchecked, plain("the context "+where))
			where = "Element"
		}
		if where != "" {
			contexts = append(contexts, where)
		}
	}
	if contexts != nil {
		w.constraint(".", usedOn, contexts...)
	}
	for condition := range d.All("contextInvariant") {
		w.constraint(".", usedWhere, plain(condition.Text()))
	}
}

// follow gives the steps to an element. Its id names its slices. Without one, it lies in those that came before it.
func (w *writer) follow(trail []string, e *fhir.Node, kind string) []string {
	path, id := text(e, "path"), text(e, "id")
	steps, named := strings.Split(path, "."), strings.Split(id, ".")
	switch {
	case path == "":
		w.fail("an element of the StructureDefinition has no path")
	case steps[0] != kind:
		w.fail("the path " + phrase.Quote(path) + " does not start with the StructureDefinition's type, " + kind)
	case len(steps) > fhir.MaxDepth || slices.Contains(steps, "") || strings.ContainsAny(path, " \t:"):
		w.fail(phrase.Quote(path) + " is not a path")
	case !isPath(steps):
		w.fail("FHIR R4 has no element " + phrase.Quote(path))
	}
	for i, name := range steps {
		slice, last := "", i == len(steps)-1
		switch {
		case len(named) == len(steps) && strings.Contains(id, ":"):
			_, slice, _ = strings.Cut(named[i], ":")
		case len(named) != len(steps) && !last && i < len(trail) && strings.HasPrefix(trail[i], name+":"):
			slice = trail[i][len(name)+1:]
		}
		if last {
			slice = cmp.Or(strings.ReplaceAll(text(e, "sliceName"), ".", "-"), slice)
		}
		if slice != "" && slice != name {
			steps[i] += ":" + strings.ReplaceAll(slice, " ", "-")
		} else if slice != "" && !slices.ContainsFunc(strings.Fields(choiceTypes), func(t string) bool { return strings.HasSuffix(name, t) }) {
			steps[i] += ":" + slice
		}
	}
	return steps
}

func (w *writer) element(e *fhir.Node, path, kind, url string) {
	name, slice, _ := strings.Cut(path[strings.LastIndexByte(path, '.')+1:], ":")
	if path == "." && text(e, "isModifier") == "true" && kind == "Extension" {
		w.constraint(".", modifies)
	}
	if path != "." || kind == "Extension" {
		w.cardinality(e, path, slice != "")
	}
	if slicing := e.Child("slicing"); slicing != nil {
		w.slicing(slicing, path, name)
	}
	w.types(e, path, name)
	for n := e.First; n != nil; n = n.Next {
		w.value(n, path)
	}
	if set := text(e, "binding.valueSet"); set != "" {
		// A snapshot repeats R4's own bindings, which are not the profile's to answer for.
		inherited := e.Parent.Name == "snapshot" && strings.Contains(set, "hl7.org/") && strings.HasPrefix(text(e, "binding.extension.url"), coreBase+"elementdefinition-bindingName")
		switch strength := text(e, "binding.strength"); {
		case strength == "required" && (!inherited || !strings.HasSuffix(set, "|4.0.1") || r4.RequiredCodes(lastPart(unversioned(set))) != ""):
			w.constraint(path, bound, unversioned(set))
		case strength == "extensible" && !inherited:
			w.constraint(path, extensible, unversioned(set))
		}
	}
	for k := range e.All("constraint") {
		w.invariant(k, path, url)
	}
}

func (w *writer) cardinality(e *fhir.Node, path string, slice bool) {
	least, most := cmp.Or(text(e, "min"), "0"), cmp.Or(text(e, "max"), "*")
	low, badLow := strconv.Atoi(least)
	high, badHigh := strconv.Atoi(most)
	if badLow != nil || low < 0 || most != "*" && (badHigh != nil || high < low) {
		w.fail("the element " + phrase.Quote(text(e, "path")) + " has the cardinality " + phrase.Quote(least+".."+most) + ", which nothing can meet")
	}
	// What R4 already says needs no line.
	if !slice && path != "." && most == "1" && (text(e, "base.max") == "1" || strings.HasSuffix(path, "[x]")) {
		most = "*"
	}
	if !slice && least == text(e, "base.min") || path == "." {
		least = "0"
	}
	switch counts := least + ".." + most; {
	case counts == "1..*":
		w.constraint(path, present)
	case counts == "0..1":
		w.constraint(path, once)
	case counts == "0..0":
		w.constraint(path, never)
	case counts != "0..*" || slice && e.Child("type") == nil:
		w.constraint(path, occurs, counts)
	}
}

func (w *writer) slicing(slicing *fhir.Node, path, name string) {
	words := []string{cmp.Or(text(slicing, "rules"), "open")}
	if text(slicing, "ordered") == "true" {
		words = append(words, "ordered")
	}
	for d := range slicing.All("discriminator") {
		kind := text(d, "type")
		if !slices.Contains([]string{"value", "pattern", "type", "exists", "profile"}, kind) {
			w.fail("the slicing of " + phrase.Quote(path) + " has a discriminator of type " + phrase.Quote(kind) + ", which FHIR R4 does not have")
		}
		words = append(words, kind+":"+strings.Join(strings.Fields(text(d, "path")), ""))
	}
	if !isExtension(name) || !slices.Equal(words, []string{"open", "value:url"}) {
		w.constraint(path, sliced, words...)
	}
}

func (w *writer) types(e *fhir.Node, path, name string) {
	var codes, profiles, targets []string
	anyTarget := false
	for t := range e.All("type") {
		code := text(t, "code")
		if code != "" && !slices.Contains(codes, code) {
			codes = append(codes, code)
		}
		if t.Get("profile.extension") != nil || t.Get("_profile.extension") != nil {
			w.constraint(path, unchecked, "a link to one element of another profile")
		} else {
			for _, url := range texts(t, "profile") {
				profiles = append(profiles, unversioned(url))
			}
		}
		if t.Child("aggregation") != nil || t.Child("versioning") != nil {
			w.constraint(path, unchecked, "a rule about how the target of", text(e, "path"), "is held")
		}
		if code == "Reference" {
			for _, url := range texts(t, "targetProfile") {
				if target, core := strings.CutPrefix(unversioned(url), coreBase); core && isCoreType(target) {
					url = target
				}
				targets = append(targets, unversioned(url))
			}
			anyTarget = anyTarget || slices.Contains(targets, "Resource")
		}
	}
	const anyType = 45 // About as many as an extension's value may have.
	holdsResource := len(codes) > 0 && r4.IsResourceType(codes[0])
	if len(codes) > 0 && len(codes) < anyType && path != "." && (strings.HasSuffix(name, "[x]") || holdsResource) {
		w.constraint(path, isType, codes...)
	}
	if profiles = slices.DeleteFunc(profiles, func(url string) bool { return url == coreBase+"SimpleQuantity" && e.Parent.Name == "snapshot" }); len(profiles) > 0 {
		w.constraint(path, conforms, profiles...)
	}
	if targets != nil && !anyTarget {
		w.constraint(path, refersTo, targets...)
	}
}

// value writes a child of an element's definition, if it is one that limits the value.
func (w *writer) value(n *fhir.Node, path string) {
	fixed, pattern := isChoiceOf(n.Name, "fixed"), isChoiceOf(n.Name, "pattern")
	switch {
	case (fixed || pattern) && n.Kind != fhir.Object:
		// An extension is found by its URL, and a part by its slice's name unless a line says otherwise.
		if (path != "url" || text(n.Parent, "path") != "Extension.url") && !strings.HasSuffix(path, "extension:"+n.Text()+".url") {
			w.constraint(path, equals, plain(n.Text()))
		}
	case fixed:
		w.constraint(path, exactly, asJSON(n))
	case pattern:
		w.constraint(path, like, asJSON(n))
	case n.Name == "maxLength":
		w.constraint(path, longest, n.Text())
	case n.Name == "extension":
		w.extension(n, path)
	case n.Name == "binding":
		for extension := range n.All("extension") {
			w.extension(extension, path)
		}
	case !isChoiceOf(n.Name, "minValue") && !isChoiceOf(n.Name, "maxValue"):
	case n.Kind == fhir.Object:
		w.constraint(path, unchecked, "a limit on a quantity")
	case strings.HasPrefix(n.Name, "min"):
		w.constraint(path, atLeast, n.Text())
	default:
		w.constraint(path, atMost, n.Text())
	}
}

// extension writes what an extension of an element's definition demands. Most only describe the element.
func (w *writer) extension(n *fhir.Node, path string) {
	switch name := lastPart(text(n, "url")); name {
	case "regex":
		pattern := strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(text(n, "valueString"))
		w.constraint(path, holds, plain("toString().matches('^(?:"+pattern+")$')"))
	case "minLength":
		if least, _ := strconv.Atoi(text(n, "valueInteger")); least > 0 {
			w.constraint(path, holds, "hasValue().not() or toString().substring("+strconv.Itoa(least-1)+").exists()",
				"--", "a length of at least", phrase.Count(least, "character"))
		}
	case "extension-ElementDefinition.mustHaveValue":
		if text(n, "valueBoolean") == "true" {
			w.constraint(path, holds, "hasValue()", "--", "the rule that no extension may stand in for its value")
		}
	case "elementdefinition-maxValueSet":
		if set := text(n, "valueCanonical"); set != "" && !strings.HasPrefix(set, "http://hl7.org/fhir/ValueSet/") {
			w.constraint(path, bound, unversioned(set))
		}
	case "extension-ElementDefinition.valueAlternatives", "extension-ElementDefinition.binding.additional", "additional-binding",
		"narrative-source-control", "narrative-language-control", "maxDecimalPlaces", "maxSize", "mimeType":
		w.constraint(path, unchecked, "the extension", name, "on", text(n.Parent, "path")+text(n.Parent.Parent, "path"))
	}
}

// asJSON writes a value in the same way from either format: each primitive as a string, and a list only for repeats.
func asJSON(n *fhir.Node) string {
	if n.Kind != fhir.Object {
		return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`, "\t", `\t`).Replace(n.Text()) + `"`
	}
	var members []string
	for child := n.First; child != nil; child = child.Next {
		if child != n.Child(child.Name) {
			continue
		}
		var items []string
		for item := child; item != nil; item = item.Sibling() {
			items = append(items, asJSON(item))
		}
		value := strings.Join(items, ",")
		if len(items) > 1 {
			value = "[" + value + "]"
		}
		members = append(members, strconv.Quote(child.Name)+":"+value)
	}
	return "{" + strings.Join(members, ",") + "}"
}

func (w *writer) invariant(k *fhir.Node, path, url string) {
	key, source, expression := oneLine(text(k, "key")), text(k, "source"), text(k, "expression")
	if name, core := strings.CutPrefix(source, coreBase); core && source != url && (isCoreType(name) || name == "SimpleQuantity") ||
		strings.HasPrefix(key, "dom-") && source == "" || key == "ele-1" || key == "ext-1" {
		return // R4's own, which a snapshot repeats.
	}
	t := holds
	if text(k, "severity") == "warning" {
		t = prefers
	}
	if strings.TrimSpace(expression) == "" {
		w.constraint(path, unchecked, "the constraint", key, "with no FHIRPath expression")
		return
	}
	meaning := key
	if human := strings.TrimSuffix(oneLine(text(k, "human")), "."); human != "" {
		meaning += " (" + strings.ReplaceAll(human, "--", "-") + ")"
	}
	w.constraint(path, t, plain(expression), "--", cmp.Or(meaning, "its constraint"))
}
