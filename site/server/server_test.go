package server

import (
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"
)

var site = fstest.MapFS{
	"index.html":                      {Data: []byte("home")},
	"404.html":                        {Data: []byte("lost")},
	"docs/slot/index.html":            {Data: []byte("slot")},
	"assets/site-1.css":               {},
	"embed/index.html":                {Data: []byte("frame")},
	"embed/bars-check.js":             {},
	"embed/assets/wasm/engine-1.wasm": {},
}

func TestHandler(t *testing.T) {
	for _, c := range []struct {
		request string
		status  int
		body    string
		headers map[string]string
	}{
		{"GET /", 200, "home", map[string]string{"X-Frame-Options": "DENY", "Access-Control-Allow-Origin": "", "Cache-Control": "no-cache"}},
		{"GET /docs/slot/", 200, "slot", map[string]string{"X-Frame-Options": "DENY", "Content-Type": "text/html; charset=utf-8"}},
		{"GET /docs/slot?q=1", 301, "", map[string]string{"Location": "./slot/?q=1"}},
		{"GET /assets/site-1.css", 200, "", map[string]string{"Cache-Control": cacheForever, "Access-Control-Allow-Origin": ""}},
		{"GET /embed/", 200, "frame", map[string]string{"X-Frame-Options": ""}},
		{"GET /embed/bars-check.js", 200, "", map[string]string{"Access-Control-Allow-Origin": "*", "Cache-Control": "no-cache"}},
		{"GET /embed/assets/wasm/engine-1.wasm", 200, "", map[string]string{"Content-Type": "application/wasm", "Cache-Control": cacheForever}},
		{"GET /embed/assets/wasm/gone.wasm", 404, "lost", map[string]string{"Content-Type": "text/html; charset=utf-8", "Cache-Control": "no-cache"}},
		{"GET /assets/", 404, "lost", nil},
		{"GET /docs/../index.html", 404, "lost", nil},
		{"POST /", 405, "This server only serves files.\n", map[string]string{"Allow": "GET, HEAD"}},
	} {
		method, target, _ := strings.Cut(c.request, " ")
		response := httptest.NewRecorder()
		http.StripPrefix("/under", Handler(site)).ServeHTTP(response, httptest.NewRequest(method, "/under"+target, nil))
		if response.Code != c.status || response.Body.String() != c.body {
			t.Errorf("%s: got %d %q, want %d %q", c.request, response.Code, response.Body, c.status, c.body)
		}
		if response.Header().Get("Content-Security-Policy") != contentSecurityPolicy {
			t.Errorf("%s has no Content-Security-Policy", c.request)
		}
		for name, want := range c.headers {
			if got := response.Header().Get(name); got != want {
				t.Errorf("%s: %s is %q, want %q", c.request, name, got, want)
			}
		}
	}
}

func TestListenFallsBackToAFreeLoopbackPort(t *testing.T) {
	first, err := Listen(0)
	if err != nil {
		t.Fatal(err)
	}
	defer first.Close()
	taken := first.Addr().(*net.TCPAddr).Port
	second, err := Listen(taken)
	if err != nil {
		t.Fatal(err)
	}
	defer second.Close()
	if address := second.Addr().(*net.TCPAddr); address.Port == taken || !address.IP.IsLoopback() {
		t.Errorf("listening on %v, with port %d taken", address, taken)
	}
}

func TestNetlifySendsTheSameHeaders(t *testing.T) {
	config, err := os.ReadFile("../../netlify.toml")
	if err != nil {
		t.Fatal(err)
	}
	setting := regexp.MustCompile(`^([\w-]+) = "(.*)"$`)
	var rules []headerRule
	var table string
	for line := range strings.Lines(string(config)) {
		line = strings.TrimSpace(line)
		pair := setting.FindStringSubmatch(line)
		switch {
		case strings.HasPrefix(line, "["):
			table = line
		case pair != nil && table == "[[headers]]":
			rules = append(rules, headerRule{pair[2], map[string]string{}})
		case pair != nil && table == "[headers.values]":
			rules[len(rules)-1].values[pair[1]] = pair[2]
		}
	}
	if !reflect.DeepEqual(rules, headerRules) {
		t.Errorf("netlify.toml has\n%v\nand headers.go has\n%v", rules, headerRules)
	}
}

func TestNoHeaderIsSetTwiceForOnePath(t *testing.T) {
	for i, wide := range headerRules {
		for j, narrow := range headerRules {
			if i == j || !wide.matches(narrow.path) {
				continue
			}
			for name := range narrow.values {
				if _, twice := wide.values[name]; twice {
					t.Errorf("%s and %s both set %s", wide.path, narrow.path, name)
				}
			}
		}
	}
}
