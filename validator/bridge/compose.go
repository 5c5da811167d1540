package bridge

import (
	"github.com/tidwall/gjson"

	"barscheck/validator/internal/compose"
	"barscheck/validator/internal/jsontext"
)

func writeChoices(w *jsontext.Writer, choices []*compose.Choice) {
	w.Key("choices").Array(func() {
		for _, c := range choices {
			w.Object(func() {
				w.Key("name").String(c.Name)
				w.Key("title").String(c.Title)
				w.Optional("operation", c.Operation)
				w.Key("useCases").Array(func() {
					for _, code := range c.UseCases() {
						w.Strings(code, compose.UseCaseTitle(code))
					}
				})
			})
		}
	})
}

// composeRequest writes the request that the arguments name or, given no name, lists those that it can write.
// With an index, the request is the next step after that message of the text.
func composeRequest(w *jsontext.Writer, arguments gjson.Result, text string) error {
	in := arguments.Map()
	options, err := readOptions(in["options"])
	var after *compose.Case
	if err == nil && in["index"].Exists() {
		after, err = compose.Open(text, int(in["index"].Int()), options)
	}
	if err != nil {
		return err
	}
	order := compose.Order{
		Name: in["name"].Str, UseCase: in["useCase"].Str, Service: in["service"].Str,
		As: in["as"].Str, Body: in["body"].Str, To: in["to"].Str, Now: options.Now,
	}
	w.Object(func() {
		var request string
		switch {
		case order.Name == "" && after == nil:
			writeChoices(w, compose.Choices())
		case order.Name == "":
			writeChoices(w, after.Steps())
		case after == nil:
			request, err = compose.New(order)
			text = request
		default:
			request, text, err = after.Next(order)
		}
		if request != "" {
			w.Key("request").String(request)
			w.Key("text").String(text)
		}
	})
	return err
}
