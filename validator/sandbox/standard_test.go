package sandbox

import (
	"slices"
	"strings"
	"testing"
	"time"

	"barscheck/validator"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
	"barscheck/validator/scenario"
)

// Requests gives the requests of a recipe as a server would receive them.
func Requests(t *testing.T, recipe string) (requests []Request) {
	t.Helper()
	text, err := scenario.Expand(recipe)
	if err != nil {
		t.Fatal(err)
	}
	document, err := paste.Read(text)
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range document.Messages {
		request := Request{Method: m.Method, Host: m.Host, Target: m.Target.Value, Body: m.Body.Value}
		for _, h := range m.Headers {
			request.Headers = append(request.Headers, [2]string{h.Name, h.Value})
		}
		for _, d := range m.Directives {
			request.Headers = append(request.Headers, [2]string{HeaderPrefix + d.Name, d.Value})
		}
		requests = append(requests, request)
	}
	return requests
}

func TestEveryRouteAnswersAnOperationOfItsStandard(t *testing.T) {
	recipes := map[*standard][]string{
		&barsReceiver:        {"metadata", "definitions", "slot", "booking.new"},
		&careConnectProvider: {"cc-metadata", "cc-search", "cc-book", "cc-get\nrequest GET /Appointment", "cc-get", "cc-cancel"},
	}
	for _, s := range standards {
		if len(recipes[s]) != len(s.routes) {
			t.Fatalf("%s needs a recipe for each route", s.Name)
		}
		for i, r := range s.routes {
			// Every id that the receiver gives out is the one in the samples' paths.
			receiver := Receiver{Options: validator.Options{NewID: func() string { return "8c1d5e73-4a90-4b26-9f38-b7e2a6c40d15" }}}
			if recipes[s][i] == "cc-cancel" {
				receiver.Answer(Requests(t, "from cc-book")[0])
			}
			a := receiver.Answer(Requests(t, "from "+recipes[s][i])[0])
			if a.Status/100 != 2 || !strings.HasPrefix(a.Log, r.operation+" -> ") || strings.Contains(a.Body, "OperationOutcome") {
				t.Errorf("%s, %s: %s\n%s", s.Name, r.operation, a.Log, a.Response)
			}
		}
	}
}

func TestEachStandardGivesItsOwnErrors(t *testing.T) {
	const slow, barsID = "\nheader Barscheck-Delay: 4s", "\nheader X-Request-Id: 7d1f0c52-3b8e-4a61-9f27-5c0e8a4b0009"
	for _, c := range []struct {
		recipe, want string
		tooLong      bool
		options      validator.Options
	}{
		{recipe: "from booking.new\n###\nfrom appointment\nreplace /b39 => /000", want: "404 REC_NOT_FOUND not-found"},
		{recipe: "from booking.new" + slow, want: "408 REC_TIMEOUT timeout"},
		{recipe: "from booking.new", tooLong: true, want: "413 REC_BAD_REQUEST too-long"},
		{recipe: "from booking.new", options: validator.Options{Via: "post"}, want: "500 REC_SERVER_ERROR exception"},
		{recipe: "from cc-book\nstandard bars" + barsID, tooLong: true, want: "413 REC_BAD_REQUEST too-long"},
		{recipe: "from cc-book\n###\nfrom cc-get" + barsID, want: "404 not-found"},
		{recipe: "from cc-book" + slow + barsID, want: "504 transient"},
		{recipe: "from cc-book", tooLong: true, want: "413 too-long"},
		{recipe: "from cc-book\nbody " + strings.Repeat("[", 5000), want: "413 too-long"},
		{recipe: "from booking.new", options: validator.Options{Via: "post", Standard: "careconnect"}, want: "500 exception"},
		{recipe: "from booking.new\nstandard careconnect", tooLong: true, want: "413 too-long"},
		{recipe: "from cc-book\nbody", want: "400 structure"},
		{recipe: "from cc-cancel", want: "404 not-found"},
	} {
		receiver := Receiver{Options: c.options, Timeout: time.Second}
		var a Answer
		for _, request := range Requests(t, c.recipe) {
			request.TooLong = c.tooLong
			a = receiver.Answer(request)
		}
		response, isBaRS := a.String(), strings.Contains(c.want, "REC_")
		if !strings.Contains(a.Log, c.want) {
			t.Errorf("%.80q: got %s, want %s", c.recipe, a.Log, c.want)
		}
		for _, mark := range []string{"REC_", "http-error-codes", "UKCore", "X-Request-Id"} {
			if strings.Contains(response, mark) != isBaRS {
				t.Errorf("%.80q: %s belongs in BaRS's errors, and no others:\n%s", c.recipe, mark, response)
			}
		}
	}
}

func TestEveryStandardOfTheEngineIsHereWithItsTimeoutRule(t *testing.T) {
	for _, group := range validator.Groups() {
		if !slices.ContainsFunc(standards, func(s *standard) bool { return s.Name == group.Standard }) {
			t.Errorf("the sandbox lacks the standard %q of the group %s", group.Standard, group.ID)
		}
	}
	for _, s := range standards {
		if !slices.ContainsFunc(validator.Rules(), func(r *rule.Rule) bool { return r.ID == s.timeoutRule && r.Answer == s.errors.timeout }) {
			t.Errorf("%s: no rule %s answers %s", s.Name, s.timeoutRule, s.errors.timeout)
		}
	}
}
