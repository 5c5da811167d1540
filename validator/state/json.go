package state

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/jsontext"
	"barscheck/validator/outcome"
)

// Version is that of the stored format. Each table is a list of rows, and a row starts with its key.
// Version 2 added tables, and columns at the end of a row, so version 1 is read as if those were empty.
const Version = 2

// writeCells writes the columns of a row that follow its key.
func writeCells(w *jsontext.Writer, value any) {
	switch v := value.(type) {
	case string:
		w.String(v)
	case time.Time:
		w.String(timeText(v))
	case Attempt:
		w.Int(v.Answer.Status)
		w.String(v.Answer.Code)
		w.String(v.Answer.IssueCode)
		w.String(timeText(v.ReadyAt))
		w.String(v.Bundle)
		if !v.ReallyReadyAt.IsZero() {
			w.String(timeText(v.Arrived))
			w.String(timeText(v.ReallyReadyAt))
		}
	case Record:
		w.String(v.Status)
		w.String(timeText(v.Updated))
		w.String(v.Slot)
		w.String(timeText(v.Start))
		w.String(timeText(v.End))
		w.String(v.Thread)
		w.Int(v.Patient)
		w.Int(v.Version)
		w.String(v.Standard)
		w.String(v.Slots)
	}
}

// readRow puts a key and its columns in a table.
func readRow(t anyTable, row []gjson.Result, arrival int) {
	var cells [11]gjson.Result
	copy(cells[:], row)
	text := func(i int) string { return strings.Clone(cells[i].Str) }
	number := func(i int) int { return int(cells[i].Num) }
	value, earlier := t.lookUp(cells[0].Str)
	switch value.(type) {
	case string:
		value = text(1)
	case time.Time:
		value = timeOf(cells[1])
	case Attempt:
		value = Attempt{outcome.Triple{Status: number(1), Code: text(2), IssueCode: text(3)}, timeOf(cells[4]), text(5), timeOf(cells[6]), timeOf(cells[7])}
	case Record:
		value = Record{text(1), timeOf(cells[2]), text(3), timeOf(cells[4]), timeOf(cells[5]), text(6), number(7), number(8), text(9), text(10)}
	}
	t.restore(text(0), value, cmp.Or(earlier, arrival))
}

// eachEntry visits the entries of a table, oldest first.
func eachEntry(t anyTable, visit func(p place, value any)) {
	for _, p := range t.common().order {
		if value, arrival := t.lookUp(p.key); arrival == p.arrival {
			visit(p, value)
		}
	}
}

func (t namedTable) isIndex() bool { return t.name == openersName || t.name == threadsName }

func timeText(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return fhir.FormatTime(t)
}

func timeOf(cell gjson.Result) time.Time {
	t, _ := fhir.ParseTime(cell.Str)
	return t
}

// MarshalJSON gives the memory in its stored format.
func (m *Memory) MarshalJSON() ([]byte, error) {
	w := &jsontext.Writer{}
	w.Object(func() {
		w.Key("version").Int(Version)
		for _, t := range slices.DeleteFunc(m.tables(), namedTable.isIndex) {
			w.Key(t.name).Array(func() {
				eachEntry(t, func(p place, value any) {
					w.Array(func() {
						w.String(p.key)
						writeCells(w, value)
					})
				})
			})
		}
	})
	return w.Bytes, nil
}

// UnmarshalJSON replaces the memory with a stored one. It leaves the memory alone when it fails.
func (m *Memory) UnmarshalJSON(stored []byte) error {
	if !gjson.ValidBytes(stored) {
		return errors.New("the stored state is not JSON")
	}
	tables := gjson.ParseBytes(stored).Map()
	if version := tables["version"]; version.Type != gjson.Number || version.Num != 1 && version.Num != Version {
		return errors.New("the stored state is not of version 1 or " + strconv.Itoa(Version) + ", which this barscheck reads")
	}
	*m = Memory{}
	for _, t := range slices.DeleteFunc(m.tables(), namedTable.isIndex) {
		for i, row := range tables[t.name].Array() {
			readRow(t, row.Array(), i+1)
		}
	}
	m.reindex()
	return nil
}
