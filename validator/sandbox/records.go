package sandbox

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"barscheck/validator/fhir"
	"barscheck/validator/state"
)

const (
	notKept       = "Not kept by this receiver"
	madeUpService = "Made-up Treatment Centre"
	madeUpAddress = "https://receiver.example/FHIR/R4"
)

// outlines write a resource that was not stored whole: from the little that is kept of a message, or made up.
var outlines = map[string]func(*exchange, state.Record){
	"Appointment": (*exchange).writeAppointment,
	"ServiceRequest": func(x *exchange, r state.Record) {
		x.text("status", cmp.Or(r.Status, "active"), "intent", "plan")
		x.object("subject", "display", notKept)
	},
	"DocumentReference": func(x *exchange, _ state.Record) {
		x.text("status", "current")
		x.list("content", func() { x.object("attachment", "url", madeUpAddress) })
	},
	"HealthcareService": func(x *exchange, _ state.Record) { x.text("name", madeUpService) },
	"Endpoint": func(x *exchange, _ state.Record) {
		x.text("status", "active")
		x.object("connectionType", "system", "http://terminology.hl7.org/CodeSystem/endpoint-connection-type", "code", "hl7-fhir-rest")
		x.list("payloadType", func() { x.text("text", "BaRS") })
		x.text("address", madeUpAddress)
	},
}

// splitKey reads a record's key, which is its path: "Appointment/1" or "Endpoint/1/$template".
func splitKey(key string) (resourceType, id, suffix string) {
	resourceType, rest, _ := strings.Cut(key, "/")
	id, _, _ = strings.Cut(rest, "/")
	return resourceType, id, rest[len(id):]
}

// outline gives the JSON of a record's outline.
func (x *exchange) outline(key string, r state.Record) string {
	resourceType, id, _ := splitKey(key)
	var w exchange
	r.Updated = cmp.Or(r.Updated, x.options.Now)
	w.resource(resourceType, id, func() {
		w.Key("meta").Object(func() {
			if r.Version > 0 {
				w.text("versionId", strconv.Itoa(r.Version))
			}
			w.time("lastUpdated", r.Updated)
		})
		if write := outlines[resourceType]; write != nil {
			write(&w, r)
		}
	})
	return string(w.Bytes)
}

// read gives the JSON of a record, or of a made-up one.
func (x *exchange) read(key string) string {
	if stored, found := x.memory.Resources.Get(key); found {
		return stored
	}
	r, _ := x.memory.Records.Get(key)
	return x.outline(key, r)
}

func (x *exchange) writeRecord(key string) { x.copy(gjson.Parse(x.read(key))) }

// writeAsAsked gives a record the id in the path, which may be its sender's, or one that has been made into a UUID.
func (x *exchange) writeAsAsked(key string) {
	record := x.read(key)
	if id := gjson.Get(record, "id"); fhir.IsID(x.id) && id.Exists() && !strings.EqualFold(id.Str, x.id) {
		record = record[:id.Index] + `"` + x.id + `"` + record[id.Index+len(id.Raw):]
	}
	x.copy(gjson.Parse(record))
}

// copy writes JSON again in the answer's layout. A number keeps its digits.
func (x *exchange) copy(value gjson.Result) {
	members := func() {
		value.ForEach(func(name, item gjson.Result) bool {
			if name.Type == gjson.String {
				x.Key(name.Raw[1 : len(name.Raw)-1])
			}
			x.copy(item)
			return true
		})
	}
	switch {
	case value.IsObject():
		x.Object(members)
	case value.IsArray():
		x.Array(members)
	case value.Type == gjson.String:
		x.Raw(strings.ToValidUTF8(value.Raw, "\uFFFD"))
	default:
		x.Raw(value.Raw)
	}
}

// writeAppointment uses only elements that are the same in STU3 and R4.
func (x *exchange) writeAppointment(r state.Record) {
	// FHIR needs both times on a booked appointment, even if the message had neither.
	start := cmp.Or(r.Start, r.Updated.Truncate(time.Hour))
	x.text("status", cmp.Or(r.Status, "booked"))
	x.time("start", start)
	x.time("end", cmp.Or(r.End, start.Add(slotLength)))
	var slots []func()
	for slot := range strings.FieldsSeq(r.Slots) {
		if fhir.IsID(slot) {
			slots = append(slots, func() { x.object("identifier", "value", slot) })
		}
	}
	x.list("slot", slots...)
	x.list("participant", func() {
		x.object("actor", "display", notKept)
		x.text("status", "accepted")
	})
}

// isForeign reports whether a record was made under the other standard.
func (x *exchange) isForeign(key string) bool {
	r, _ := x.memory.Records.Get(key)
	return r.Standard != "" && r.Standard != x.standardName
}

// keys lists the records of a type that the request's standard has.
func (x *exchange) keys(resourceType string) (keys []string) {
	prefix := resourceType + "/"
	for key := range x.memory.Records.All() {
		if strings.HasPrefix(key, prefix) && !x.memory.Resources.Has(key) && !x.isForeign(key) {
			keys = append(keys, key)
		}
	}
	for key := range x.memory.Resources.All() {
		if strings.HasPrefix(key, prefix) && !x.isForeign(key) {
			keys = append(keys, key)
		}
	}
	return keys
}

// isMissing is false for any id until the receiver has had a record of that type, so that a request sent alone
// gets the answer that `check` gives it.
func (x *exchange) isMissing(key string) bool {
	if x.memory.Records.Has(key) || x.memory.Resources.Has(key) {
		return x.isForeign(key)
	}
	resourceType, _, _ := splitKey(key)
	return x.memory.Uses(x.standardName, resourceType)
}
