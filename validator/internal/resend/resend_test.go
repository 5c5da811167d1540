package resend_test

import (
	"strings"
	"testing"

	"barscheck/validator"
	"barscheck/validator/internal/resend"
	"barscheck/validator/scenario"
)

func prefixed(prefix, text string) string {
	return prefix + strings.ReplaceAll(strings.TrimSpace(text), "\n", "\n"+prefix) + "\n"
}

func answers(t *testing.T, text string) (all []string, last *validator.Verdict) {
	t.Helper()
	verdicts, err := validator.Check(text, validator.Options{})
	if err != nil {
		t.Fatalf("%v in:\n%.600s", err, text)
	}
	for _, v := range verdicts {
		all, last = append(all, v.Triple.String()), v
	}
	return all, last
}

func TestTheCopyIsARetry(t *testing.T) {
	request, err := scenario.Expand("from booking.new")
	if err != nil {
		t.Fatal(err)
	}
	head, bundle, _ := strings.Cut(request, "\n\n")
	_, id, _ := strings.Cut(head, "X-Request-Id: ")
	id, _, _ = strings.Cut(id, "\n")
	curl := "curl 'https://receiver.example/$process-message'"
	for _, header := range strings.Split(head, "\n")[1:] {
		curl += " \\\n  -H '" + header + "'"
	}
	curl += " \\\n  --data '" + bundle + "'"
	const log = "2026-03-02T09:00:00.123Z INFO "
	for name, c := range map[string]struct {
		text   string
		isKept bool
	}{
		"raw HTTP":              {request, true},
		"curl":                  {curl, true},
		"a quoted request":      {prefixed("> ", request), true},
		"Windows line ends":     {strings.ReplaceAll(request, "\n", "\r\n"), true},
		"a placeholder":         {strings.Replace(request, id, "{{$guid}}", 1), false},
		"a bundle":              {bundle, false},
		"through the API":       {"# @via api\n" + bundle, false},
		"a fenced bundle":       {"See this:\n\n```json\n" + bundle + "```\n", false},
		"a quoted bundle":       {prefixed("> ", bundle), false},
		"a logged bundle":       {prefixed(log, bundle), false},
		"a bundle in a log":     {log + "Sending\n" + prefixed(log, bundle) + log + "Done\n", false},
		"a bundle with a label": {"Request body: " + bundle, false},
	} {
		t.Run(name, func(t *testing.T) {
			text, err := resend.Append(c.text, 0, validator.Options{})
			if err != nil {
				t.Fatal(err)
			}
			all, last := answers(t, text)
			if got := strings.Join(all, ", "); got != "200, 409 REC_CONFLICT duplicate" || len(last.Findings) != 1 {
				t.Errorf("got %s, with %v", got, last.Findings)
			}
			if c.isKept && !strings.HasPrefix(text, strings.TrimSpace(c.text)) {
				t.Errorf("the first attempt was rewritten:\n%.400s", text)
			}
		})
	}
}

func TestAGivenDescribesTheFirstAttempt(t *testing.T) {
	request, _ := scenario.Expand("from booking.new")
	for text, given := range map[string][]string{request: {"receiver-timeout"}, "# @given receiver-timeout\n" + request: nil} {
		again, err := resend.Append(text, 0, validator.Options{Given: given})
		if all, _ := answers(t, again); err != nil || strings.Join(all, ", ") != "408 REC_TIMEOUT timeout, 409 REC_CONFLICT duplicate" {
			t.Errorf("got %v, %v", all, err)
		}
	}
}

func TestOnlyARequestIsRepeated(t *testing.T) {
	for _, index := range []int{-1, 0, 1} {
		if _, err := resend.Append("HTTP/1.1 503 Service Unavailable\n", index, validator.Options{}); err == nil {
			t.Errorf("message %d was repeated", index)
		}
	}
}
