package graph

import (
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/jsontext"
	"barscheck/validator/internal/message"
)

// labels are the elements that tell one resource from another of its type. The first that is present is used.
const labels = "name.text name.family name title eventCoding.code event.code code.text code.coding.display " +
	"category.coding.display type.coding.display start status identifier.value id"

// Write gives the shape that wasm/graph.ts declares. The graph is that of the message's body.
func (g *Graph) Write(w *jsontext.Writer, d *message.Document, m *message.Message) {
	place := func(n *fhir.Node) {
		span := m.Body.Span(int(n.Start), int(n.End))
		line, column := d.Position(span.Start)
		w.Key("line").Int(line)
		w.Key("column").Int(column)
		line, column = d.Position(span.End)
		w.Key("endLine").Int(line)
		w.Key("endColumn").Int(column)
	}
	w.Object(func() {
		w.Key("resourceCount").Int(len(g.resources))
		w.Key("referenceCount").Int(len(g.references))
		w.Key("resources").Array(func() {
			for _, r := range g.resources[:min(len(g.resources), maxResources)] {
				w.Object(func() {
					w.Key("type").String(shorten(r.node.Type()))
					w.Key("label").String(shorten(label(r.node)))
					w.Key("focus").Bool(r.isFocus)
					w.Key("uses").Int(r.uses)
					r.container.writeIndex(w, "container")
					// A fullUrl, and a finding about one, belong to the entry's resource.
					if r.node.Name == "resource" && r.node.Parent != nil {
						place(r.node.Parent)
					} else {
						place(r.node)
					}
				})
			}
		})
		w.Key("references").Array(func() {
			listed := 0
			for _, r := range g.references {
				if r.from.index >= maxResources || listed == maxReferences {
					continue
				}
				listed++
				w.Object(func() {
					_, path, _ := strings.Cut(r.url.Parent.Label(), ".")
					w.Key("path").String(shorten(path))
					w.Key("url").String(shorten(r.url.Text()))
					r.from.writeIndex(w, "from")
					g.byNode[r.to].writeIndex(w, "to")
					place(r.url)
				})
			}
		})
	})
}

func (r *resource) writeIndex(w *jsontext.Writer, key string) {
	if r != nil {
		w.Key(key).Int(r.index)
	}
}

func label(resource *fhir.Node) string {
	for _, path := range strings.Split(labels, " ") {
		if text := strings.TrimSpace(resource.Get(path).Text()); text != "" {
			return text
		}
	}
	return ""
}

func shorten(text string) string {
	const most = 200
	for at := range text {
		if at >= most {
			return text[:at] + "…"
		}
	}
	return text
}
