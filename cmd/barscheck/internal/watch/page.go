package watch

import (
	"embed"
	"encoding/json"
	"io"
	"io/fs"
	"net"
	"net/http"
	"strconv"
	"strings"

	"barscheck/site/server"
)

// The page is served as it is written, so that a plain `go build` has it.
//
//go:embed page
var pageFiles embed.FS

const pagePolicy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; base-uri 'none'; " +
	"form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

// textPolicy differs only in allowing the inline style with which Chromium wraps plain text.
var textPolicy = strings.Replace(pagePolicy, "style-src 'self'", "style-src 'unsafe-inline'", 1)

// longestLink keeps a redirect within the 256 KB of headers that Chromium reads.
const longestLink = 240_000

// Page is the handler of the live page, which listens at an address. The site, which may be nil, is its playground.
func (w *Watcher) Page(address net.Addr, site fs.FS) http.Handler {
	routes := http.NewServeMux()
	for pattern, file := range map[string][2]string{
		"/{$}": {"index.html", "text/html"}, "/watch.js": {"watch.js", "text/javascript"}, "/watch.css": {"watch.css", "text/css"},
	} {
		routes.HandleFunc("GET "+pattern, func(out http.ResponseWriter, _ *http.Request) {
			data, _ := pageFiles.ReadFile("page/" + file[0]) // It is embedded.
			send(out, file[1], string(data))
		})
	}
	routes.HandleFunc("GET /entries", func(out http.ResponseWriter, r *http.Request) {
		seen, _ := strconv.Atoi(r.URL.Query().Get("seen")) // Anything else is 0.
		entries, added, forgotten := w.history.since(seen)
		data, _ := json.Marshal(map[string]any{ // Strings and numbers always encode.
			"to": w.to.String(), "hasPlayground": site != nil, "entries": entries, "seen": added, "forgotten": forgotten,
		})
		send(out, "application/json", string(data))
	})
	routes.HandleFunc("GET /exchanges/{number}", w.withExchange(showText))
	if site != nil {
		routes.Handle("GET /playground/", http.StripPrefix("/playground", server.Handler(site)))
		routes.HandleFunc("GET /exchanges/{number}/playground", w.withExchange(w.openInPlayground))
	}
	return onlyOwnOrigin(address, routes)
}

func send(out http.ResponseWriter, contentType, text string) {
	out.Header().Set("Content-Type", contentType+"; charset=utf-8")
	_, _ = io.WriteString(out, text) // A visitor who has gone cannot be told.
}

func showText(out http.ResponseWriter, t turn) {
	out.Header().Set("Content-Security-Policy", textPolicy)
	send(out, "text/plain", t.text())
}

func (w *Watcher) withExchange(handle func(http.ResponseWriter, turn)) http.HandlerFunc {
	return func(out http.ResponseWriter, r *http.Request) {
		number, _ := strconv.ParseInt(r.PathValue("number"), 10, 64) // Anything else is 0, which no exchange has.
		if t := w.history.find(number); t.exchange != nil {
			handle(out, t)
		} else {
			http.Error(out, "The watcher keeps only the latest exchanges, and does not have this one.", http.StatusNotFound)
		}
	}
}

func (w *Watcher) openInPlayground(out http.ResponseWriter, t turn) {
	fragment := t.fragment(w.history.options)
	if len(fragment) > longestLink {
		http.Error(out, `This exchange is too large for a link. Go back, choose "Show the text", and paste that into the playground.`, http.StatusUnprocessableEntity)
		return
	}
	out.Header().Set("Location", "/playground/"+fragment)
	out.WriteHeader(http.StatusSeeOther)
}

// onlyOwnOrigin keeps other sites from the traffic, even one whose name has been pointed at loopback.
func onlyOwnOrigin(address net.Addr, next http.Handler) http.Handler {
	_, port, _ := net.SplitHostPort(address.String()) // A listener's address has a port.
	return http.HandlerFunc(func(out http.ResponseWriter, r *http.Request) {
		for name, value := range map[string]string{
			"Content-Security-Policy": pagePolicy, "Cache-Control": "no-store", "X-Content-Type-Options": "nosniff", "Referrer-Policy": "no-referrer",
			"Cross-Origin-Resource-Policy": "same-origin", "Cross-Origin-Opener-Policy": "same-origin",
		} {
			out.Header().Set(name, value)
		}
		origin, from := r.Header.Get("Origin"), r.Header.Get("Sec-Fetch-Site")
		isOwnHost := r.Host == address.String() || r.Host == "localhost:"+port
		// A link from elsewhere may lead to the page itself, which holds no traffic.
		isOwnPage := from == "" || from == "none" || from == "same-origin" || r.URL.Path == "/" && r.Header.Get("Sec-Fetch-Dest") == "document"
		if !isOwnHost || !isOwnPage || origin != "" && origin != "http://"+r.Host {
			http.Error(out, "This page answers only at http://"+address.String()+"/, and only to itself.", http.StatusForbidden)
			return
		}
		next.ServeHTTP(out, r)
	})
}
