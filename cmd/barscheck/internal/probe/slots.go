package probe

import (
	"context"
	"regexp"
	"strings"
	"time"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"

	"barscheck/validator/fhir"
)

// A freeSlot is one that the receiver has offered. A made-up one would rightly be refused.
type freeSlot struct{ id, start, end string }

var slotReference = regexp.MustCompile(`Slot/[\w.-]+`)

// findSlots searches the coming week.
func (p *Prober) findSlots(ctx context.Context) []freeSlot {
	until := time.Now().UTC().AddDate(0, 0, 7).Format(time.DateOnly)
	requests, err := p.requests("from slot\nreplace le2026-03-03 => le"+until, nil)
	if err != nil || p.offer.lacks(requests[0]) != "" {
		return nil
	}
	response, err := p.send(ctx, requests[0])
	if err != nil {
		return nil
	}
	root, _ := fhir.Parse(response.Body) // A body that does not parse has no slots.
	var slots []freeSlot
	for _, slot := range fhir.NewBundle(root).OfType("Slot") {
		if id := fhir.ResourceID(slot); slot.Child("status").Text() == "free" && fhir.IsID(id) {
			slots = append(slots, freeSlot{id, slot.Child("start").Text(), slot.Child("end").Text()})
		}
	}
	return slots
}

// book points a message at the slot. It leaves a body alone that is not JSON, and so does a nil slot.
func (s *freeSlot) book(body string) string {
	if s == nil || !gjson.Valid(body) {
		return body
	}
	for _, entry := range gjson.Get(body, "entry").Array() {
		edited := entry.Raw
		// The paths are sound, and so are the values.
		switch entry.Get("resource.resourceType").Str {
		case "Slot":
			edited, _ = sjson.Set(edited, "resource.id", s.id)
			fallthrough
		case "Appointment":
			edited, _ = sjson.Set(edited, "resource.start", s.start)
			edited, _ = sjson.Set(edited, "resource.end", s.end)
		}
		body = strings.Replace(body, entry.Raw, slotReference.ReplaceAllLiteralString(edited, "Slot/"+s.id), 1)
	}
	return body
}

// bookResource points an Appointment that is written on its own at the slot.
func (s *freeSlot) bookResource(body string) string {
	// The paths are sound, and so are the values.
	body, _ = sjson.Set(body, "slot.0.reference", "Slot/"+s.id)
	body, _ = sjson.Set(body, "start", s.start)
	body, _ = sjson.Set(body, "end", s.end)
	return body
}
