package state

import (
	"errors"
	"strconv"

	"github.com/tidwall/gjson"

	"barscheck/validator/internal/jsontext"
)

// A Row is one entry of a memory, for a store that writes only what has changed.
type Row struct {
	// ID gives the entry's table, and its place in the order in which entries are forgotten.
	ID int
	// Text is the entry as MarshalJSON writes it. It is empty for a row that is to be deleted.
	Text string
}

// mostTables leaves room in an ID for tables to come. Stored IDs depend on it.
const mostTables = 32

// rowTables leaves out the index of threads, which follows from the slots, and whose entries can be long.
func (m *Memory) rowTables() []namedTable {
	tables := m.tables()
	return tables[:len(tables)-1]
}

func rowOf(table int, p place, value any) Row {
	var w jsontext.Writer
	w.Array(func() {
		w.String(p.key)
		writeCells(&w, value)
	})
	return Row{p.arrival*mostTables + table, string(w.Bytes)}
}

// Rows gives the whole memory.
func (m *Memory) Rows() (rows []Row) {
	for i, t := range m.rowTables() {
		eachEntry(t, func(p place, value any) { rows = append(rows, rowOf(i, p, value)) })
	}
	return rows
}

// Rows gives the rows to write and to delete, for a store that is as the memory was at Begin. No ID comes twice.
func (c *Change) Rows() (rows []Row) {
	if c.memory == nil {
		return nil
	}
	for i, t := range c.memory.rowTables() {
		isSeen := map[string]bool{}
		for _, was := range c.journal.steps[c.from:] {
			if was.table != t.anyTable || isSeen[was.key] {
				continue
			}
			isSeen[was.key] = true
			value, arrival := t.lookUp(was.key)
			if was.arrival != 0 && was.arrival != arrival {
				rows = append(rows, Row{ID: was.arrival*mostTables + i})
			}
			if arrival != 0 && (arrival != was.arrival || value != was.value) {
				rows = append(rows, rowOf(i, place{was.key, arrival}, value))
			}
		}
	}
	return rows
}

// ReadRows replaces the memory with stored rows, which it reads quickest in the order of their IDs.
// It leaves the memory alone when it fails.
func (m *Memory) ReadRows(rows []Row) error {
	var read Memory
	tables := read.rowTables()
	for _, row := range rows {
		if row.ID < mostTables || row.ID%mostTables >= len(tables) || !gjson.Valid(row.Text) || row.Text[0] != '[' {
			return errors.New("stored row " + strconv.Itoa(row.ID) + " is not one that this barscheck reads")
		}
		readRow(tables[row.ID%mostTables], gjson.Parse(row.Text).Array(), row.ID/mostTables)
	}
	read.indexThreads()
	*m = read
	return nil
}
