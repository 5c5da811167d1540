package shrink

import "slices"

// A graph says how a function's stretches nest. The method is Norman Ramsey's, in "Beyond Relooper" (2022).
type graph struct {
	// A stretch's place in reverse postorder.
	place []int
	// How many forward jumps lead to a stretch, and whether a backward one does.
	entries []int
	isLoop  []bool
	// The stretches with several entries that a stretch is the nearest to dominate, latest first.
	merges [][]int
}

// newGraph reports false if a loop can be entered at two places.
func newGraph(size int, jumps func(int) []int) (*graph, bool) {
	g := &graph{make([]int, size), make([]int, size), make([]bool, size), make([][]int, size)}
	order := postorder(size, jumps)
	slices.Reverse(order)
	for place, n := range order {
		g.place[n] = place
	}
	// Where every loop has one entry, the forward jumps alone decide the dominators.
	dominator := make([]int, size)
	common := func(a, b int) int {
		for a != b {
			if g.place[a] < g.place[b] {
				a, b = b, a
			}
			a = dominator[a]
		}
		return a
	}
	for _, n := range order {
		for _, to := range jumps(n) {
			switch {
			case g.isBack(n, to):
				if g.isLoop[to] = true; common(n, to) != to {
					return nil, false
				}
			case g.entries[to] == 0:
				dominator[to], g.entries[to] = n, 1
			default:
				dominator[to] = common(dominator[to], n)
				g.entries[to]++
			}
		}
	}
	for _, n := range slices.Backward(order) {
		if g.entries[n] > 1 {
			g.merges[dominator[n]] = append(g.merges[dominator[n]], n)
		}
	}
	return g, true
}

// isBack reports whether a jump closes a loop.
func (g *graph) isBack(from, to int) bool { return g.place[to] <= g.place[from] }

// postorder has the stretches that can be reached from the first.
func postorder(size int, jumps func(int) []int) (order []int) {
	seen := make([]bool, size)
	var visit func(n int)
	visit = func(n int) {
		seen[n] = true
		for _, to := range jumps(n) {
			if !seen[to] {
				visit(to)
			}
		}
		order = append(order, n)
	}
	visit(0)
	return order
}
