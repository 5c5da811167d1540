package state

import (
	"cmp"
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
	ledger
	values map[string]entry[V]
}

// A ledger is the part of a table that does not depend on the type of its values.
type ledger struct {
	// order may still have places for deleted keys, so that a deletion need not search it.
	order          []place
	arrivals, size int
	// unclaimed counts the records that have no Standard, by resource type.
	unclaimed map[string]int
	// journal is nil unless a Change is open.
	journal *journal
}

// anyTable is a table of any type. An arrival of 0 stands for an entry that is not there.
type anyTable interface {
	common() *ledger
	// lookUp gives the zero value for a key that is not there.
	lookUp(key string) (value any, arrival int)
	restore(key string, value any, arrival int)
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

// Size is the length of the entries' text that has no fixed bound: each value that is a string, or a record's Slots.
func (t *Table[V]) Size() int { return t.size }

// Put adds or replaces an entry.
func (t *Table[V]) Put(key string, value V) {
	if !t.Has(key) && t.Len() >= MaxEntries {
		t.Delete(t.oldest())
	}
	t.set(key, value)
}

// putSparing is Put, but sends an entry that is still needed to the back. It looks at only a few, so that its cost
// is fixed, and so the table grows to at most a third more than the entries that are needed.
func (t *Table[V]) putSparing(key string, value V, isNeeded func(string, V) bool) {
	const most = 3 * MaxEntries
	for tries := 4; tries > 0 && t.Len() >= MaxEntries && !t.Has(key); tries-- {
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
	e, found := t.values[key]
	if found && t.journal != nil && any(e.value) == any(value) {
		return
	}
	if !found {
		t.arrivals++
		e.arrival = t.arrivals
	}
	// The key may be a slice of a pasted body, which it must not keep alive.
	key = strings.Clone(key)
	detach(&value)
	t.note(t, key)
	t.store(key, entry[V]{value, e.arrival})
}

// detach copies a value's text. The WebAssembly engine writes each request over the last, so a slice of one would change.
func detach(value any) {
	var texts []*string
	switch v := value.(type) {
	case *string:
		texts = []*string{v}
	case *Attempt:
		texts = []*string{&v.Answer.Code, &v.Answer.IssueCode, &v.Bundle}
	case *Record:
		texts = []*string{&v.Status, &v.Slot, &v.Thread, &v.Standard, &v.Slots}
	}
	for _, text := range texts {
		*text = strings.Clone(*text)
	}
}

// store makes every change to the entries.
func (t *Table[V]) store(key string, e entry[V]) {
	if old, found := t.values[key]; found {
		t.count(key, &old.value, -1)
	}
	if e.arrival == 0 {
		delete(t.values, key)
		return
	}
	if t.values == nil {
		t.values = map[string]entry[V]{}
	}
	t.values[key] = e
	t.count(key, &e.value, 1)
	t.seat(place{key, e.arrival})
}

func (l *ledger) count(key string, value any, sign int) {
	switch v := value.(type) {
	case *string:
		l.size += sign * len(*v)
	case *Record:
		if l.size += sign * len(v.Slots); v.Standard == "" {
			if l.unclaimed == nil {
				l.unclaimed = map[string]int{}
			}
			resourceType, _, _ := strings.Cut(key, "/")
			l.unclaimed[strings.Clone(resourceType)] += sign
		}
	}
}

// seat gives an entry its place in the order, unless it has it. Only a deletion that is undone is not at the end.
func (l *ledger) seat(p place) {
	at, isSeated := slices.BinarySearchFunc(l.order, p.arrival, func(other place, arrival int) int { return cmp.Compare(other.arrival, arrival) })
	if !isSeated {
		l.order, l.arrivals = slices.Insert(l.order, at, p), max(l.arrivals, p.arrival)
	}
}

func (l *ledger) common() *ledger { return l }

func (t *Table[V]) lookUp(key string) (value any, arrival int) {
	e := t.values[key]
	return e.value, e.arrival
}

func (t *Table[V]) restore(key string, value any, arrival int) {
	typed, _ := value.(V)
	t.store(key, entry[V]{typed, arrival})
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
	if !t.Has(key) {
		return
	}
	t.note(t, key)
	if t.store(key, entry[V]{}); len(t.order) > 2*t.Len() {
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
	return Table[V]{ledger{slices.Clone(t.order), t.arrivals, t.size, maps.Clone(t.unclaimed), nil}, maps.Clone(t.values)}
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
