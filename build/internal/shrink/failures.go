package shrink

import (
	"slices"
	"strings"
)

var passingCall = slices.Concat(code{op(passPC, anything), op(call, anything)}, loadSP, code{op(unwind, 0)})

// splitCall parts a stretch into the direct call that ends it, if one does, and what comes before.
func (w *flow) splitCall(c code) (before code, callee *function) {
	if !c.endsWith(passingCall...) {
		return c, nil
	}
	at := len(c) - len(passingCall)
	return c[:at], w.callee(c[at+1])
}

// fails reports whether a stretch does nothing but compute and print on its way to a trap, given the same of
// the stretches after it.
func (w *flow) fails(n int, failing map[int]bool) bool {
	c, callee := w.splitCall(w.stretches[n].code)
	next := n + 1
	if c.endsWith(op(jump, anything)) {
		c, next = c[:len(c)-1], int(c[len(c)-1].n)
	}
	if slices.ContainsFunc(c, func(i instruction) bool {
		return i.op <= callIndirect || i.op >= jump && i.op != prefixed || i.op == globalSet
	}) {
		return false
	}
	return callee != nil && callee.isTrap() || (callee == nil || strings.HasPrefix(callee.name, "runtime.print")) && failing[next]
}

// shortenFailures puts a trap in place of each such stretch, and of each jump to it.
func (w *flow) shortenFailures() {
	failing := map[int]bool{}
	for n := len(w.stretches) - 1; n > 0; n-- {
		if failing[n] = w.fails(n, failing); failing[n] {
			if before, callee := w.splitCall(w.stretches[n].code); callee != nil {
				w.stretches[w.stretches[n].code[len(before)].n].isReturn = false
			}
			w.stretches[n].code = code{op(unreachable, 0)}
		}
	}
	for _, s := range w.stretches {
		for k, i := range s.code {
			if i.op == jump && failing[int(i.n)] {
				s.code[k] = op(unreachable, 0)
			}
		}
	}
}
