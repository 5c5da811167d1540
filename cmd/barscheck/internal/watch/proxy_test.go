package watch

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"reflect"
	"strings"
	"sync/atomic"
	"testing"

	"barscheck/validator"
	"barscheck/validator/paste"
)

func TestTrafficIsNotAltered(t *testing.T) {
	type seen struct {
		target, body    string
		header, trailer http.Header
		chunked         []string
	}
	got, zipped := make(chan seen, 1), zip("<html>moved</html>")
	r := newRig(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
		body := string(must(io.ReadAll(r.Body)))
		got <- seen{r.RequestURI, body, r.Header, r.Trailer, r.TransferEncoding}
		h := w.Header()
		h["Date"], h["Content-Type"], h["Set-Cookie"], h["Trailer"] = nil, nil, []string{"a=1", "b=2"}, []string{"Digest"}
		h["Location"] = []string{"/elsewhere"}
		if body != "" {
			h.Set("Content-Encoding", "gzip")
		}
		w.WriteHeader(http.StatusFound)
		must(io.WriteString(w, zipped))
		h.Set("Digest", "back")
	})+"/a%2Fb/fhir/")
	answered := http.Header{"Location": {"/elsewhere"}, "Set-Cookie": {"a=1", "b=2"}}
	for _, target := range []string{"/Slot?a=1;b=%zz&c=x|y+z&a=", "/$process-message?", "/a%2fb/../c//d|e", "//other.invalid/x"} {
		header, status, body, _ := r.raw("GET " + target + " HTTP/1.1\r\nHost: sender\r\n\r\n")
		if s := <-got; s.target != "/a%2Fb/fhir"+target || len(s.header) > 0 || s.chunked != nil {
			t.Errorf("%s arrived as %+v", target, s)
		}
		if status != 302 || body != zipped || !reflect.DeepEqual(header, answered) {
			t.Errorf("got %d %v %q", status, header, body)
		}
	}
	header, _, body, trailer := r.raw(fmt.Sprintf("POST /x HTTP/1.1\r\nHost: sender\r\nX-Forwarded-For: mine\r\nX-Two: 1\r\nX-Two: 2\r\nAuthorization: Bearer made-up\r\n"+
		"Content-Encoding: gzip\r\nTransfer-Encoding: chunked\r\nTrailer: Digest\r\n\r\n%x\r\n%s\r\n0\r\nDigest: out\r\n\r\n", len(zipped), zipped))
	want := seen{"/a%2Fb/fhir/x", zipped, http.Header{
		"X-Forwarded-For": {"mine"}, "X-Two": {"1", "2"}, "Authorization": {"Bearer made-up"}, "Content-Encoding": {"gzip"},
	}, http.Header{"Digest": {"out"}}, []string{"chunked"}}
	if s := <-got; !reflect.DeepEqual(s, want) {
		t.Errorf("got %+v\nwant %+v", s, want)
	}
	if body != zipped || header.Get("Content-Encoding") != "gzip" || trailer.Get("Digest") != "back" {
		t.Errorf("got %v %q %v", header, body, trailer)
	}
}

func TestNoOtherHostIsReached(t *testing.T) {
	other := serve(t, func(http.ResponseWriter, *http.Request) { t.Error("the other server was called") })
	host := strings.TrimPrefix(other, "http://")
	r := newRig(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Target", r.RequestURI)
		http.Redirect(w, r, other, http.StatusTemporaryRedirect)
	}))
	for start, want := range map[string]int{"GET " + other + "/x": 400, "CONNECT " + host: 400, "GET //" + host + "/x": 307, "GET /x": 307} {
		header, status, _, _ := r.raw(start + " HTTP/1.1\r\nHost: " + host + "\r\n\r\n")
		if status != want || want == 307 && "GET "+header.Get("Target") != start {
			t.Errorf("%s got %d %v", start, status, header)
		}
	}
	// Go never sends loopback traffic to a proxy, so setting HTTP_PROXY here would show nothing.
	if r.transport.Proxy != nil {
		t.Error("the transport has a proxy")
	}
}

func TestBodiesStreamBothWays(t *testing.T) {
	r := newRig(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
		control := http.NewResponseController(w)
		must(0, control.EnableFullDuplex())
		for lines := bufio.NewScanner(r.Body); lines.Scan(); must(0, control.Flush()) {
			fmt.Fprintln(w, lines.Text())
		}
	}))
	connection := must(net.Dial("tcp", r.front.Listener.Addr().String()))
	defer connection.Close()
	fmt.Fprint(connection, "POST /x HTTP/1.1\r\nHost: sender\r\nTransfer-Encoding: chunked\r\n\r\n4\r\none\n\r\n")
	response, err := http.ReadResponse(bufio.NewReader(connection), nil)
	must(0, err)
	defer response.Body.Close()
	echoes := bufio.NewReader(response.Body)
	first := must(echoes.ReadString('\n'))
	fmt.Fprint(connection, "4\r\ntwo\n\r\n0\r\n\r\n")
	if all := first + string(must(io.ReadAll(echoes))); all != "one\ntwo\n" {
		t.Errorf("got %q", all)
	}
}

func TestARequestIsNeverRepeated(t *testing.T) {
	var calls atomic.Int32
	r := newRig(t, serve(t, func(http.ResponseWriter, *http.Request) {
		if calls.Add(1) == 2 {
			panic(http.ErrAbortHandler)
		}
	}))
	r.send(draft("from metadata"))
	if _, status, body, _ := r.raw(wire(draft("from metadata"))); status != 502 || calls.Load() != 2 || !strings.Contains(body, "gave no usable answer") {
		t.Errorf("got %d %q after %d calls", status, body, calls.Load())
	}
}

func TestAnUnreachableReceiverGets502AndIsNotRemembered(t *testing.T) {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	listener.Close()
	r := newRig(t, "http://"+listener.Addr().String())
	for range 2 {
		if _, status, body, _ := r.raw(wire(draft("from booking.new"))); status != 502 || !strings.Contains(body, "cannot be reached") || !strings.Contains(body, "refused") {
			t.Errorf("got %d %q", status, body)
		}
		r.expect("should get 200", "unchecked The receiver at")
	}
}

func TestWhatCannotBeCheckedPassesAndIsNamed(t *testing.T) {
	r := newRig(t, serve(t, func(w http.ResponseWriter, r *http.Request) {
		body := must(io.ReadAll(r.Body))
		w.Header()["Content-Encoding"] = r.Header["Content-Encoding"]
		must(w.Write(body))
	}))
	large := strings.Repeat(" ", paste.MaxMessage+1)
	for _, c := range [][3]string{{"identity", large, "limit of 10 MB"}, {"gzip", zip(large), "limit of 10 MB"}, {"gzip", "{}", "not sound gzip"}, {"br", "{}", "is not gzip"}} {
		d := draft("from booking.new")
		d.SetHeader("Content-Encoding", c[0])
		d.Body = c[1]
		if _, status, body, _ := r.raw(wire(d)); status != 200 || body != d.Body {
			t.Errorf("%s: got %d and %d bytes", c[0], status, len(body))
		}
		for _, e := range r.expect(c[2], c[2]) {
			if !strings.HasPrefix(e.JSON(), `{"kind":"unchecked","ok":false,"why":"Its`) {
				t.Error(e.JSON())
			}
		}
	}
}

func TestAResponseThatBreaksOffBreaksOffForTheSender(t *testing.T) {
	r := newRig(t, serve(t, func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, "{")
		must(0, http.NewResponseController(w).Flush())
		panic(http.ErrAbortHandler)
	}))
	response, err := http.Get(r.front.URL + "/metadata")
	if err == nil {
		defer response.Body.Close()
		_, err = io.ReadAll(response.Body)
	}
	if err == nil {
		t.Error("the sender saw a whole response")
	}
	r.expect("GET /metadata", "unchecked 200: Its body did not arrive whole")
}

func TestAStuckOrBrokenCheckHoldsNothingUp(t *testing.T) {
	wait, open := gate(t)
	calls := 0
	r := newRigWith(t, serve(t, func(http.ResponseWriter, *http.Request) {}), func(c *validator.Conversation, d *paste.Document, o validator.Options) ([]*validator.Verdict, error) {
		if wait(); strings.Contains(d.Text, "/broken") {
			panic("planted")
		}
		calls++
		return c.CheckDocument(d, o)
	})
	for i := range mostHeld + 5 {
		path := "/metadata"
		if i == 0 {
			path = "/broken"
		}
		response, err := r.front.Client().Get(r.front.URL + path)
		must(0, err)
		if response.Body.Close(); response.StatusCode != 200 {
			t.Fatalf("got %d", response.StatusCode)
		}
	}
	open()
	r.expect("unchecked GET /broken: barscheck's own check broke", "#1 response", "5 exchanges were passed on unchecked", "#2 request")
	for range 2*mostHeld - 3 {
		<-r.entries
	}
	if entries, _, forgotten := r.history.since(0); len(entries) != mostKept || forgotten == 0 || calls < mostHeld-1 {
		t.Errorf("%d entries are kept, after %d checks", len(entries), calls)
	}
}

func TestCopiesStopWhenThereIsNoRoom(t *testing.T) {
	r := newRig(t, serve(t, func(w http.ResponseWriter, r *http.Request) { must(w.Write(must(io.ReadAll(r.Body)))) }))
	const taken = mostHeldBytes - 2000
	r.queue.room.take(taken)
	defer r.queue.room.give(taken)
	d := draft("from booking.new")
	if _, _, body, _ := r.raw(wire(d)); body != d.Body {
		t.Errorf("got %d bytes", len(body))
	}
	r.expect("no room", "no room")
}
