package probe_test

import (
	"bytes"
	"cmp"
	"io"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"barscheck/cmd/barscheck/internal/probe"
	"barscheck/cmd/barscheck/internal/receiver"
	"barscheck/validator"
	"barscheck/validator/outcome"
	"barscheck/validator/sandbox"
)

// A fault changes a compliant receiver's answer.
type fault func(r *http.Request, answer *httptest.ResponseRecorder)

func faulty(t *testing.T, options validator.Options, change fault) http.Handler {
	compliant := receiver.New(t.Context(), sandbox.Receiver{Options: options}, io.Discard)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		answer := httptest.NewRecorder()
		compliant.ServeHTTP(answer, r)
		if change != nil {
			change(r, answer)
		}
		for name, values := range answer.Header() {
			w.Header()[name] = values
		}
		w.Header().Del("Content-Length") // The body may have changed.
		w.WriteHeader(answer.Code)
		_, _ = w.Write(answer.Body.Bytes())
	})
}

func serve(t *testing.T, change fault) string {
	server := httptest.NewServer(faulty(t, validator.Options{Via: "direct"}, change))
	t.Cleanup(server.Close)
	return server.URL
}

func complete(config probe.Config) probe.Config {
	config.Service, config.Rate, config.Timeout = "2000077777", cmp.Or(config.Rate, 10000), cmp.Or(config.Timeout, time.Minute)
	return config
}

func run(t *testing.T, config probe.Config) *probe.Report {
	t.Helper()
	prober, err := probe.New(complete(config))
	if err != nil {
		t.Fatal(err)
	}
	report, err := prober.Run(t.Context(), func(int, int, *probe.Result) {})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func write(t *testing.T, report *probe.Report, format string) string {
	var out strings.Builder
	if err := report.Write(&out, format, false); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func replace(pattern, replacement string) fault {
	compiled := regexp.MustCompile(pattern)
	return func(_ *http.Request, a *httptest.ResponseRecorder) {
		a.Body = bytes.NewBufferString(compiled.ReplaceAllString(a.Body.String(), replacement))
	}
}

// on plants a fault in the answers of one rule, or in successes for "".
func on(rule string, status int, body string) fault {
	return func(_ *http.Request, a *httptest.ResponseRecorder) {
		if a.Header().Get("Barscheck-Rule") == rule {
			if a.Code = status; body != "same" {
				a.Body = bytes.NewBufferString(body)
			}
		}
	}
}

const diagnostics = `"diagnostics": ".*"`

func TestEachPlantedFaultIsNamed(t *testing.T) {
	for named, change := range map[string]fault{
		"Wrong HTTP status: it must be 400":            on("slot-include", 422, "same"),
		"Wrong error code: it must be REC_BAD_REQUEST": replace("REC_BAD_REQUEST", "SEND_BAD_REQUEST"),
		"Wrong issue code: it must be required":        replace(`"required"`, `"processing"`),
		"is not a BaRS error code":                     replace("REC_CONFLICT", "CLASH"),
		"which is not one of FHIR's":                   replace(`"too-costly"`, `"too costly"`),
		"X-Request-Id is not echoed":                   func(_ *http.Request, a *httptest.ResponseRecorder) { a.Header().Del(outcome.RequestID) },
		"X-Correlation-Id is not the request's own": func(_ *http.Request, a *httptest.ResponseRecorder) {
			a.Header().Set(outcome.CorrelationID, outcome.NewID())
		},
		"A duplicate was accepted":               on("retry-duplicate", 200, ""),
		"A double booking was accepted":          on("conflict-slot", 200, ""),
		"accepted a request that it must refuse": on("workflow-unknown", 200, ""),
		"The body is an HTML page":               on("slot-status-value", 400, "<!DOCTYPE html><h1>Oops</h1>"),
		"is a failure, but has no body":          on("context-missing", 400, ""),
		"hold a stack trace":                     replace(diagnostics, `"diagnostics": "at example.Slots.find(Slots.java:7)"`),
		"hold an NHS number":                     replace(diagnostics, `"diagnostics": "No patient 9990548609"`),
		"has no diagnostics":                     replace(diagnostics, `"diagnostics": ""`),
		"Content-Type is \"text/plain\"":         func(_ *http.Request, a *httptest.ResponseRecorder) { a.Header().Set("Content-Type", "text/plain") },
		"There is no CapabilityStatement":        replace("CapabilityStatement", "Conformance"),
		"A search gives a Bundle":                replace(`"resourceType": "Bundle"`, `"resourceType": "List"`),
		"refused a request that it must accept": func(r *http.Request, a *httptest.ResponseRecorder) {
			if strings.Contains(a.Body.String(), `"cancelled"`) {
				on("", 500, "")(r, a)
			}
		},
	} {
		t.Run(named, func(t *testing.T) {
			t.Parallel()
			report := run(t, probe.Config{URL: serve(t, change), AllowWrites: true})
			if !slices.ContainsFunc(report.With(probe.Failed), func(r *probe.Result) bool { return strings.Contains(strings.Join(r.Problems, " "), named) }) {
				t.Error(write(t, report, "text"))
			}
		})
	}
}

func TestAHangIsNamedAndTheRestGoOn(t *testing.T) {
	report := run(t, probe.Config{Timeout: 3 * time.Second, URL: serve(t, func(r *http.Request, a *httptest.ResponseRecorder) {
		if a.Header().Get("Barscheck-Rule") == "context-value" {
			<-r.Context().Done()
		}
	})})
	if failed := report.With(probe.Failed); len(failed) != 1 || !strings.Contains(failed[0].Problems[0], "timed out") || report.Count(probe.Passed) < 30 {
		t.Error(write(t, report, "text"))
	}
}

func TestAReceiverThatNeverAnswersIsLeftAlone(t *testing.T) {
	report := run(t, probe.Config{Timeout: 50 * time.Millisecond, URL: serve(t, func(r *http.Request, _ *httptest.ResponseRecorder) { <-r.Context().Done() })})
	if report.Count(probe.Failed) != 3 || !strings.Contains(write(t, report, "text"), "has stopped answering") {
		t.Error(write(t, report, "text"))
	}
}

func TestAnotherEditionPassesByAlternatives(t *testing.T) {
	server := httptest.NewServer(faulty(t, validator.Options{Edition: "2026"}, nil))
	defer server.Close()
	if report := run(t, probe.Config{URL: server.URL, AllowWrites: true}); report.Count(probe.Failed) > 0 || report.Count(probe.Alternative) == 0 {
		t.Error(write(t, report, "text"))
	}
}

func TestItOnlyReadsUnlessAllowedAndSkipsWhatIsNotOffered(t *testing.T) {
	report := run(t, probe.Config{URL: serve(t, func(r *http.Request, a *httptest.ResponseRecorder) {
		if r.Method != http.MethodGet || r.ContentLength != 0 || strings.HasPrefix(r.URL.Path, "/Slot") {
			t.Errorf("it sent %s %s", r.Method, r.URL)
		}
		replace(`"type": "Slot"`, `"type": "Patient"`)(r, a)
	})})
	text := write(t, report, "text")
	if report.Count(probe.Failed) > 0 || !strings.Contains(text, "does not offer /Slot") || !strings.Contains(text, "--allow-writes") || !strings.Contains(text, "needs a given") {
		t.Error(text)
	}
}

func TestItStopsWhenItIsNotLetIn(t *testing.T) {
	prober := must(probe.New(complete(probe.Config{URL: serve(t, on("", 401, ""))})))
	if _, err := prober.Run(t.Context(), nil); err == nil || !strings.Contains(err.Error(), "answers 401") {
		t.Errorf("got %v", err)
	}
}

func TestItFollowsNoRedirect(t *testing.T) {
	elsewhere := serve(t, func(*http.Request, *httptest.ResponseRecorder) { t.Error("a redirect was followed") })
	report := run(t, probe.Config{URL: serve(t, func(_ *http.Request, a *httptest.ResponseRecorder) {
		a.Code = http.StatusTemporaryRedirect
		a.Header().Set("Location", elsewhere)
	})})
	if problems := report.Results[0].Problems; !strings.Contains(problems[0], "redirects with 307") {
		t.Error(problems)
	}
}

// New sends nothing, so no address here is ever called.
func TestItRefusesProductionAndOddAddresses(t *testing.T) {
	for url, cause := range map[string]string{
		"https://api.service.nhs.uk/booking-and-referral/FHIR/R4": "production",
		"https://API.Service.NHS.uk.:443/":                        "production",
		"https://prod.api.service.nhs.uk/":                        "production",
		"https://api.service.nhs.u\u212a/":                        "ASCII",
		"https://user:secret@receiver.example/":                   "no password",
		"receiver.example":                                        "must start with http",
		"https://int.api.service.nhs.uk/":                         "Give it a token",
		"https://receiver.example/":                               "",
	} {
		if _, err := probe.New(complete(probe.Config{URL: url})); (err == nil) != (cause == "") || err != nil && !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v", url, err)
		}
	}
}

func TestReportsHideTokensAndShowHostileTextAsText(t *testing.T) {
	const token, hostile = "made-up/token", `<script>alert("x")</script><img src=x onerror=alert(1)>`
	config := probe.Config{URL: serve(t, func(r *http.Request, a *httptest.ResponseRecorder) {
		echoed := r.Header.Get("Authorization")
		if echoed != "Bearer "+token {
			t.Errorf("Authorization is %q", echoed)
		}
		a.Header().Set("X-Seen", echoed)
		on("slot-include", 400, "<html>"+hostile+"\x1b[2J"+echoed)(r, a)
		replace(`"too-costly"`, `"`+strings.ReplaceAll(token, "/", `\u002f`)+`\u001b<b>"`)(r, a)
	})}
	if err := config.AddHeader("Authorization: Bearer " + token); err != nil {
		t.Fatal(err)
	}
	report := run(t, config)
	for _, format := range []string{"text", "json", "junit", "html"} {
		out := write(t, report, format)
		if strings.Contains(out, token) || !strings.Contains(out, "$AUTHORIZATION") || format != "html" && strings.Contains(out, "\x1b") {
			t.Errorf("%s:\n%s", format, out)
		}
	}
	if page := write(t, report, "html"); regexp.MustCompile(`<(script|img|b)\b|(src|href)="`).MatchString(page) || !strings.Contains(page, "&lt;script&gt;alert") {
		t.Error(page)
	}
}

func TestTheCurlCommandRepeatsTheFailure(t *testing.T) {
	if _, err := exec.LookPath("curl"); err != nil {
		t.Skip("curl is absent")
	}
	report := run(t, probe.Config{AllowWrites: true, URL: serve(t, on("message-version-unsupported", 500, "same"))})
	command := exec.Command("sh", "-c", report.With(probe.Failed)[0].Curl)
	command.Env = append(command.Environ(), "no_proxy=*")
	// The IDs are the same, so the receiver now gives the first attempt's own answer.
	if out, err := command.Output(); err != nil || !strings.Contains(string(out), "REC_UNPROCESSABLE_ENTITY") {
		t.Errorf("%v\n%s", err, out)
	}
}
