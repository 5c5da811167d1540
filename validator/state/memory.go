// Package state is what a receiver remembers between requests: IDs, statuses, times and triples. The engine
// keeps none of a patient's details. Only the sandbox does, in the resources that it is asked to store.
package state

import (
	"time"

	"barscheck/validator/outcome"
)

// Memory is one receiver's state. The zero value is empty. It is not safe for concurrent use.
type Memory struct {
	// Attempts is keyed by request ID and correlation ID.
	Attempts Table[Attempt]
	// Requests gives the correlation ID under which a request ID was first seen.
	Requests Table[string]
	// Bundles holds the Bundle.id of each accepted message.
	Bundles Table[struct{}]
	// Updates gives the latest accepted Bundle.meta.lastUpdated under a correlation ID.
	Updates Table[time.Time]
	// PatientUpdates gives the same for the Patient in those messages.
	PatientUpdates Table[time.Time]
	// Slots gives the id of the Appointment that holds a slot. Book and Forget keep it in step with Records.
	Slots Table[string]
	// Records is keyed by resource type and id, as in "Appointment/1".
	Records Table[Record]
	// Resources has the JSON of each resource that was written to the sandbox, keyed by its path.
	Resources Table[string]
	// Used holds each standard and resource type, as in "bars Appointment", that the sandbox has had a record of.
	Used Table[struct{}]

	// slotURLs gives the id of the slot that last had a fullUrl, or "" if that slot had no id.
	slotURLs Table[string]
	// threads lists the bookings that hold slots under each Record.Thread, and openers gives the first request ID
	// under each correlation ID. They are indexes, and MarshalJSON leaves them out.
	threads, openers Table[string]
	forgotSlots      bool
}

// Clone makes a copy that shares nothing with the memory.
func (m *Memory) Clone() Memory {
	return Memory{
		m.Attempts.clone(), m.Requests.clone(), m.Bundles.clone(), m.Updates.clone(), m.PatientUpdates.clone(),
		m.Slots.clone(), m.Records.clone(), m.Resources.clone(), m.Used.clone(),
		m.slotURLs.clone(), m.threads.clone(), m.openers.clone(), m.forgotSlots,
	}
}

type namedTable struct {
	name string
	anyTable
}

// tables lists the tables under their stored names, with the indexes last. A row's ID holds its table's place in
// this list, so a table that is stored never moves.
func (m *Memory) tables() []namedTable {
	return []namedTable{
		{"attempts", &m.Attempts}, {"requests", &m.Requests}, {"bundles", &m.Bundles}, {"updates", &m.Updates},
		{"patientUpdates", &m.PatientUpdates}, {"slots", &m.Slots}, {"records", &m.Records}, {"resources", &m.Resources},
		{"used", &m.Used}, {"slotUrls", &m.slotURLs}, {openersName, &m.openers}, {threadsName, &m.threads},
	}
}

const openersName, threadsName = "openers", "threads"

// Size is about how many bytes the memory takes up.
func (m *Memory) Size() (size int) {
	const perEntry = 250
	for _, t := range m.tables() {
		size += t.common().size + perEntry*len(t.common().order)
	}
	return size
}

// Uses reports whether the sandbox has had a record of a resource type under a standard, or has one that is every
// standard's, as all those of version 1 are.
func (m *Memory) Uses(standard, resourceType string) bool {
	return m.Used.Has(standard+" "+resourceType) || m.Records.unclaimed[resourceType] > 0
}

// NoteRequest records a request's two IDs.
func (m *Memory) NoteRequest(requestID, correlationID string) {
	if m.Requests.Put(requestID, correlationID); !m.openers.Has(correlationID) {
		m.openers.Put(correlationID, requestID)
	}
}

// Continues reports whether another request came first under a correlation ID.
func (m *Memory) Continues(requestID, correlationID string) bool {
	first, found := m.openers.Get(correlationID)
	return found && first != requestID
}

// Attempt is how the first request with some pair of IDs ended.
type Attempt struct {
	Answer outcome.Triple
	// ReadyAt is when its processing ends. It is zero when that took no time.
	ReadyAt time.Time
	// Bundle is the message's Bundle.id.
	Bundle string
	// Arrived is the time on the receiver's clock, and ReallyReadyAt is ReadyAt on the real one. Only the sandbox sets
	// them, so that processing ends even when the receiver's clock stands still.
	Arrived, ReallyReadyAt time.Time
}

// Record is the little that is kept of an accepted Appointment or ServiceRequest.
type Record struct {
	Status  string
	Updated time.Time
	// Slot is the id of an Appointment's last slot, and Start and End are its times.
	Slot       string
	Start, End time.Time
	// Thread is the correlation ID of the latest message about an Appointment. Care Connect has none, and
	// puts PatientThread here until it knows the id that the provider gave.
	Thread string
	// Patient is a check value of the patient's identifier. See Fingerprint.
	Patient int
	// Version counts the writes to the record. It is 0 when they were not counted.
	Version int
	// Standard names the one under which the sandbox took the record. Without it, the record is every standard's.
	Standard string
	// Slots lists all of an Appointment's slots, with spaces between. A cancelled one lists them, but holds none.
	Slots string
}
