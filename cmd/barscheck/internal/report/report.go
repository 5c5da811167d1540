// Package report writes verdicts for people and for pipelines.
package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"barscheck/cmd/barscheck/internal/plain"
	"barscheck/validator"
	"barscheck/validator/paste"
)

// Stdin is the name of standard input.
const Stdin = "<stdin>"

// Input is one file, with its verdicts or the reason that it has none.
type Input struct {
	Name     string
	Document *paste.Document
	Verdicts []*validator.Verdict
	Err      error
	// Started and Took cover finding the messages and checking them. Times has the part that each verdict took.
	Started time.Time
	Took    time.Duration
	Times   []time.Duration
}

// Passed reports whether every verdict did.
func (in *Input) Passed() bool {
	return !slices.ContainsFunc(in.Verdicts, func(v *validator.Verdict) bool { return !v.Passed })
}

// Refusal words Err, with its place.
func (in *Input) Refusal() string {
	var fault *validator.InputError
	switch {
	case !errors.As(in.Err, &fault):
		return Printable(in.Err.Error())
	case fault.Line == 0:
		return Printable(in.Name + ": " + fault.Message)
	}
	return Printable(fmt.Sprintf("%s: line %d: %s", in.Name, fault.Line, fault.Message))
}

// Writer takes the inputs one at a time, so that a large folder is not held in memory.
type Writer interface {
	Add(*Input)
	Close() error
}

// New makes the writer of a format: text, json, sarif or junit.
func New(format string, w io.Writer, colour bool) Writer {
	switch format {
	case "json":
		return jsonLines{w}
	case "sarif":
		return &sarif{w: w}
	case "junit":
		return &suites{w: w}
	}
	return &text{Printer: Printer{w, colour}}
}

// jsonLines writes a verdict a line, each with the name of its file.
type jsonLines struct{ io.Writer }

func (w jsonLines) Add(in *Input) {
	name, _ := json.Marshal(in.Name) // A string always encodes.
	for _, v := range in.Verdicts {
		line := v.AppendJSON(nil)
		fmt.Fprintf(w, "%s,\"file\":%s}\n", line[:len(line)-1], plain.Escape(string(name)))
	}
}

func (jsonLines) Close() error { return nil }
