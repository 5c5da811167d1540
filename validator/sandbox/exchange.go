package sandbox

import (
	"slices"
	"time"

	"barscheck/validator"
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
	// noRecord is set by a route when the request names a record that the receiver does not have.
	noRecord bool
}

// writeNote answers an operation that has no route.
func (x *exchange) writeNote() {
	x.resource("OperationOutcome", x.options.NewID(), func() {
		x.list("issue", func() {
			x.text("severity", "information", "code", "informational", "diagnostics", "The path, verb and headers pass. This receiver keeps no data for this route.")
		})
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
	return func() {
		x.text("fullUrl", "urn:uuid:"+id)
		x.Key("resource")
		x.resource(resourceType, id, elements)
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
		x.list("entry", entries...)
	})
}
