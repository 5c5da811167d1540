package main

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/tidwall/gjson"
)

const (
	// The README in this folder describes a case.
	acceptanceFolder = "../../validator/testdata/acceptance"
	standardFolder   = "../../../shared/standard"
)

type acceptanceCase struct {
	Name, Input, File, Encoding string
	Flags                       []string
	Exit                        *int
	Expect                      []json.RawMessage
}

func TestAcceptance(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(acceptanceFolder, "*.jsonl"))
	if files == nil {
		t.Fatal("there are no cases in", acceptanceFolder)
	}
	for _, file := range files {
		t.Run(strings.TrimSuffix(filepath.Base(file), ".jsonl"), func(t *testing.T) {
			text, err := os.ReadFile(file)
			if err != nil || len(text) == 0 {
				t.Fatal("there are no cases:", err)
			}
			for line := range strings.Lines(string(text)) {
				c := parseCase(t, line)
				t.Run(c.Name, func(t *testing.T) {
					for _, fault := range c.faults(t) {
						t.Error(fault)
					}
				})
			}
		})
	}
}

func TestAWrongExpectationFailsItsCase(t *testing.T) {
	const refused, passed = `"input": "GET /Appointment/1042", `, `"input": "GET /metadata", `
	for _, fields := range []string{
		refused + `"exit": 0, "expect": [{}]`,
		refused + `"exit": 2`,
		refused + `"expect": [{}, {}]`,
		refused + `"expect": [{"status": 200}]`,
		refused + `"expect": [{"status": "400"}]`,
		refused + `"expect": [{"code": null}]`,
		refused + `"expect": [{"line": 2}]`,
		refused + `"expect": [{"error": false}]`,
		refused + `"expect": [{"at": "Bundle.entry"}]`,
		refused + `"expect": [{"says": "slot"}]`,
		refused + `"expect": [{"also": [418, null, null]}]`,
		passed + `"expect": [{"error": true}]`,
		passed + `"expect": [{"warns": true}]`,
		passed + `"flags": ["--given", "tls-failure"], "expect": [{"status": 200}]`,
	} {
		if faults := parseCase(t, "{"+fields+"}").faults(t); len(faults) != 1 {
			t.Errorf("%s: want one fault, got %q", fields, faults)
		}
	}
	bad := gjson.Parse(`{"kind": "request", "source": "api", "status": 400, "code": "SEND_BAD_REQUEST", "outcome": {"id": "Quillfeather"}}`)
	if faults := outcomeFaults(bad); len(faults) != 3 {
		t.Errorf("want faults in the coding, the issue and a repeated name, got %q", faults)
	}
}

func parseCase(t *testing.T, line string) (c acceptanceCase) {
	t.Helper()
	if err := json.Unmarshal([]byte(line), &c); err != nil {
		t.Fatalf("%v in %.80s", err, line)
	}
	return c
}

// path gives the file that the command is to read.
func (c acceptanceCase) path(t *testing.T) string {
	if c.File != "" {
		if _, err := os.Stat(standardFolder); err != nil {
			t.Skip("../shared/standard is absent")
		}
		return filepath.Join(standardFolder, c.File)
	}
	var saved []byte
	switch c.Encoding {
	case "", "utf-8":
		saved = []byte(c.Input)
	case "utf-8-sig":
		saved = []byte("\ufeff" + c.Input)
	case "utf-16":
		for _, unit := range utf16.Encode([]rune("\ufeff" + c.Input)) {
			saved = binary.LittleEndian.AppendUint16(saved, unit)
		}
	case "latin-1":
		for _, r := range c.Input {
			if r > 0xff {
				t.Fatalf("latin-1 has no %q", r)
			}
			saved = append(saved, byte(r))
		}
	default:
		t.Fatalf("the encoding %q is not known", c.Encoding)
	}
	path := filepath.Join(t.TempDir(), "case.txt")
	if err := os.WriteFile(path, saved, 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// faults runs the command, and lists how its answer departs from the case.
func (c acceptanceCase) faults(t *testing.T) (faults []string) {
	status, out, message := runWith(t.Context(), nil, slices.Concat([]string{"check", "--json"}, c.Flags, []string{c.path(t)})...)
	if c.Exit != nil && status != *c.Exit {
		return []string{fmt.Sprintf("exit status %d, want %d: %s%.300s", status, *c.Exit, message, out)}
	}
	if c.Exit != nil && status == exitUnusable {
		if strings.TrimSpace(message) == "" || strings.Contains(message, "goroutine ") {
			return []string{"refused with no clear message: " + message}
		}
		return nil
	}
	lines := slices.Collect(strings.Lines(out))
	if len(lines) != len(c.Expect) {
		return []string{fmt.Sprintf("%d verdicts, want %d: %s", len(lines), len(c.Expect), message)}
	}
	for i, line := range lines {
		if !json.Valid([]byte(line)) {
			return append(faults, "not JSON: "+line)
		}
		verdict := gjson.Parse(line)
		for key, want := range gjson.ParseBytes(c.Expect[i]).Map() {
			if holds, got := meets(verdict, key, want); !holds {
				faults = append(faults, fmt.Sprintf("verdict %d, %s: want %s, got %s", i+1, key, want.Raw, got.Raw))
			}
		}
		faults = append(faults, outcomeFaults(verdict)...)
	}
	return faults
}

// meets tests one key of an expectation, and gives the part of the verdict that it looked at.
func meets(verdict gjson.Result, key string, want gjson.Result) (holds bool, got gjson.Result) {
	same := func(got gjson.Result) bool { return reflect.DeepEqual(got.Value(), want.Value()) }
	is := func(severity string) func(gjson.Result) bool {
		return func(got gjson.Result) bool { return got.Str == severity }
	}
	some := func(path string, test func(gjson.Result) bool) (bool, gjson.Result) {
		list := verdict.Get(path)
		return slices.ContainsFunc(list.Array(), test), list
	}
	switch key {
	case "line":
		return some("findings.#.line", same)
	case "warns":
		return some("findings.#.severity", is("warning"))
	case "error":
		holds, got = some("findings.#.severity", is("error"))
		return holds == want.Bool(), got
	case "at":
		return some(`findings.#(severity!="info")#.expression`, func(got gjson.Result) bool { return strings.Contains(got.Str, want.Str) })
	case "says":
		return some("findings.#.message", func(got gjson.Result) bool {
			return strings.Contains(strings.ToLower(got.Str), strings.ToLower(want.Str))
		})
	case "also":
		return some("alternatives", func(got gjson.Result) bool {
			return reflect.DeepEqual([]any{got.Get("status").Value(), got.Get("code").Value(), got.Get("issueCode").Value()}, want.Value())
		})
	}
	return same(verdict.Get(key)), verdict.Get(key)
}

// outcomeFaults holds what is asked of every verdict's OperationOutcome, whatever the case expects.
func outcomeFaults(verdict gjson.Result) (faults []string) {
	code, source := verdict.Get("code").Str, verdict.Get("source").Str
	if verdict.Get("kind").Str == "request" && code != "" && (source == "api" || source == "receiver") {
		issue := verdict.Get("outcome.issue.0")
		want := map[string]any{"system": "https://fhir.nhs.uk/CodeSystem/http-error-codes", "code": code, "display": verdict.Get("status").Raw + " - " + code}
		if coding := issue.Get("details.coding.0"); !reflect.DeepEqual(coding.Value(), want) {
			faults = append(faults, "the outcome's coding is "+coding.Raw)
		}
		if issue.Get("severity").Str != "error" || issue.Get("code").Str != verdict.Get("issueCode").Str || issue.Get("diagnostics").Str == "" {
			faults = append(faults, "the outcome's issue lacks its severity, code or diagnostics: "+issue.Raw)
		}
	}
	for _, personal := range []string{"9990548609", "Quillfeather", "made-up-token"} {
		if strings.Contains(verdict.Get("outcome").Raw, personal) {
			faults = append(faults, "the outcome repeats "+personal)
		}
	}
	return faults
}
