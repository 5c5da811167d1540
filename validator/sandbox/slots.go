package sandbox

import (
	"strings"
	"time"

	"barscheck/validator/state"
)

const (
	serviceSystem = "https://fhir.nhs.uk/Id/dos-service-id"
	slotLength    = 30 * time.Minute
	// maxSlots is a little over what the default widest search finds.
	maxSlots = 1500
)

// serviceOf drops the system from system|value.
func serviceOf(parameter string) string { return parameter[strings.IndexByte(parameter, '|')+1:] }

// slotID is the same each time that a service's slot is found, so that a booking can be seen in a later search.
func slotID(service string, start time.Time) string {
	return state.UUID("Slot/" + service)[:24] + start.UTC().Format("200601021504")
}

// writeSlots makes up a slot for every half hour of the range, day and night.
func (x *exchange) writeSlots(parameter, statuses string, from, to time.Time) {
	service := serviceOf(parameter)
	schedule, clinic, clinician := state.UUID("Schedule/"+service), state.UUID("HealthcareService/"+service), state.UUID("Practitioner/"+service)
	var entries []func()
	start := from.Add(slotLength - time.Nanosecond).Truncate(slotLength)
	for n := 0; n < maxSlots && !start.After(to); n, start = n+1, start.Add(slotLength) {
		id, status, start := slotID(service, start), "free", start
		if x.memory.Slots.Has(id) {
			status = "busy"
		}
		if strings.Contains(statuses, status) {
			entries = append(entries, x.entry("Slot", id, "match", func() {
				x.one("identifier", "system", "https://tools.ietf.org/html/rfc4122", "value", id)
				x.object("schedule", "reference", "urn:uuid:"+schedule)
				x.text("status", status)
				x.time("start", start)
				x.time("end", start.Add(slotLength))
			}))
		}
	}
	total := len(entries)
	if total > 0 {
		entries = append(entries,
			x.entry("Schedule", schedule, "include", func() {
				x.list("actor", func() { x.text("reference", "urn:uuid:"+clinic) }, func() { x.text("reference", "urn:uuid:"+clinician) })
			}),
			x.entry("HealthcareService", clinic, "include", func() {
				x.one("identifier", "system", serviceSystem, "value", service)
				x.text("name", madeUpService)
			}),
			x.entry("Practitioner", clinician, "include", func() { x.one("name", "family", "Testclinician") }),
		)
	}
	x.searchSet(total, entries)
}
