package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"barscheck/cmd/barscheck/internal/report"
	"barscheck/validator"
	"barscheck/validator/fhir"
)

func convert(_ context.Context, c console, f *flags) error {
	to := f.String("to", "", "the `FORMAT` to write: json or xml")
	names, err := f.parse(1)
	format := fhir.Format(strings.ToLower(*to))
	switch {
	case err != nil:
		return err
	case format == "":
		return errors.New("convert needs --to json or --to xml")
	case format != fhir.JSON && format != fhir.XML:
		return fmt.Errorf("--to: %q is not one of json, xml", *to)
	}
	input := &report.Input{Name: append(names, "-")[0]}
	text, err := readInput(c, input)
	if err != nil {
		return err
	}
	text, notes, err := validator.Convert(text, format)
	if input.Err = err; err != nil {
		return errors.New(input.Refusal())
	}
	for _, note := range notes {
		fmt.Fprintf(c.err, "%s: %s\n", report.Printable(input.Name), note)
	}
	_, err = io.WriteString(c.out, text)
	return err
}
