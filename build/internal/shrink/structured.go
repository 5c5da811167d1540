package shrink

import "slices"

// A structured function has WebAssembly's own blocks and loops, and no table. So it cannot be resumed, and its frame
// must stay on the WebAssembly stack: when a callee unwinds, it calls settle. Its return addresses serve only to find
// a stack map.
type structured struct {
	*flow
	*graph
	out code
	// What each open block, loop or if is a way to, innermost last.
	open []way
	// The highest index of a stack map that a call uses.
	lastMap int
}

type way struct {
	// The stretch that a branch leads to, or none, and whether it leads back to the start of a loop.
	to   int
	back bool
	// Where it opens in the code, and whether any branch takes it.
	at    int
	taken bool
}

const none = -1

// smallFrame is the room that Go keeps for a function that calls no other, which then need not test for it.
const smallFrame = 128

// structure reports false, and changes nothing, for a function that has to stay resumable.
func (w *flow) structure() (*structured, bool) {
	own := *w
	own.stretches = slices.Clone(w.stretches)
	s := &structured{flow: &own}
	for n := range s.stretches {
		c := s.stretches[n].code
		if c.contains(op(call, anything), op(ret, 0)) || c.contains(op(callIndirect, anything), op(ret, 0)) {
			return nil, false // What it ends by calling could unwind.
		}
		s.stretches[n].code = s.closed(n)
	}
	s.stretches = append(s.stretches, stretch{code: s.exit()})
	s.skipEmpty()
	var ok bool
	s.graph, ok = newGraph(len(s.stretches), s.jumps)
	return s, ok && !s.isLoop[0]
}

func popping(size int) code {
	return code{op(localGet, spLocal), op(i32Const, size), op(i32Add, 0), op(localTee, spLocal), op(globalSet, spGlobal)}
}

// exit pops the frame and the return address at once.
func (s *structured) exit() code {
	return code{op(localGet, spLocal), op(i32Const, s.frame+8), op(i32Add, 0), op(globalSet, spGlobal), op(i32Const, 0), op(ret, 0)}
}

// closed gives a stretch's code with a jump for running on, and a jump to the one exit for returning.
func (s *structured) closed(n int) code {
	c, goReturn := s.stretches[n].code, slices.Concat(popping(8), code{op(i32Const, 0), op(ret, 0)})
	if s.frame > 0 {
		goReturn = slices.Concat(popping(s.frame), goReturn)
	}
	switch {
	case c.endsWith(goReturn...):
		return slices.Concat(c[:len(c)-len(goReturn)], code{op(jump, len(s.stretches))})
	case c.ends():
		return slices.Clone(c)
	case n == len(s.stretches)-1:
		return slices.Concat(c, code{op(unreachable, 0)})
	}
	return slices.Concat(c, code{op(jump, n+1)})
}

// skipEmpty sends a jump straight on, when it leads to nothing but a forward jump.
func (s *structured) skipEmpty() {
	for _, from := range s.stretches {
		for k := range from.code {
			for i := &from.code[k]; i.op == jump; {
				next := s.stretches[i.n].code[0]
				if next.op != jump || next.n <= i.n {
					break
				}
				i.n = next.n
			}
		}
	}
}

// write gives the function its new code. After its entry it has a program counter for each stack map.
func (s *structured) write() {
	s.f.isStructured = true
	s.out = slices.Concat(loadSP, code{op(i32Const, s.f.address), op(localSet, entryLocal)})
	first, rest := &s.stretches[0].code, s.afterGrowing()
	switch isLeaf := !rest.contains(op(call, anything)) && !rest.contains(op(callIndirect, anything)); {
	case !isLeaf && s.frame == 0:
		s.emit(storeSP...)
	case isLeaf && s.frame <= smallFrame && first.contains(growing...):
		*first = (*first)[first.index(growing...)+len(growing):]
	}
	s.tree(0, none)
	s.replace(slices.DeleteFunc(s.resolve(), func(i instruction) bool { return i.op == nop }))
	s.f.frame = append(s.f.frame[:1], slices.Repeat([]int{s.frame}, s.lastMap+2)...)
	if s.f.stackMap != nil {
		s.f.stackMap = nil
		// There are more than it needs, so that functions can share a table.
		for index := -1; index <= s.lastMap|0x1F; index++ {
			s.f.stackMap = append(s.f.stackMap, index)
		}
	}
}

// returnAddress is just after the program counter that has the call's stack map, since that is where the runtime looks.
func (s *structured) returnAddress(to int) code {
	if to == 0 {
		return code{op(localGet, entryLocal)}
	}
	index := s.stretches[to].stackMap
	s.lastMap = max(s.lastMap, index)
	return code{op(localGet, entryLocal), op(i32Const, index+2), op(i32Add, 0)}
}

// within writes a block, a loop or an if. Until resolve, a branch names one by where it opens.
func (s *structured) within(opening instruction, to int, inside func()) {
	s.emit(opening)
	s.open = append(s.open, way{to: to, back: opening.op == loop, at: len(s.out) - 1})
	inside()
	w := s.open[len(s.open)-1]
	if s.open = s.open[:len(s.open)-1]; opening.op == block && !w.taken {
		s.out[w.at].op = nop
	} else {
		s.out = append(s.out, op(end, 0))
	}
}

func (s *structured) emit(c ...instruction) {
	for _, i := range c {
		s.out = simplify(append(s.out, i))
	}
}

// tree writes a stretch and all that it dominates. Running off the end of that code leads to the stretch next.
func (s *structured) tree(n, next int) {
	if s.isLoop[n] {
		s.within(op(loop, 0), n, func() { s.blocks(n, s.merges[n], next) })
	} else {
		s.blocks(n, s.merges[n], next)
	}
}

func (s *structured) blocks(n int, merges []int, next int) {
	if len(merges) == 0 {
		s.body(n, s.stretches[n].code, next)
		return
	}
	s.within(op(block, 0), merges[0], func() { s.blocks(n, merges[1:], merges[0]) })
	s.tree(merges[0], next)
}

// isInline reports whether the jump is the only way into its stretch.
func (s *structured) isInline(from, to int) bool {
	return !s.isBack(from, to) && s.entries[to] == 1
}

func (s *structured) branch(opcode byte, from, to int) {
	back := s.isBack(from, to)
	at := slices.IndexFunc(s.open, func(w way) bool { return w.to == to && w.back == back })
	s.open[at].taken = true
	s.out = append(s.out, op(opcode, s.open[at].at))
}

func (s *structured) body(n int, c code, next int) {
	for whole := c; len(c) > 0; {
		i, length := c[0], 1
		switch {
		case c.startsWith(op(ifThen, 0), op(jump, anything), op(end, 0)):
			s.conditional(n, int(c[1].n), c[3:])
			length = 3
		case c.startsWith(growing...):
			s.growStack(whole[:len(whole)-len(c)], c[1:])
			length = len(growing)
		case i.op == jump:
			expect(len(c) == 1, "a jump to end its stretch")
			if to := int(i.n); s.isInline(n, to) {
				s.tree(to, next)
			} else if to != next || s.isBack(n, to) {
				s.branch(br, n, to)
			}
		case i.op == pushPC:
			expect(i.n != 0, "a direct call to grow the stack")
			s.emit(push(s.returnAddress(int(i.n)))...)
		case i.op == passPC:
			expect(i.n != 0, "the stack to grow only at the entry")
			s.call(c)
			length = len(passingCall)
		case c.startsWith(passingCall[2:]...):
			s.afterCall(true)
			length = len(passingCall) - 2
		default:
			expect(i.op != unwind, "a call before unwinding")
			s.emit(i)
		}
		c = c[length:]
	}
}

func (s *structured) conditional(n, to int, rest code) {
	if !s.isInline(n, to) {
		s.branch(brIf, n, to)
		return
	}
	next := none
	if rest[0].op == jump && !s.isBack(n, int(rest[0].n)) {
		next = int(rest[0].n)
	}
	s.within(op(ifThen, 0), none, func() { s.tree(to, next) })
}

func (s *structured) call(c code) {
	callee := s.callee(c[1])
	callee.pushesReturn = true
	s.emit(append(s.returnAddress(int(c[0].n)), c[1])...)
	s.afterCall(callee.unwinds)
}

func (s *structured) afterCall(canUnwind bool) {
	if canUnwind {
		s.emit(op(ifThen, 0), op(localGet, entryLocal), op(call, s.settleIndex), op(drop, 0), op(end, 0))
	} else {
		s.emit(op(drop, 0))
	}
	s.emit(loadSP...)
}

// growing follows the test for room on the stack, with which most functions start.
var growing = slices.Concat(code{op(ifThen, 0), op(passPC, 0)}, passingCall[1:], code{op(end, 0)})

// afterGrowing is the code that can run once the stack has room.
func (s *structured) afterGrowing() (c code) {
	for _, n := range postorder(len(s.stretches), s.jumps) {
		stretch := s.stretches[n].code
		if at := stretch.index(growing...); at >= 0 {
			stretch = stretch[at+len(growing):]
		}
		c = append(c, stretch...)
	}
	return c
}

// growStack tests for room again after each call, as Go does by starting the function again.
func (s *structured) growStack(test, c code) {
	s.within(op(ifThen, 0), none, func() {
		s.emit(storeSP...)
		s.within(op(loop, 0), none, func() {
			s.call(c)
			s.emit(test...)
			s.out = append(s.out, op(brIf, s.open[len(s.open)-1].at))
		})
	})
}

// resolve turns each branch's name for a block into its depth.
func (s *structured) resolve() code {
	var open []int
	for at, i := range s.out {
		switch {
		case i.opens():
			open = append(open, at)
		case i.op == end:
			open = open[:len(open)-1]
		case i.op == br || i.op == brIf:
			depth, found := slices.BinarySearch(open, int(i.n))
			expect(found, "a branch inside its block")
			s.out[at].n = int64(len(open) - 1 - depth)
		}
	}
	return s.out
}
