package watch

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
	"unicode"

	"barscheck/cmd/barscheck/internal/receiver"
	"barscheck/validator"
	"barscheck/validator/sandbox"
	"barscheck/validator/scenario"
)

func ourReceiver(t testing.TB) http.HandlerFunc {
	return receiver.New(t.Context(), sandbox.Receiver{Options: validator.Options{Via: "direct"}}, io.Discard).ServeHTTP
}

// twoBookings are different messages that ask for one slot.
func twoBookings() (first, second *scenario.Draft) {
	drafts := must(scenario.Drafts("from booking.new\n###\nfrom booking.new\nset Bundle.id \"5f0c1d7e-2a44-4b9c-8e31-6d2b7a90c4f8\""))
	return drafts[0], drafts[1]
}

func TestExchangesMeetOneConversation(t *testing.T) {
	r := newRig(t, serve(t, ourReceiver(t)))
	first, second := twoBookings()
	// A token for the receiver's own gateway does not bring in the national API's rules.
	first.SetHeader("Authorization", "Basic bWFkZTp1cA==")
	for _, d := range []*scenario.Draft{first, first, second} {
		r.send(d)
	}
	r.expect("#1 request  pass POST /$process-message: should get 200", "#1 response pass 200",
		"should get 409 REC_CONFLICT duplicate", "#2 response pass 409", "should get 409 REC_CONFLICT conflict", "#3 response pass 409")
}

func TestACareConnectTokenIsReadButNotShown(t *testing.T) {
	r := newRig(t, serve(t, ourReceiver(t)))
	r.send(draft("from cc-metadata"))
	if e := r.expect("The JWT expired at", "#1 response")[0]; strings.Contains(e.JSON()+r.history.find(1).text(), "eyJ") {
		t.Error("the token is shown")
	}
}

func TestZippedBodiesAreChecked(t *testing.T) {
	receive := ourReceiver(t)
	d := draft("from booking.new")
	body := d.Body
	r := newRig(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
		must(io.Copy(io.Discard, r.Body))
		r.Header.Del("Content-Encoding")
		r.Body, r.ContentLength = io.NopCloser(strings.NewReader(body)), int64(len(body))
		answer := httptest.NewRecorder()
		receive(answer, r)
		maps.Copy(w.Header(), answer.Header())
		w.Header().Del("Content-Length")
		w.Header().Set("Content-Encoding", "gzip")
		w.WriteHeader(answer.Code)
		fmt.Fprint(w, zip(answer.Body.String()))
	}))
	d.SetHeader("Content-Encoding", "gzip")
	d.Body = zip(body)
	r.send(d)
	r.send(d)
	r.expect("should get 200", "pass 200", "should get 409", "pass 409")
}

func TestAWrongAnswerFails(t *testing.T) {
	r := newRig(t, serve(t, func(w http.ResponseWriter, _ *http.Request) { http.Error(w, "oops", http.StatusBadRequest) }))
	r.send(draft("from metadata"))
	r.expect("request  pass", "response fail")
}

func TestAcceptingABadRequestFails(t *testing.T) {
	r := newRig(t, serve(t, func(http.ResponseWriter, *http.Request) {}))
	r.raw("GET /Appointment/1042 HTTP/1.1\r\nHost: sender\r\n\r\n")
	r.expect("request  fail", "response fail 200")
}

func TestTheAnswerToHEADNeedsNoBody(t *testing.T) {
	r := newRig(t, serve(t, ourReceiver(t)))
	request := must(http.NewRequest(http.MethodHead, r.front.URL+"/$process-message", nil))
	for _, h := range draft("from metadata").Headers {
		request.Header.Set(h[0], h[1])
	}
	response, err := r.front.Client().Do(request)
	must(0, err)
	response.Body.Close()
	r.expect("request  fail", "unchecked 405: The answer to HEAD has no body")
}

func TestARequestThatWasTurnedAwayIsForgotten(t *testing.T) {
	for _, isSlow := range []bool{false, true} {
		receive := ourReceiver(t)
		wait, open := gate(t)
		r := newRig(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
			if r.Header.Get("Outage") == "" {
				receive(w, r)
				return
			}
			must(io.Copy(io.Discard, r.Body))
			wait()
			w.WriteHeader(http.StatusServiceUnavailable)
		}))
		refused := draft("from booking.new")
		refused.SetHeader("Outage", "yes")
		if !isSlow {
			open()
		}
		go r.send(refused)
		r.expect("should get 200")
		if isSlow {
			r.send(draft("from referral.new\nheader X-Request-Id: 9d1f0c1e-2a44-4b9c-8e31-6d2b7a90c4f8"))
			r.expect("#2 request", "#2 response")
			open()
		}
		r.expect("#1 response")
		r.send(draft("from booking.new"))
		r.expect("should get 200", "response pass 200")
	}
}

func TestOverlappingExchangesKeepTheOrderOfTheirRequests(t *testing.T) {
	receive, taken := ourReceiver(t), make(chan bool, 1)
	wait, open := gate(t)
	r := newRig(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
		answer := httptest.NewRecorder()
		if receive(answer, r); answer.Code == 200 {
			taken <- true
			wait()
		}
		maps.Copy(w.Header(), answer.Header())
		w.WriteHeader(answer.Code)
		must(io.Copy(w, answer.Body))
	}))
	first, second := twoBookings()
	go r.send(first)
	<-taken
	r.send(second)
	r.expect("#1 request  pass", "should get 409 REC_CONFLICT conflict", "#2 response pass 409")
	open()
	r.expect("#1 response pass 200")
}

func TestARetryDuringProcessingMayGet425(t *testing.T) {
	r := newRig(t, serve(t, receiver.New(t.Context(), sandbox.Receiver{Options: validator.Options{Processing: time.Minute}, Timeout: time.Millisecond}, io.Discard).ServeHTTP))
	if first, retry := r.send(draft("from booking.new")), r.send(draft("from booking.new")); first != 408 || retry != 425 {
		t.Fatalf("got %d and %d", first, retry)
	}
	for i, e := range r.expect("should get 200", "408", "#2 request", "425") {
		if i%2 == 1 && e.Grade == Failed {
			t.Error(e.Line(colourless))
		}
	}
}

func TestCredentialsAndControlsAreNeverShown(t *testing.T) {
	long := "SECRET" + strings.Repeat("x", 300)
	r := newRig(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Set-Cookie", "id=SECRET-set; Path=/")
		w.Header().Set("Location", "https://me:SECRET-user@receiver.invalid/?api_key=SECRET-location")
		w.Header().Set("Content-Type", r.Header.Get("Authorization"))
		w.Header().Set("X-Request-Id", r.Header.Get("Apikey"))
		w.WriteHeader(http.StatusBadRequest)
		fmt.Fprintf(w, `{"resourceType":"OperationOutcome","id":%q,"refresh_token":"SECRET-body","issue":[{"severity":"SECRET-cookie","code":"SECRET/query",
			"details":{"coding":[{"code":"\u001b[2J\u009b\u202e SECRET-set"}]}}]}`, long)
	}))
	r.raw("GET /Slot/\u009b\u202e?access_token=SECRET%2Fquery&%61pikey=SECRET HTTP/1.1\r\nHost: sender\r\nAuthorization: Bearer " + long +
		"\r\nCookie: a=1; b=SECRET-cookie\r\napikey: SECRET-key\r\nX-Auth-Token: SECRET-other\r\nX-Request-Id: SECRET-key\r\n\r\n")
	r.raw("GET http://me:SECRET@receiver.invalid/ HTTP/1.1\r\nHost: sender\r\n\r\n")
	shown := ""
	for _, e := range r.expect("access_token={{removed}}", "response fail", "not a path", "answered 400") {
		if shown += e.Line(colourless) + e.JSON() + strings.Join(e.Notes, ""); !json.Valid([]byte(e.JSON())) {
			t.Errorf("this is not JSON: %s", e.JSON())
		}
	}
	if strings.ContainsFunc(shown, func(c rune) bool { return unicode.IsControl(c) || c == '\u202e' }) {
		t.Errorf("a control is in %q", shown)
	}
	text := r.history.find(1).text()
	if shown += text + r.history.find(2).text(); strings.Contains(shown, "SECRET") || !strings.Contains(text, "Authorization: Bearer {{removed}}\n") {
		t.Error(shown)
	}
}

func TestThePageAnswersOnlyItself(t *testing.T) {
	r := newRig(t, serve(t, ourReceiver(t)))
	r.send(draft("from metadata"))
	r.expect("request", "response")
	page := httptest.NewUnstartedServer(nil)
	page.Config.Handler = r.Page(page.Listener.Addr(), nil)
	page.Start()
	defer page.Close()
	for _, c := range []struct {
		name, value string
		want        int
	}{
		{"Origin", page.URL, 200}, {"Host", "localhost" + page.URL[strings.LastIndex(page.URL, ":"):], 200},
		{"Host", "rebound.invalid", 403}, {"Origin", r.front.URL, 403}, {"Origin", "null", 403}, {"Sec-Fetch-Site", "same-site", 403},
	} {
		for _, path := range []string{"/", "/entries", "/exchanges/1"} {
			request := must(http.NewRequest(http.MethodGet, page.URL+path, nil))
			request.Header.Set(c.name, c.value)
			request.Host = request.Header.Get("Host")
			response, err := page.Client().Do(request)
			must(0, err)
			policy := pagePolicy
			if path == "/exchanges/1" && c.want == http.StatusOK {
				policy = textPolicy
			}
			if response.Body.Close(); response.StatusCode != c.want || response.Header.Get("Content-Security-Policy") != policy {
				t.Errorf("%s with %s: %s got %d", path, c.name, c.value, response.StatusCode)
			}
		}
	}
}
