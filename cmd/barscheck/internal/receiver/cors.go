package receiver

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// allows reports whether a web page may call the receiver. Any page that could would be able to read what it stores,
// so one that is not on this machine has to be named.
func (h *handler) allows(origin string) bool {
	page, err := url.Parse(origin)
	if err != nil || origin == "" {
		return false
	}
	return slices.Contains([]string{"localhost", "127.0.0.1", "::1"}, page.Hostname()) || slices.Contains(h.origins, origin) || slices.Contains(h.origins, "*")
}

// answerPreflight reports whether the request was a preflight from a page that is allowed. Every verb and header
// passes, so that the page can see the receiver's own refusal.
func (h *handler) answerPreflight(w http.ResponseWriter, r *http.Request) bool {
	verb := r.Header.Get("Access-Control-Request-Method")
	if r.Method != http.MethodOptions || verb == "" || !h.allows(r.Header.Get("Origin")) || h.isProxy {
		return false
	}
	h.share(w.Header(), r)
	w.Header().Set("Access-Control-Allow-Methods", verb)
	// A wildcard would not cover Authorization.
	if names := r.Header.Values("Access-Control-Request-Headers"); names != nil {
		w.Header().Set("Access-Control-Allow-Headers", strings.Join(names, ", "))
	}
	w.Header().Add("Vary", "Access-Control-Request-Method, Access-Control-Request-Headers")
	w.WriteHeader(http.StatusNoContent)
	return true
}

// share lets an allowed page read a response and all its headers.
func (h *handler) share(header http.Header, r *http.Request) {
	header.Add("Vary", "Origin")
	if origin := r.Header.Get("Origin"); h.allows(origin) {
		header.Set("Access-Control-Allow-Origin", origin)
		header.Set("Access-Control-Expose-Headers", "*")
	}
}
