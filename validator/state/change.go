package state

import "strings"

// A journal lists what each entry was before it was written, in the order of the writes.
type journal struct{ steps []step }

type step struct {
	table anyTable
	place
	value any
}

// note goes before each write to an entry.
func (l *ledger) note(t anyTable, key string) {
	if l.journal != nil {
		value, arrival := t.lookUp(key)
		l.journal.steps = append(l.journal.steps, step{t, place{strings.Clone(key), arrival}, value})
	}
}

// A Change is all that is written to a memory between Begin and End. It costs only as much as those writes.
// The zero value is a change that has ended.
type Change struct {
	memory      *Memory
	journal     *journal
	from        int
	isOutermost bool
	forgotSlots bool
}

// Begin opens a change, which may lie inside another. The memory must not be moved or replaced until it ends.
func (m *Memory) Begin() Change {
	c := Change{memory: m, journal: m.Attempts.journal, forgotSlots: m.forgotSlots}
	if c.isOutermost = c.journal == nil; c.isOutermost {
		c.journal = &journal{}
		// The tables count on from one number, so the rows of one change get IDs that lie together on a disk.
		tables, arrivals := m.tables(), 0
		for _, t := range tables {
			arrivals = max(arrivals, t.common().arrivals)
		}
		for _, t := range tables {
			t.common().journal, t.common().arrivals = c.journal, arrivals
		}
	}
	c.from = len(c.journal.steps)
	return c
}

// Undo puts the memory back as it was at Begin, with its order. The change stays open.
func (c *Change) Undo() {
	if c.memory == nil {
		return
	}
	for i := len(c.journal.steps) - 1; i >= c.from; i-- {
		s := c.journal.steps[i]
		s.table.restore(s.key, s.value, s.arrival)
	}
	c.journal.steps, c.memory.forgotSlots = c.journal.steps[:c.from], c.forgotSlots
}

// End keeps what has been written, though an outer change can still undo it.
func (c *Change) End() {
	if c.isOutermost {
		for _, t := range c.memory.tables() {
			t.common().journal = nil
		}
	}
	*c = Change{}
}
