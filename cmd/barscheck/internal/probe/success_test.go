package probe_test

import (
	"bytes"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/tidwall/sjson"

	"barscheck/cmd/barscheck/internal/probe"
)

// set changes an element of a JSON body, or removes it for nil.
func set(path string, value any) fault {
	return func(_ *http.Request, a *httptest.ResponseRecorder) {
		body, _ := sjson.Delete(a.Body.String(), path)
		if value != nil {
			body, _ = sjson.Set(a.Body.String(), path, value)
		}
		a.Body = bytes.NewBufferString(body)
	}
}

type planted struct {
	// request starts the verb and the path whose successes are changed, and named is what the report must say.
	request, named string
	change         fault
	isWarning      bool
}

// The faults of one round do not hide each other, so that one run of the probe finds them all.
var rounds = map[string][]planted{
	"first": {
		{"GET /metadata", "fhirVersion is \"3.0.1\"", set("fhirVersion", "3.0.1"), false},
		{"GET /metadata", "CapabilityStatement.kind is missing", set("kind", nil), false},
		{"GET /Slot", "Slot.status is \"busy\"", set("entry.0.resource.status", "busy"), false},
		{"GET /Slot", "before the time range", set("entry.0.resource.start", "2020-01-01T09:00:00Z"), false},
		{"GET /Slot", "Bundle.total is 0", set("total", 0), false},
		{"GET /Slot", "does not include that Schedule", set("entry.0.resource.schedule.reference", "Schedule/1"), false},
		{"GET /MessageDefinition", "The service in useContext", replace("2000077777", "2000088888"), false},
		{"GET /MessageDefinition", "focus lacks Procedure", replace(`"Procedure"`, `"Flag"`), true},
		{"POST /$process-message", "but the request's is", set("id", "another"), false},
		{"POST /$process-message", "has no id", set("entry.1.resource.id", nil), false},
		{"POST /$process-message", "Appointment.status is \"pending\"", replace(`"booked"`, `"pending"`), false},
		{"GET /Appointment?", "another patient than the one searched for", replace("9990548609", "9990548617"), false},
		{"PUT /ServiceRequest/", "but the request is for", set("id", "another"), false},
		{"GET /HealthcareService?", "but the search has HealthcareService.identifier", replace("barscheck-", "other-"), false},
	},
	"second": {
		{"GET /metadata", "wants application/fhir+json", func(_ *http.Request, a *httptest.ResponseRecorder) {
			a.Header().Set("Content-Type", "application/json")
		}, true},
		{"GET /Slot", "Bundle.type is \"collection\"", set("type", "collection"), false},
		{"GET /MessageDefinition", "lacks a use case", replace("usecases-categories-bars", "other"), true},
		{"POST /$process-message", "MessageHeader.response.code", set("entry.0.resource.response.code", "fatal-error"), false},
		{"POST /DocumentReference", "There is no Location", func(_ *http.Request, a *httptest.ResponseRecorder) { a.Header().Del("Location") }, false},
		{"GET /ServiceRequest/", "is the ServiceRequest", set("resourceType", "Task"), false},
		{"GET /Endpoint", "The response has no body", replace(`(?s).+`, ""), false},
	},
}

func warningsIn(report *probe.Report) (warnings []string) {
	for _, r := range report.Results {
		warnings = append(warnings, r.Warnings...)
	}
	return warnings
}

func TestEachFaultInASuccessIsNamed(t *testing.T) {
	for name, faults := range rounds {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			report := run(t, probe.Config{AllowWrites: true, URL: serve(t, func(r *http.Request, a *httptest.ResponseRecorder) {
				for _, f := range faults {
					if a.Code/100 == 2 && strings.HasPrefix(r.Method+" "+r.RequestURI, f.request) && strings.HasPrefix(a.Body.String(), "{") {
						f.change(r, a)
					}
				}
			})})
			var problems []string
			for _, r := range report.With(probe.Failed) {
				problems = append(problems, r.Problems...)
			}
			for _, f := range faults {
				said := problems
				if f.isWarning {
					said = warningsIn(report)
				}
				if !slices.ContainsFunc(said, func(text string) bool { return strings.Contains(text, f.named) }) {
					t.Errorf("%s: nothing says %q", f.request, f.named)
				}
			}
		})
	}
}

func TestAReceiverThatIgnoresHowItIsAskedToAnswerIsNamed(t *testing.T) {
	report := runWrapped(t, probe.Config{}, func(c call) *httptest.ResponseRecorder {
		c.Header.Del("Accept-Encoding")
		c.Header.Set("Accept", strings.Replace(c.Header.Get("Accept"), "fhir+xml", "fhir+json", 1))
		return c.as(c.Method, strings.TrimSuffix(c.RequestURI, "?_format=xml"), c.body)
	})
	text := write(t, report, "json")
	for _, named := range []string{"but Accept asked for XML", "but _format asked for XML", "wants the body gzipped"} {
		if !strings.Contains(text, named) {
			t.Errorf("nothing says %q", named)
		}
	}
}
