package validator_test

import (
	"regexp"
	"strings"
	"testing"

	"barscheck/validator"
	"barscheck/validator/outcome"
	"barscheck/validator/scenario"
)

func verify(t *testing.T, recipes map[string]string) {
	for name, recipe := range recipes {
		if _, _, err := scenario.Verify(recipe, fixed); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestOnlyTheAPIsOwnErrorsMayLackTheIDs(t *testing.T) {
	const noIDs = "\nno-header X-Request-Id\nno-header X-Correlation-Id\n"
	verify(t, map[string]string{
		"a SEND code":        "response 401 SEND_UNAUTHORIZED security" + noIDs + "want retry retry-with-new-token\nwant clean",
		"no prefix":          "response 400 BAD_REQUEST invalid" + noIDs + "want retry do-not-retry\nwant clean",
		"a REC code":         "response 409 REC_CONFLICT duplicate" + noIDs + "want retry retry\nwant finding response-ids",
		"no code of BaRS":    "response 400 BROKEN invalid" + noIDs + "want retry retry\nwant finding response-ids",
		"an error in a 200":  "response 200 PROXY_NOT_FOUND not-found" + noIDs + "want retry retry\nwant finding response-ids",
		"a failure, no body": "response 404" + noIDs + "want retry retry\nwant finding response-ids",
	})
}

func TestEveryPairOfTheStandardPasses(t *testing.T) {
	pairs := regexp.MustCompile(`(?m)^\|\s*\d*\s*\|([A-Z_ /?]+)\|([a-z /-]+)\|`).FindAllStringSubmatch(shared(t, "standard/pages/failure-scenarios.md")["failure-scenarios.md"], -1)
	if len(pairs) < 70 {
		t.Fatalf("%d rows were read", len(pairs))
	}
	for _, row := range pairs {
		for _, code := range regexp.MustCompile(`[A-Z_]+`).FindAllString(row[1], -1) {
			for issueCode := range strings.SplitSeq(row[2], "/") {
				built := outcome.Outcome{Triple: outcome.Triple{Code: code, IssueCode: strings.TrimSpace(issueCode)}}
				if scenario.Finds(check(t, built.JSON(), fixed)[0], "response-pairing") {
					t.Errorf("%s is not paired with %s", code, issueCode)
				}
			}
		}
	}
}

func TestALoneOutcome(t *testing.T) {
	for _, c := range []struct{ code, issueCode, summary string }{
		{"REC_NOT_FOUND", "transient", "404 REC_NOT_FOUND transient: breaks the standard"},
		{"PROXY_TOO_MANY_REQUESTS", "429", "429 PROXY_TOO_MANY_REQUESTS 429: keeps to the standard"},
		{"REC_BAD_REQUEST", "400", "400 REC_BAD_REQUEST 400: breaks the standard"},
		{"SEND_CONFLICT", "conflict", "409 SEND_CONFLICT conflict: keeps to the standard"},
		{"", "value", "(no status) value: breaks the standard"},
	} {
		built := outcome.Outcome{Triple: outcome.Triple{Code: c.code, IssueCode: c.issueCode}, System: outcome.System, Diagnostics: "It failed."}
		if v := check(t, built.JSON(), fixed)[0]; v.Summary != c.summary {
			t.Errorf("got %s, want %s", v.Summary, c.summary)
		}
	}
}

func TestOnlyAMessageNeedsANewID(t *testing.T) {
	for sample, want := range map[string]bool{"booking.new": true, "slot": false} {
		v := check(t, expand(t, "from "+sample+"\n###\nresponse 500 REC_SERVER_ERROR exception"), validator.Options{})[1]
		if strings.Contains(v.Reading.Next, "X-Request-Id") != want {
			t.Errorf("%s: %s", sample, v.Reading.Next)
		}
	}
}

func TestACancellationIsHeldToWhatTheProviderIssued(t *testing.T) {
	const id = "8c1d5e73-4a90-4b26-9f38-b7e2a6c40d15"
	const booked, next = "from cc-book\nwant 201\n###\nresponse 201\nwant 201\nheader Location: https://provider.example/Appointment/" + id, "\n###\n"
	const first, cancel = booked + "\nheader ETag: W/\"1\"" + next, "from cc-cancel\n"
	verify(t, map[string]string{
		"unchanged, in XML":        first + cancel + "format xml\nwant 200\nwant clean",
		"the slot is freed":        first + cancel + "want 200" + next + "from cc-book\nwant 201",
		"the slot is held":         first + "from cc-book\nwant 422 conflict",
		"a stale version":          first + cancel + "want 200" + next + cancel + "want 409 conflict",
		"a version in Location":    booked + "/_history/3" + next + cancel + "want 409 conflict",
		"no version was shown":     booked + next + cancel + "header If-Match: W/\"9\"\nwant 200",
		"a version in letters":     booked + "\nheader ETag: \"abc\"" + next + cancel + "header If-Match: W/\"abc\"\nwant 200",
		"other letters":            booked + "\nheader ETag: \"abc\"" + next + cancel + "header If-Match: W/\"abd\"\nwant 409 conflict",
		"a placeholder":            first + cancel + "header If-Match: {{etag}}\nwant 200",
		"a later read":             first + "from cc-get\nwant 200" + next + "response 200\nheader ETag: W/\"2\"\nwant 200" + next + cancel + "header If-Match: W/\"2\"\nwant 200",
		"another NHS number":       first + cancel + "set Patient.identifier.value \"9000000009\"\nwant 422 value",
		"forbidden before unknown": cancel + "given not-found\ngiven cancel-not-permitted\nwant 403 forbidden",
		"the id before unknown":    cancel + "given not-found\nset Appointment.id \"2\"\nwant 400 value",
	})
}

func TestOurOwnAnswerToALongBodyPasses(t *testing.T) {
	for status, want := range map[string]bool{"413": false, "400": true} {
		text, err := scenario.Expand("from booking.new\n###\nresponse " + status + " REC_BAD_REQUEST too-long")
		if err != nil {
			t.Fatal(err)
		}
		verdicts, err := validator.Check(text, validator.Options{})
		if err != nil || scenario.Finds(verdicts[1], "response-pairing") != want {
			t.Errorf("%s: got %v, %v", status, verdicts, err)
		}
	}
}
