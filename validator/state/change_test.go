package state

import (
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"
	"unsafe"
)

// write makes one write of any kind. There are more keys than a table has room for.
func write(m *Memory, random *rand.Rand) {
	name := func(n int) string { return strconv.Itoa(random.IntN(n)) }
	key := "Appointment/" + name(3*MaxEntries)
	switch random.IntN(8) {
	case 0, 1:
		m.Attempts.Put(name(1e6), Attempt{Bundle: name(9), ReadyAt: time.Unix(random.Int64N(1e9), 0)})
		m.NoteRequest(name(1e6), name(3*MaxEntries))
	case 2:
		m.Keep("ServiceRequest/"+name(3*MaxEntries), Record{Status: name(3)})
	case 3, 4:
		m.Book(key, Record{Slots: name(MaxEntries-1) + " " + name(MaxEntries-1), Thread: name(50), Standard: "bars"}, random.IntN(4) > 0)
	case 5:
		m.Forget(key)
		m.Resources.Delete(key)
	case 6:
		m.Resources.Put(key, name(1e6))
	default:
		m.NoteSlot(name(MaxEntries), name(1e6))
	}
}

// describe gives all that a caller could see of a memory, in order.
func describe(m *Memory) []string {
	whole, _ := m.MarshalJSON()
	all := []string{string(whole), strconv.Itoa(m.Resources.Size()), strconv.Itoa(m.Records.Size()), strconv.Itoa(m.Records.unclaimed["ServiceRequest"])}
	for thread := range 50 {
		all = append(all, m.Bookings(strconv.Itoa(thread))...)
	}
	for correlationID, requestID := range m.openers.All() {
		all = append(all, correlationID, requestID)
	}
	return all
}

type store map[int]string

func (s store) apply(t *testing.T, rows []Row) {
	t.Helper()
	for _, row := range rows {
		if row.Text == s[row.ID] {
			t.Fatalf("row %d has not changed", row.ID)
		}
		if s[row.ID] = row.Text; row.Text == "" {
			delete(s, row.ID)
		}
	}
}

func (s store) read(t *testing.T) (m Memory) {
	t.Helper()
	var rows []Row
	for _, id := range slices.Sorted(maps.Keys(s)) {
		rows = append(rows, Row{id, s[id]})
	}
	if err := m.ReadRows(rows); err != nil {
		t.Fatal(err)
	}
	return m
}

// The model is never undone and never stored. The other memory meets writes that are undone, and restarts.
func TestUndoneWritesAndRestartsLeaveNoTrace(t *testing.T) {
	var model, m Memory
	stored := store{}
	forModel, forMemory, other := rand.New(rand.NewPCG(1, 1)), rand.New(rand.NewPCG(1, 1)), rand.New(rand.NewPCG(2, 2))
	for round := 1; round <= 4000; round++ {
		outer := m.Begin()
		for range 4 {
			write(&model, forModel)
			write(&m, forMemory)
			inner := m.Begin()
			for range other.IntN(3) {
				write(&m, other)
			}
			inner.Undo()
			inner.End()
		}
		stored.apply(t, outer.Rows())
		if outer.End(); round%800 == 0 {
			live := describe(&m)
			if m = stored.read(t); !slices.Equal(live, describe(&model)) || !slices.Equal(live, describe(&m)) || len(m.Rows()) != len(stored) {
				t.Fatalf("the memories differ after %d rounds", round)
			}
		}
	}
	if m.Attempts.Len() != MaxEntries || m.Records.Len() < MaxEntries {
		t.Error("the memory never filled")
	}
}

func TestUndoRestoresAnOrderThatWasCompacted(t *testing.T) {
	var m Memory
	for i := range 20 {
		m.Book(strconv.Itoa(i), Record{Slots: strconv.Itoa(i), Thread: "1"}, true)
	}
	before, change := describe(&m), m.Begin()
	for i := range 20 {
		m.Forget(strconv.Itoa(i * 7 % 20))
	}
	if change.Undo(); !slices.Equal(before, describe(&m)) || change.Rows() != nil {
		t.Error("the memory changed")
	}
}

func TestAWriteAmongRecordsThatAreAllNeededChangesFewRows(t *testing.T) {
	var m Memory
	for i := range MaxEntries {
		m.Keep(strconv.Itoa(i), Record{})
		m.Resources.Put(strconv.Itoa(i), "{}")
	}
	for i := range 3 * MaxEntries {
		change := m.Begin()
		if m.Keep("referral"+strconv.Itoa(i), Record{}); len(change.Rows()) > 9 || m.Records.Len() > MaxEntries*3/2 {
			t.Fatalf("write %d changed %d rows, and left %d records", i, len(change.Rows()), m.Records.Len())
		}
		change.End()
	}
	for key := range m.Resources.All() {
		if !m.Records.Has(key) {
			t.Fatalf("record %s was forgotten", key)
		}
	}
}

func TestAMemoryKeepsNoSliceOfItsInput(t *testing.T) {
	var m Memory
	input := []byte("a/b")
	text := unsafe.String(&input[0], len(input))
	attempt := Attempt{Bundle: text}
	attempt.Answer.Code, attempt.Answer.IssueCode = text, text
	m.Attempts.Put(text, attempt)
	m.NoteRequest(text, text)
	m.Book(text, Record{Status: text, Thread: text, Standard: text, Slots: text}, true)
	before := slices.Clone(m.Rows())
	if copy(input, "xyz"); !slices.Equal(before, m.Rows()) {
		t.Error(m.Rows())
	}
}

// These rows must keep opening, whole, in every later release.
var storedRows = []Row{
	{32, `["r c",200,"","","","b"]`}, {33, `["r","c"]`}, {34, `["b"]`}, {35, `["c","2026-03-02T09:00:00Z"]`}, {36, `["c","2026-03-01T09:00:00Z"]`},
	{37, `["s","Appointment/a"]`}, {38, `["Appointment/a","booked","2026-03-02T09:00:00Z","s","","","c",4242,1,"bars","s"]`},
	{39, `["Appointment/a","{}"]`}, {40, `["bars Appointment"]`}, {41, `["u","s"]`}, {42, `["c","r"]`},
}

func TestStoredRowsOpen(t *testing.T) {
	const want = `{"version":2,"attempts":[["r c",200,"","","","b"]],"requests":[["r","c"]],"bundles":[["b"]],"updates":[["c","2026-03-02T09:00:00Z"]],` +
		`"patientUpdates":[["c","2026-03-01T09:00:00Z"]],"slots":[["s","Appointment/a"]],` +
		`"records":[["Appointment/a","booked","2026-03-02T09:00:00Z","s","","","c",4242,1,"bars","s"]],` +
		`"resources":[["Appointment/a","{}"]],"used":[["bars Appointment"]],"slotUrls":[["u","s"]]}`
	var m Memory
	err := m.ReadRows(storedRows)
	if whole, _ := m.MarshalJSON(); err != nil || string(whole) != want || !slices.Equal(m.Rows(), storedRows) || !m.Continues("other", "c") || len(m.Bookings("c")) != 1 {
		t.Errorf("got %s, %v", whole, err)
	}
	for _, row := range []Row{{0, `["k"]`}, {-33, `["k"]`}, {63, `["k"]`}, {32, `["k"`}, {32, ``}, {32, `{}`}} {
		if err := m.ReadRows([]Row{row}); err == nil || !m.Bundles.Has("b") {
			t.Errorf("%v: got %v, or the memory was lost", row, err)
		}
	}
}
