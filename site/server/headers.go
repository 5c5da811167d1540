package server

import "strings"

// A headerRule is one [[headers]] block of netlify.toml. A test keeps the two the same.
type headerRule struct {
	// path is matched whole, or as a prefix when it ends in *.
	path   string
	values map[string]string
}

// The blob: worker is for the embed in a sandboxed frame, to which even its own site is another origin.
const contentSecurityPolicy = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self'; " +
	"img-src 'self'; connect-src 'self'; worker-src 'self' blob:; base-uri 'none'; form-action 'self'"

const cacheForever = "public, max-age=31536000, immutable"

// No two rules set one header for one path, so nothing depends on how a host merges them. That is why
// framing is refused by X-Frame-Options on the pages, and not by the policy, which the embed shares.
var headerRules = []headerRule{
	{"/*", map[string]string{
		"Content-Security-Policy": contentSecurityPolicy,
		"Referrer-Policy":         "no-referrer",
		"X-Content-Type-Options":  "nosniff",
	}},
	{"/", map[string]string{"X-Frame-Options": "DENY"}},
	{"/index.html", map[string]string{"X-Frame-Options": "DENY"}},
	{"/docs/*", map[string]string{"X-Frame-Options": "DENY"}},
	{"/assets/*", map[string]string{"Cache-Control": cacheForever}},
	{"/embed/*", map[string]string{"Access-Control-Allow-Origin": "*"}},
	{"/embed/assets/*", map[string]string{"Cache-Control": cacheForever}},
	{"/embed/assets/wasm/*", map[string]string{"Content-Type": "application/wasm"}},
}

func (r headerRule) matches(path string) bool {
	if prefix, ok := strings.CutSuffix(r.path, "*"); ok {
		return strings.HasPrefix(path, prefix)
	}
	return path == r.path
}

// contentTypes is our own table because package mime defers to the machine's, and Windows often calls .js text/plain.
var contentTypes = map[string]string{
	".css":  "text/css; charset=utf-8",
	".html": "text/html; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".json": "application/json",
	".svg":  "image/svg+xml",
	".txt":  "text/plain; charset=utf-8",
}
