// Package bridge is the engine's calls as text in and text out, for wasm/engine.ts. It is plain Go, so
// that a test can set a native result beside the WebAssembly one.
package bridge

import (
	"errors"
	"strings"
	"sync/atomic"

	"github.com/tidwall/gjson"

	"barscheck/validator"
	"barscheck/validator/fhir"
	"barscheck/validator/internal/assist"
	"barscheck/validator/internal/jsontext"
	"barscheck/validator/internal/random"
	"barscheck/validator/internal/resend"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
)

// Call appends a call's result to out, as JSON. When the input is unusable, it appends an exclamation mark
// and then an object with the message, the line and the column.
func Call(out []byte, name, arguments, text string) []byte {
	w := &jsontext.Writer{Bytes: out}
	var err error
	if len(text) > largeText {
		held.clear()
	}
	switch parsed := gjson.Parse(arguments); name {
	case "check":
		err = check(w, parsed, text)
	case "profiles":
		err = loadProfiles(w, parsed, text)
	case "decode":
		text, err = paste.Decode(text)
		w.String(text)
	case "resend":
		err = appendRetry(w, parsed, text)
	case "graph":
		err = writeGraph(w, parsed, text)
	case "compose":
		err = composeRequest(w, parsed, text)
	case "fix":
		err = fixAll(w, parsed, text)
	case "convert":
		err = convert(w, parsed, text)
	case "format":
		err = format(w, parsed, text)
	case "tables":
		assist.Write(w)
	case "header":
		err = setHeader(w, parsed, text)
	case "outcome":
		err = buildOutcome(w, parsed.Map())
	case "seed":
		random.Seed(text)
	case "receive":
		err = receive(w, parsed.Map(), text)
	default:
		err = errors.New("there is no call named " + name)
	}
	if err == nil {
		return w.Bytes
	}
	refusal := &validator.InputError{Message: err.Error()}
	errors.As(err, &refusal)
	w = &jsontext.Writer{Bytes: append(out, '!')}
	w.Object(func() {
		w.Key("message").String(refusal.Message)
		w.Key("line").Int(refusal.Line)
		w.Key("column").Int(refusal.Column)
	})
	return w.Bytes
}

func readOptions(object gjson.Result) (options validator.Options, err error) {
	object.ForEach(func(key, value gjson.Result) bool {
		switch {
		case value.Type == gjson.Null:
		case key.Str == "detail":
			options.Detail = value.Type == gjson.True
		case key.Str == "profiles" && value.Type == gjson.True:
			if options.Profiles = profiles.Load(); options.Profiles == nil {
				err = errors.New("no profiles have been loaded")
			}
		case key.Str == "env":
			options.Env = textOf(value)
		case key.Str == "given" && value.IsArray():
			for _, given := range value.Array() {
				options.Given = append(options.Given, textOf(given))
			}
		default:
			err = options.Set(strings.Replace(key.Str, "coreOnly", "core-only", 1), textOf(value))
		}
		return err == nil
	})
	return options, err
}

// textOf is a string's value, and the JSON of anything else.
func textOf(value gjson.Result) string {
	if value.Type == gjson.String {
		return value.Str
	}
	return value.Raw
}

func check(w *jsontext.Writer, arguments gjson.Result, text string) error {
	options, err := readOptions(arguments)
	if err != nil {
		return err
	}
	verdicts, err := validator.Check(text, options)
	w.Bytes = append(w.Bytes, '[')
	for i, v := range verdicts {
		if i > 0 {
			w.Bytes = append(w.Bytes, ',')
		}
		w.Bytes = v.AppendJSON(w.Bytes)
	}
	w.Bytes = append(w.Bytes, ']')
	return err
}

// profiles is the set that was loaded last.
var profiles atomic.Pointer[validator.Profiles]

// loadProfiles takes the name and the length of each file, and their contents end to end.
func loadProfiles(w *jsontext.Writer, arguments gjson.Result, contents string) error {
	var files []validator.ProfileFile
	for _, file := range arguments.Array() {
		size := min(max(0, int(file.Get("1").Int())), len(contents))
		files, contents = append(files, validator.ProfileFile{Name: file.Get("0").Str, Content: contents[:size]}), contents[size:]
	}
	loaded, err := validator.LoadProfiles(files...)
	if err != nil {
		return err
	}
	profiles.Store(loaded)
	w.Object(func() {
		w.Key("counts").Array(func() {
			for _, count := range loaded.Counts() {
				w.Int(count)
			}
		})
	})
	return nil
}

func appendRetry(w *jsontext.Writer, arguments gjson.Result, text string) error {
	options, err := readOptions(arguments.Get("options"))
	if err == nil {
		text, err = resend.Append(text, int(arguments.Get("index").Int()), options)
		w.String(text)
	}
	return err
}

func buildOutcome(w *jsontext.Writer, in map[string]gjson.Result) error {
	o, err := outcome.New(outcome.Triple{Status: int(in["status"].Num), Code: in["code"].Str, IssueCode: in["issueCode"].Str}, in["diagnostics"].Str)
	format := fhir.FormatParameter(in["format"].Str)
	switch id := in["id"].Str; {
	case err != nil:
		return err
	case format == "" && in["format"].Str != "":
		return errors.New("the format must be json or xml")
	case fhir.IsID(id):
		o.ID = id
	case id != "":
		return errors.New("the id must be up to 64 letters, digits, hyphens and dots")
	}
	response := o.Response(format, in["requestId"].Str, in["correlationId"].Str)
	w.Object(func() {
		w.Key("status").Int(response.Status)
		w.Key("head").String(response.Head())
		w.Key("body").String(response.Body)
		w.Key("warnings").Array(func() {
			for _, concern := range outcome.Review(o.Diagnostics) {
				w.String(concern.Message)
			}
		})
	})
	return nil
}
