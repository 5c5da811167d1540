package paste_test

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"barscheck/validator/paste"
)

type object = map[string]any

func indented(v any) string {
	text, _ := json.MarshalIndent(v, "", "\t")
	return string(text)
}

func (q request) pairs(key string) (list []object) {
	for _, h := range q.headers {
		list = append(list, object{key: h[0], "value": h[1]})
	}
	return list
}

// The exports join the forms that must all read the same, and whose edits must hold.
func init() {
	forms["Postman"] = func(q request) string {
		return indented(object{"info": object{"_postman_id": "1"}, "item": []object{{"name": "A", "request": object{
			"method": q.method, "url": object{"raw": q.url()}, "header": q.pairs("key"), "body": object{"mode": "raw", "raw": q.body},
		}}}})
	}
	forms["Insomnia"] = func(q request) string {
		return indented(object{"__export_format": 4, "resources": []object{{
			"_type": "request", "method": q.method, "url": q.url(), "headers": q.pairs("name"), "body": object{"text": q.body},
		}}})
	}
	forms["HAR"] = func(q request) string {
		return indented(object{"log": object{"entries": []object{{"request": object{
			"method": q.method, "url": q.url(), "headers": q.pairs("name"), "bodySize": len(q.body), "postData": object{"text": q.body},
		}}}}})
	}
	forms["Bruno"] = func(q request) string {
		return "meta {\n  name: A\n}\n\n" + strings.ToLower(q.method) + " {\n  url: " + q.url() + "\n  body: text\n}\n\nheaders {\n" +
			q.eachHeader(func(name, value string) string { return "  " + name + ": " + value + "\n" }) +
			"}\n\nbody:text {\n  " + strings.ReplaceAll(q.body, "\n", "\n  ") + "\n}\n"
	}
}

func collection(more string, items ...string) string {
	return `{"info": {"schema": "v2.1.0"}, "item": [` + strings.Join(items, ",\n") + "]" + more + "}"
}

func har(creator string, entries ...string) string {
	return `{"log": {"creator": {"name": "` + creator + `"}, "entries": [` + "\n" + strings.Join(entries, ",\n") + "]}}"
}

// outline gives each message on a line: its name, its start, its headers, its body and its notes.
func outline(text string, environments ...string) string {
	d, err := paste.ReadWith(text, environments...)
	if err != nil {
		return "refused: " + err.Error()
	}
	var out strings.Builder
	for _, m := range d.Messages {
		fmt.Fprintf(&out, "[%s] %s %s%s%s", m.Name, m.Method, m.Host, m.Target.Value, when(m.Status != 0, fmt.Sprint(m.Status)))
		for _, h := range m.Headers {
			fmt.Fprintf(&out, " | %s=%s%s%s", h.Name, h.Value, when(h.Placeholder, "?"), when(h.AddedBy != "", " by "+h.AddedBy))
		}
		fmt.Fprintf(&out, "%s | body=%s%s", when(m.HeadersUnknown, " | more?"), m.Body.Value, when(m.BodyUnknown, "?"))
		for _, note := range m.Notes {
			out.WriteString(" | " + note.Text)
		}
		out.WriteString("\n")
	}
	return out.String()
}

const (
	environment = `{"name": "Test", "values": [{"key": "a", "value": "outer"}, {"key": "b", "value": "off", "enabled": false}]}`
	usesAB      = `{"request": "https://r.example/Slot?a={{a}}&b={{b}}"}`
	bruRequest  = "meta {\n  name: One\n}\nget {\n  url: {{base}}/Slot/:id\n  auth: inherit\n}\nparams:path {\n  id: 7\n}\nheaders {\n  A: own\n  ~B: off\n}\n"
	harGet      = `{"request": {"method": "GET", "url": "https://r.example/metadata", "headers": [{"name": ":path", "value": "/"}, {"name": "a", "value": "{{a}}"}]}, `
)

var exports = []struct {
	name, text, want string
	environments     []string
}{
	{
		"the environment wins", collection(`, "variable": [{"key": "a", "value": "inner"}, {"key": "b", "value": "{{a}}2"}]`, usesAB),
		"GET r.example/Slot?a=outer&b=outer2 | Accept=*/* by Postman", []string{environment},
	},
	{"an empty variable", collection(`, "variable": [{"key": "a", "value": ""}, {"key": "b", "value": 5}]`, usesAB), "?a={{a}}&b=5 ", nil},
	{"a variable that names itself", collection(`, "variable": [{"key": "a", "value": "{{a}}"}]`, usesAB), "?a={{a}}&", nil},
	{
		"what a script sets", collection(`, "event": [{"listen": "test", "script": {"exec": ["pm.environment.set(", " 'a', 1)"]}}]`, usesAB),
		"?a={{a}}&b={{b}} | Accept=*/* by Postman | body= | Scripts are not run", []string{environment},
	},
	{
		"a script adds headers", collection(`, "event": [{"listen": "prerequest", "script": {"exec": "pm.request.headers.add(h)"}}]`, usesAB),
		"{{b}} | more? |", nil,
	},
	{
		"a URL in parts", collection("", `{"request": {"url": {"raw": "stale", "protocol": "https", "host": ["r", "example"], "port": "8", "path": ["Slot", ":id"],
		"query": [{"key": "a", "value": "1 &+"}, {"key": "b", "value": "2", "disabled": true}, {"key": "c", "value": null}], "variable": [{"key": "id", "value": "7"}]}}}`),
		"GET r.example/Slot/7?a=1%20%26+&c= ", nil,
	},
	{
		"wrapped, v2.0, with inherited auth", `{"collection": ` + collection(`, "auth": {"type": "bearer", "bearer": {"token": "t"}}`,
			`{"name": "F", "item": [{"name": "A", "request": {"url": "/Slot", "header": "X: 1\n// Y: 2"}}, {"name": "B", "request": {"url": "/Slot", "auth": {"type": "noauth"}}}]}`) + "}",
		"[F / A] GET /Slot | X=1 | Authorization=Bearer t by Postman | Accept=*/* by Postman | body=\n[F / B] GET /Slot | Accept=", nil,
	},
	{
		"Postman's Content-Type, and comments", collection("", `{"request": {"method": "POST", "url": "/Slot", "body": {"mode": "raw", "raw": "{\"a\": \"//\" /* b */} // c", "options": {"raw": {"language": "json"}}}}}`),
		`Content-Type=application/json by Postman | Accept=*/* by Postman | body={"a": "//" }` + "\n", nil,
	},
	{
		"Postman's headers switched off", collection("", `{"protocolProfileBehavior": {"disabledSystemHeaders": {"accept": true, "content-type": true}}, "request": {"method": "POST", "url": "/Slot", "body": {"mode": "raw", "raw": "x"}}}`),
		"POST /Slot | body=x\n", nil,
	},
	{"a variable outside quotes", collection("", `{"request": {"method": "POST", "url": "/Slot", "body": {"raw": "{\"a\": {{n}}}"}}}`), "body=? | This variable has no known value", nil},
	{
		"a variable that decides the workflow", collection("", `{"request": {"method": "POST", "url": "/Slot", "body": {"raw": "{\"entry\": [{\"resource\": {\"status\": \"{{s}}\"}}]}"}}}`),
		"body=? | This variable has no known value", nil,
	},
	{
		"a fresh correlation ID", collection("", strings.Repeat(`{"request": {"url": "/Slot", "header": [{"key": "X-Correlation-Id", "value": "{{$guid}}"}]}},`, 2)+usesAB),
		"X-Correlation-Id={{$guid #2}}?", nil,
	},
	{"a request for a token", collection("", usesAB, `{"request": {"method": "POST", "url": "https://r.example/oauth2/token"}}`), "The entry at line 2 is left out", nil},
	{"a URL that is a variable", collection("", `{"request": {"url": "{{u}}", "header": [{"key": "NHSD-Target-Identifier"}]}}`), "refused: line 1: the endpoint of this URL is a variable", nil},
	{"an endpoint that is a variable", collection("", `{"request": "{{base}}/{{path}}?a=1"}`), "refused: line 1: the endpoint of this URL is a variable", nil},
	{"cut short", collection("", usesAB, usesAB)[:120], "refused: line 2: this is a Postman collection, but its JSON cannot be read", nil},
	{"an environment alone", environment, "refused: line 1: this is a Postman environment", nil},
	{"a collection for an environment", collection("", usesAB), "refused: the environment cannot be used", []string{collection("", usesAB)}},
	{"Insomnia in YAML", "type: collection.insomnia.rest/5.0\nname: A\n", "refused: line 1: this is an Insomnia export in YAML", nil},
	{
		"Insomnia's folders and environments", `{"_type": "export", "__export_format": 4, "resources": [
		{"_type": "request", "parentId": "f", "name": "A", "method": "GET", "url": "{{ _.api.base }}/Slot", "parameters": [{"name": "s", "value": "1+{{ _.b }}"}], "authentication": {}},
		{"_type": "request_group", "_id": "f", "parentId": "w", "name": "F", "headers": [{"name": "X", "value": "1"}], "authentication": {"type": "bearer", "token": "t"}},
		{"_type": "workspace", "_id": "w", "name": "W"}, {"_type": "environment", "_id": "e", "parentId": "w", "data": {"api": {"base": "https://r.example"}, "b": "0"}},
		{"_type": "environment", "parentId": "e", "data": {"b": "1"}}, {"_type": "environment", "parentId": "e", "data": {"b": "2"}}]}`,
		"[F / A] GET r.example/Slot?s=1%2B{{ _.b }} | X=1 | Authorization=Bearer t by Insomnia", nil,
	},
	{
		"Insomnia's folders in a circle", `{"__export_format": 4, "resources": [{"_type": "request", "parentId": "f", "url": "/Slot"}, {"_id": "f", "parentId": "f"}]}`,
		"GET /Slot", nil,
	},
	{
		"Bruno's JSON", `{"name": "C", "items": [{"type": "folder", "name": "F", "root": {"request": {"headers": [{"name": "X", "value": "{{x}}", "enabled": true}]}}, "items": [
		{"name": "A", "request": {"method": "POST", "url": "/Slot", "headers": [{"name": "Y", "value": "1", "enabled": false}], "body": {"mode": "xml", "json": "{}", "xml": "<a/>"}}}]}],
		"environments": [{"variables": [{"name": "x", "value": "1"}]}]}`,
		"[F / A] POST /Slot | X=1 | Content-Type=application/xml by Bruno | Accept=application/json, text/plain, */* by Bruno | body=<a/>", nil,
	},
	{"a Bruno file alone", bruRequest, "| body= | Only this file was read", nil},
	{
		"a Bruno file in its collection", bruRequest, "[One] GET r.example/Slot/7 | A=own | C=1 by Bruno | Authorization=Bearer t by Bruno",
		[]string{"headers {\n  A: outer\n  C: 1\n}\nauth {\n  mode: bearer\n}\nauth:bearer {\n  token: t\n}\n", "vars {\n  base: https://r.example\n}\nvars:secret [\n  key\n]\n"},
	},
	{"a Bruno file with a wrapped header", strings.Replace(bruRequest, "A: own", "A: o\n  wn", 1), `refused: line 13: this line of the Bruno file is not "name: value"`, nil},
	{
		"a Bruno file with tags, and a value of several lines",
		strings.NewReplacer("One", "One\n  tags: [\n    smoke\n  ]", "A: own", "A: '''\n    own\n  '''\n  C: 3").Replace(bruRequest), "| A=own | C=3 |", nil,
	},
	{"a Bruno file cut short", bruRequest[:40], "refused: line 4: this block of the Bruno file is not closed", nil},
	{
		"Base64, and a variable that was sent", har("Firefox", harGet+`"response": {"status": 200, "headers": [{"name": "b", "value": "1"}], "content": {"encoding": "base64", "text": "`+base64.StdEncoding.EncodeToString([]byte(`{"a": "é"}`))+`"}}}`),
		"GET r.example/metadata | a={{a}} | body=\n[]  200 | b=1 | body={\"a\": \"é\"}\n", nil,
	},
	{"a body that was not saved", har("Firefox", harGet+`"response": {"status": 200, "content": {"size": 0}}}`), "body=? | ", nil},
	{"an empty body", har("Firefox", harGet+`"response": {"status": 200, "content": {"size": 0, "text": ""}}}`), "200 | more? | body= | ", nil},
	{"compressed content", har("Firefox", harGet+`"response": {"status": 200, "content": {"encoding": "base64", "text": "H4sIAA=="}}}`), "refused: line 2: this body is not text", nil},
	{
		"what a page loads", har("Firefox", `{"request": {"method": "GET", "url": "https://r.example/Slot/a.png"}, "response": {"content": {"mimeType": "image/png"}}}`,
			`{"request": {"method": "OPTIONS", "url": "https://r.example/metadata"}}`, harGet+`"response": {"status": 0}}`),
		"cancelled. | 2 entries are left out, as something other than BaRS, such as a page, an image, a preflight or a request for a token. See line 2 and 3.\n", nil,
	},
	{"Chrome hides the token", har("WebInspector", strings.Replace(harGet, "r.example", "int.api.service.nhs.uk", 1)+`"response": {"status": 200}}`), "Authorization=Bearer {{token}}? by the browser", nil},
	{"too many requests", collection("", strings.Repeat(usesAB+",", paste.MaxMessages)+usesAB), "refused: line 1: there are more than 500 messages", nil},
	{
		"variables that multiply", collection(`, "variable": [{"key": "a", "value": "`+strings.Repeat("x", 4000)+`{{a}}{{a}}{{a}}"}]`, usesAB),
		"this file is larger than the limit of 64 MB", nil,
	},
}

func TestExports(t *testing.T) {
	for _, c := range exports {
		if got := outline(c.text, c.environments...); !strings.Contains(got, c.want) {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestACommentAboveAnExportHoldsForAllOfIt(t *testing.T) {
	d, err := paste.Read("# @via api\n" + collection("", usesAB, usesAB))
	if err != nil || len(d.Messages[0].Directives) != 1 || len(d.Messages[1].Directives) != 1 {
		t.Fatalf("got %v, %v", d, err)
	}
}

// FuzzExport tries any export with any environment, and requires that what is read keeps the limits.
func FuzzExport(f *testing.F) {
	for _, c := range exports {
		if len(c.text) < 2000 {
			f.Add(c.text, append(c.environments, "")[0])
		}
	}
	f.Fuzz(func(t *testing.T, text, environment string) {
		checkReading(t, text)
		d, err := paste.ReadWith(text, environment)
		if err != nil {
			return
		}
		for _, m := range d.Messages {
			if len(d.Messages) > paste.MaxMessages || len(m.Body.Value) > paste.MaxMessage || len(m.Headers) > 1000 || m.Span.End > len(d.Text) {
				t.Fatalf("%q with %q passes a limit", text, environment)
			}
		}
	})
}
