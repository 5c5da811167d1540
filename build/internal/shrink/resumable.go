package shrink

import "slices"

// A resumable function keeps Go's table, so that the runtime can switch goroutines inside it. The table has only
// the stretches that a jump or a return leads to, and forward jumps do not go through it.
type resumable struct {
	*flow
	labels   []int        // By stretch. They are its program counters.
	jumpedTo map[int]bool // By label.
}

// label drops the stretches that nothing reaches, and numbers those that are reached other than by running on.
func (w *resumable) label() (last int) {
	isTarget := map[int]bool{}
	for n := range w.stretches {
		for _, to := range w.jumps(n) {
			isTarget[to] = true
		}
	}
	reached, empty := true, false
	for n := range w.stretches {
		s := &w.stretches[n]
		if n > 0 && (isTarget[n] || s.isReturn) {
			if !empty || s.isReturn {
				last++
			}
			reached, empty = true, true
			w.jumpedTo[last] = w.jumpedTo[last] || isTarget[n]
		}
		if w.labels = append(w.labels, last); !reached {
			s.code = nil
		}
		if len(s.code) > 0 {
			reached, empty = !s.code.ends(), false
		}
	}
	return last
}

// writeResumable gives the function its new code, and the tables that go with its new program counters.
func (w *flow) writeResumable() {
	r := &resumable{flow: w, jumpedTo: map[int]bool{}}
	f, last := w.f, r.label()
	var table []byte
	for label := range last + 1 {
		table = appendUnsigned(table, label)
	}
	out := slices.Concat(loadSP, code{op(i32Const, f.address), op(localTee, entryLocal)},
		code{op(localGet, pcLocal), op(i32Add, 0), op(localSet, returnLocal), op(loop, 0)},
		slices.Repeat(code{op(block, 0)}, last+1),
		code{op(localGet, pcLocal), {brTable, int64(last), string(table)}, op(end, 0)})
	stackMap, current := []int{-1}, 0
	for n, s := range w.stretches {
		if r.labels[n] > current {
			out, current = append(out, op(end, 0)), r.labels[n]
			stackMap = append(stackMap, stackMap[current-1])
		}
		if s.isReturn && current > 0 {
			// The runtime looks just before a return address.
			stackMap[current-1], stackMap[current] = s.stackMap, s.stackMap
		}
		out = r.appendStretch(out, n, last)
	}
	w.replace(append(out, op(end, 0)))
	f.frame = append(f.frame[:1], slices.Repeat([]int{w.frame}, last+1)...)
	if f.stackMap != nil {
		f.stackMap = stackMap
	}
}

// returnAddress counts on from the last call's address where nothing jumps in between, so that calls look alike.
func (w *resumable) returnAddress(from, to int) code {
	switch {
	case to == 0: // The function starts again, with a larger stack.
		return code{op(localGet, entryLocal)}
	case w.jumpedTo[from]:
		return code{op(localGet, entryLocal), op(i32Const, to), op(i32Add, 0), op(localTee, returnLocal)}
	}
	return code{op(localGet, returnLocal), op(i32Const, to-from), op(i32Add, 0), op(localTee, returnLocal)}
}

func (w *resumable) appendStretch(out code, n, last int) code {
	c, label, nested := w.stretches[n].code, w.labels[n], 0
	for k, i := range c {
		switch i.op {
		case jump:
			if to := w.labels[i.n]; to > label {
				out = append(out, op(br, to-label-1+nested))
			} else {
				out = append(out, op(i32Const, to), op(localSet, pcLocal), op(br, last-label+nested))
			}
		case pushPC:
			out = append(out, push(w.returnAddress(label, w.labels[i.n]))...)
		case passPC:
			w.callee(c[k+1]).pushesReturn = true
			out = append(out, w.returnAddress(label, w.labels[i.n])...)
		case unwind:
			out = append(out, op(ifThen, 0), op(i32Const, 1), op(ret, 0), op(end, 0))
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
