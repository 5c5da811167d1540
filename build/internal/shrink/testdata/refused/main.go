// Refused does the three things that a rewritten program cannot.
package main

import (
	"iter"
	"slices"
)

func main() {}

//go:wasmexport recovers
func recovers() { defer func() { _ = recover() }() }

//go:wasmexport starts
func starts() { go main() }

//go:wasmexport pulls
func pulls() {
	_, stop := iter.Pull(slices.Values([]int{1}))
	stop()
}
