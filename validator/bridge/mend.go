package bridge

import (
	"github.com/tidwall/gjson"

	"barscheck/validator"
	"barscheck/validator/fhir"
	"barscheck/validator/internal/jsontext"
	"barscheck/validator/internal/mend"
	"barscheck/validator/rule"
)

func fixAll(w *jsontext.Writer, arguments gjson.Result, text string) error {
	options, err := readOptions(arguments)
	if err != nil {
		return err
	}
	fixed, err := validator.Fix(text, options)
	if err != nil {
		return err
	}
	errors, warnings := 0, 0
	for _, v := range fixed.Verdicts {
		errors += v.Errors
		for i := range v.Findings {
			if v.Findings[i].Severity == rule.Warning {
				warnings++
			}
		}
	}
	w.Object(func() {
		w.Key("text").String(fixed.Text)
		jsontext.Objects(w.Key("applied"), fixed.Applied, func(f *rule.Finding) {
			w.Key("line").Int(f.Line)
			w.Key("title").String(f.Fix.Title)
		})
		w.Key("errors").Int(errors)
		w.Key("warnings").Int(warnings)
	})
	return nil
}

func convert(w *jsontext.Writer, arguments gjson.Result, text string) error {
	text, notes, err := mend.Convert(text, fhir.Format(arguments.Get("to").Str), []string{arguments.Get("env").Str})
	w.Object(func() {
		w.Key("text").String(text)
		w.Key("notes").Strings(notes...)
	})
	return err
}

func format(w *jsontext.Writer, arguments gjson.Result, text string) error {
	text, err := mend.Format(text, []string{arguments.Get("env").Str})
	w.String(text)
	return err
}
