package payload

import (
	"math/rand/v2"
	"strings"
	"testing"

	"barscheck/validator/fhir"
)

// Byte fuzzing seldom gets past the parser. This makes well-formed bundles with many faults at once.
func TestScrambledMessagesAreSafe(t *testing.T) {
	names := strings.Fields("_ _given _status id url resource resourceType contained extension entry div text value valueString " +
		"reference type coding code system status contact rank fullUrl focus category locationReference Patient")
	values := []string{
		`null`, `[]`, `{}`, `[null]`, `[[1]]`, `""`, `"#"`, `"#a"`, `"/"`, `"Patient/"`, `"|"`, `1`, `true`, `{"id":"a"}`,
		`{"resourceType":"Bundle"}`, `{"resourceType":"` + planted + `","code":"a","system":"a"}`, `[{"resourceType":"Patient","id":"a"}]`,
		`"` + planted + `"`, `{"":1}`, `"2026-03-02T09:00:0"`, `"<div/>"`,
	}
	random, all := rand.New(rand.NewPCG(2026, 5)), sampleNames(t)
	for range 1000 {
		text := sample(t, all[random.IntN(len(all))])
		for range 1 + random.IntN(6) {
			root, _ := fhir.Parse(text)
			nodes := descendants(root.Child("entry").Sibling())
			if len(nodes) == 0 {
				break
			}
			n := nodes[random.IntN(len(nodes))]
			e := setName(n, names[random.IntN(len(names))])
			switch random.IntN(3) {
			case 0:
				e = setValue(true, n, values[random.IntN(len(values))])
			case 1:
				e = setValue(true, n, source(text, nodes[random.IntN(len(nodes))]))
			}
			text = text[:e.start] + e.text + text[e.end:]
		}
		texts := []string{text}
		if xml := asXML(t, text); parses(xml) {
			texts = append(texts, xml)
		}
		for _, text := range texts {
			c := check(t, text)
			c.wantNothingPasted(t)
			for _, f := range c.List {
				if f.Fix != nil && !parses(c.fixed(f)) {
					t.Errorf("%q, for %q, leaves a body that does not parse", f.Fix.Title, f.Message)
				}
			}
		}
	}
}

func parses(text string) bool {
	_, err := fhir.Parse(text)
	return err == nil
}

// descendants lists what lies inside a node and inside those that follow it.
func descendants(from *fhir.Node) (nodes []*fhir.Node) {
	for n := from; n != nil; n = n.Next {
		for child := n.First; child != nil && n.Kind == fhir.Object; child = child.Next {
			nodes = append(nodes, child)
		}
		if n.Kind == fhir.Object {
			nodes = append(nodes, descendants(n.First)...)
		}
	}
	return nodes
}
