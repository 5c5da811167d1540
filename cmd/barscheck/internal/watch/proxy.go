// Package watch passes a sender's traffic to a receiver unchanged, and checks a copy of it off the traffic's path.
package watch

import (
	"crypto/tls"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptrace"
	"net/http/httputil"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"barscheck/validator"
)

// Config is the watcher's flags.
type Config struct {
	// To is the receiver's base URL, as remote.Base gives it.
	To      *url.URL
	TLS     *tls.Config
	Options validator.Options
	// Report gets each entry, from one goroutine. Traffic never waits for it.
	Report func(*Entry)
}

// Watcher is the handler that a sender calls.
type Watcher struct {
	to        *url.URL
	basePath  string
	transport *http.Transport
	queue     *queue
	history   *history
}

// New starts a watcher's checks. Close ends them.
func New(config Config) *Watcher { return start(config, (*validator.Conversation).CheckDocument) }

func start(config Config, check engine) *Watcher {
	w := &Watcher{
		to: config.To, basePath: strings.TrimRight(config.To.EscapedPath(), "/"),
		queue: newQueue(), history: &history{options: config.Options},
		// With no Proxy, it ignores HTTP_PROXY and calls only the URL given.
		transport: &http.Transport{
			DialContext: (&net.Dialer{Timeout: 10 * time.Second}).DialContext, TLSClientConfig: config.TLS, TLSHandshakeTimeout: 10 * time.Second,
			DisableCompression: true, ExpectContinueTimeout: time.Second, MaxResponseHeaderBytes: http.DefaultMaxHeaderBytes,
			// A connection is dropped before a receiver would drop it, since a request that met that would get a 502.
			MaxIdleConnsPerHost: 32, IdleConnTimeout: time.Second,
		},
	}
	go w.queue.run(&checker{options: config.Options, engine: check, report: func(e *Entry) {
		w.history.add(e)
		config.Report(e)
	}})
	return w
}

// Close reports the exchanges that are still queued. Stop the server first.
func (w *Watcher) Close() {
	w.queue.close()
	w.transport.CloseIdleConnections()
}

var silent = log.New(io.Discard, "", 0)

func (w *Watcher) ServeHTTP(out http.ResponseWriter, r *http.Request) {
	if tls := w.transport.TLSClientConfig; tls != nil && tls.Certificates != nil && !isLoopback(r.Host) {
		answer(out, http.StatusMisdirectedRequest, "With --cert, the watcher answers only as localhost or a loopback address, so that a web page cannot borrow the certificate.")
		return
	}
	x := w.queue.open(r, w.to.Host, w.basePath+r.RequestURI)
	// The proxy ends a broken response with a panic, so this is deferred.
	defer x.finish()
	defer r.Body.Close()
	if !strings.HasPrefix(r.RequestURI, "/") {
		const why = "The target is not a path, so it was not passed on. Use the watcher's address as the sender's base URL, not as its HTTP proxy."
		x.target = r.RequestURI
		x.request.end(why)
		x.response.end("The watcher answered 400.")
		answer(out, http.StatusBadRequest, why)
		return
	}
	control := http.NewResponseController(out)
	_ = control.EnableFullDuplex() // HTTP/1 has it. Without it, an early answer would swallow the rest of the body.
	body := &tap{from: r.Body, part: &x.request, whole: x.enqueue}
	if r.ContentLength == 0 {
		x.request.end("")
		x.enqueue()
	}
	var connected atomic.Bool
	proxy := httputil.ReverseProxy{
		Transport: w.transport, FlushInterval: -1, ErrorLog: silent,
		Rewrite: func(p *httputil.ProxyRequest) { w.rewrite(p, body) },
		ModifyResponse: func(response *http.Response) error {
			// A nil value stops Go's server from making up these two.
			out.Header()["Date"], out.Header()["Content-Type"] = nil, nil
			x.answered(response)
			return nil
		},
		ErrorHandler: func(out http.ResponseWriter, _ *http.Request, err error) {
			if x.status == 0 {
				x.isSent = connected.Load()
			}
			if r.Context().Err() != nil {
				x.response.end("The sender hung up before the receiver answered.")
				panic(http.ErrAbortHandler)
			}
			why := "The receiver at " + w.to.Host + " cannot be reached: "
			if x.isSent {
				why = "The receiver at " + w.to.Host + " gave no usable answer: "
			}
			why += secretsOf(x).hide(err.Error()) + "."
			x.response.end(why + " The watcher answered 502.")
			answer(out, http.StatusBadGateway, why)
			// The sender has its answer, so the rest of its request can be read for the check.
			if r.ContentLength != 0 && control.Flush() == nil && control.SetReadDeadline(time.Now().Add(2*time.Second)) == nil {
				_, _ = io.Copy(io.Discard, body) // It ends with the body or the deadline.
			}
		},
	}
	trace := &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { connected.Store(true) }}
	proxy.ServeHTTP(out, r.WithContext(httptrace.WithClientTrace(r.Context(), trace)))
}

// isLoopback is false for a name that someone else could point at this machine.
func isLoopback(host string) bool {
	name := (&url.URL{Host: host}).Hostname()
	return strings.EqualFold(name, "localhost") || net.ParseIP(name).IsLoopback()
}

// rewrite aims a request at the receiver, and undoes what ReverseProxy would otherwise change.
func (w *Watcher) rewrite(p *httputil.ProxyRequest, body io.ReadCloser) {
	path, query, hasQuery := strings.Cut(w.basePath+p.In.RequestURI, "?")
	p.Out.URL = &url.URL{Scheme: w.to.Scheme, Host: w.to.Host, Opaque: path, RawQuery: query, ForceQuery: hasQuery}
	if strings.HasPrefix(path, "//") {
		// Opaque keeps every byte, but would make a host of this path's first segment.
		p.Out.URL.Opaque, p.Out.URL.RawPath = "", path
		p.Out.URL.Path, _ = url.PathUnescape(path) // The server has refused a bad escape.
	}
	p.Out.Host, p.Out.Trailer = "", p.In.Trailer
	for _, name := range []string{"Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Proto"} {
		if values, isSent := p.In.Header[name]; isSent {
			p.Out.Header[name] = values
		}
	}
	if p.Out.Body != nil {
		p.Out.Body = body
	} else if slices.Contains([]string{http.MethodGet, http.MethodHead, http.MethodOptions}, p.In.Method) {
		// Go repeats such a request when a reused connection breaks, unless it has a body. An empty one is not sent.
		p.Out.Body = io.NopCloser(strings.NewReader(""))
	}
}

// answer is plain text, so that it cannot be taken for the receiver's.
func answer(out http.ResponseWriter, status int, why string) {
	text := "barscheck watch: " + why + "\n"
	out.Header().Set("Content-Type", "text/plain; charset=utf-8")
	out.Header().Set("X-Content-Type-Options", "nosniff")
	out.Header().Set("Content-Length", strconv.Itoa(len(text)))
	out.Header().Set("Connection", "close")
	out.WriteHeader(status)
	_, _ = io.WriteString(out, text) // A sender that has gone cannot be told.
}
