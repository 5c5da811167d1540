// Package fhirpath evaluates FHIRPath on the tree of package fhir, so that a result keeps its place in the body.
//
// Compile an expression once, and share it. Make one Env for each body:
//
//	expression, err := fhirpath.Compile("subject.resolve().is(Patient)")
//	env := fhirpath.Env{Model: r4.Types()}
//	holds, err := env.Holds(expression, node) // or env.Select, for the items
//
// The node may be any element. Its type, %resource, %rootResource and the Bundle in which resolve() looks
// are found from its place in the tree. An error means "not checked": report it, and never count it as a pass.
// No error repeats a value from the body.
package fhirpath

import (
	"cmp"
	"errors"
	"sync/atomic"

	"barscheck/validator/fhir"
)

// Model knows FHIR's types.
type Model interface {
	// Type gives nil for an unknown name.
	Type(name string) Type
}

// Type is a resource, a datatype, a primitive or a backbone element.
type Type interface {
	// Is reports whether the type has that name, or is derived from one that has.
	Is(name string) bool
	Name() string
	// Child takes a name as it is written ("valueString"), and gives FHIRPath's name for it ("value") and
	// its type. The type is nil if there is no such element.
	Child(written string) (name string, t Type)
	// Choices lists the types that an element may have, by FHIRPath's name for it.
	Choices(name string) []Type
}

// Faults knows what has been reported already. An r4.Survey is one.
type Faults interface {
	Reported(n *fhir.Node) bool
	ReportedWithin(n *fhir.Node) bool
	AbsenceReported(parent *fhir.Node, name string) bool
}

// The limits. A step is about one node visited or one item compared.
const (
	maxLength    = 8000
	maxDepth     = 200
	maxSteps     = 1_000_000
	maxBodySteps = 10 * maxSteps
)

// Expression is a compiled expression. Goroutines may share it.
type Expression struct {
	root *term
	// checked is the last type against which its names were found good.
	checked atomic.Pointer[Type]
}

// Compile reads an expression. A function that this package lacks is an error.
func Compile(text string) (*Expression, error) {
	if len(text) > maxLength {
		return nil, errors.New("the expression is too long")
	}
	p := parser{rest: text}
	p.next()
	root := p.expression(0)
	if p.token != "" {
		p.unexpected()
	}
	if p.err != nil {
		return nil, p.err
	}
	return &Expression{root: root}, nil
}

// Env evaluates expressions on one body, and bounds the work done on it. It is for one goroutine.
type Env struct {
	Model Model
	// Faults may be nil. With it, Holds does not fail an expression because of a fault that has been reported.
	Faults Faults

	// Repeat is the element, if any, that made isDistinct() false in the last evaluation.
	Repeat *fhir.Node

	context Item
	spare   []Item
	bundles map[*fhir.Node]*fhir.Bundle
	err     error
	// doubts counts the reported values and absences that the result rests on.
	doubts       int
	steps, limit int
}

// Select gives the items of an expression on a node. The node may be nil.
func (e *Env) Select(x *Expression, n *fhir.Node) ([]Item, error) {
	e.err, e.Repeat, e.doubts, e.limit = nil, nil, 0, min(e.steps+maxSteps, maxBodySteps)
	var s scope
	if e.context = e.itemAt(n); n != nil {
		if e.context.Type == nil {
			return nil, errors.New("the type of the element is not known")
		}
		s.this = e.keep(append(e.room(), e.context))
	}
	e.checkNames(x)
	items := e.eval(x.root, s)
	if e.err != nil {
		return nil, e.err
	}
	return items, nil
}

// Holds tests an invariant, which fails on false but not on an empty result. It is false with any error.
func (e *Env) Holds(x *Expression, n *fhir.Node) (bool, error) {
	items, err := e.Select(x, n)
	result := e.truth(items)
	if e.doubts > 0 && e.steps <= e.limit {
		return true, nil
	}
	err = cmp.Or(err, e.err)
	return err == nil && result != no, err
}

// fail keeps the first error. Evaluation then runs out without doing more work.
func (e *Env) fail(cause string) []Item {
	if e.err == nil {
		e.err = errors.New(cause)
	}
	return nil
}

// spend reports whether evaluation may go on.
func (e *Env) spend(steps int) bool {
	if e.err == nil {
		if e.steps += steps; e.steps > e.limit {
			e.fail("it needs too much work")
		}
	}
	return e.err == nil
}
