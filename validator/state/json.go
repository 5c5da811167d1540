package state

import (
	"errors"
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

func writeTable[V any](w *jsontext.Writer, name string, t *Table[V], columns func(V)) {
	w.Key(name).Array(func() {
		for key, value := range t.All() {
			w.Array(func() {
				w.String(key)
				columns(value)
			})
		}
	})
}

func readTable[V any](rows gjson.Result, t *Table[V], columns func(row []gjson.Result) V) {
	const widest = 10
	for _, row := range rows.Array() {
		cells := append(row.Array(), make([]gjson.Result, widest)...)
		t.set(cells[0].Str, columns(cells[1:]))
	}
}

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

func textOf(row []gjson.Result) string { return strings.Clone(row[0].Str) }

func keyOnly([]gjson.Result) struct{} { return struct{}{} }

// MarshalJSON gives the memory in its stored format.
func (m *Memory) MarshalJSON() ([]byte, error) {
	w := &jsontext.Writer{}
	w.Object(func() {
		w.Key("version").Int(Version)
		writeTable(w, "attempts", &m.Attempts, func(a Attempt) {
			w.Int(a.Answer.Status)
			w.String(a.Answer.Code)
			w.String(a.Answer.IssueCode)
			w.String(timeText(a.ReadyAt))
			w.String(a.Bundle)
			if !a.ReallyReadyAt.IsZero() {
				w.String(timeText(a.Arrived))
				w.String(timeText(a.ReallyReadyAt))
			}
		})
		writeTable(w, "requests", &m.Requests, w.String)
		writeTable(w, "bundles", &m.Bundles, func(struct{}) {})
		writeTable(w, "updates", &m.Updates, func(t time.Time) { w.String(timeText(t)) })
		writeTable(w, "patientUpdates", &m.PatientUpdates, func(t time.Time) { w.String(timeText(t)) })
		writeTable(w, "slots", &m.Slots, w.String)
		writeTable(w, "records", &m.Records, func(r Record) {
			w.String(r.Status)
			w.String(timeText(r.Updated))
			w.String(r.Slot)
			w.String(timeText(r.Start))
			w.String(timeText(r.End))
			w.String(r.Thread)
			w.Int(r.Patient)
			w.Int(r.Version)
			w.String(r.Standard)
			w.String(r.Slots)
		})
		writeTable(w, "resources", &m.Resources, w.String)
		writeTable(w, "used", &m.Used, func(struct{}) {})
		writeTable(w, "slotUrls", &m.slotURLs, w.String)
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
	readTable(tables["attempts"], &m.Attempts, func(row []gjson.Result) Attempt {
		return Attempt{outcome.Triple{Status: int(row[0].Num), Code: textOf(row[1:]), IssueCode: textOf(row[2:])}, timeOf(row[3]), textOf(row[4:]), timeOf(row[5]), timeOf(row[6])}
	})
	readTable(tables["requests"], &m.Requests, textOf)
	readTable(tables["bundles"], &m.Bundles, keyOnly)
	readTable(tables["updates"], &m.Updates, func(row []gjson.Result) time.Time { return timeOf(row[0]) })
	readTable(tables["patientUpdates"], &m.PatientUpdates, func(row []gjson.Result) time.Time { return timeOf(row[0]) })
	readTable(tables["slots"], &m.Slots, textOf)
	readTable(tables["records"], &m.Records, func(row []gjson.Result) Record {
		return Record{textOf(row), timeOf(row[1]), textOf(row[2:]), timeOf(row[3]), timeOf(row[4]), textOf(row[5:]), int(row[6].Num), int(row[7].Num), textOf(row[8:]), textOf(row[9:])}
	})
	readTable(tables["resources"], &m.Resources, textOf)
	readTable(tables["used"], &m.Used, keyOnly)
	readTable(tables["slotUrls"], &m.slotURLs, textOf)
	m.reindex()
	return nil
}
