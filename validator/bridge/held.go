package bridge

import (
	"slices"
	"strings"
	"sync"

	"barscheck/validator/sandbox"
)

// A worker has 128 MB. The check of a large text may need nearly all of that, so the sandboxes make way for it.
const (
	mostHeld, mostHeldBytes = 256, 16 << 20
	largeText               = 1 << 20
)

// A shelf has the sandboxes that were used last, oldest first. Each is only a copy of what its caller has stored,
// so any may be dropped.
type shelf struct {
	lock  sync.Mutex
	items []shelved
	size  int
}

type shelved struct {
	name     string
	receiver *sandbox.Receiver
	size     int
}

var held shelf

// take removes a sandbox from the shelf, so that a call which fails leaves no copy. It gives nil for an unknown name.
func (s *shelf) take(name string) *sandbox.Receiver {
	s.lock.Lock()
	defer s.lock.Unlock()
	for i, item := range s.items {
		if item.name == name {
			s.drop(i)
			return item.receiver
		}
	}
	return nil
}

func (s *shelf) keep(name string, receiver *sandbox.Receiver) {
	s.lock.Lock()
	defer s.lock.Unlock()
	item := shelved{strings.Clone(name), receiver, receiver.Memory.Size()}
	for len(s.items) >= mostHeld || len(s.items) > 0 && s.size+item.size > mostHeldBytes {
		s.drop(0)
	}
	s.items, s.size = append(s.items, item), s.size+item.size
}

func (s *shelf) drop(i int) {
	s.size -= s.items[i].size
	s.items = slices.Delete(s.items, i, i+1)
}

func (s *shelf) clear() {
	s.lock.Lock()
	defer s.lock.Unlock()
	s.items, s.size = nil, 0
}
