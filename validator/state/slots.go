package state

import (
	"slices"
	"strconv"
	"strings"
)

// Keep stores a record, and leaves its slots as they are. A full memory forgets its oldest record, but never one
// that holds a slot or has a stored resource.
func (m *Memory) Keep(key string, r Record) {
	m.Records.putSparing(key, r, func(other string, r Record) bool { return m.holdsAny(other, r) || m.Resources.Has(other) })
}

func (m *Memory) holdsAny(key string, r Record) bool {
	for slot := range strings.FieldsSeq(r.Slots) {
		if holder, _ := m.Slots.Get(slot); holder == key {
			return true
		}
	}
	return false
}

// Book stores an Appointment and frees what it held. If it is active, it then takes each of its slots that is free.
// Past MaxEntries slots the oldest booking is forgotten whole, and ForgotSlots says so.
func (m *Memory) Book(key string, r Record, isActive bool) {
	m.release(key)
	slots := strings.Fields(r.Slots)
	if len(slots) > MaxEntries {
		slots, m.forgotSlots = slots[:MaxEntries], m.forgotSlots || isActive
		r.Slots = strings.Join(slots, " ")
	}
	if r.Slot = ""; len(slots) > 0 {
		r.Slot = slots[len(slots)-1]
	}
	m.Keep(key, r)
	if !isActive {
		return
	}
	for _, slot := range slots {
		if m.Slots.Has(slot) {
			continue
		}
		if m.Slots.Len() >= MaxEntries {
			oldest := m.Slots.oldest()
			holder, _ := m.Slots.Get(oldest)
			m.Slots.Delete(oldest)
			m.Forget(holder)
			m.forgotSlots = true
		}
		m.Slots.set(slot, key)
	}
	m.index(key, r)
}

// Forget deletes a record, and frees its slots.
func (m *Memory) Forget(key string) {
	m.release(key)
	m.Records.Delete(key)
}

// ForgotSlots reports whether a slot has been forgotten for lack of room.
func (m *Memory) ForgotSlots() bool { return m.forgotSlots }

func (m *Memory) release(key string) {
	r, _ := m.Records.Get(key)
	for slot := range strings.FieldsSeq(r.Slots) {
		if holder, _ := m.Slots.Get(slot); holder == key {
			m.Slots.Delete(slot)
		}
	}
	if rest := slices.DeleteFunc(m.Bookings(r.Thread), func(other string) bool { return other == key }); len(rest) > 0 {
		m.threads.set(r.Thread, strings.Join(rest, " "))
	} else {
		m.threads.Delete(r.Thread)
	}
}

func (m *Memory) index(key string, r Record) {
	if r.Thread != "" && m.holdsAny(key, r) {
		others, _ := m.threads.Get(r.Thread)
		m.threads.set(r.Thread, others+" "+key)
	}
}

// Bookings lists the Appointments of a Record.Thread that hold slots.
func (m *Memory) Bookings(thread string) []string {
	keys, _ := m.threads.Get(thread)
	return strings.Fields(keys)
}

const patientThread = "patient:"

// PatientThread is the Record.Thread of a Care Connect booking for a patient with that Fingerprint.
func PatientThread(patient int) string { return patientThread + strconv.Itoa(patient) }

// IsBaRS tells a BaRS booking from a Care Connect one, even in state of version 1, which has no Standard.
func (r Record) IsBaRS() bool { return r.Thread != "" && !strings.HasPrefix(r.Thread, patientThread) }

// SlotKeys lists the keys under which a slot may be held, with the one to hold it under first. The id and the
// fullUrl's tail are each a Key, or empty. Two ids are two slots, even with one fullUrl. A slot with no id is the
// one that last had its fullUrl.
func (m *Memory) SlotKeys(id, url string) []string {
	known, isKnown := m.slotURLs.Get(url)
	switch {
	case id == "" && known != "":
		return []string{known, url}
	case id == "":
		return []string{url}
	case isKnown && known == "":
		return []string{id, url}
	}
	return []string{id}
}

// NoteSlot records which id goes with a fullUrl.
func (m *Memory) NoteSlot(id, url string) {
	if isKnown := m.slotURLs.Has(url); url == "" || id == "" && isKnown || id == url && !isKnown {
		return
	}
	m.slotURLs.putSparing(url, id, func(url, id string) bool { return m.Slots.Has(id) || m.Slots.Has(url) })
}

// reindex follows a read. In version 1 a record named only its last slot, and could be forgotten while it held some.
func (m *Memory) reindex() {
	lacksList := map[string]bool{}
	for slot, holder := range m.Slots.All() {
		r, found := m.Records.Get(holder)
		if !found {
			r.Status, r.Slot = "booked", slot
		}
		if r.Slots == "" || lacksList[holder] {
			r.Slots, lacksList[holder] = strings.TrimSpace(r.Slots+" "+slot), true
			m.Records.set(holder, r)
		}
	}
	for key, r := range m.Records.All() {
		if r.Slots == "" && r.Slot != "" {
			r.Slots = r.Slot
			m.Records.set(key, r)
		}
	}
	m.indexThreads()
	for requestID, correlationID := range m.Requests.All() {
		m.NoteRequest(requestID, correlationID)
	}
}

// indexThreads goes by the slots, which are in the order in which they were booked.
func (m *Memory) indexThreads() {
	threads, isListed := map[string][]string{}, map[string]bool{}
	for _, holder := range m.Slots.All() {
		if r, _ := m.Records.Get(holder); r.Thread != "" && !isListed[holder] {
			threads[r.Thread], isListed[holder] = append(threads[r.Thread], holder), true
		}
	}
	for thread, keys := range threads {
		m.threads.set(thread, strings.Join(keys, " "))
	}
}
