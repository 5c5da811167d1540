package shrink

import (
	"bytes"
	"slices"
)

// Go compiles a function to a row of stretches of code, inside a loop that starts with a table of them all. Every
// jump sets the program counter and goes round the loop, and every call pushes its own return address, at which the
// function is resumed if the WebAssembly stack has been unwound meanwhile. All those numbers compress badly.

// The locals that a rewritten function gains, after spLocal: its own address, and its latest return address.
const (
	entryLocal  = 2
	returnLocal = 3
	newLocals   = 2
)

// These stand for Go's sequences between reading and writing. They are not WebAssembly's.
const (
	jump       = 0xF0 + iota // To stretch n.
	pushPC                   // Push the address of stretch n.
	passPC                   // Give that address to the function that is called next.
	unwind                   // Return 1 if the callee did.
	raisePanic               // Call sigpanic.
)

type stretch struct {
	code code
	// Whether a jump or a return leads here, and the index of the stack map during the call that returns here.
	isTarget, isReturn bool
	stackMap           int
	label              int
}

type flow struct {
	*program
	f         *function
	stretches []stretch
	table     []int // The stretch for each of Go's program counters.
	frame     int
	jumpedTo  map[int]bool // By label.
}

var (
	loadSP  = code{op(globalGet, spGlobal), op(localSet, spLocal)}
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
	w := &flow{program: p, f: f, frame: slices.Max(f.frame), jumpedTo: map[int]bool{}}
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
		return op(raisePanic, 0), len(goPush) + len(goCall)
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

// label drops the stretches that nothing reaches, and numbers those that are reached other than by running on.
func (w *flow) label() (last int) {
	reached, empty := true, false
	for n := range w.stretches {
		s := &w.stretches[n]
		if n > 0 && (s.isTarget || s.isReturn) {
			if !empty || s.isReturn {
				last++
			}
			reached, empty = true, true
			w.jumpedTo[last] = w.jumpedTo[last] || s.isTarget
		}
		if s.label = last; !reached {
			s.code = nil
		}
		if len(s.code) > 0 {
			final := s.code[len(s.code)-1].op
			reached, empty = final != jump && final != raisePanic && final != ret && final != unreachable, false
		}
	}
	return last
}

// panicPC is the program counter of every call of sigpanic. The entry has 0, and the other labels follow.
const panicPC = 1

func pcOf(label int) int {
	if label == 0 {
		return 0
	}
	return panicPC + label
}

// write gives the function its new code, and the tables that go with its new program counters.
func (w *flow) write() {
	w.shortenFailures()
	f, last := w.f, w.label()
	table := []byte{0}
	for label := range last + 1 {
		table = appendUnsigned(table, label)
	}
	out := slices.Concat(loadSP, code{op(i32Const, f.address), op(localTee, entryLocal)},
		code{op(localGet, pcLocal), op(i32Add, 0), op(localSet, returnLocal), op(loop, 0)},
		slices.Repeat(code{op(block, 0)}, last+1),
		code{op(localGet, pcLocal), {brTable, int64(last + 1), string(table)}, op(end, 0)})
	stackMap, label := []int{-1}, 0
	for _, s := range w.stretches {
		if s.label > label {
			out, label = append(out, op(end, 0)), s.label
			stackMap = append(stackMap, stackMap[label-1])
		}
		if s.isReturn && label > 0 {
			stackMap[pcOf(label)-1] = s.stackMap // The runtime looks just before a return address.
		}
		out = w.appendStretch(out, s, last)
	}
	f.code = slices.Concat(out, code{op(end, 0), op(unreachable, 0), op(end, 0)})
	f.locals = slices.Concat([]byte{1 + newLocals}, f.locals[1:])
	f.frame = append(f.frame[:1], slices.Repeat([]int{w.frame}, last+1)...)
	if f.stackMap != nil {
		// Nothing reads the first two unless a call returns to the first label.
		stackMap[0] = stackMap[min(1, last)]
		f.stackMap = slices.Concat(stackMap, stackMap[last:])
	}
}

// returnAddress counts on from the last call's address where nothing jumps in between, so that calls look alike.
func (w *flow) returnAddress(from, to int) code {
	switch {
	case to == 0: // The function starts again, with a larger stack.
		return code{op(localGet, entryLocal)}
	case w.jumpedTo[from]:
		return code{op(localGet, entryLocal), op(i32Const, pcOf(to)), op(i32Add, 0), op(localTee, returnLocal)}
	}
	return code{op(localGet, returnLocal), op(i32Const, pcOf(to)-pcOf(from)), op(i32Add, 0), op(localTee, returnLocal)}
}

func (w *flow) appendStretch(out code, s stretch, last int) code {
	nested := 0
	for k, i := range s.code {
		switch i.op {
		case jump:
			if to := w.stretches[i.n].label; to > s.label {
				out = append(out, op(br, to-s.label-1+nested))
			} else {
				out = append(out, op(i32Const, pcOf(to)), op(localSet, pcLocal), op(br, last-s.label+nested))
			}
		case pushPC:
			out = append(append(out, goPush[:len(goPush)-2]...), w.returnAddress(s.label, w.stretches[i.n].label)...)
			out = append(out, op(i64ExtendU, 0), instruction{op: i64Store, rest: "\x03"})
		case passPC:
			w.callee(s.code[k+1]).pushesReturn = true
			out = append(out, w.returnAddress(s.label, w.stretches[i.n].label)...)
		case unwind:
			out = append(out, op(ifThen, 0), op(i32Const, 1), op(ret, 0), op(end, 0))
		case raisePanic:
			// It comes back only to unwind the stack.
			w.callee(op(call, w.sigpanic)).pushesReturn = true
			out = append(out, op(localGet, entryLocal), op(i32Const, panicPC), op(i32Add, 0), op(call, w.sigpanic), op(ret, 0))
		case block, loop, ifThen:
			out, nested = append(out, i), nested+1
		case end:
			out, nested = simplify(append(out, i)), nested-1
		default:
			out = append(out, i)
		}
	}
	return out
}
