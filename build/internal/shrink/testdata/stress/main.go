// Stress leans on each kind of code, and each of the runtime's tables, that the build rewrites.
package main

import (
	"runtime"
	"strconv"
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

// fail panics in the nth way, and returns if there is none.
//
//go:wasmexport fail
func fail(n int32) {
	if int(n) < len(faults) {
		descend(10, fresh(11), faults[n])
	}
}

// shuffled moves the only pointer to each node between two lists, making garbage as it goes.
// That loses nodes if the program runs without write barriers while the collector is marking.
//
//go:wasmexport shuffled
func shuffled(size int32) (count int32) {
	from, to := make([]*node, size), make([]*node, size)
	for n := range from {
		from[n] = fresh(n)
	}
	for range 40 {
		for n := range from {
			to[n], from[n], garbage = from[n], nil, fresh(-1)
		}
		from, to = to, from
	}
	for n, kept := range from {
		if kept.value == n {
			count++
		}
	}
	return count
}

// tangled has a loop with two entries, so it stays resumable, between functions that do not.
func tangled(n int) (sum int) {
	if n%2 == 1 {
		goto odd
	}
even:
	if n <= 0 {
		return sum
	}
	sum, n = sum+descend(n, fresh(n+1), runtime.Gosched), n-1
odd:
	sum, n = sum+2*descend(n, fresh(n+1), churn), n-1
	goto even
}

// branched gives a number that depends on every turn that it takes.
//
//go:wasmexport branched
func branched(size int32) (sum int32) {
	seen := map[string]int{}
	defer func() { sum += int32(len(seen)) }()
rows:
	for row := range int(size) {
		for column := row; column > 0; column /= 2 {
			switch key := strconv.Itoa(row ^ column); {
			case column%7 == 3:
				continue rows
			case seen[key] > 40:
				break rows
			case uint(column-9) < 5 || row >= 2*column && seen[key] <= 1:
				sum = 3*sum + int32(tangled(column%4))
				fallthrough
			default:
				seen[key]++
			}
			sum ^= int32(column)
		}
	}
	return sum
}

// compared sets strings of each length against themselves, and with each byte changed, between bytes that differ.
//
//go:wasmexport compared
func compared(longest int32) (count int32) {
	for length := range int(longest) {
		a, b := make([]byte, length+2), make([]byte, length+2)
		a[0], a[length+1] = 1, 1
		same := func() bool { return string(a[1:length+1]) == string(b[1:length+1]) }
		right := same()
		for at := 1; at <= length; at++ {
			b[at] = 1 << (at % 8)
			right, b[at] = right && !same(), 0
		}
		if right {
			count++
		}
	}
	return count
}
