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
	if c == nil {
		return nil
	}
	bundle := c.bundle
	if bundle == nil {
		bundle = fhir.NewBundle(nil)
	}
	var names []slotName
	add := func(id string, at *fhir.Node) {
		if id != "" {
			names = append(names, slotName{state.Key(id), at})
		}
	}
	for reference := range c.subjects[Appointment].All("slot") {
		id := cmp.Or(bundle.Resolve(reference).Child("id").Text(), fhir.Tail(reference.Child("reference").Text()), reference.Get("identifier.value").Text())
		add(id, reference.Nearest("reference"))
	}
	if slot := bundle.First("Slot"); names == nil {
		add(fhir.ResourceID(slot), slot)
	}
	return names
}

// A slotChange is what a request does to an Appointment's slots.
type slotChange int

const (
	takeSlots slotChange = iota
	// swapSlots frees those that the Appointment held, if the request names any.
	swapSlots
	freeSlots
)

func slotChangeOf(w *Workflow) slotChange {
	switch w.Name {
	case bookingNew:
		return takeSlots
	case bookingCancellation:
		return freeSlots
	}
	return swapSlots
}

// slotChange is that of a write which leaves the Appointment with a status.
func (t *transaction) slotChange(status string) slotChange {
	switch {
	case t.Method == "DELETE" || status == "cancelled" || status == "entered-in-error":
		return freeSlots
	case t.Method == "POST":
		return takeSlots
	}
	return swapSlots
}

// moveSlots books or frees the slots of a request, and gives the slot that its record now names.
func (t *transaction) moveSlots(appointment, held string, change slotChange) string {
	slots := t.content.slots()
	if change == freeSlots {
		for _, held = range t.cancelledSlots(appointment, slots) {
			t.memory.Slots.Delete(held)
		}
		return held
	}
	if change == swapSlots && slots != nil && t.memory.Records.Has(appointment) {
		for _, slot := range t.cancelledSlots(appointment, nil) {
			t.memory.Slots.Delete(slot)
		}
	}
	for _, slot := range slots {
		if held = slot.key; !t.memory.Slots.Has(held) {
			t.memory.Slots.Put(held, appointment)
		}
	}
	return held
}

// cancelledSlots lists what a cancellation's own booking holds. A sender may give the Appointment a new
// fullUrl each time, so when that is unknown the correlation ID identifies the booking.
func (t *transaction) cancelledSlots(appointment string, named []slotName) (slots []string) {
	isKnown, thread := t.memory.Records.Has(appointment), t.thread()
	isOwn := func(holder string) bool {
		record, _ := t.memory.Records.Get(holder)
		return holder == appointment || !isKnown && record.Thread == thread
	}
	if !isKnown && named != nil {
		for _, slot := range named {
			// A cancellation that belongs to no other booking is taken to be the holder's.
			if holder, _ := t.memory.Slots.Get(slot.key); isOwn(holder) || !t.continuesThread() {
				slots = append(slots, slot.key)
			}
		}
		return slots
	}
	for slot, holder := range t.memory.Slots.All() {
		if isOwn(holder) {
			slots = append(slots, slot)
		}
	}
	// One correlation ID can cover several bookings, and then nothing says which is meant.
	if !isKnown && len(slots) > 1 {
		return nil
	}
	return slots
}

// continuesThread reports whether another message has had this one's correlation ID.
func (t *transaction) continuesThread() bool {
	for other, under := range t.memory.Requests.All() {
		if under == t.correlationID && other != t.requestID {
			return true
		}
	}
	return false
}
