// Package random is the source of new IDs. It is the runtime's generator, as crypto/rand would add to the download,
// until a host that had no random bytes when the runtime started gives it a seed.
package random

import (
	"math/rand/v2"
	"sync"
)

var (
	lock   sync.Mutex
	seeded *rand.ChaCha8
)

// Seed makes all later numbers follow from 32 bytes.
func Seed(bytes string) {
	var seed [32]byte
	copy(seed[:], bytes)
	lock.Lock()
	defer lock.Unlock()
	seeded = rand.NewChaCha8(seed)
}

// IntN gives a number from 0 to n-1. They are equally likely when n is a power of two.
func IntN(n uint64) uint64 {
	lock.Lock()
	defer lock.Unlock()
	if seeded == nil {
		return rand.Uint64() % n
	}
	return seeded.Uint64() % n
}
