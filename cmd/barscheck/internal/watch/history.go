package watch

import (
	"bytes"
	"compress/flate"
	"encoding/base64"
	"encoding/json"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"barscheck/validator"
	"barscheck/validator/paste"
)

const mostKept, mostKeptBytes = 400, 32 << 20

// history is the latest entries, for the page.
type history struct {
	options validator.Options

	lock    sync.Mutex
	entries []Entry
	// added counts the entries that there have ever been.
	added, size int
}

// size counts the request twice if both entries are kept, since either keeps it in memory.
func (e *Entry) size() int {
	switch e.Kind {
	case paste.Request:
		return e.exchange.request.size
	case paste.Response:
		return e.exchange.size()
	}
	return 0
}

func (h *history) add(e *Entry) {
	kept := *e
	kept.verdict, kept.secrets = nil, nil
	h.lock.Lock()
	defer h.lock.Unlock()
	h.entries, h.added, h.size = append(h.entries, kept), h.added+1, h.size+kept.size()
	for len(h.entries) > mostKept || h.size > mostKeptBytes {
		h.size -= h.entries[0].size()
		h.entries = slices.Delete(h.entries, 0, 1)
	}
}

// since gives the entries after the first so many, the count so far, and how many of those are forgotten.
func (h *history) since(seen int) (entries []Entry, added, forgotten int) {
	h.lock.Lock()
	defer h.lock.Unlock()
	forgotten = h.added - len(h.entries)
	return append([]Entry{}, h.entries[min(max(seen, forgotten), h.added)-forgotten:]...), h.added, forgotten
}

func (h *history) find(number int64) (found turn) {
	h.lock.Lock()
	defer h.lock.Unlock()
	for _, e := range h.entries {
		if e.Exchange == number {
			found = turn{e.exchange, e.Kind == paste.Response}
		}
	}
	return found
}

// text writes an exchange as a paste, with its credentials hidden.
func (t turn) text() string {
	text := t.request.paste(t.method+" "+t.target+" HTTP/1.1\nHost: "+t.host, paste.Request)
	if !t.isAnswered {
		return requestSecrets(t.exchange).hide(text)
	}
	status := "HTTP/1.1 " + strconv.Itoa(t.status) + " " + http.StatusText(t.status)
	return secretsOf(t.exchange).hide(text + "\n###\n\n" + t.response.paste(status, paste.Response))
}

func (p *part) paste(start string, kind paste.Kind) string {
	body, fault := p.text()
	if fault != "" {
		return "# The " + string(kind) + " is left out. " + fault + "\n"
	}
	if decoded, err := paste.Decode(body); err == nil {
		body = decoded
	}
	lines := []string{start}
	for _, h := range hideHeaders(p.headers, "") {
		// Unzipping a body, or hiding a part of it, changes its length.
		if h[0] != "Content-Length" {
			lines = append(lines, h[0]+": "+h[1])
		}
	}
	return strings.Join(lines, "\n") + "\n\n" + body + "\n"
}

// fragment is a share link's, in version 1 of docs/site.md's format. The clock is set to the time of the request.
func (t turn) fragment(o validator.Options) string {
	o = t.options(o)
	options := map[string]any{"given": o.Given, "strict": o.Strict, "coreOnly": o.CoreOnly, "now": o.Now.UTC().Format(time.RFC3339)}
	for name, value := range map[string]string{"via": o.Via, "edition": o.Edition, "standard": o.Standard} {
		if value != "" {
			options[name] = value
		}
	}
	// None of these can fail: the level is sound, and strings are written to memory.
	var deflated bytes.Buffer
	writer, _ := flate.NewWriter(&deflated, flate.DefaultCompression)
	_ = json.NewEncoder(writer).Encode(map[string]any{"text": t.text(), "options": options})
	_ = writer.Close()
	return "#v1=" + base64.RawURLEncoding.EncodeToString(deflated.Bytes())
}
