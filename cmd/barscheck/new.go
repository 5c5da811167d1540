package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"barscheck/validator/bridge"
)

// composed is the answer of the engine's call "compose".
type composed struct {
	Request, Message string
	Choices          []struct {
		Name, Operation, Title string
		UseCases               [][2]string
	}
}

func runNew(_ context.Context, c console, f *flags) error {
	order := map[string]any{
		"useCase": f.String("use-case", "", "the `CODE` of the use case, such as a1t1 (default the first that the workflow has)"),
		"service": f.String("service", "", "the `ID` of the service that the request is for (default 2000055555)"),
		"as":      f.String("as", "", "the `FORM`: http, curl or powershell (default http)"),
		"body":    f.String("body", "", "the `FORMAT` of the body: json or xml (default json)"),
		"to":      f.String("to", "", "the receiver's base `URL` (default https://receiver.example)"),
	}
	after := f.String("after", "", "write the next step after the last accepted message in this `FILE`, or - for standard input")
	now := f.String("now", "", optionHelp["now"])
	// An operation may be one argument or two: GET /Slot.
	operands, err := f.parse(2)
	if err != nil {
		return err
	}
	if order["name"] = strings.Join(operands, " "); *now != "" {
		order["options"] = map[string]string{"now": *now}
	}
	var text string
	if *after != "" {
		order["index"] = -1
		if text, err = readEarlier(c, *after); err != nil {
			return err
		}
	}
	result, err := callCompose(order, text)
	switch {
	case err != nil:
		return err
	case result.Request != "":
		_, err = io.WriteString(c.out, result.Request)
		return err
	case len(result.Choices) == 0:
		return errors.New("nothing follows that message, which ends its case")
	}
	return listChoices(c.out, result)
}

func readEarlier(c console, name string) (string, error) {
	if name != "-" {
		return readFile(name)
	}
	return readAll(c.in)
}

// callCompose goes through the bridge, as the page does, since the composer is internal to the engine.
func callCompose(order map[string]any, text string) (result composed, err error) {
	arguments, err := json.Marshal(order)
	if err != nil {
		return result, err
	}
	answer, refused := strings.CutPrefix(string(bridge.Call(nil, "compose", string(arguments), text)), "!")
	if err = json.Unmarshal([]byte(answer), &result); err == nil && refused {
		err = errors.New(result.Message)
	}
	return result, err
}

func listChoices(out io.Writer, result composed) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	var last string
	for _, choice := range result.Choices {
		heading, columns := "Workflows", []string{choice.Name, choice.Title}
		if choice.Operation != "" {
			heading, columns = "\nOperations, by either name", []string{choice.Name, choice.Operation, choice.Title}
			if choice.Name == choice.Operation {
				columns[0] = ""
			}
		} else if len(choice.UseCases) > 0 {
			heading, columns = "Workflows, and their use cases", append(columns, ranges(choice.UseCases))
		}
		if heading != last {
			fmt.Fprintln(w, heading+":")
		}
		last = heading
		fmt.Fprintln(w, "  "+strings.Join(columns, "\t"))
	}
	return w.Flush()
}

// ranges shortens the codes of each Application to its first and its last: "a1t1-a1t12 a7t1".
func ranges(useCases [][2]string) string {
	var words []string
	for _, useCase := range useCases {
		code, n := useCase[0], len(words)-1
		if n >= 0 && words[n][:2] == code[:2] {
			first, _, _ := strings.Cut(words[n], "-")
			words[n] = first + "-" + code
		} else {
			words = append(words, code)
		}
	}
	return strings.Join(words, " ")
}
