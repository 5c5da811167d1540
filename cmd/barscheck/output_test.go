package main

import (
	"strings"
	"testing"

	"github.com/tidwall/gjson"
)

func TestNoControlOfAPasteReachesAnyOutput(t *testing.T) {
	const controls = "\u009b\u0085\u2028\u2029\u202e\u2066\x7f"
	for _, in := range []string{
		"GET /Appointment/a" + controls + "b",
		"GET /metadata HTTP/1.1\nX-Request-Id: a" + controls + "\x1b[2J",
		`{"resourceType":"Patient","a` + controls + `":1,"gender":"` + controls + `"}`,
		`{"resourceType":"OperationOutcome","issue":[{"code":"` + controls + `","details":{"coding":[{"code":"` + controls + `"}]}}]}`,
		"eyJhIjoiwpvigKjigK4ifQ==",
		"# @given a" + controls + "\nGET /metadata",
	} {
		for _, format := range []string{"text", "json", "sarif", "junit"} {
			_, out, err := runWith(t.Context(), strings.NewReader(in), "check", "--format", format)
			if out+err == "" || strings.ContainsAny(out+err, controls+"\x1b") || format == "sarif" && !gjson.Valid(out) {
				t.Errorf("%s of %q: got %q", format, in, out+err)
			}
		}
	}
}

func TestSARIFEscapesItsOwnMarkup(t *testing.T) {
	_, out, _ := runWith(t.Context(), strings.NewReader(`{"resourceType":"Patient","gender":"{0} [x](https://example.org)"}`), "check", "--format", "sarif")
	if got := gjson.Get(out, "runs.0.results.0.message.text").Str; !strings.Contains(got, `"{{0}} \[x\](https://example.org)"`) {
		t.Errorf("got %s", got)
	}
	// The text of a fix is content, not a message.
	_, out, _ = runWith(t.Context(), strings.NewReader(`{"resourceType":"Patient","name":{"family":"Test"}}`), "check", "--format", "sarif")
	if got := gjson.Get(out, "runs.0.results.0.fixes.0.artifactChanges.0.replacements.0.insertedContent.text").Str; got != `[{"family":"Test"}]` {
		t.Errorf("got %s", got)
	}
}

func TestAFragmentIsShownDecoded(t *testing.T) {
	status, out, _ := runWith(t.Context(), strings.NewReader("eyJzeXN0ZW0iOiJzIiwidmFsdWUiOiIxMjMifQ=="), "check")
	if status != 0 || !strings.Contains(out, "NHSD-Target-Identifier\n{\n  \"system\": \"s\",\n  \"value\": \"123\"\n}") {
		t.Errorf("got %d, %s", status, out)
	}
}
