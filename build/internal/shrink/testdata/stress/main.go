// Stress leans on each of the runtime's tables that the build rewrites. Every export returns a count of successes.
package main

import (
	"iter"
	"runtime"
	"runtime/debug"
)

func main() {}

type node struct {
	value int
	next  *node
}

var garbage *node

// churn reuses whatever memory a collection has wrongly freed.
func churn() {
	runtime.GC()
	for range 2000 {
		garbage = &node{value: -1}
	}
}

//go:noinline
func fresh(value int) *node { return &node{value: value} }

// descend holds pointers to the heap and to its own frame, different ones at each call, while the stack moves.
func descend(depth int, parent *node, bottom func()) int {
	own, first := node{depth, parent}, fresh(depth)
	if depth%1000 == 0 {
		churn()
	}
	if depth == 0 {
		bottom()
		return 0
	}
	second := fresh(first.value + 1)
	below := descend(depth-1, &own, bottom)
	if depth%1000 == 0 {
		churn() // This shrinks the stack.
	}
	if second.value == depth+1 && own.next.value == depth+1 {
		below++
	}
	return below
}

//go:wasmexport deep
func deep(depth int32) int32 { return int32(descend(int(depth), fresh(int(depth)+1), churn)) }

func (n node) get() int { return n.value }

var (
	three       = []int{1, 2, 3}
	seven, zero = 7, 0
	none        *node
	getter      interface{ get() int } = none
	text        any                    = "text"
	faults                             = []func(){
		func() { panic("on purpose") },
		func() { zero = three[seven] },
		func() { three[seven] = 1 },
		func() { three = three[seven:] },
		func() { text = text.(string)[:seven] },
		func() { zero = none.value },
		func() { zero = getter.get() },
		func() { zero = seven / zero },
		func() { zero = text.(int) },
	}
)

func survives(fault func()) (ok bool) {
	kept := fresh(42)
	defer func() {
		churn()
		descend(300, fresh(301), churn)
		ok = recover() != nil && kept.value == 42
	}()
	descend(200, fresh(201), fault)
	return false
}

//go:wasmexport recovered
func recovered() (count int32) {
	for _, fault := range faults {
		if survives(fault) && len(three) == 3 && zero == 0 {
			count++
		}
	}
	return count
}

// switched takes turns with a coroutine, while collections run as often as they can.
//
//go:wasmexport switched
func switched(turns int32) (count int32) {
	defer debug.SetGCPercent(debug.SetGCPercent(1))
	next, stop := iter.Pull(func(yield func(*node) bool) {
		for n := fresh(0); yield(n); n = fresh(n.value + 1) {
			descend(50, fresh(51), runtime.Gosched)
		}
	})
	defer stop()
	for turn := range int(turns) {
		if n, _ := next(); n.value == turn {
			count++
		}
	}
	return count
}

//go:wasmexport unrecovered
func unrecovered() { descend(10, fresh(11), faults[1]) }
