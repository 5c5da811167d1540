package bridge

import (
	"errors"

	"github.com/tidwall/gjson"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/graph"
	"barscheck/validator/internal/jsontext"
	"barscheck/validator/paste"
)

// writeGraph gives the graph of the message at an index. It is empty if the body is no resource.
func writeGraph(w *jsontext.Writer, arguments gjson.Result, text string) error {
	options, err := readOptions(arguments.Get("options"))
	if err != nil {
		return err
	}
	d, err := paste.ReadWith(text, options.Env)
	if err != nil {
		return err
	}
	index := int(arguments.Get("index").Int())
	if index < 0 || index >= len(d.Messages) {
		return errors.New("the text has no such message")
	}
	root, _ := fhir.Parse(d.Messages[index].Body.Value) // The verdict tells of a syntax error.
	graph.New(root).Write(w, d, d.Messages[index])
	return nil
}
