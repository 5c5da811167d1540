package probe_test

import (
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/tidwall/sjson"

	"barscheck/cmd/barscheck/internal/probe"
	"barscheck/cmd/barscheck/internal/receiver"
	"barscheck/validator"
	"barscheck/validator/bars"
	"barscheck/validator/outcome"
	"barscheck/validator/sandbox"
)

// A call is a request on its way to a compliant receiver.
type call struct {
	*http.Request
	body      string
	compliant http.Handler
}

// as sends the call on, with another verb, path or body.
func (c call) as(verb, target, body string) *httptest.ResponseRecorder {
	r, answer := httptest.NewRequestWithContext(c.Context(), verb, target, strings.NewReader(body)), httptest.NewRecorder()
	r.Header = c.Header
	c.compliant.ServeHTTP(answer, r)
	return answer
}

func (c call) pass() *httptest.ResponseRecorder { return c.as(c.Method, c.RequestURI, c.body) }

func (c call) is(verb, prefix string) bool {
	return c.Method == verb && strings.HasPrefix(c.URL.Path, prefix)
}

// A wrapper stands in front of a compliant receiver. It gives nil to let a call through.
type wrapper func(call) *httptest.ResponseRecorder

func runWrapped(t *testing.T, config probe.Config, wrap wrapper) *probe.Report {
	t.Helper()
	compliant := receiver.New(t.Context(), sandbox.Receiver{Options: config.Options}, io.Discard)
	var lock sync.Mutex
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		lock.Lock()
		defer lock.Unlock()
		body, _ := io.ReadAll(r.Body)
		c := call{r, string(body), compliant}
		answer := wrap(c)
		if answer == nil {
			answer = c.pass()
		}
		maps.Copy(w.Header(), answer.Header())
		w.Header().Del("Content-Length") // The body may have changed.
		w.WriteHeader(answer.Code)
		_, _ = w.Write(answer.Body.Bytes())
	}))
	defer server.Close()
	config.URL, config.AllowWrites = server.URL, true
	return run(t, config)
}

func idIn(created *httptest.ResponseRecorder) string {
	return path.Base(strings.TrimSuffix(created.Header().Get("Location"), "/$template"))
}

func rewritten(answer *httptest.ResponseRecorder, pattern, replacement string) *httptest.ResponseRecorder {
	replace(pattern, replacement)(nil, answer)
	return answer
}

func TestEveryOperationPassesOnEveryRouteAndNothingIsLeft(t *testing.T) {
	for _, via := range []string{"direct", "api", "apigee"} {
		t.Run(via, func(t *testing.T) {
			t.Parallel()
			config := probe.Config{Options: validator.Options{Via: via}}
			if err := config.AddHeader("Authorization: Bearer made-up-token"); err != nil {
				t.Fatal(err)
			}
			held := map[string]bool{}
			report := runWrapped(t, config, func(c call) *httptest.ResponseRecorder {
				o, id, _ := bars.OperationFor(c.Method, c.URL.Path)
				answer := c.pass()
				switch {
				case o.Holder == bars.Catalogue && strings.Contains(c.body, "2000077777"):
					t.Errorf("%s names the real service", o.Name())
				case c.Method != "GET" && id != "" && !held[id] && !strings.HasPrefix(id, "barscheck-"):
					t.Errorf("it sent %s %s, which is not its own", c.Method, c.URL)
				case answer.Code/100 != 2:
				case c.Method == "POST" && o.Path != bars.MessagePath:
					held[idIn(answer)] = true
				case c.Method == "DELETE":
					delete(held, id)
				}
				return answer
			})
			if report.Count(probe.Failed)+report.Count(probe.Alternative)+len(held) > 0 {
				t.Errorf("left: %v\n%s", held, write(t, report, "text"))
			}
			for _, o := range bars.Operations() {
				if o.Sample != "" && o.Path != bars.MessagePath && !slices.ContainsFunc(report.With(probe.Passed), func(r *probe.Result) bool { return r.Name == o.Title }) {
					t.Errorf("%s did not pass", o.Name())
				}
			}
		})
	}
}

func TestEachFaultInARecordsLifeIsNamed(t *testing.T) {
	// instead answers a verb with something else.
	instead := func(verb, prefix string, answer wrapper) wrapper {
		return func(c call) *httptest.ResponseRecorder {
			if c.is(verb, prefix) {
				return answer(c)
			}
			return nil
		}
	}
	read := func(c call) *httptest.ResponseRecorder { return c.as("GET", c.URL.Path, "") }
	for named, wrap := range map[string]wrapper{
		"Creating a pointer: The write was accepted but not stored": instead("POST", "/DocumentReference", func(c call) *httptest.ResponseRecorder {
			answer := c.pass()
			c.as("DELETE", "/DocumentReference/"+idIn(answer), "")
			return answer
		}),
		"Creating a service: The response gives the new record's id neither": instead("POST", "/HealthcareService", func(c call) *httptest.ResponseRecorder {
			answer := c.pass()
			answer.Header().Del("Location")
			return rewritten(answer, `"id": ".*",`, "")
		}),
		"Creating a service request: ServiceRequest.intent was written as": instead("POST", "/ServiceRequest", func(c call) *httptest.ResponseRecorder {
			return c.as(c.Method, c.RequestURI, strings.Replace(c.body, `"plan"`, `"order"`, 1))
		}),
		"Changing part of an appointment: The PATCH was accepted but ignored": instead("PATCH", "/Appointment", read),
		"Replacing an endpoint: The PUT was accepted but ignored":             instead("PUT", "/Endpoint", read),
		"Changing part of a service request: The PATCH lost ServiceRequest.authoredOn": instead("PATCH", "/ServiceRequest", func(c call) *httptest.ResponseRecorder {
			body, _ := sjson.Delete(read(c).Body.String(), "authoredOn")
			body, _ = sjson.Set(body, "status", "revoked")
			return c.as("PUT", c.RequestURI, body)
		}),
		"Deleting a service: The DELETE was accepted, but the record is still there": instead("DELETE", "/HealthcareService", read),
		"Deleting a template: The DELETE was accepted, but the record is still there": instead("DELETE", "/Endpoint", func(c call) *httptest.ResponseRecorder {
			return rewritten(c.as("GET", "/Endpoint/$template", ""), `(?s).+`, "")
		}),
		"finds the new record: The response does not hold": instead("GET", "/DocumentReference", func(c call) *httptest.ResponseRecorder {
			return c.as(c.Method, strings.Replace(c.RequestURI, "9990548609", "9990548617", 1), "")
		}),
		"Creating an endpoint, with no elements: The receiver accepted a request that it must refuse": instead("POST", "/Endpoint", func(c call) *httptest.ResponseRecorder {
			answer := c.pass()
			answer.Code = http.StatusOK
			return answer
		}),
		"Creating a service request, twice with the same IDs: A duplicate was accepted": instead("POST", "/ServiceRequest", func(c call) *httptest.ResponseRecorder {
			id := c.Header.Get(outcome.RequestID)
			c.Header.Set(outcome.RequestID, outcome.NewID())
			answer := c.pass()
			answer.Header().Set(outcome.RequestID, id)
			return answer
		}),
	} {
		t.Run(named, func(t *testing.T) {
			t.Parallel()
			report := runWrapped(t, probe.Config{}, wrap)
			if !slices.ContainsFunc(report.With(probe.Failed), func(r *probe.Result) bool {
				return r.Curl != "" && strings.Contains(r.Name+": "+r.Problems[0], named)
			}) {
				t.Error(write(t, report, "text"))
			}
		})
	}
}

func TestAnotherRefusalIsAnAlternativeButAServerErrorIsNot(t *testing.T) {
	for status, grade := range map[int]probe.Grade{422: probe.Alternative, 500: probe.Failed} {
		report := run(t, probe.Config{AllowWrites: true, URL: serve(t, func(r *http.Request, a *httptest.ResponseRecorder) {
			if a.Header().Get("Barscheck-Rule") == "resource-status" {
				a.Code = status
				replace("REC_BAD_REQUEST", "REC_UNPROCESSABLE_ENTITY")(r, a)
			}
		})})
		if report.Count(grade) != 1 || report.Count(probe.Failed)+report.Count(probe.Alternative) != 1 {
			t.Error(write(t, report, "text"))
		}
	}
}

func TestItLeavesAloneARecordThatIsNotItsOwn(t *testing.T) {
	report := runWrapped(t, probe.Config{}, func(c call) *httptest.ResponseRecorder {
		if c.is("POST", "/ServiceRequest") {
			return c.as(c.Method, c.RequestURI, strings.Replace(c.body, "9990548609", "9990548617", 1))
		}
		if c.Method != "GET" && path.Dir(c.URL.Path) == "/ServiceRequest" {
			t.Errorf("it sent %s %s", c.Method, c.URL)
		}
		return nil
	})
	if text := write(t, report, "json"); !strings.Contains(text, "a record with another patient") || !strings.Contains(text, "The probe left ServiceRequest/") {
		t.Error(text)
	}
}

func TestItKeepsToTheInteractionsAndSlotsThatAreOffered(t *testing.T) {
	var offered string
	report := runWrapped(t, probe.Config{}, func(c call) *httptest.ResponseRecorder {
		answer := c.pass()
		switch slot := regexp.MustCompile(`"Slot/(.*?)"`).FindStringSubmatch(c.body); {
		case c.is("GET", "/metadata"):
			return rewritten(answer, `"(delete|patch)"`, `"vread"`)
		case c.is("GET", "/Slot") && offered == "":
			offered = answer.Body.String()
		case c.Method == "DELETE" || c.Method == "PATCH", slot != nil && !strings.Contains(offered, slot[1]):
			t.Errorf("it sent %s %s %s", c.Method, c.URL, slot)
		}
		return answer
	})
	text := write(t, report, "json")
	if report.Count(probe.Failed) > 0 || !strings.Contains(text, "does not offer the patch interaction on Appointment") || !strings.Contains(text, "It is now cancelled.") {
		t.Error(write(t, report, "text"))
	}
}
