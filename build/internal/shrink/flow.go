package shrink

import (
	"bytes"
	"slices"
)

// Go compiles a function to a row of stretches of code, inside a loop that starts with a table of them all. Every
// jump sets the program counter and goes round the loop, and every call pushes its own return address, at which the
// function is resumed if the WebAssembly stack has been unwound meanwhile. All those numbers compress badly,
// and V8 is slow to compile such code and cannot keep its values in registers.

// The locals that a rewritten function gains, after spLocal: its own address, and its latest return address.
const (
	entryLocal  = 2
	returnLocal = 3
	newLocals   = 2
)

// These stand for Go's sequences between reading and writing. They are not WebAssembly's.
const (
	jump   = 0xF0 + iota // To stretch n.
	pushPC               // Push the address of stretch n.
	passPC               // Give that address to the function that is called next.
	unwind               // Return 1 if the callee did.
)

type stretch struct {
	code code
	// Whether a call returns here, and the index of the stack map during that call.
	isReturn bool
	stackMap int
}

type flow struct {
	*program
	f         *function
	stretches []stretch
	table     []int // The stretch for each of Go's program counters.
	frame     int
}

var (
	loadSP  = code{op(globalGet, spGlobal), op(localSet, spLocal)}
	storeSP = code{op(localGet, spLocal), op(globalSet, spGlobal)}
	goPush  = code{op(localGet, spLocal), op(i32Const, 8), op(i32Sub, 0), op(localTee, spLocal), op(globalSet, spGlobal), op(localGet, spLocal), op(i64Const, anything), op(i64Store, 0)}
	goCall  = slices.Concat(code{op(i32Const, 0), op(call, anything)}, loadSP, code{op(brIf, anything)})
	goJump  = code{op(i32Const, anything), op(localSet, pcLocal), op(br, anything)}
	goTable = code{op(localGet, pcLocal), op(brTable, anything), op(end, 0)}
)

// readFlow reports false for a function with any other shape, which is then left alone.
func (p *program) readFlow(f *function) (*flow, bool) {
	if !f.code.startsWith(loadSP...) || !bytes.HasPrefix(f.locals, []byte{1, typeI32}) {
		return nil, false
	}
	c := f.code[len(loadSP):]
	open := slices.IndexFunc(c, func(i instruction) bool { return !i.opens() })
	if !c[open:].startsWith(goTable...) {
		return nil, false
	}
	w := &flow{program: p, f: f, frame: slices.Max(f.frame)}
	for in := reader(c[open+1].rest); len(in) > 0; {
		w.table = append(w.table, in.unsigned())
	}
	w.stretches = make([]stretch, w.table[len(w.table)-1]+1)
	tail := code{op(unreachable, 0)}
	outer := open - len(w.stretches)
	if slices.Contains(c[:open], op(loop, 0)) {
		tail, outer = slices.Insert(tail, 0, op(end, 0)), outer-1
	}
	if outer == 1 {
		tail = append(tail, op(end, 0), op(i32Const, 1))
	}
	if tail = append(tail, op(end, 0)); outer < 0 || outer > 1 || !c.endsWith(tail...) {
		return nil, false
	}
	return w, w.readStretches(c[open+len(goTable):len(c)-len(tail)], open-1)
}

// readStretches is given the number of blocks that are open at the start of c.
func (w *flow) readStretches(c code, open int) bool {
	at, nested := 0, 0
	for len(c) > 0 {
		i, length := c[0], 1
		depth := int64(open - at + nested) // Of the outermost block, plus one.
		switch {
		case c.startsWith(goPush...):
			if i, length = w.readCall(c, depth); length == 0 {
				return false
			}
		case c.startsWith(goJump...) && c[2].n == int64(len(w.stretches)-1-at+nested):
			i, length = op(jump, w.table[i.n]), len(goJump)
		case i.op == brIf && i.n == depth-1 && w.stretches[at].code.endsWith(loadSP...):
			i = op(unwind, 0)
		case i.op == br || i.op == brIf || i.op == brTable || i.op == i64Const && i.n>>pcBits == int64(w.f.address>>pcBits) && i.n != int64(w.f.address):
			return false
		case i.op >= localGet && i.op <= localTee && i.n > spLocal:
			i.n += newLocals
		case i.opens():
			nested++
		case i.op == end && nested > 0:
			nested--
		case i.op == end:
			at, i.op = at+1, nop
		}
		if c = c[length:]; i.op != nop {
			w.stretches[at].code = simplify(append(w.stretches[at].code, i))
		}
	}
	return at == len(w.stretches)-1
}

// readCall reads the push of a return address. The length is 0 for one that cannot be renumbered.
func (w *flow) readCall(c code, depth int64) (i instruction, length int) {
	pc, after := int(c[len(goPush)-2].n)-w.f.address, c[len(goPush):]
	direct := after.startsWith(goCall...) && after[len(goCall)-1].n == depth-1
	switch {
	case pc < 0 || pc >= len(w.f.frame) || pc > 0 && w.f.frame[pc] != w.frame:
		return i, 0
	case direct && int(after[1].n) == w.sigpanic && pc > 0:
		return op(unreachable, 0), len(goPush) + len(goCall)
	}
	to := w.table[min(pc, len(w.table)-1)]
	s := &w.stretches[to]
	if (pc == 0) != (to == 0) || pc > 0 && (s.isReturn || w.table[pc-1] == to) {
		return i, 0
	}
	if s.isReturn, s.stackMap = true, -1; pc > 0 && w.f.stackMap != nil {
		s.stackMap = w.f.stackMap[pc-1]
	}
	if direct {
		return op(passPC, to), len(goPush) + 1
	}
	return op(pushPC, to), len(goPush)
}

// ends reports whether the code never runs on into what follows it.
func (c code) ends() bool {
	return c.endsWith(op(jump, anything)) || c.endsWith(op(ret, 0)) || c.endsWith(op(unreachable, 0))
}

// push puts the address on the Go stack, for a callee that is not known.
func push(address code) code {
	return slices.Concat(goPush[:len(goPush)-2], address, code{op(i64ExtendU, 0), storeAddress})
}

var storeAddress = instruction{op: i64Store, rest: "\x03"}

// replace gives the function its new code.
func (w *flow) replace(c code) {
	w.f.code = slices.Concat(c, code{op(unreachable, 0), op(end, 0)})
	w.f.locals = slices.Concat([]byte{1 + newLocals}, w.f.locals[1:])
}

// jumps lists the stretches that one of them jumps to.
func (w *flow) jumps(n int) (targets []int) {
	for _, i := range w.stretches[n].code {
		if i.op == jump {
			targets = append(targets, int(i.n))
		}
	}
	return targets
}
