package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"barscheck/cmd/barscheck/internal/report"
	"barscheck/validator"
)

func fix(_ context.Context, c console, f *flags) error {
	options, environments := f.options(validator.OptionNames()...), f.environments()
	write := f.Bool("write", false, "change the files themselves, and print only what was fixed and what is left")
	names, err := f.parse(-1)
	if err != nil {
		return err
	}
	if names == nil {
		names = []string{"-"}
	}
	if *write && slices.Contains(names, "-") {
		return errors.New("--write needs the name of a file, since standard input cannot be written back")
	}
	var result error
	note := func(err error) {
		if errors.Is(err, errFailed) && result == nil {
			result = err
		} else if err != nil && !errors.Is(err, errFailed) {
			fmt.Fprintln(c.err, "barscheck:", err)
			result = errReported
		}
	}
	for _, name := range names {
		files, err := expand(name)
		note(err)
		for _, file := range files {
			note(fixFile(c, file, *options, *environments, *write))
		}
	}
	return result
}

// fixFile returns errFailed when the fixed text still does not pass.
func fixFile(c console, name string, options validator.Options, environments []string, write bool) error {
	input := &report.Input{Name: name}
	text, err := readInput(c, input)
	if err != nil {
		return err
	}
	folders, err := brunoFolders(name)
	if err != nil {
		return err
	}
	fixed, err := validator.Fix(text, options, append(folders, environments...)...)
	if input.Err = err; err != nil {
		return errors.New(input.Refusal())
	}
	account := c.out
	if !write {
		account = c.err
		_, err = io.WriteString(c.out, fixed.Text)
	} else if fixed.Text != text {
		err = replaceFile(name, fixed.Text)
	}
	if err != nil {
		return err
	}
	input.Document, input.Verdicts = fixed.Document, fixed.Verdicts
	if report.Fixed(report.Printer{Writer: account, Colour: hasColour(account)}, input, fixed.Applied); !input.Passed() {
		return errFailed
	}
	return nil
}

// readInput reads the file that an input names. For "-" it reads standard input, and renames the input.
func readInput(c console, input *report.Input) (string, error) {
	if input.Name != "-" {
		return readFile(input.Name)
	}
	if input.Name = report.Stdin; isTerminal(c.in) {
		fmt.Fprintln(c.err, "Paste a request, then press Ctrl-D (on Windows, Ctrl-Z and Enter).")
	}
	return readAll(c.in)
}
