package bridge

import (
	"errors"

	"github.com/tidwall/gjson"

	"barscheck/validator/internal/jsontext"
	"barscheck/validator/paste"
)

// setHeader gives the edit that sets a header of one message, in the form that was pasted.
func setHeader(w *jsontext.Writer, arguments gjson.Result, text string) error {
	d, err := paste.ReadWith(text, textOf(arguments.Get("env")))
	if err != nil {
		return err
	}
	index, name := int(arguments.Get("index").Int()), arguments.Get("name").Str
	if index < 0 || index >= len(d.Messages) {
		return errors.New("the text has no such message")
	}
	edit, ok := d.Messages[index].SetHeader(name, arguments.Get("value").Str)
	if !ok {
		return errors.New(name + " cannot be changed as it is written here. Paste the request as raw HTTP")
	}
	w.Object(func() {
		line, column := d.Position(edit.Span.Start)
		endLine, endColumn := d.Position(edit.Span.End)
		w.Key("line").Int(line)
		w.Key("column").Int(column)
		w.Key("endLine").Int(endLine)
		w.Key("endColumn").Int(endColumn)
		w.Key("text").String(edit.Text)
	})
	return nil
}
