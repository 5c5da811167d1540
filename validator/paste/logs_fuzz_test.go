package paste_test

import (
	"strings"
	"testing"

	"barscheck/validator/paste"
)

// logOpenings put any text after them into the hands of a reader of logs or captures.
var logOpenings = []string{
	"info: A[1]\n Request:\n Protocol: HTTP/1.1\n Method: POST\n Path: /a\n",
	"info: A[1] Request and Response: ",
	"Request method: POST\nRequest URI: /a\n",
	"Sending HTTP request POST /a\n",
	`{"@t":"",`,
	`{"Request Headers (1 B)":`,
	"== Info: a\n",
	"< HTTP/1.1 200 OK\n* a\n",
}

func FuzzLog(f *testing.F) {
	for _, pattern := range []string{"log/*", "output/*", "clients/firefox*"} {
		for _, text := range inputs(f, pattern) {
			f.Add(text, uint8(len(text)))
		}
	}
	f.Fuzz(func(t *testing.T, text string, opening uint8) {
		for _, text := range []string{text, logOpenings[int(opening)%len(logOpenings)] + text} {
			checkReading(t, text)
			d, err := paste.Read(text)
			if err != nil {
				continue
			}
			for _, m := range d.Messages {
				if len(d.Messages) > paste.MaxMessages || len(m.Headers) > 1000 || len(m.Body.Value) > paste.MaxMessage {
					t.Fatalf("%q passes a limit", text)
				}
			}
		}
	})
}

func TestLogsKeepTheLimits(t *testing.T) {
	for cause, text := range map[string]string{
		"500 messages":  strings.Repeat(logOpenings[3], paste.MaxMessages+1),
		"1,000 headers": logOpenings[2] + "Headers: " + strings.Repeat("A=b\n", 1001),
		"10 MB":         logOpenings[2] + "Body: {\"a\":\"" + strings.Repeat("a", paste.MaxMessage) + "\"}",
		"rows missing":  "=> Send data, 999999999999 bytes\n0000: a\n",
	} {
		if _, err := paste.Read(text); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want a refusal that says %q", err, cause)
		}
	}
}
