package paste_test

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"barscheck/validator"
	"barscheck/validator/paste"
	"barscheck/validator/scenario"
)

var tries = flag.Int("tries", 1, "how many times each rendering is damaged in each way")

// honestyRecipes are good requests, and ones with a fault in each part that a misreading could drop.
var honestyRecipes = []string{
	"from booking.cancel",
	"from booking.cancel\nformat xml",
	"from booking.cancel\nno-header X-Request-Id",
	"from booking.cancel\nheader X-Correlation-Id: 12",
	"from booking.cancel\nset Bundle.type \"collection\"",
	"from booking.cancel\nset Bundle.type \"collection\"\nformat xml",
	"from slot",
	"from slot\nno-header X-Correlation-Id",
	"from slot\nreplace status=free => status=taken",
	"from metadata\nheader Accept: text/csv",
}

func requestFrom(t *testing.T, recipe string) request {
	t.Helper()
	text, err := scenario.Expand(recipe)
	if err != nil {
		t.Fatal(err)
	}
	m := readOne(t, text)
	q := request{method: m.Method, target: m.Target.Value, body: m.Body.Value}
	for _, h := range m.Headers {
		if h.Name != "Host" {
			q.headers = append(q.headers, [2]string{h.Name, h.Value})
		}
	}
	return q
}

// judged gives what must be the same for a request in any form, or "" for a refusal.
func judged(t *testing.T, text string) (answers string) {
	t.Helper()
	verdicts, err := validator.Check(text, validator.Options{})
	if refusal := new(paste.Error); err != nil && (!errors.As(err, &refusal) || refusal.Message == "") {
		t.Fatalf("refused without a cause: %v", err)
	}
	for _, v := range verdicts {
		if answers += fmt.Sprintf("%s %s", v.Kind, v.Triple); v.Rule != nil {
			answers += " " + v.Rule.ID
		}
		answers += ";"
	}
	return answers
}

func (q request) oneLine() string {
	var out bytes.Buffer
	if json.Compact(&out, []byte(q.body)) != nil {
		return strings.ReplaceAll(unindented(q.body), "\n", "")
	}
	return out.String()
}

// template renders a request from a text with «method», «url», «target», «body», «line» (the body on one line), «string»
// (the body as a string) and «headers», for which it repeats a format. The lines that hold a body are left out if there is none.
func template(header, text string) func(request) string {
	return func(q request) string {
		lines := slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool {
			return q.body == "" && (strings.Contains(line, "«body»") || strings.Contains(line, "«line»") || strings.Contains(line, "«string»"))
		})
		return strings.NewReplacer("«method»", q.method, "«url»", q.url(), "«target»", q.target, "«body»", q.body, "«line»", q.oneLine(), "«string»", scriptQuote(q.body), "␤", "\n",
			"«headers»", strings.TrimSuffix(q.eachHeader(func(name, value string) string { return fmt.Sprintf(header, name, value) }), "\n"),
		).Replace(strings.Join(lines, "\n"))
	}
}

// programs must all be refused as source code.
var programs = map[string]func(request) string{
	"C#":              template("request.Headers.Add(%q, %q);\n", "var request = new HttpRequestMessage(HttpMethod.«method», \"«url»\");\n«headers»\nrequest.Content = new StringContent(«string»);\nawait client.SendAsync(request);"),
	"C#, raw string":  template("    r.AddHeader(%q, %q);\n", "public async Task Send()\n{\n    var r = new RestRequest(\"«url»\");\n«headers»\n    var body = \"\"\"␤«body»␤\"\"\";\n    await client.ExecuteAsync(r);\n}"),
	"Java":            template("  .addHeader(%q, %q)\n", "RequestBody body = RequestBody.create(type, «string»);\nRequest request = new Request.Builder()\n  .url(\"«url»\")\n«headers»\n  .build();"),
	"Kotlin":          template("  .addHeader(%q, %q)\n", "val body = \"\"\"␤«body»␤\"\"\".toRequestBody(type)\nval request = Request.Builder()\n  .url(\"«url»\")\n«headers»\n  .build()"),
	"Python":          template("  '%s': '%s',\n", "import requests\n\nurl = \"«url»\"\npayload = json.dumps(«body»)\nheaders = {\n«headers»\n}\nresponse = requests.request(\"«method»\", url, headers=headers)"),
	"Python, tight":   template("%q:%q,", "payload=«body»\n\nrequests.request(\"«method»\",\"«url»\",headers={«headers»})"),
	"Go":              template("  req.Header.Add(%q, %q)\n", "func main() {\n  payload := strings.NewReader(`«body»`)\n  req, err := http.NewRequest(\"«method»\", \"«url»\", payload)\n«headers»\n}"),
	"Node":            template("    '%s': '%s',\n", "const axios = require('axios');\nlet data = JSON.stringify(«body»);\nlet config = {\n  url: '«url»',\n  headers: {\n«headers»\n  }\n};\naxios.request(config);"),
	"Node, literal":   template("    '%s': '%s',\n", "await got('«url»', {\n  json: «body»,\n  headers: {\n«headers»\n  }\n});"),
	"Ruby":            template("request[%q] = %q\n", "require \"net/http\"\n\nurl = URI(\"«url»\")\n«headers»\nrequest.body = <<~BODY␤«body»␤BODY\nputs https.request(request).read_body"),
	"Swift":           template("request.addValue(%[2]q, forHTTPHeaderField: %[1]q)\n", "let parameters = «string»\nvar request = URLRequest(url: URL(string: \"«url»\")!)\n«headers»\ntask.resume()"),
	"Dart":            template("  '%s': '%s',\n", "var headers = {\n«headers»\n};\nvar request = http.Request('«method»', Uri.parse('«url»'));\nrequest.body = json.encode(«body»);\nrequest.headers.addAll(headers);"),
	"R":               template("  '%s' = '%s',\n", "library(httr)\n\nheaders = c(\n«headers»\n)\n\nbody = '«body»';\n\nres <- VERB(\"«method»\", url = \"«url»\", add_headers(headers))"),
	"Rust":            template("    headers.insert(%q, %q.parse()?);\n", "#[tokio::main]\nasync fn main() {\n«headers»\n    let data = r#\"«body»\"#;\n    let request = client.request(Method::«method», \"«url»\");\n}"),
	"PHP":             template("  '%s: %s',\n", "<?php\n$c = curl_init('«url»');\ncurl_setopt($c, CURLOPT_HTTPHEADER, [\n«headers»\n]);\ncurl_setopt($c, CURLOPT_POSTFIELDS, '«body»');"),
	"PHP, no opening": template("  '%s' => '%s',\n", "$client = new Client();\n$headers = [\n«headers»\n];\n$body = <<<JSON␤«body»␤JSON;\n$request = new Request('«method»', '«url»', $headers);"),
	"C":               template("list = curl_slist_append(list, \"%s: %s\");\n", "CURL *curl;\ncurl_easy_setopt(curl, CURLOPT_URL, \"«url»\");\n«headers»\nconst char *data = «string»;"),
}

const stamp = "2026-03-02 09:00:00 INFO "

// renderers are the forms that may be refused, beside those in forms, which may not. A new form adds its row to one or the other.
var renderers = map[string]func(request) string{
	"log of pairs":       template("%s=%q ", "ts=2026-03-02T09:00:00Z level=info method=«method» url=«url» «headers»\nts=2026-03-02T09:00:00Z level=info body=«line»"),
	"log of a map":       template("%s=[%s], ", stamp+"«method» «url»\n"+stamp+"headers {«headers»}\n"+stamp+"body: «body»"),
	"log of labels":      template(stamp+"Header %s = %s\n", stamp+"Sending «method» «url»\n«headers»\n"+stamp+"Payload: «body»"),
	"log of a list":      template("%s:%q, ", stamp+"Request: «method» «url»\n"+stamp+"Headers: [«headers»]\n"+stamp+"Writing [«line»] as JSON"),
	"log, body unmarked": template(stamp+"%s: %s\n", stamp+"«method» «url» HTTP/1.1\n«headers»\n"+stamp+"content is «body»"),
	"log, fields after":  template(stamp+"%s: %s\n", stamp+"«method» «url» HTTP/1.1\n«headers»\n"+stamp+"body=«line» took=12ms"),
	"log, cut short": func(q request) string {
		if q.body != "" {
			q.body = q.body[:1000] + "..."
		}
		return prefixed(stamp, raw)(q)
	},
	"log of fields":      template("  %s: %s\n", stamp+"outgoing\n  Verb: «method»\n  Address: «url»\n«headers»\n  Content: «body»"),
	"log of JSON":        template("%q:%q,", `{"level":"info","method":"«method»","url":"«url»","headers":{«headers»"a":"b"}}`+"\n"+`{"level":"info","body":«string»}`),
	"log in one record":  template("%q:%q,", `{"verb":"«method»","uri":"«url»","sent":{«headers»"a":"b"},`+"\n"+`"content":«string»,`+"\n"+`"ms":3}`),
	"log of XML":         template("  <header name=%q value=%q/>\n", "<exchange method=\"«method»\" url=\"«url»\">\n«headers»\n  <content><![CDATA[«body»]]></content>\n</exchange>"),
	"YAML":               template("    %s: %s\n", "request:\n  method: «method»\n  uri: «url»\n  headers:\n«headers»\n  body: '«line»'"),
	"ticket, in a table": template("| %s | %s |\n", "We call «url» with these:\n\n«headers»\n\n```\n«body»\n```"),
	"ticket, in a list":  template("- %s: %s\n", "```\n«method» «url»\n```\n«headers»\n\n```␤«body»␤```"),
}

// A damage changes the lines of a rendering as a tool might.
type damage func(r *rand.Rand, lines []string) []string

func pick(r *rand.Rand, from ...string) string { return from[r.IntN(len(from))] }

var damages = map[string]damage{
	"prefixed": func(r *rand.Rand, lines []string) []string {
		prefix := pick(r, "app: ", "[pod/sender-7f] ", "web.1 -> ", "I0302 09:00:00.1 1 wire.go:7] ", "+ ", "⟩ ", "§: ", "§\t", "D/Http(§): ", "1772442000.§ ", "out> ", "<7>sender[§]: ", stamp+"sent ", stamp+"wire> ")
		for i := range lines {
			lines[i] = strings.ReplaceAll(prefix, "§", fmt.Sprint(i+1)) + lines[i]
		}
		return lines
	},
	"wrapped": func(r *rand.Rand, lines []string) (out []string) {
		width := []int{60, 72, 80, 100, 120}[r.IntN(5)]
		for _, line := range lines {
			for ; len(line) > width; line = line[width:] {
				out = append(out, line[:width])
			}
			out = append(out, line)
		}
		return out
	},
	"wrapped at spaces": func(_ *rand.Rand, lines []string) (out []string) {
		for _, line := range lines {
			for len(line) > 76 && strings.Contains(strings.TrimLeft(line[:76], " "), " ") {
				at := strings.LastIndexByte(line[:76], ' ')
				out, line = append(out, line[:at]), line[at+1:]
			}
			out = append(out, line)
		}
		return out
	},
	"interleaved": func(r *rand.Rand, lines []string) []string {
		at := r.IntN(min(len(lines), []int{12, 1000}[r.IntN(2)]) + 1)
		return slices.Insert(lines, at, pick(r, stamp+"pool has 3 idle connections", "09:00:00.120 [worker-2] WARN cache miss", "[2026-03-02T09:00:00Z] heartbeat ok"))
	},
}

func TestEachRenderingGivesTheCleanVerdictOrARefusal(t *testing.T) {
	all := maps.Clone(renderers)
	maps.Copy(all, forms)
	maps.Copy(all, captures())
	r, read, refused := rand.New(rand.NewPCG(2026, 14)), 0, 0
	for _, recipe := range honestyRecipes {
		q := requestFrom(t, recipe)
		clean := judged(t, raw(q))
		try := func(name, text string, mustRead bool) {
			switch got := judged(t, text); {
			case got == clean:
				read++
			case got == "" && !mustRead:
				refused++
			default:
				t.Errorf("%s of %q: got %q, want %q, having read:\n%s", name, recipe, got, clean, describe(text))
			}
		}
		for _, name := range slices.Sorted(maps.Keys(all)) {
			text := all[name](q)
			try(name, text, forms[name] != nil && !strings.HasPrefix(name, "cmd"))
			for _, kind := range slices.Sorted(maps.Keys(damages)) {
				for range *tries {
					try(name+", "+kind, strings.Join(damages[kind](r, strings.Split(text, "\n")), "\n"), false)
				}
			}
		}
	}
	t.Logf("%d read, %d refused", read, refused)
}

func TestSourceCodeIsRefused(t *testing.T) {
	for _, recipe := range []string{honestyRecipes[0], honestyRecipes[1], "from slot"} {
		q := requestFrom(t, recipe)
		for name, program := range programs {
			for _, around := range []string{"%s", "Our code:\n\n```\n%s\n```\nWhat is wrong?"} {
				if _, err := paste.Read(fmt.Sprintf(around, program(q))); err == nil || !strings.Contains(err.Error(), "source code") {
					t.Errorf("%s of %q in %q: got %v", name, recipe, around, err)
				}
			}
		}
	}
}

func TestCompressedBytesAreRefused(t *testing.T) {
	q := requestFrom(t, honestyRecipes[0])
	for name, open := range map[string]func(io.Writer) io.WriteCloser{
		"gzip":    func(w io.Writer) io.WriteCloser { return gzip.NewWriter(w) },
		"zlib":    func(w io.Writer) io.WriteCloser { return zlib.NewWriter(w) },
		"deflate": func(w io.Writer) io.WriteCloser { packer, _ := flate.NewWriter(w, flate.BestSpeed); return packer },
	} {
		for size := 200; size < 4000; size += 190 {
			var packed bytes.Buffer
			w := open(&packed)
			if _, err := io.WriteString(w, q.body[:size]); err != nil || w.Close() != nil {
				t.Fatal("cannot pack the body")
			}
			for _, head := range []string{"", rawHead, "HTTP/1.1 400 Bad Request\nContent-Encoding: deflate\n\n", "GET /metadata HTTP/1.1\nAccept: */*\n\n"} {
				if _, err := paste.Read(head + packed.String()); err == nil || !strings.Contains(err.Error(), "binary data") && !strings.Contains(err.Error(), "gzip data") {
					t.Errorf("%d bytes as %s after %q: got %v", size, name, head, err)
				}
			}
		}
	}
}

func TestOrdinaryTextRoundAMessageIsLeftOut(t *testing.T) {
	q := requestFrom(t, honestyRecipes[2])
	bundle := request{body: q.body}
	for _, line := range []string{
		"We get a 400 when we POST /$process-message",
		"I tried X-Request-Id: 1234 as well, and it made no difference.",
		"The error says that \"resourceType\" is missing, which it is not.",
		"Please check the header(s) for us (thanks)",
		"Then we would call GET /Slot again",
		"See https://docs.example/metadata for more",
		stamp + "Request finished POST https://receiver.example/$process-message - 400 in 12ms",
		stamp + "probe GET /health answered 200",
		stamp + "missing header X-Request-Id: required",
		stamp + "java.io.IOException: 400\n\tat example.Sender.send(Sender.java:12)",
		"```\nvar id = Guid.NewGuid();\n```",
	} {
		for _, message := range []string{raw(q), bundle.body} {
			for _, text := range []string{line + "\n\n" + message, message + "\n\n" + line} {
				if got, want := judged(t, text), judged(t, message); got != want {
					t.Errorf("beside %q: got %q, want %q\n%.300s", line, got, want, describe(text))
				} else if !strings.Contains(describe(text), "left out") {
					t.Errorf("%q is not named", line)
				}
			}
		}
	}
}
