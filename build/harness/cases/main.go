// Cases prints every scenario, and every acceptance case, for the Node tests: the text, what
// the native engine says of it, and the requests as they would go on the wire.
package main

import (
	"cmp"
	"encoding/json"
	"log"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"barscheck/validator/bridge"
	"barscheck/validator/paste"
	"barscheck/validator/scenario"
)

type testCase struct {
	Name       string            `json:"name"`
	Acceptance bool              `json:"acceptance"`
	Text       string            `json:"text"`
	Options    map[string]string `json:"options"`
	// Native is the result of bridge.Call.
	Native string `json:"native"`
	// Requests is null unless every message is a complete request.
	Requests []request `json:"requests"`
}

type request struct {
	Method  string      `json:"method"`
	Target  string      `json:"target"`
	Headers [][2]string `json:"headers"`
	Body    string      `json:"body"`
}

func main() {
	cases := acceptanceCases()
	for _, s := range append(scenario.All(), scenario.Gallery()...) {
		cases = append(cases, testCase{Name: s.Group + ": " + s.Title, Text: s.Text(), Options: map[string]string{}})
	}
	for i := range cases {
		c := &cases[i]
		c.Options["now"] = cmp.Or(c.Options["now"], "2026-03-02T09:00:00Z")
		c.Native = string(bridge.Call(nil, "check", string(must(json.Marshal(c.Options))), c.Text))
		c.Requests = onTheWire(c)
	}
	must(os.Stdout.Write(must(json.Marshal(cases))))
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// acceptanceCases leaves out those that read NHS England's files, when the files are absent.
func acceptanceCases() (cases []testCase) {
	const standard = "../shared/standard"
	for _, name := range must(filepath.Glob("validator/testdata/acceptance/*.jsonl")) {
		for line := range strings.Lines(string(must(os.ReadFile(name)))) {
			var c struct {
				Name, Input, File string
				Flags             []string
			}
			must(0, json.Unmarshal([]byte(line), &c))
			if c.File != "" {
				if _, err := os.Stat(standard); err != nil {
					continue
				}
				c.Input = string(must(os.ReadFile(filepath.Join(standard, c.File))))
			}
			options := map[string]string{}
			for _, flag := range strings.Split(strings.Join(c.Flags, " "), "--")[1:] {
				name, value, _ := strings.Cut(strings.TrimSpace(flag), " ")
				if name == "given" && options[name] != "" {
					value = options[name] + "," + value
				}
				options[name] = cmp.Or(value, "true")
			}
			cases = append(cases, testCase{Name: c.Name, Acceptance: true, Text: c.Input, Options: options})
		}
	}
	return cases
}

// onTheWire turns the options and the comments into the sandbox's own headers.
func onTheWire(c *testCase) (requests []request) {
	document, err := paste.Read(c.Text)
	if err != nil || strings.HasPrefix(c.Native, "!") {
		return nil
	}
	for _, m := range document.Messages {
		cannotBeSent := slices.ContainsFunc(m.Headers, func(h paste.Header) bool { return h.Placeholder || strings.ContainsAny(h.Value, "\r\n") })
		if m.Kind != paste.Request || m.HeadersUnknown || m.BodyUnknown || cannotBeSent || strings.Contains(m.Body.Value, "{{") {
			return nil
		}
		r := request{m.Method, m.Target.Value, [][2]string{{"Host", cmp.Or(m.Host, "receiver.example")}}, m.Body.Value}
		for _, h := range m.Headers {
			if !strings.EqualFold(h.Name, "Host") && !strings.EqualFold(h.Name, "Content-Length") {
				r.Headers = append(r.Headers, [2]string{h.Name, h.Value})
			}
		}
		own := maps.Clone(c.Options)
		for _, d := range m.Directives {
			if d.Name == "given" {
				d.Value = own[d.Name] + "," + d.Value
			}
			own[d.Name] = cmp.Or(d.Value, "true")
		}
		for name, value := range own {
			r.Headers = append(r.Headers, [2]string{"Barscheck-" + name, value})
		}
		requests = append(requests, r)
	}
	return requests
}
