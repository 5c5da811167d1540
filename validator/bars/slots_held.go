package bars

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/issued"
	"barscheck/validator/rule"
	"barscheck/validator/state"
)

// A slotName is a slot's id and the end of its fullUrl, one of which may be empty, and the place that names it.
type slotName struct {
	id, url string
	at      *fhir.Node
}

// slots lists the slots that the Appointment names.
func (c *content) slots() []slotName {
	if c == nil {
		return nil
	}
	bundle := c.bundle
	if bundle == nil {
		bundle = fhir.NewBundle(nil)
	}
	var names []slotName
	add := func(id, url string, at *fhir.Node) {
		if url = fhir.Tail(url); id != "" || url != "" {
			names = append(names, slotName{state.Key(id), state.Key(url), at})
		}
	}
	for reference := range c.subjects[Appointment].All("slot") {
		slot, url, at := bundle.Resolve(reference), reference.Child("reference").Text(), reference.Nearest("reference")
		switch id := slot.Child("id").Text(); {
		case strings.HasPrefix(url, "#"):
			// A contained slot's id means nothing outside the Appointment.
			add(cmp.Or(slot.Get("identifier.value").Text(), fhir.Tail(url)), "", at)
		case slot != nil && id != "":
			add(id, fhir.FullURL(slot), at)
		case slot != nil || strings.HasPrefix(url, "urn:"):
			add("", url, at)
		default:
			add(cmp.Or(fhir.Tail(url), reference.Get("identifier.value").Text()), "", at)
		}
	}
	if slot := bundle.First("Slot"); names == nil {
		add(slot.Child("id").Text(), fhir.FullURL(slot), slot)
	}
	return names
}

// holderOf gives the key of the Appointment that holds a slot, or "".
func (t *transaction) holderOf(slot slotName) string {
	for _, key := range t.memory.SlotKeys(slot.id, slot.url) {
		if holder, held := t.memory.Slots.Get(key); held {
			return holder
		}
	}
	return ""
}

func isCancelled(status string) bool { return status == "cancelled" || status == "entered-in-error" }

// booking finds the record that an update or a cancellation is about. A sender may give the Appointment a new
// fullUrl each time, and pasted text may not show the id that a receiver gave. So an unknown key is traced by its
// slots and its correlation ID, and stays as it is when they lead nowhere.
func (t *transaction) booking(key string, cancels bool) string {
	if t.memory.Records.Has(key) {
		return key
	}
	patient, named := t.patient(), t.content.slots()
	mayBe := func(other string) bool {
		record, _ := t.memory.Records.Get(other)
		return record.IsBaRS() && (patient == 0 || record.Patient == 0 || patient == record.Patient)
	}
	own := slices.DeleteFunc(t.memory.Bookings(t.thread()), func(other string) bool { return !mayBe(other) })
	// A request that belongs to no other booking is taken to be the holder's.
	isAlone := !t.memory.Continues(t.requestID, t.correlationID)
	for _, slot := range named {
		if holder := t.holderOf(slot); slices.Contains(own, holder) || isAlone && mayBe(holder) {
			return holder
		}
	}
	// One correlation ID can cover several bookings, and then nothing says which is meant.
	if len(own) == 1 && (!cancels || named == nil) {
		return own[0]
	}
	return key
}

// messageRecord is the key of the record that a message writes.
func (t *transaction) messageRecord() string {
	key := issued.Find(t.memory, t.content.recordKey())
	if strings.HasSuffix(t.workflow.Name, ".new") && fhir.IsUUID(t.content.focus().Child("id").Text()) && !t.memory.Records.Has(key) {
		key = issued.Key(key)
	}
	if t.workflow.Event != bookingRequest {
		return key
	}
	if record, _ := t.memory.Records.Get(key); record.Slots != "" && record.Standard != "" && !record.IsBaRS() {
		// The id is that of a Care Connect booking, which BaRS cannot change.
		key = "Appointment/" + state.UUID(key)
	}
	if t.workflow.Name == bookingNew {
		return key
	}
	return t.booking(key, t.workflow.Name == bookingCancellation)
}

// replacesSlots reports whether a write leaves the Appointment with only the slots that it names, even if that is none.
func (t *transaction) replacesSlots() bool {
	// Child passes over a JSON null or an empty list.
	return t.Method == "PUT" || t.Method == "PATCH" && (t.resource().Child("slot") != nil || gjson.Get(t.Body.Value, "slot").Exists())
}

// findSlotsHeld faults each slot that the request would give a booking, and another holds. One that names none
// keeps those that it had, which another may have taken since it was cancelled.
func (t *transaction) findSlotsHeld(r *rule.Report, booking string) {
	named := t.content.slots()
	if record, _ := t.memory.Records.Get(booking); named == nil && !t.replacesSlots() {
		for slot := range strings.FieldsSeq(record.Slots) {
			named = append(named, slotName{id: slot, at: t.content.subjects[Appointment].Nearest("status")})
		}
	}
	for _, slot := range named {
		if holder := t.holderOf(slot); holder != "" && holder != booking && !r.Full() {
			r.Fault(t.content.At(slot.at, "An earlier booking holds this slot."))
		}
	}
	if t.memory.ForgotSlots() {
		r.Assume("No booking that barscheck has forgotten holds the slot. It has met more than it can remember.")
	}
}

// slotKeys lists the slots that the request names as Record.Slots does, after any that are kept.
func (t *transaction) slotKeys(kept string) string {
	keys, seen := strings.Fields(kept), map[string]bool{}
	for _, key := range keys {
		seen[key] = true
	}
	for _, slot := range t.content.slots() {
		if key := t.memory.SlotKeys(slot.id, slot.url)[0]; !seen[key] {
			keys, seen[key] = append(keys, key), true
		}
		t.memory.NoteSlot(slot.id, slot.url)
	}
	return strings.Join(keys, " ")
}
