package shrink

import (
	"errors"
	"slices"
	"strings"
)

// The runtime unwinds the WebAssembly stack to grow a goroutine's stack, and to switch to another goroutine.
// A structured function stops that unwinding. It calls settle, which resumes whatever the runtime asks for, until it
// asks for that function again. This holds while only one goroutine is ever switched inside structured functions.
// So the runtime's functions that can switch stay resumable, and the program may start no goroutine of its own.

func (f *function) inPackage(name string) bool { return strings.HasPrefix(f.name, name+".") }

// findUnwinding marks the functions that may return 1, given those that could be structured.
func (p *program) findUnwinding(structurable map[*function]*structured) {
	// Only the runtime's functions pass on the unwinding of a callee when they could settle it.
	undecided := map[*function]code{}
	for _, f := range p.functions {
		if s, ok := structurable[f]; !ok {
			undecided[f] = f.code
		} else if f.inPackage("runtime") {
			undecided[f] = s.afterGrowing()
		}
	}
	for changed := true; changed; {
		changed = false
		for f, c := range undecided {
			if p.unwinds(c) {
				f.unwinds, changed = true, true
				delete(undecided, f)
			}
		}
	}
}

func (p *program) unwinds(c code) bool {
	return c.contains(op(i32Const, 1), op(ret, 0)) || slices.ContainsFunc(c, func(i instruction) bool {
		callee := p.called(i)
		return i.op == callIndirect || callee != nil && callee.unwinds
	})
}

// forbidden are the runtime's functions that only it may call, and what each is for.
var forbidden = map[string]string{
	"runtime.newproc":   "starts a goroutine",
	"runtime.newcoro":   "starts a coroutine",
	"runtime.gorecover": "recovers from a panic",
}

// refusal names each function that would not work once rewritten. sync's Once functions recover only to panic again.
func (p *program) refusal() (err error) {
	for _, f := range p.functions {
		if f.inPackage("runtime") || strings.HasPrefix(f.name, "internal/runtime/") || strings.Contains(f.name, ".Once") {
			continue
		}
		for _, i := range f.code {
			if callee := p.called(i); callee != nil && forbidden[callee.name] != "" {
				err = errors.Join(err, errors.New(f.name+" "+forbidden[callee.name]+", which build/internal/shrink does not allow"))
			}
		}
	}
	return err
}

// settle is given its caller's address, and traps if the runtime asks for any other structured function.
func (p *program) settle() code {
	var table []byte
	for _, f := range p.functions {
		if f.isStructured {
			table = append(table, 0)
		} else {
			table = append(table, 1)
		}
	}
	address := code{op(globalGet, spGlobal), op(i32Const, 8), op(i32Sub, 0)}
	pc, number := slices.Concat(address, code{{i32Load16U, 0, "\x00"}}), slices.Concat(address, code{{i32Load, 2, "\x00"}})
	return slices.Concat(
		code{op(loop, 0), op(block, 0), op(block, 0)},
		number, code{op(i32Const, firstFunction), op(i32Sub, 0), {brTable, int64(len(table)), string(table) + "\x01"}, op(end, 0)},
		code{op(i32Const, 0)}, number, code{op(i32Const, 1<<pcBits), op(i32Mul, 0), op(localGet, 0), op(i32Eq, 0)},
		code{op(brIf, 2), op(unreachable, 0), op(end, 0)},
		pc, number, code{{callIndirect, 0, "\x00"}, op(drop, 0), op(br, 0), op(end, 0), op(unreachable, 0), op(end, 0)},
	)
}
