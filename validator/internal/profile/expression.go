package profile

import (
	"cmp"
	"sync"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/fhirpath"
)

// expression is FHIRPath that is compiled when it is first needed.
type expression struct {
	text     string
	once     sync.Once
	compiled *fhirpath.Expression
	err      error
}

func (x *expression) compile() error {
	x.once.Do(func() { x.compiled, x.err = fhirpath.Compile(x.text) })
	return x.err
}

func (c *Checker) environment() *fhirpath.Env {
	if c.env == nil {
		c.env = &fhirpath.Env{Model: r4.Types(), Faults: c.Survey}
	}
	return c.env
}

// evaluate tests an invariant, which fails on false and not on an empty result.
func (c *Checker) evaluate(x *expression, n *fhir.Node) answer {
	ok, err := false, x.compile()
	if err == nil {
		ok, err = c.environment().Holds(x.compiled, n)
	}
	if err != nil {
		c.cannotEvaluate(x, n, err)
		return unknown
	}
	return answerOf(ok)
}

// isMet tests a condition, which needs a result that is neither empty nor false.
func (c *Checker) isMet(x *expression, n *fhir.Node) bool {
	var items []fhirpath.Item
	err := x.compile()
	if err == nil {
		items, err = c.environment().Select(x.compiled, n)
	}
	if err != nil {
		c.cannotEvaluate(x, n, err)
	}
	return len(items) > 1 || len(items) == 1 && items[0].Text() != "false"
}

func (c *Checker) cannotEvaluate(x *expression, n *fhir.Node, err error) {
	switch {
	case c.judge == nil:
		c.notChecked(n, "The FHIRPath "+x.text+" is not checked: "+err.Error()+".")
	case !c.Survey.ReportedWithin(n): // The user did not write a caller's line, and a fault in the element has its finding.
		c.notChecked(n, "A rule on "+r4.Label(n)+" is not checked: "+err.Error()+".")
	}
}

func (c *Checker) invariant(n *fhir.Node, k *constraint) {
	if c.evaluate(k.expression, n) != no {
		return
	}
	found, needs := r4.Label(n)+" does not have the right content.", "needs "+cmp.Or(k.meaning, k.value)
	if k.owner != nil {
		found, needs = r4.Label(n)+" breaks a constraint.", "needs it to meet "+cmp.Or(k.meaning, k.value)
	} else if n.Text() != "" {
		found = quoted(n)
	}
	switch {
	case k.test == prefers:
		c.warn(c.sourceOf(k).Value, k, n, found, needs)
	case n.Kind != fhir.Object:
		c.wrong(k, n, found, needs, nil)
	case c.fails() && c.isNew(n, needs): // To mark the element would hide the other faults in it.
		c.breach(k, n, found, needs, nil)
	}
}
