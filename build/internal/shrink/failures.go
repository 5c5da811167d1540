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

// failure gives the one instruction that can stand for a stretch, given those for the stretches after it.
//
// A failed check of bounds panics as a failed check for nil does: with no arguments and no stack map of its own,
// since the runtime takes the caller of sigpanic for dead. Code that only prints on its way to a trap is a trap.
func (w *flow) failure(n int, failures map[int]instruction) (instruction, bool) {
	c, callee := w.splitCall(w.stretches[n].code)
	next, stores := n+1, 0
	if c.endsWith(op(jump, anything)) {
		c, next = c[:len(c)-1], int(c[len(c)-1].n)
	}
	for _, i := range c {
		if i.op <= callIndirect || i.op >= jump && i.op != prefixed || i.op == globalSet {
			return instruction{}, false
		} else if i.isStore() {
			stores++
		}
	}
	calls := func(prefix string) bool { return callee != nil && strings.HasPrefix(callee.name, "runtime."+prefix) }
	if stores == 2 && (calls("goPanicIndex") || calls("goPanicSlice")) {
		return op(raisePanic, 0), true
	}
	after, fails := failures[next]
	return op(unreachable, 0), callee != nil && callee.isTrap() || (callee == nil || calls("print")) && fails && after.op == unreachable
}

// shortenFailures puts that instruction in place of each such stretch, and of each jump to it.
func (w *flow) shortenFailures() {
	failures := map[int]instruction{}
	for n := len(w.stretches) - 1; n > 0; n-- {
		if i, ok := w.failure(n, failures); ok {
			if before, callee := w.splitCall(w.stretches[n].code); callee != nil {
				w.stretches[w.stretches[n].code[len(before)].n].isReturn = false
			}
			failures[n], w.stretches[n].code = i, code{i}
		}
	}
	for _, s := range w.stretches {
		for k, i := range s.code {
			if i.op != jump {
				continue
			}
			if failure, ok := failures[int(i.n)]; ok {
				s.code[k] = failure
			} else {
				w.stretches[i.n].isTarget = true
			}
		}
	}
}
