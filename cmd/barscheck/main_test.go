package main

import (
	"bytes"
	"context"
	"encoding/xml"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tidwall/gjson"

	"barscheck/validator/scenario"
)

func runWith(ctx context.Context, in io.Reader, args ...string) (status int, out, err string) {
	var stdout, stderr bytes.Buffer
	status = run(ctx, console{in, &stdout, &stderr}, args)
	return status, stdout.String(), stderr.String()
}

func expandRecipe(t *testing.T, recipe string) string {
	t.Helper()
	text, err := scenario.Expand(recipe)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestExitStatusAndMessage(t *testing.T) {
	for _, c := range []struct {
		args, in string
		status   int
		says     string
	}{
		{"check", "GET /metadata", 0, "200 OK"},
		{"check - --given tls-failure", "GET /metadata", 1, "403 REC_FORBIDDEN forbidden"},
		{"check", "GET /Appointment/1042", 1, "  1 | GET /Appointment/1042\n    |                  ^^^^\n"},
		{"check --standard careconnect", "GET /Bookings", 1, "Do not send it again as it is.\n"},
		{"check", "GET /slot", 1, "Fix: Change it to /Slot."},
		{"check", expandRecipe(t, "from booking.new\nset Patient.birthDate \"soon\""), 0, "200, but a validating receiver would answer 400: 1 error"},
		{"check", expandRecipe(t, "response 408 REC_TIMEOUT timeout"), 0, "wait 1, 2, 4, 8, 16 seconds"},
		{"check", `{"resourceType": "Patient", "generalPractitioner": [{"reference": "urn:uuid:0a6d2f91-47c3-4b58-9e10-f3b8c5a7d264"}]}`, 0, "This Patient is valid\n"},
		{"check", `{"resourceType": "Patient", "gender": "F"}`, 1, "This Patient is not valid: 1 error\n"},
		{"check --format junit", `{"resourceType": "Patient", "gender": "F"}`, 1, `<failure message="This Patient is not valid: 1 error"`},
		{"check --format sarif", `{"resourceType": "Patient", "gender": "F"}`, 1, `"level": "error"`},
		{"check", "", 2, "no request"},
		{"check", "GET /metadata\n###\ngood morning", 2, "<stdin>: line 3"},
		{"check absent.json", "", 2, "cannot read absent.json"},
		{"check --given slot-bussy", "", 2, `Did you mean "slot-busy"?`},
		{"check --receiver absent.json", "", 2, "--receiver: cannot read absent.json"},
		{"check --format pdf", "", 2, "not one of text, json"},
		{"check --colour", "", 2, "not defined: --colour"},
		{"check --help", "", 0, "--edition YEAR"},
		{"explain slot-include", "", 0, "400 REC_BAD_REQUEST required"},
		{"explain rec_conflict", "", 0, "With issue code duplicate: Delivered."},
		{"explain 425", "", 0, "retry-too-early"},
		{"explain slot-busy", "", 0, "cc-slot-taken"},
		{"explain --example slot-include", "", 0, "GET /Slot?"},
		{"explain slot-start", "", 2, "slot-start-value"},
		{"explain a b", "", 2, "too many"},
		{"receive --delay 2h", "", 2, "at most a minute"},
		{"serve", "", 2, "built without the site"},
		{"probe", "", 2, "needs the receiver's base URL"},
		{"--version", "", 0, "barscheck 0."},
		{"bundle.json", "", 2, "barscheck check FILE"},
		{"", "", 2, "Usage"},
	} {
		status, out, err := runWith(t.Context(), strings.NewReader(c.in), strings.Fields(c.args)...)
		if said := map[bool]string{false: out, true: err}[c.status == 2]; status != c.status || !strings.Contains(said, c.says) || strings.Contains(out, "\x1b") {
			t.Errorf("barscheck %s: exit %d\n%s%s", c.args, status, out, err)
		}
	}
}

func TestTextShowsNeitherTokensNorControlCharacters(t *testing.T) {
	for _, text := range []string{
		"GET /metadata HTTP/1.1\nAuthorization: Basic made-up-token",
		"curl -H 'Authorization: Bearer made-up-token' -H 'X-Request-Id: 1' https://receiver.example/metadata",
		"{\"id\": \"long enough to be taken for text\", \"resourceType\": \"\u009b\a\u202e\"}",
	} {
		if status, out, _ := runWith(t.Context(), strings.NewReader(text), "check"); status != 1 || strings.Contains(out, "up-token") || strings.ContainsAny(out, "\u009b\a\u202e") {
			t.Errorf("exit %d\n%s", status, out)
		}
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return copy(p, bytes.Repeat([]byte("a"), len(p))), nil }

func TestAnEndlessInputIsRefused(t *testing.T) {
	if status, _, err := runWith(t.Context(), endless{}, "check"); status != 2 || !strings.Contains(err, "32 MB") {
		t.Errorf("exit %d: %s", status, err)
	}
}

func TestAFolderInEachFormat(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"a.json":                expandRecipe(t, "from booking.new\nbare"),
		"deep/b & c.http":       "GET /slot",
		"deep/same again.json":  expandRecipe(t, "from booking.new\nbare"),
		"empty.txt":             "",
		"notes.md":              "not checked",
		"node_modules/not.json": "{}",
	} {
		if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	output := func(format string) string {
		status, out, err := runWith(t.Context(), nil, "check", ".", "--format", format)
		if status != 2 || !strings.Contains(err, "empty.txt") {
			t.Errorf("%s: exit %d: %s", format, status, err)
		}
		return out
	}
	if got := gjson.Get(output("json"), "..#.status").Raw; got != "[200,501,200]" {
		t.Errorf("the statuses are %s", got)
	}
	sarif := gjson.Get(output("sarif"), "runs.0")
	for path, want := range map[string]string{
		"results.#":        "1",
		"results.0.ruleId": sarif.Get("tool.driver.rules.0.id").Str,
		"results.0.locations.0.physicalLocation.artifactLocation.uri":             "deep/b%20&%20c.http",
		"results.0.locations.0.physicalLocation.region.startColumn":               "6",
		"results.0.fixes.0.artifactChanges.0.replacements.0.insertedContent.text": "Slot",
		"invocations.0.executionSuccessful":                                       "false",
	} {
		if got := sarif.Get(path).String(); got != want || got == "" {
			t.Errorf("SARIF %s is %q, want %q", path, got, want)
		}
	}
	var junit struct {
		Tests    int `xml:"tests,attr"`
		Failures int `xml:"failures,attr"`
		Errors   int `xml:"errors,attr"`
	}
	if err := xml.Unmarshal([]byte(output("junit")), &junit); err != nil || junit.Tests != 4 || junit.Failures != 1 || junit.Errors != 1 {
		t.Errorf("JUnit: %+v, %v", junit, err)
	}
}
