package main

import (
	"bufio"
	"context"
	"fmt"
	"time"

	"barscheck/cmd/barscheck/internal/report"
	"barscheck/validator"
	"barscheck/validator/paste"
)

func check(_ context.Context, c console, f *flags) error {
	options, format := f.options(validator.OptionNames()...), f.format("text", "json", "sarif", "junit")
	environments := f.environments()
	names, err := f.parse(-1)
	if err != nil {
		return err
	}
	if names == nil {
		names = []string{"-"}
	}
	out := bufio.NewWriter(c.out)
	writer := report.New(*format, out, hasColour(c.out))
	var result error
	for _, name := range names {
		files, err := expand(name)
		if err != nil {
			fmt.Fprintln(c.err, "barscheck:", err)
			result = errReported
		}
		for _, file := range files {
			input := checkFile(c, file, *options, *environments)
			writer.Add(input)
			if err := out.Flush(); err != nil {
				return err
			}
			if input.Err != nil {
				fmt.Fprintln(c.err, "barscheck:", input.Refusal())
				result = errReported
			} else if result == nil && !input.Passed() {
				result = errFailed
			}
		}
	}
	if err := writer.Close(); err != nil {
		return err
	}
	if err := out.Flush(); err != nil {
		return err
	}
	return result
}

// checkFile checks one file, or standard input for "-", as a conversation of its own.
func checkFile(c console, name string, options validator.Options, environments []string) *report.Input {
	input := &report.Input{Name: name}
	var text string
	text, input.Err = readInput(c, input)
	// The clock starts here, since reading may have waited for someone to paste.
	input.Started = time.Now()
	var folders []string
	if input.Err == nil {
		folders, input.Err = brunoFolders(name)
	}
	if input.Err == nil {
		input.Document, input.Err = paste.ReadWith(text, append(folders, environments...)...)
	}
	if input.Err == nil {
		last := time.Now()
		conversation := validator.Conversation{Checked: func(*validator.Verdict) {
			now := time.Now()
			input.Times, last = append(input.Times, now.Sub(last)), now
		}}
		input.Verdicts, input.Err = conversation.CheckDocument(input.Document, options)
	}
	input.Took = time.Since(input.Started)
	return input
}
