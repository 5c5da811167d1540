// Package assist gathers the tables from which the page's editor completes and explains. They go as the text that
// the checks read, since code to search them is cheaper in the page. Their packages offer them here, so that
// their formats stay out of the public API.
package assist

import "barscheck/validator/internal/jsontext"

type table struct {
	name string
	text func() string
}

var tables []table

// Offer adds a table under the name that Tables in wasm/engine.ts has for it. Call it from init.
func Offer(name string, text func() string) { tables = append(tables, table{name, text}) }

// Write gives the tables as one object.
func Write(w *jsontext.Writer) {
	w.Object(func() {
		for _, t := range tables {
			w.Key(t.name).String(t.text())
		}
	})
}
