package watch

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"barscheck/cmd/barscheck/internal/report"
	"barscheck/validator"
	"barscheck/validator/scenario"
)

var colourless report.Printer

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// rig is a watcher on loopback, in front of a receiver.
type rig struct {
	*Watcher
	t       *testing.T
	front   *httptest.Server
	entries chan *Entry
}

func serve(t testing.TB, handler http.HandlerFunc) string {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

func newRig(t *testing.T, to string) *rig {
	return newRigWith(t, to, (*validator.Conversation).CheckDocument)
}

func newRigWith(t *testing.T, to string, check engine) *rig {
	r := &rig{t: t, entries: make(chan *Entry, 5000)}
	r.Watcher = start(Config{To: must(url.Parse(to)), Report: func(e *Entry) { r.entries <- e }}, check)
	r.front = httptest.NewServer(r.Watcher)
	t.Cleanup(func() {
		r.front.Close()
		r.Close()
		if left := r.queue.room.left.Load(); left != mostHeldBytes {
			t.Errorf("%d bytes of room were never given back", mostHeldBytes-left)
		}
	})
	return r
}

// expect takes the next entries, whose lines must hold these texts.
func (r *rig) expect(texts ...string) (entries []*Entry) {
	r.t.Helper()
	for _, text := range texts {
		select {
		case e := <-r.entries:
			if entries = append(entries, e); !strings.Contains(e.Line(colourless), text) {
				r.t.Errorf("got %s\nwant %s", e.Line(colourless), text)
			}
		case <-time.After(time.Minute):
			r.t.Fatalf("nothing came, in place of %s", text)
		}
	}
	return entries
}

// raw sends exact bytes, and reads the response.
func (r *rig) raw(text string) (header http.Header, status int, body string, trailer http.Header) {
	connection := must(net.Dial("tcp", r.front.Listener.Addr().String()))
	defer connection.Close()
	must(io.WriteString(connection, text))
	response, err := http.ReadResponse(bufio.NewReader(connection), nil)
	must(0, err)
	defer response.Body.Close()
	body = string(must(io.ReadAll(response.Body)))
	return response.Header, response.StatusCode, body, response.Trailer
}

// wire is the bytes of a request with a body.
func wire(d *scenario.Draft) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s HTTP/1.1\r\nHost: sender\r\nContent-Length: %d\r\n", strings.TrimSuffix(d.Start, " HTTP/1.1"), len(d.Body))
	for _, h := range d.Headers {
		if h[0] != "Host" {
			fmt.Fprintf(&text, "%s: %s\r\n", h[0], h[1])
		}
	}
	return text.String() + "\r\n" + d.Body
}

func (r *rig) send(d *scenario.Draft) int {
	_, status, _, _ := r.raw(wire(d))
	return status
}

func draft(recipe string) *scenario.Draft { return must(scenario.Drafts(recipe))[0] }

func zip(text string) string {
	var zipped bytes.Buffer
	writer := must(gzip.NewWriterLevel(&zipped, gzip.BestSpeed))
	must(io.WriteString(writer, text))
	must(0, writer.Close())
	return zipped.String()
}

// gate holds callers until it is opened, or the test ends.
func gate(t *testing.T) (wait, open func()) {
	opened := make(chan struct{})
	return func() {
		select {
		case <-opened:
		case <-t.Context().Done():
		}
	}, sync.OnceFunc(func() { close(opened) })
}
