package fhirpath

import (
	"slices"
	"strings"

	"barscheck/validator/internal/phrase"
)

// A misspelt name selects nothing, so an invariant that had one would pass on every body. Names are
// therefore checked against the types before an expression is evaluated.

// checkNames does so once for an expression that is always used on one type.
func (e *Env) checkNames(x *Expression) {
	t := e.context.Type
	if last := x.checked.Load(); last != nil && *last == t {
		return
	}
	var this []Type
	if n := e.context.Node; n != nil && n.Type() != "" {
		this = []Type{t}
	} else if n != nil {
		// An expression on a choice may be meant for another of its types.
		parent := e.itemAt(n.Parent).Type
		name, _ := parent.Child(strings.TrimPrefix(n.Name, "_"))
		this = parent.Choices(name)
	}
	if e.typesOf(x.root, this); e.err == nil {
		checked := t
		x.checked.Store(&checked)
	}
}

// typesOf gives the types that a term's items may have, or nil when they may have any.
func (e *Env) typesOf(t *term, this []Type) (out []Type) {
	in := this
	if t.of != nil {
		in = e.typesOf(t.of, this)
	}
	switch {
	case t.form == member:
		return e.typesOfMember(t, in)
	case t.name == "$this":
		return this
	case t.typeName != "" && t.name != "is":
		if named := e.Model.Type(strings.TrimPrefix(t.typeName, "FHIR.")); named != nil {
			return []Type{named}
		}
	case t.name == "repeat":
		this = nil
	case slices.Contains([]string{"where", "select", "all", "exists", "iif", "trace"}, t.name):
		this = in
	}
	for _, arg := range t.args {
		out = e.typesOf(arg, this)
	}
	switch t.name {
	case "select":
		return out
	case "extension":
		return []Type{e.Model.Type("Extension")}
	case "skip", "take", "[]", "first", "last", "tail":
		if t.of != nil && t.of.form == call && (t.of.name == "children" || t.of.name == "descendants") {
			e.fail(t.of.name + "() has no order to pick from")
		}
		return in
	case "where", "single", "distinct", "trace", "intersect", "exclude":
		return in
	}
	return nil
}

func (e *Env) typesOfMember(t *term, in []Type) (out []Type) {
	if in == nil || slices.ContainsFunc(in, func(t Type) bool { return t.Name() == "Resource" || t.Name() == "DomainResource" }) {
		return nil
	}
	for _, parent := range in {
		if t.of == nil && t.name < "a" && parent.Is(t.name) {
			out = append(out, parent)
		}
		for _, choice := range parent.Choices(t.name) {
			if !slices.Contains(out, choice) {
				out = append(out, choice)
			}
		}
	}
	if out == nil {
		cause := in[0].Name() + " has no element " + phrase.Quote(t.name)
		if name, choice := in[0].Child(t.name); choice != nil {
			cause += " in FHIRPath, which writes " + name + ".ofType(" + choice.Name() + ")"
		}
		e.fail(cause)
	}
	return out
}
