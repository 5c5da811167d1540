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
	keys   []string
	values map[string]V
}

// Get looks a key up.
func (t *Table[V]) Get(key string) (V, bool) {
	value, found := t.values[key]
	return value, found
}

// Has reports whether the key is there.
func (t *Table[V]) Has(key string) bool {
	_, found := t.values[key]
	return found
}

// Put adds or replaces an entry.
func (t *Table[V]) Put(key string, value V) {
	// The key may be a slice of a pasted body, which it must not keep alive.
	key = strings.Clone(key)
	if t.values == nil {
		t.values = map[string]V{}
	}
	if !t.Has(key) {
		if len(t.keys) >= MaxEntries {
			delete(t.values, t.keys[0])
			t.keys = t.keys[1:]
		}
		t.keys = append(t.keys, key)
	}
	t.values[key] = value
}

// Delete forgets an entry.
func (t *Table[V]) Delete(key string) {
	if i := slices.Index(t.keys, key); i >= 0 {
		t.keys = slices.Delete(t.keys, i, i+1)
		delete(t.values, key)
	}
}

// All yields the entries, oldest first.
func (t *Table[V]) All() iter.Seq2[string, V] {
	return func(yield func(string, V) bool) {
		for _, key := range t.keys {
			if !yield(key, t.values[key]) {
				return
			}
		}
	}
}

func (t *Table[V]) clone() Table[V] { return Table[V]{slices.Clone(t.keys), maps.Clone(t.values)} }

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
