package shrink

import (
	"bytes"
	"slices"
)

// Setting is what the linker must be told. It has the collector mark in one go, while the program waits. So only the
// runtime's own code ever runs with write barriers on, and the rest can do without them.
const Setting = "-X=runtime.godebugDefault=" + markInOneGo

const markInOneGo = "gcstoptheworld=1"

// barrierFlag finds the address of runtime.writeBarrier, which is the first variable that typedmemmove reads.
func (p *program) barrierFlag(memory []byte) int {
	expect(bytes.Contains(memory, []byte(markInOneGo)), "a file linked with "+Setting)
	c := p.functions[p.find("runtime.typedmemmove")].code
	at := c.index(op(i64Const, anything), op(i32Wrap, 0), op(i64Load8U, 0))
	expect(at >= 0, "a test for write barriers")
	return int(c[at].n)
}

// dropBarriers decides each test of the flag that ends a stretch, so that nothing leads to the barrier's code.
func (w *flow) dropBarriers(flag int) {
	for n := range w.stretches {
		s := &w.stretches[n]
		at := s.code.index(op(i32Const, flag), op(i64Load32U, 0))
		if at < 0 {
			continue
		}
		rest, taken := s.code[at+2:], false
		for ; len(rest) > 0 && (rest[0].op == i32Eqz || rest[0].op == i64Eqz); rest = rest[1:] {
			taken = !taken
		}
		switch {
		case !rest.startsWith(op(ifThen, 0), op(jump, anything), op(end, 0)):
		case taken:
			s.code = slices.Concat(s.code[:at], rest[1:2])
		default:
			s.code = slices.Concat(s.code[:at], rest[3:])
		}
	}
}
