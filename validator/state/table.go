package state

import (
	"hash/fnv"
	"iter"
	"maps"
	"slices"
	"strconv"
	"strings"

	"barscheck/validator/fhir"
)

// MaxEntries bounds each table. Past it, the oldest entry is forgotten.
const MaxEntries = 2000

// Table is a map that keeps the order of arrival, and forgets the oldest entry when it is full.
type Table[V any] struct {
	// order may still have places for deleted keys, so that a deletion need not search it.
	order    []place
	values   map[string]entry[V]
	arrivals int
}

type place struct {
	key     string
	arrival int
}

type entry[V any] struct {
	value   V
	arrival int
}

// Get looks a key up.
func (t *Table[V]) Get(key string) (V, bool) {
	e, found := t.values[key]
	return e.value, found
}

// Has reports whether the key is there.
func (t *Table[V]) Has(key string) bool {
	_, found := t.values[key]
	return found
}

// Len counts the entries.
func (t *Table[V]) Len() int { return len(t.values) }

// Put adds or replaces an entry.
func (t *Table[V]) Put(key string, value V) {
	if !t.Has(key) && t.Len() >= MaxEntries {
		t.Delete(t.oldest())
	}
	t.set(key, value)
}

// putSparing is Put, but passes over the entries that are still needed, even if the table must then grow a little.
func (t *Table[V]) putSparing(key string, value V, isNeeded func(string, V) bool) {
	const most = 3 * MaxEntries
	for tries := t.Len(); tries > 0 && t.Len() >= MaxEntries && !t.Has(key); tries-- {
		oldest := t.oldest()
		old, _ := t.Get(oldest)
		if t.Delete(oldest); t.Len() < most && isNeeded(oldest, old) {
			t.set(oldest, old)
		}
	}
	t.set(key, value)
}

// set forgets nothing.
func (t *Table[V]) set(key string, value V) {
	// The key may be a slice of a pasted body, which it must not keep alive.
	key = strings.Clone(key)
	if t.values == nil {
		t.values = map[string]entry[V]{}
	}
	e, found := t.values[key]
	if !found {
		t.arrivals++
		e.arrival, t.order = t.arrivals, append(t.order, place{key, t.arrivals})
	}
	t.values[key] = entry[V]{value, e.arrival}
}

func (t *Table[V]) isStale(p place) bool { return t.values[p.key].arrival != p.arrival }

// oldest needs a table that is not empty.
func (t *Table[V]) oldest() string {
	for t.isStale(t.order[0]) {
		t.order = t.order[1:]
	}
	return t.order[0].key
}

// Delete forgets an entry.
func (t *Table[V]) Delete(key string) {
	if delete(t.values, key); len(t.order) > 2*t.Len() {
		t.order = slices.DeleteFunc(t.order, t.isStale)
	}
}

// All yields the entries, oldest first.
func (t *Table[V]) All() iter.Seq2[string, V] {
	return func(yield func(string, V) bool) {
		for _, p := range t.order {
			if e := t.values[p.key]; e.arrival == p.arrival && !yield(p.key, e.value) {
				return
			}
		}
	}
}

func (t *Table[V]) clone() Table[V] {
	return Table[V]{slices.Clone(t.order), maps.Clone(t.values), t.arrivals}
}

func hash(text string) uint64 {
	h := fnv.New64a()
	h.Write([]byte(text))
	return h.Sum64()
}

// Key makes a pasted id fit to keep. A UUID loses its capitals, and any other FHIR id stays as it is.
// Anything else, which could be any text of any length, becomes a hash.
func Key(id string) string {
	if fhir.IsUUID(id) {
		return UUID(id)
	}
	if id == "" || fhir.IsID(id) {
		return strings.Clone(id)
	}
	return "#" + strconv.FormatUint(hash(id), 36)
}

// UUID is the id itself, in lower case, if it is a UUID. Any other id always gives the same made-up one.
func UUID(id string) string {
	if fhir.IsUUID(id) {
		return strings.Clone(strings.ToLower(id))
	}
	digits := strconv.FormatUint(hash(id)|1<<63, 16) + strconv.FormatUint(hash(id+"/")|1<<63, 16)
	return digits[:8] + "-" + digits[8:12] + "-4" + digits[13:16] + "-8" + digits[17:20] + "-" + digits[20:]
}

// Fingerprint reduces a patient's identifier to 16 bits: enough to find a test patient's records again,
// and too few to say who it was, since some 14,000 NHS numbers share each value. It is never 0.
func Fingerprint(system, value string) int {
	h := hash(system + "|" + value)
	return 1 + int((h^h>>16^h>>32^h>>48)%0xFFFF)
}
