package shrink

import (
	"slices"
	"strings"
)

// traps are the runtime's functions that become a trap. Those of the first kind lead to a report and then a trap
// anyway, as do all that panic. The others run only for the execution tracer or a GODEBUG setting, and the host can ask for neither.
var traps = []string{
	"throw", "fatal", "fatalthrow", "gopanic", "sigpanic", "badPointer", "gcDumpObject", "dumpgstatus",
	"traceAcquireEnabled", "traceAdvance", "schedtrace", "initMetrics", "checkFinalizersAndCleanups",
	"dumpScanStats", "printScavTrace", "setCheckmark", "runCheckmark",
}

func (f *function) isTrap() bool {
	name, ok := strings.CutPrefix(f.name, "runtime.")
	return ok && (slices.Contains(traps, name) || strings.HasPrefix(name, "panic") || strings.HasPrefix(name, "goPanic") ||
		strings.HasPrefix(name, "traceLocker.") && name != "traceLocker.ok")
}

func (f *function) empty() {
	f.localGroups, f.locals, f.code, f.pushesReturn = 0, nil, code{op(unreachable, 0), op(end, 0)}, false
	f.Args, f.frame, f.stackMap, f.funcData = 0, nil, nil, nil
}

// prune empties the functions that nothing can call. Any number in code or data that could name one keeps it.
func (p *program) prune(data ...[]byte) {
	reached := make([]bool, len(p.functions))
	var reach func(n int64)
	reach = func(n int64) {
		if n < 0 || n >= int64(len(reached)) || reached[n] {
			return
		}
		reached[n] = true
		for _, i := range p.functions[n].code {
			if i.op == call {
				reach(i.n - int64(p.imports))
			} else if i.isSigned() {
				reach(i.n>>pcBits - firstFunction)
			}
		}
	}
	for _, n := range p.exports {
		reach(int64(n - p.imports))
	}
	for _, part := range data {
		for at := 0; at+4 <= len(part); at += 4 {
			// A table of methods holds numbers of functions, and everything else holds addresses.
			word := int64(le.Uint32(part[at:]))
			if word%(1<<pcBits) == 0 {
				word >>= pcBits
			}
			reach(word - firstFunction)
		}
	}
	for n, f := range p.functions {
		if !reached[n] {
			f.empty()
		}
	}
}
