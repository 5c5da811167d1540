package careconnect

import (
	"cmp"
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
	"barscheck/validator/state"
)

// slotKey knows a contained slot by its identifier, since its id means nothing outside the Appointment.
func (q *request) slotKey(slot *fhir.Node) string {
	reference := slot.Child("reference").Text()
	if strings.HasPrefix(reference, "#") {
		reference = q.links.Resolve(slot).Get("identifier.value").Text()
	}
	return state.Key(cmp.Or(fhir.Tail(reference), slot.Get("identifier.value").Text()))
}

func (q *request) slotKeys() (keys []string) {
	for slot := range q.appointment().All("slot") {
		if key := q.slotKey(slot); key != "" {
			keys = append(keys, key)
		}
	}
	return keys
}

// remember books or frees the slots.
func (q *request) remember() *rule.Receipt {
	record := state.Record{Status: "booked", Updated: q.Now, Slots: strings.Join(q.slotKeys(), " "), Patient: patientOf(q.root), Version: 1}
	record.Start, _ = fhir.ParseTime(q.root.Child("start").Text())
	record.End, _ = fhir.ParseTime(q.root.Child("end").Text())
	key := recordKey(cmp.Or(q.id, q.NewID()))
	switch earlier, _ := q.memory.Records.Get(key); {
	case isCancel(q):
		if earlier.Slots == "" && earlier.Standard == "" {
			q.memory.Forget(q.traceBooking(record))
		}
		record.Status, record.Slots = "cancelled", cmp.Or(earlier.Slots, record.Slots)
		record.Start, record.End = cmp.Or(earlier.Start, record.Start), cmp.Or(earlier.End, record.End)
		record.Patient, record.Version = cmp.Or(earlier.Patient, record.Patient), 0
		if earlier.Version > 0 {
			record.Version = earlier.Version + 1
		}
	case !isBooking(q):
		return nil
	case q.root.Child("status").Text() != record.Status:
		record.Status = "cancelled"
	default:
		record.Thread = state.PatientThread(record.Patient)
	}
	q.memory.Book(key, record, record.Status == "booked")
	return &rule.Receipt{Record: key}
}

// traceBooking finds what a cancellation is about when the text has no 201 to show the id that the provider chose.
// That is the holder of its slot or, if it names none, the patient's one booking at that time. It gives "" for none.
func (q *request) traceBooking(cancelled state.Record) string {
	for slot := range strings.FieldsSeq(cancelled.Slots) {
		holder, held := q.memory.Slots.Get(slot)
		// A booking whose id is known is not the one in a path that has another.
		if record, _ := q.memory.Records.Get(holder); held && !record.IsBaRS() && (record.Thread != "" || q.pathImplied || paste.IsPlaceholder(q.id)) {
			return holder
		}
	}
	bookings := slices.DeleteFunc(q.memory.Bookings(state.PatientThread(cancelled.Patient)), func(key string) bool {
		record, _ := q.memory.Records.Get(key)
		return !cancelled.Start.IsZero() && !cancelled.Start.Equal(record.Start)
	})
	if cancelled.Slots != "" || len(bookings) != 1 {
		return ""
	}
	return bookings[0]
}
