package validator_test

import (
	"encoding/base64"
	"strings"
	"testing"

	"barscheck/validator"
)

func TestAFragmentIsExplained(t *testing.T) {
	std := func(json string) string { return base64.StdEncoding.EncodeToString([]byte(json)) }
	jwt := func(claims string) string {
		return base64.RawURLEncoding.EncodeToString([]byte(`{"alg":"none"}`)) + "." + base64.RawURLEncoding.EncodeToString([]byte(claims))
	}
	for _, c := range []struct {
		text, summary, says string
		passes              bool
	}{
		{"409", "What 409 means", "That depends", true},
		{"HTTP 409 Conflict\n", "What 409 means", "That depends", true},
		{"200 OK", "What 200 means", "Delivered", true},
		{"418", "What 418 means", "No rule", true},
		{"REC_CONFLICT", "What 409 REC_CONFLICT means", "That depends", true},
		{"409 - REC_CONFLICT (duplicate)", "What 409 REC_CONFLICT duplicate means", "Delivered", true},
		{"409 REC_CONFLICT conflict", "What 409 REC_CONFLICT conflict means", "Do not send it again as it is", true},
		{`"rec_timeout",`, "What 408 REC_TIMEOUT means", "Send it again unchanged", true},
		{"401 Unauthorized: SEND_UNAUTHORIZED", "What 401 SEND_UNAUTHORIZED means", "new access token", true},
		{"404 REC_TIMEOUT", "What 404 REC_TIMEOUT means", "goes with status 408", false},
		{std(`{"system":"s","value":"1"}`), "NHSD-Target-Identifier, decoded", "not checked", true},
		{std(`{"resourceType":"Device"}`), "NHSD-Requesting-Software, decoded", "not checked", true},
		{std(`{"resourceType":"Device"}`)[:12] + "\n" + std(`{"resourceType":"Device"}`)[12:], "NHSD-Requesting-Software, decoded", "on one line", false},
		{std(`{"system":"s"}`), "Base64, decoded", "No BaRS header", false},
		{std(`{"system":"s","value":"1"`), "NHSD-Target-Identifier, decoded", "not well-formed", false},
		{"Bearer " + jwt(`{"exp":4000000000}`) + ".", "A JWT, decoded", "signature", true},
		{jwt(`{"exp":1000}`) + ".c2ln", "A JWT, decoded", "expired at 1970-01-01T00:16:40Z", false},
		{jwt(`{}`), "A JWT, decoded", "last dot", false},
	} {
		v := check(t, c.text, fixed)[0]
		if !v.Fragment || v.Line != 1 || v.Summary != c.summary || !strings.Contains(v.Why, c.says) || v.Passed != c.passes {
			t.Errorf("%q: got %s, %s, %v", c.text, v.Summary, v.Why, v.Passed)
		}
	}
}

func TestAnErrorCodeListsItsRules(t *testing.T) {
	var ids []string
	for _, r := range check(t, "REC_TOO_EARLY", fixed)[0].Reading.Scenarios {
		ids = append(ids, r.ID)
	}
	if got := strings.Join(ids, " "); !strings.Contains(got, "too-early") || len(ids) > 2 {
		t.Errorf("got %s", got)
	}
}

func TestWhatIsNoFragmentIsRefused(t *testing.T) {
	for text, says := range map[string]string{
		"REC_CONFLCT": `Did you mean "REC_CONFLICT"?`, "999": "not a request", "error": "not a request", "aGVsbG8gd29ybGQ=": "no request",
		"404 people came to the meeting on Monday": "not a request",
	} {
		if _, err := validator.Check(text, fixed); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}
