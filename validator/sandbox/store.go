package sandbox

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/outcome"
	"barscheck/validator/state"
)

// A worker keeps several sandboxes in its 128 MB, so each must stay small.
const (
	maxResource = 256 << 10
	maxStored   = 1536 << 10
	// maxDepth leaves room for the Bundle that a search puts round a resource.
	maxDepth = fhir.MaxDepth - 3
	// maxHeld is the most slots that may be booked. It is short of state.MaxEntries, so that none is ever forgotten.
	maxHeld = 1500
	// maxListed bounds the lists of slots in all the records, since a cancelled booking keeps its list.
	maxListed = 1 << 20
)

// keep brings the stored resources into line with what the engine has accepted, which behind a timeout is not what
// the sender sees. When a write is past a limit, it gives the error and its diagnostics.
func (x *exchange) keep(codes *errorCodes) (limit outcome.Triple, diagnostics string) {
	if x.verdict.Receipt == nil || x.verdict.Receipt.Record == "" {
		return limit, ""
	}
	key := x.verdict.Receipt.Record
	resourceType, _, _ := splitKey(key)
	x.memory.Used.Put(x.standardName+" "+resourceType, struct{}{})
	record, hasRecord := x.memory.Records.Get(key)
	if record.Standard = x.standardName; hasRecord {
		x.memory.Records.Put(key, record)
	}
	switch stored, isWhole := x.memory.Resources.Get(key); {
	case x.isStored() && x.Method == "DELETE":
		x.memory.Resources.Delete(x.key())
	case x.isStored():
		return x.store(codes, x.written())
	case isWhole:
		x.memory.Resources.Put(key, x.afterMessage(key, stored, record))
	}
	return limit, ""
}

func (x *exchange) store(codes *errorCodes, resource string) (limit outcome.Triple, diagnostics string) {
	const around = fhir.MaxDepth - maxDepth
	if len(resource) > maxResource {
		return codes.tooLong, "The resource is past barscheck's limit of " + strconv.Itoa(maxResource>>10) + " KB for one that is stored. Nothing was changed."
	}
	if _, err := fhir.Parse(strings.Repeat(`{"a":`, around) + resource + strings.Repeat("}", around)); err != nil {
		return codes.tooLong, "The resource is nested past barscheck's limit of " + strconv.Itoa(maxDepth) + " levels for one that is stored. Nothing was changed."
	}
	key, resources := x.key(), &x.memory.Resources
	replaced, isStored := resources.Get(key)
	if !isStored && resources.Len() >= state.MaxEntries || resources.Size()-len(replaced)+len(resource) > maxStored {
		return codes.full, "The receiver is full: barscheck stores at most " + strconv.Itoa(state.MaxEntries) + " resources and " +
			strconv.Itoa(maxStored>>10) + " KB. Nothing was changed. Delete some, and send this again."
	}
	resources.Put(key, resource)
	return limit, ""
}

// readResource reads the body of a write, which is slow for a large one. If it is no resource, the engine will refuse it.
func (x *exchange) readResource() {
	body := x.Body.Value
	root, err := fhir.Parse(body)
	switch {
	case err != nil || root.Type() != x.operation.ResourceType():
		return
	case fhir.Sniff(body) == fhir.XML:
		body = r4.Convert(root, fhir.JSON)
	default:
		body = body[root.Start:root.End]
	}
	var compact exchange
	compact.copy(gjson.Parse(body))
	x.sent = string(compact.Bytes)
}

// written is the resource as a POST, a PUT or a PATCH leaves it.
func (x *exchange) written() string {
	if len(x.sent) > 2*maxResource {
		// It is too long to store, so nothing need be done to it.
		return x.sent
	}
	key, version := x.key(), 1
	resource := elementsOf(x.sent)
	earlier, wasStored := x.memory.Resources.Get(key)
	if !wasStored {
		earlier = x.outline(key, x.earlier)
	}
	if wasStored || x.hadRecord {
		version = nextVersion(earlier)
	}
	if x.Method == "PATCH" {
		resource = elementsOf(earlier).patched(resource)
	}
	_, id, _ := splitKey(key)
	if fhir.IsID(x.id) && !fhir.IsUUID(x.id) {
		id = x.id
	}
	return x.stamped(resource, id, version)
}

// afterMessage carries over the little that is kept of a message about a stored resource.
func (x *exchange) afterMessage(key, stored string, r state.Record) string {
	resource, outline := elementsOf(stored), elementsOf(x.outline(key, r))
	differs := func(name string, kept time.Time) bool {
		written, _ := fhir.ParseTime(resource.get(name).Str)
		return !kept.IsZero() && !kept.Equal(written)
	}
	var slots []string
	for _, slot := range resource.get("slot").Array() {
		slots = append(slots, state.Key(cmp.Or(fhir.Tail(slot.Get("reference").Str), slot.Get("identifier.value").Str)))
	}
	changed := map[string]bool{
		"status": r.Status != "", "start": differs("start", r.Start), "end": differs("end", r.End),
		"slot": strings.Join(slots, " ") != r.Slots,
	}
	outline = slices.DeleteFunc(outline, func(e element) bool { return !changed[e.name.Str] })
	return x.stamped(resource.patched(outline), resource.get("id").Str, nextVersion(stored))
}

func nextVersion(resource string) int {
	return max(int(gjson.Get(resource, "meta.versionId").Int()), 1) + 1
}

// stamped gives a resource the receiver's id, version and time, as compact JSON.
func (x *exchange) stamped(resource elements, id string, version int) string {
	var w exchange
	w.resource(resource.get("resourceType").Str, id, func() {
		w.Key("meta").Object(func() {
			w.text("versionId", strconv.Itoa(version))
			w.time("lastUpdated", x.options.Now)
			elementsOf(resource.get("meta").Raw).write(&w, "versionId", "lastUpdated")
		})
		resource.write(&w, "resourceType", "id", "meta")
	})
	return string(w.Bytes)
}
