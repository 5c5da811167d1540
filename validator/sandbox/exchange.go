package sandbox

import (
	"slices"
	"time"

	"barscheck/validator"
	"barscheck/validator/bars"
	"barscheck/validator/fhir"
	"barscheck/validator/internal/jsontext"
	"barscheck/validator/paste"
	"barscheck/validator/state"
)

// exchange is one request, and the resource that is being written in answer. Elements are written in
// FHIR's order, which the XML needs.
type exchange struct {
	*paste.Message
	jsontext.Writer
	options validator.Options
	memory  *state.Memory
	verdict *validator.Verdict
	// headers are added to those that the verdict gives a success.
	headers [][2]string
	// standardName is that of the standard under which the request is answered.
	standardName string
	// operation is the request's row in the standard's table, if it has one, and id is the {id} in its path.
	operation bars.Operation
	id        string
	// url is the request's own, and next is that of a search's next page, if it has one.
	url, next string
	// sent is the resource in the body of a write, as compact JSON.
	sent string
	// earlier is the record in the path as it was before the request, if hadRecord.
	earlier   state.Record
	hadRecord bool
}

// writeNote answers an operation that has no resource to give back.
func (x *exchange) writeNote(diagnostics string) {
	x.resource("OperationOutcome", x.options.NewID(), func() {
		x.one("issue", "severity", "information", "code", "informational", "diagnostics", diagnostics)
	})
}

// param is the first value of a parameter that has one of the names.
func (x *exchange) param(names ...string) string {
	for _, p := range x.Query() {
		if slices.Contains(names, p.Name) && p.Value != "" {
			return p.Value
		}
	}
	return ""
}

// text writes pairs of names and strings, leaving out any that is empty.
func (x *exchange) text(pairs ...string) {
	for pair := range slices.Chunk(pairs, 2) {
		x.Optional(pair[0], pair[1])
	}
}

func (x *exchange) time(name string, t time.Time) {
	if !t.IsZero() {
		x.text(name, fhir.FormatTime(t.Truncate(time.Millisecond)))
	}
}

// object writes an element made of strings.
func (x *exchange) object(name string, pairs ...string) {
	x.Key(name).Object(func() { x.text(pairs...) })
}

// list writes an element that repeats, with an object for each function.
func (x *exchange) list(name string, items ...func()) {
	if len(items) > 0 {
		jsontext.Objects(x.Key(name), items, func(item *func()) { (*item)() })
	}
}

// one writes a repeating element that has one item, made of strings.
func (x *exchange) one(name string, pairs ...string) { x.list(name, func() { x.text(pairs...) }) }

func (x *exchange) resource(resourceType, id string, elements func()) {
	x.Object(func() {
		x.text("resourceType", resourceType, "id", id)
		elements()
	})
}

// entry makes an entry of a bundle. Only a search has a mode.
func (x *exchange) entry(resourceType, id, mode string, elements func()) func() {
	return x.entryOf(id, mode, func() { x.resource(resourceType, id, elements) })
}

func (x *exchange) entryOf(uuid, mode string, resource func()) func() {
	return func() {
		x.text("fullUrl", "urn:uuid:"+uuid)
		x.Key("resource")
		resource()
		if mode != "" {
			x.object("search", "mode", mode)
		}
	}
}

func (x *exchange) searchSet(total int, entries []func()) {
	x.resource("Bundle", x.options.NewID(), func() {
		x.Key("meta").Object(func() { x.time("lastUpdated", x.options.Now) })
		x.text("type", "searchset")
		x.Key("total").Int(total)
		if x.next != "" {
			x.one("link", "relation", "next", "url", x.next)
		}
		x.list("entry", entries...)
	})
}
