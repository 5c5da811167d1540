package bars

import (
	"cmp"

	"barscheck/validator/fhir"
	"barscheck/validator/state"
)

// A slotName is a slot's key in the memory, and the place that names it.
type slotName struct {
	key string
	at  *fhir.Node
}

// slots lists the Appointment's slots. A slot is known by the id that the receiver gave it, since a sender
// may give it a new fullUrl in each message.
func (c *content) slots() []slotName {
	var names []slotName
	add := func(id string, at *fhir.Node) {
		if id != "" {
			names = append(names, slotName{state.Key(id), at})
		}
	}
	for reference := range c.subjects[Appointment].All("slot") {
		id := cmp.Or(c.bundle.Resolve(reference).Child("id").Text(), fhir.Tail(reference.Child("reference").Text()), reference.Get("identifier.value").Text())
		add(id, reference.Nearest("reference"))
	}
	if slot := c.bundle.First("Slot"); names == nil {
		add(fhir.ResourceID(slot), slot)
	}
	return names
}

// moveSlots books or frees the slots of a booking request, and gives the slot that its record now names.
func (t *trial) moveSlots(appointment, held string) string {
	slots := t.content.slots()
	if t.workflow.Name == bookingCancellation {
		return cmp.Or(t.freeSlots(appointment, slots), held)
	}
	if holder, _ := t.memory.Slots.Get(held); holder == appointment && t.workflow.Name != bookingNew && slots != nil {
		t.memory.Slots.Delete(held)
	}
	for _, slot := range slots {
		if held = slot.key; !t.memory.Slots.Has(held) {
			t.memory.Slots.Put(held, appointment)
		}
	}
	return held
}

// freeSlots frees what a cancellation's own booking holds, and gives the last slot freed. A sender may give
// the Appointment a new fullUrl each time, so its correlation ID can identify the booking too.
func (t *trial) freeSlots(appointment string, named []slotName) (freed string) {
	isKnown := t.memory.Records.Has(appointment)
	inThread := func(holder string) bool {
		record, _ := t.memory.Records.Get(holder)
		return !isKnown && record.Thread == t.thread()
	}
	var own, threads []string
	for slot, holder := range t.memory.Slots.All() {
		if holder == appointment {
			own = append(own, slot)
		} else if inThread(holder) {
			threads = append(threads, slot)
		}
	}
	switch {
	case named != nil:
		own = nil
	case own == nil && len(threads) == 1:
		own = threads
	}
	for _, slot := range named {
		// A cancellation that belongs to no other booking is taken to be the holder's.
		if holder, _ := t.memory.Slots.Get(slot.key); holder == appointment || inThread(holder) || !isKnown && !t.continuesThread() {
			own = append(own, slot.key)
		}
	}
	for _, freed = range own {
		t.memory.Slots.Delete(freed)
	}
	return freed
}

// continuesThread reports whether another message has had this one's correlation ID.
func (t *trial) continuesThread() bool {
	requestID, correlationID := t.ids()
	for other, under := range t.memory.Requests.All() {
		if under == correlationID && other != requestID {
			return true
		}
	}
	return false
}
