package shrink

import (
	"slices"
	"strings"
)

// Setting is what the linker must be told. It has the collector mark in one go, while the program waits. So only the
// runtime's own code ever runs with write barriers on, and the rest can do without them.
const Setting = "-X=runtime.godebugDefault=" + markInOneGo

const markInOneGo = "gcstoptheworld=1"

func (p *program) callsBarrier(i instruction) bool {
	f := p.called(i)
	return f != nil && (f.name == "runtime.wbMove" || f.name == "runtime.wbZero" || strings.HasPrefix(f.name, "runtime.gcWriteBarrier"))
}

// dropBarriers always takes the jump over a barrier's stretch. The compiler gives that no other way in.
func (w *flow) dropBarriers() {
	for n := range len(w.stretches) - 1 {
		s := &w.stretches[n]
		if !s.code.endsWith(op(ifThen, 0), op(jump, anything), op(end, 0)) || !slices.ContainsFunc(w.stretches[n+1].code, w.callsBarrier) {
			continue
		}
		test, over := s.code[:len(s.code)-3], s.code[len(s.code)-2]
		if readFlag := (code{op(i32Const, anything), op(i64Load32U, 0), op(i64Eqz, 0)}); test.endsWith(readFlag...) {
			s.code = slices.Concat(test[:len(test)-len(readFlag)], code{over})
		} else {
			s.code = slices.Concat(test, code{op(drop, 0), over})
		}
	}
}
