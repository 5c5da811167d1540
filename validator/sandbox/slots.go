package sandbox

import (
	"slices"
	"strings"
	"time"

	"barscheck/validator/state"
)

const (
	serviceSystem = "https://fhir.nhs.uk/Id/dos-service-id"
	slotLength    = 30 * time.Minute
	// pageLength is a little over what the default widest search finds.
	pageLength = 1500
	// pageParam, in a next link, is the start of that page's first slot.
	pageParam   = "_from"
	stampLayout = "200601021504"
)

// serviceOf drops the system from system|value.
func serviceOf(parameter string) string { return parameter[strings.IndexByte(parameter, '|')+1:] }

// slotID is the same each time that a service's slot is found, so that a booking can be seen in a later search.
func slotID(service string, start time.Time) string {
	return state.UUID("Slot/" + service)[:24] + start.UTC().Format(stampLayout)
}

// writeSlots makes up a slot for every half hour of the range, day and night.
func (x *exchange) writeSlots(parameter, statuses string, from, to time.Time) {
	service := serviceOf(parameter)
	schedule, clinic, clinician := state.UUID("Schedule/"+service), state.UUID("HealthcareService/"+service), state.UUID("Practitioner/"+service)
	var entries []func()
	first := from.Add(slotLength - time.Nanosecond).Truncate(slotLength)
	start := first
	if page, err := time.Parse(stampLayout, x.param(pageParam)); err == nil && page.After(first) {
		start = page.Truncate(slotLength)
	}
	isPaged := start.After(first)
	for n := 0; n < pageLength && !start.After(to); n, start = n+1, start.Add(slotLength) {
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
	if !start.After(to) {
		x.next = x.pageURL(start)
	}
	if isPaged || x.next != "" {
		total = x.countSlots(service, statuses, first, to)
	}
	if len(entries) > 0 {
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

// pageURL is the request's URL, for the page that begins at a time.
func (x *exchange) pageURL(start time.Time) string {
	path, query, _ := strings.Cut(x.url, "?")
	parameters := slices.DeleteFunc(strings.Split(query, "&"), func(p string) bool { return p == "" || strings.HasPrefix(p, pageParam+"=") })
	return path + "?" + strings.Join(append(parameters, pageParam+"="+start.UTC().Format(stampLayout)), "&")
}

// countSlots is the total of a search over all its pages. No more slots are held than one page shows, so it is
// quicker to go through those than through the range.
func (x *exchange) countSlots(service, statuses string, first, to time.Time) (total int) {
	busy, firstID, lastID := 0, slotID(service, first), slotID(service, to)
	for id := range x.memory.Slots.All() {
		if len(id) != len(firstID) || id < firstID || id > lastID {
			continue
		}
		if start, err := time.Parse(stampLayout, id[len(id)-len(stampLayout):]); err == nil && start.Truncate(slotLength).Equal(start) {
			busy++
		}
	}
	if strings.Contains(statuses, "busy") {
		total += busy
	}
	if strings.Contains(statuses, "free") && !first.After(to) {
		total += int((to.Unix()-first.Unix())/int64(slotLength/time.Second)) + 1 - busy
	}
	return total
}
