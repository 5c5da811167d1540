package lines

import "unsafe"

// Word is one load here, where the compiler would make eight. WebAssembly is little-endian and needs no alignment.
// The callers' bounds are checked by every native test, since word.go panics on a bad one.
func Word(s string, at int) uint64 {
	return *(*uint64)(unsafe.Add(unsafe.Pointer(unsafe.StringData(s)), at))
}
