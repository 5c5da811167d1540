package watch

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tidwall/gjson"
)

// BenchmarkLatency posts the large sample by three routes in turn, and gives the median time of each.
// `go run ./build bench` reads its figures.
func BenchmarkLatency(b *testing.B) {
	d := draft("from large")
	direct := serve(b, func(w http.ResponseWriter, r *http.Request) {
		must(io.Copy(io.Discard, r.Body))
		w.Header().Set("Content-Type", "application/fhir+json")
		must(io.WriteString(w, d.Body))
	})
	to, checked := must(url.Parse(direct)), make(chan *Entry, 2)
	watcher := New(Config{To: to, Report: func(e *Entry) { checked <- e }})
	defer watcher.Close()
	front := httptest.NewServer(watcher)
	defer front.Close()
	proxy := httputil.NewSingleHostReverseProxy(to)
	plain := serve(b, func(w http.ResponseWriter, r *http.Request) {
		// Without this, a quick answer now and then closes the request's body under the proxy, which drops the answer.
		must(0, http.NewResponseController(w).EnableFullDuplex())
		proxy.ServeHTTP(w, r)
	})
	routes := [][2]string{{"direct", direct}, {"plain", plain}, {"watch", front.URL}}
	id := gjson.Get(d.Body, "id").Str
	times := map[string][]time.Duration{}
	for n := 0; b.Loop(); n++ {
		for _, route := range routes {
			body := strings.Replace(d.Body, id[:8], fmt.Sprintf("%08x", n), 1)
			request := must(http.NewRequest(http.MethodPost, route[1]+"/$process-message", strings.NewReader(body)))
			for _, h := range d.Headers {
				request.Header.Set(h[0], h[1])
			}
			request.Header.Set("X-Request-Id", fmt.Sprintf("%08x-0000-4000-8000-000000000000", n))
			start := time.Now()
			response, err := front.Client().Do(request)
			must(0, err)
			must(io.Copy(io.Discard, response.Body))
			times[route[0]] = append(times[route[0]], time.Since(start))
			response.Body.Close()
		}
		// Waiting keeps the check from slowing the next route, and shows that none was skipped.
		if request, response := <-checked, <-checked; request.Grade == Unchecked || response.Grade == Unchecked {
			b.Fatal(request.Summary, response.Summary)
		}
	}
	for name, all := range times {
		slices.Sort(all)
		b.ReportMetric(all[len(all)/2].Seconds()*1000, name+"-ms")
	}
}
