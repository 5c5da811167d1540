package shrink

import (
	"bytes"
	"slices"
	"strings"
)

// Go's conventions. An address in code is a function's number, then 16 bits of program counter.
const (
	firstFunction = 0x1000
	pcBits        = 16
	pcLocal       = 0 // The parameter: the program counter at which to start or resume.
	spLocal       = 1 // A copy of spGlobal.
	spGlobal      = 0
)

type function struct {
	*info
	address int
	// Each group of locals is a count and a type.
	localGroups int
	locals      []byte
	code        code
	// Whether some caller leaves it to this function to push the return address.
	pushesReturn bool
	// Whether it may unwind the WebAssembly stack, and whether it has lost the means to be resumed.
	unwinds, isStructured bool
}

type program struct {
	imports   int
	functions []*function
	// The numbers by which these two are called.
	sigpanic, settleIndex int
	exports               map[string]int
}

func readProgram(m *module, table *funcTable) *program {
	imports, in := reader(m.sections[importSection]), reader(m.sections[codeSection])
	p := &program{imports: imports.unsigned(), exports: map[string]int{}}
	exports := reader(m.sections[exportSection])
	for range exports.unsigned() {
		if name, kind, n := exports.sized(), exports.byte(), exports.unsigned(); kind == 0 {
			p.exports[string(name)] = n
		}
	}
	for n := range in.unsigned() {
		body := in.sized()
		f := &function{info: &info{}, address: (firstFunction + n) << pcBits, localGroups: body.unsigned()}
		for range f.localGroups {
			f.locals = append(appendUnsigned(f.locals, body.unsigned()), body.byte())
		}
		f.code = decode(body)
		p.functions = append(p.functions, f)
	}
	expect(firstFunction+len(p.functions) < 1<<(31-pcBits), "addresses that fit in 31 bits")
	for _, info := range table.infos {
		p.functions[table.word(textWord)+int(info.Entry)-firstFunction].info = info
	}
	p.sigpanic, p.settleIndex = p.imports+p.find("runtime.sigpanic"), p.imports+len(p.functions)
	return p
}

func (p *program) find(name string) int {
	n := slices.IndexFunc(p.functions, func(f *function) bool { return f.name == name })
	expect(n >= 0, name)
	return n
}

func (p *program) callee(i instruction) *function { return p.functions[int(i.n)-p.imports] }

// called gives nil for an instruction that calls none of the program's own functions.
func (p *program) called(i instruction) *function {
	if i.op != call || int(i.n) < p.imports {
		return nil
	}
	return p.callee(i)
}

// pushReturn starts a function that may be given a return address in place of a program counter.
var pushReturn = code{
	op(localGet, pcLocal), op(i32Const, 1<<pcBits), op(i32GeU, 0), op(ifThen, 0),
	op(globalGet, spGlobal), op(i32Const, 8), op(i32Sub, 0), op(globalSet, spGlobal),
	op(globalGet, spGlobal), op(localGet, pcLocal), op(i64ExtendU, 0), storeAddress,
	op(i32Const, 0), op(localSet, pcLocal), op(end, 0),
}

// pushQuietly does the same for a structured function, which has no use for a program counter. It leaves spGlobal
// to be set with the frame.
var pushQuietly = code{
	op(localGet, pcLocal), op(ifThen, 0), op(localGet, spLocal), op(i32Const, 8), op(i32Sub, 0), op(localTee, spLocal),
	op(localGet, pcLocal), op(i64ExtendU, 0), storeAddress, op(end, 0),
}

func (p *program) rewrite(m *module) {
	expect(bytes.Contains(m.memory, []byte(markInOneGo)), "a file linked with "+Setting)
	flows, structurable := map[*function]*flow{}, map[*function]*structured{}
	for _, f := range p.functions {
		if f.isTrap() {
			f.empty()
		} else if f.name == "runtime.moduledataverify" {
			// It would go through the table of functions at every start. readFuncTable and write have done that.
			f.code = slices.Concat(loadSP, popping(8), code{op(i32Const, 0), op(ret, 0), op(end, 0)})
		}
		// The runtime holds addresses inside assembly, so that stays as it is.
		if f.frame == nil || f.Flags&assemblyFlag != 0 {
			continue
		}
		w, ok := p.readFlow(f)
		if !ok {
			continue
		}
		if w.shortenFailures(); !f.inPackage("runtime") && !strings.HasPrefix(f.name, "internal/") {
			w.dropBarriers()
		}
		flows[f] = w
		if s, ok := w.structure(); ok {
			structurable[f] = s
		}
	}
	p.findUnwinding(structurable)
	for f, w := range flows {
		if s, ok := structurable[f]; ok && !f.unwinds {
			s.write()
		} else {
			w.writeResumable()
		}
	}
	for _, f := range p.functions {
		if f.pushesReturn && f.isStructured {
			f.code = slices.Insert(f.code, len(loadSP), pushQuietly...)
		} else if f.pushesReturn {
			f.code = slices.Concat(pushReturn, f.code)
		}
	}
	p.functions = append(p.functions, &function{info: &info{}, code: p.settle()})
	m.addFunction()
}

// startWith runs some code before Go starts, with a local of its own to count in.
func (p *program) startWith(start func(counter int) code) {
	n, ok := p.exports["_initialize"]
	expect(ok, "a WASI reactor")
	f := p.functions[n-p.imports]
	counter := 0
	for in := reader(f.locals); len(in) > 0; in.byte() {
		counter += in.unsigned()
	}
	f.localGroups, f.locals, f.code = f.localGroups+1, append(f.locals, 1, typeI32), append(start(counter), f.code...)
}

func (p *program) encode() []byte {
	out := appendUnsigned(nil, len(p.functions))
	for _, f := range p.functions {
		out = appendSized(out, f.code.appendTo(append(appendUnsigned(nil, f.localGroups), f.locals...)))
	}
	return out
}
