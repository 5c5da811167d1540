package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strings"

	"barscheck/validator"
)

// flags is a flag set that takes flags after operands too, and writes its own help.
type flags struct {
	*flag.FlagSet
	command command
	console console
	args    []string
	// cause is the reason that a flag's own function gave, which says more than the flag package's wrapping.
	cause error
	// finish is work that needs the whole command line.
	finish func() error
}

func newFlags(cmd command, c console, args []string) *flags {
	f := &flags{FlagSet: flag.NewFlagSet(cmd.name, flag.ContinueOnError), command: cmd, console: c, args: args}
	f.SetOutput(io.Discard)
	return f
}

// parse gives the operands. It refuses more than the most, unless that is negative.
func (f *flags) parse(most int) (operands []string, err error) {
	for args := f.args; ; args = f.Args()[1:] {
		switch err := f.Parse(args); {
		case errors.Is(err, flag.ErrHelp):
			f.help()
			return nil, err
		case f.cause != nil:
			return nil, f.cause
		case err != nil:
			return nil, fmt.Errorf("%s. Run: barscheck %s --help", strings.Replace(err.Error(), " -", " --", 1), f.Name())
		}
		if used := len(args) - f.NArg(); f.NArg() == 0 || used > 0 && args[used-1] == "--" {
			operands = append(operands, f.Args()...)
			break
		}
		operands = append(operands, f.Arg(0))
	}
	if most >= 0 && len(operands) > most {
		return nil, fmt.Errorf("%q is one argument too many. Run: barscheck %s --help", operands[most], f.Name())
	}
	if f.finish != nil {
		err = f.finish()
	}
	return operands, err
}

func (f *flags) help() {
	w := f.console.out
	fmt.Fprintf(w, "%s\n\nUsage: barscheck %s [flags] %s\n\n", f.command.summary+".", f.Name(), f.command.operands)
	f.VisitAll(func(each *flag.Flag) {
		value, text := flag.UnquoteUsage(each)
		if !slices.Contains([]string{"", "false", "0", "0s"}, each.DefValue) {
			text += " (default " + each.DefValue + ")"
		}
		fmt.Fprintf(w, "  %-20s %s\n", "--"+each.Name+" "+value, text)
	})
}

// noting keeps the error of a flag's function.
func (f *flags) noting(name string, set func(string) error) func(string) error {
	return func(value string) error {
		err := set(value)
		if err != nil {
			f.cause = fmt.Errorf("--%s: %w", name, err)
		}
		return err
	}
}

var optionHelp = map[string]string{
	"via":       "the `ROUTE`: api, apigee (its published proxy), direct, or auto to tell from the request (default auto)",
	"edition":   "the `YEAR` of the guide: 2023 or 2026 (default 2023)",
	"given":     "the `NAME` of a fact that no request shows, such as slot-busy; repeatable",
	"core-only": "take only the Core workflows, not those of the Applications",
	"strict":    "validate payloads too: the first conformance error decides",
	"standard":  "the `NAME` of the standard: bars, careconnect, or auto to tell from the headers (default auto)",
	"receiver":  "a JSON `FILE` of the receiver's own limits: versions, useCases, maxSlotSearchDays",
	"now":       "the `TIME` of the clock, in RFC 3339",
}

// options declares flags for the engine's options of those names, and --profile.
func (f *flags) options(names ...string) *validator.Options {
	options := &validator.Options{}
	for _, name := range names {
		set := f.noting(name, func(value string) (err error) {
			if name == "receiver" {
				value, err = readFile(value)
			}
			if err != nil {
				return err
			}
			return options.Set(name, value)
		})
		if name == "core-only" || name == "strict" {
			f.BoolFunc(name, optionHelp[name], set)
		} else {
			f.Func(name, optionHelp[name], set)
		}
	}
	f.profiles(options)
	return options
}

// format declares --format, whose first choice is the default, and --json.
func (f *flags) format(choices ...string) *string {
	format, list := choices[0], strings.Join(choices, ", ")
	f.Func("format", "the `KIND` of output: "+list+" (default "+format+")", f.noting("format", func(value string) error {
		if format = value; !slices.Contains(choices, value) {
			return fmt.Errorf("%q is not one of %s", value, list)
		}
		return nil
	}))
	f.BoolFunc("json", "the same as --format json", func(value string) error {
		if value != "false" {
			format = "json"
		}
		return nil
	})
	return &format
}
