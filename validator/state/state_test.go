package state_test

import (
	"strconv"
	"strings"
	"testing"
	"time"

	"barscheck/validator"
	"barscheck/validator/scenario"
	"barscheck/validator/state"
)

// version1 must keep opening, whole, in every later release.
const version1 = `{"version":1,` +
	`"attempts":[["r c",409,"REC_CONFLICT","conflict","2026-03-02T09:00:04.5Z","b"]],"requests":[["r","c"]],"bundles":[["b"]],` +
	`"updates":[["c","2026-03-02T09:00:00Z"]],"slots":[["s","Appointment/a"]],` +
	`"records":[["Appointment/a","booked","2026-03-02T09:00:00Z","s","2026-03-03T10:00:00Z","2026-03-03T10:15:00Z","c",4242]]}`

// version2 is version1 as it is now written.
var version2 = strings.NewReplacer(`"version":1`, `"version":2`, `"slots"`, `"patientUpdates":[],"slots"`, `4242]]`, `4242,0,"","s"]],"resources":[],"used":[],"slotUrls":[]`).Replace(version1)

func TestVersion2Opens(t *testing.T) {
	stored := strings.Replace(version2, `0,"","s"]],"resources":[],"used":[],"slotUrls":[]`, `3,"bars","r s"]],"resources":[["Endpoint/e","{\"n\":1.50}"]],"used":[["bars Endpoint"]],"slotUrls":[["u","s"]]`, 1)
	var m state.Memory
	err := m.UnmarshalJSON([]byte(stored))
	resource, _ := m.Resources.Get("Endpoint/e")
	if again, _ := m.MarshalJSON(); err != nil || string(again) != stored || resource != `{"n":1.50}` {
		t.Errorf("got %s, %v", again, err)
	}
}

func TestVersion1Opens(t *testing.T) {
	var m state.Memory
	if err := m.UnmarshalJSON([]byte(version1)); err != nil {
		t.Fatal(err)
	}
	attempt, _ := m.Attempts.Get("r c")
	if again, _ := m.MarshalJSON(); string(again) != version2 || attempt.Answer.String() != "409 REC_CONFLICT conflict" {
		t.Errorf("got %s", again)
	}
	for _, other := range []string{`{"version":3}`, `{}`, `{"version":1`} {
		if err := m.UnmarshalJSON([]byte(other)); err == nil || !m.Bundles.Has("b") {
			t.Errorf("%s: got %v, or the memory was lost", other, err)
		}
	}
}

func TestAFullTableForgetsItsOldest(t *testing.T) {
	var table state.Table[int]
	for i := range state.MaxEntries + 1 {
		table.Put(strconv.Itoa(i), i)
	}
	if table.Has("0") || !table.Has("1") || !table.Has(strconv.Itoa(state.MaxEntries)) {
		t.Error("the wrong entry was forgotten")
	}
}

func TestAFullMemoryForgetsABookingWholeAndSaysSo(t *testing.T) {
	var m state.Memory
	m.Book("first", state.Record{Slots: "a b"}, true)
	for i := range state.MaxEntries {
		m.Keep("referral"+strconv.Itoa(i), state.Record{})
	}
	if !m.Records.Has("first") || m.Records.Len() != state.MaxEntries || m.ForgotSlots() {
		t.Fatal("a record that holds a slot was forgotten, or none was")
	}
	for i := range state.MaxEntries - 1 {
		m.Book(strconv.Itoa(i), state.Record{Slots: strconv.Itoa(i)}, true)
	}
	if m.Slots.Has("a") || m.Slots.Has("b") || m.Records.Has("first") || !m.Slots.Has("0") || !m.ForgotSlots() {
		t.Error("the oldest booking was not forgotten whole")
	}
}

func TestAStoredMemoryKnowsItsDuplicatesAndNoPatient(t *testing.T) {
	text, err := scenario.Expand("from booking.new\nset Slot.id \"Sam Testpatient\"\nset Bundle.id \"Sam Testpatient\"\nset Appointment.id \"Testpatient\"")
	if err != nil {
		t.Fatal(err)
	}
	var first, second validator.Conversation
	if verdicts, err := first.Check(text, validator.Options{Now: time.Date(2026, 3, 2, 9, 0, 0, 0, time.UTC)}); err != nil || !verdicts[0].OK() {
		t.Fatal(verdicts, err)
	}
	stored, _ := first.Memory.MarshalJSON()
	for _, detail := range []string{"testpatient", "9990548609", "1970", "ankle"} {
		if strings.Contains(strings.ToLower(string(stored)), detail) {
			t.Errorf("the memory holds %q: %s", detail, stored)
		}
	}
	if err := second.Memory.UnmarshalJSON(stored); err != nil {
		t.Fatal(err)
	}
	if verdicts, err := second.Check(text, validator.Options{}); err != nil || verdicts[0].IssueCode != "duplicate" {
		t.Error(verdicts, err)
	}
}
