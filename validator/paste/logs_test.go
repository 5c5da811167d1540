package paste_test

import (
	"fmt"
	"strings"
	"testing"
)

// entries lays out the messages of a log, leaving out any that is empty.
func entries(layout func(message string) string, messages func(request) []string) func(request) string {
	return func(q request) (text string) {
		for _, message := range messages(q) {
			text += when(message != "", layout(message)+"\n")
		}
		return text
	}
}

func (q request) headerLines(format string) string {
	return strings.TrimRight(q.eachHeader(func(name, value string) string { return fmt.Sprintf(format, name, value) }), "\t\n")
}

var logLayouts = map[string]func(message string) string{
	"console": func(m string) string { return "info: A.B[1]\n      " + strings.ReplaceAll(m, "\n", "\n      ") },
	"console with scopes": func(m string) string {
		return "2026-03-02 09:00:00 info: A.B[1]\n      => ConnectionId:0H1 => RequestPath:/fhir RequestId:0H1:1\n      " + strings.ReplaceAll(m, "\n", "\n      ")
	},
	"container": func(m string) string {
		return "app-1  | info: A.B[1]\napp-1  |       " + strings.ReplaceAll(m, "\n", "\napp-1  |       ")
	},
	"debugger": func(m string) string { return "A.B: Information: " + m },
	"Serilog":  func(m string) string { return "[09:00:00 INF] " + m },
	"file":     func(m string) string { return "2026-03-02 09:00:00.123 +00:00 [INF] " + m },
	"SLF4J":    func(m string) string { return "[main] INFO a.b.C - " + m },
	"Spring":   func(m string) string { return "2026-03-02T09:00:00.123Z  INFO 1 --- [app] [   main] a.b.C   : " + m },
	"JSON": func(m string) string {
		return `{"EventId":1,"LogLevel":"Information","Message":` + strings.ReplaceAll(scriptQuote(m), "\t", `\t`) + "}"
	},
}

var singleLineLayouts = map[string]func(message string) string{
	"single line": func(m string) string { return "info: A.B[1] " + strings.ReplaceAll(m, "\n", " ") },
	"systemd":     func(m string) string { return "<6>A.B[1] " + strings.ReplaceAll(m, "\n", " ") },
}

var logDialects = map[string]func(request) []string{
	"ASP.NET Core": func(q request) []string {
		path, query, _ := strings.Cut(q.target, "?")
		return []string{
			"Request:\nProtocol: HTTP/1.1\nMethod: " + q.method + "\nScheme: https\nPathBase: \nPath: " + path +
				"\nQueryString: " + when(query != "", "?"+query) + "\n" + q.headerLines("%s: %s\n"),
			"Executing endpoint 'a'", when(q.body != "", "RequestBody: "+q.body), "Duration: 1.5ms",
		}
	},
	"HttpClient": func(q request) []string {
		return []string{"Sending HTTP request " + q.method + " " + q.url(), "Request Headers:\n" + q.headerLines("%s: %s\n"), when(q.body != "", "Body: "+q.body)}
	},
	"HttpRequestMessage": func(q request) []string {
		return []string{"Method: " + q.method + ", RequestUri: '" + q.url() + "', Version: 1.1, Content: A, Headers:\n{\n" + q.headerLines("  %s: %s\n") + "\n}", q.body}
	},
	"HAPI": func(q request) []string {
		return []string{"Client request: " + q.method + " " + q.url() + " HTTP/1.1", "Client request headers:\n" + q.headerLines("%s: %s\n"), when(q.body != "", "Client request body:\n"+q.body)}
	},
	"REST Assured": func(q request) []string {
		return []string{"Request method:\t" + q.method + "\nRequest URI:\t" + q.url() + "\nProxy:\t\t\t<none>\nHeaders:\t\t" + q.headerLines("%s=%s\n\t\t\t\t") +
			"\nCookies:\t\t<none>\nBody:" + when(q.body == "", "\t\t\t<none>") + when(q.body != "", "\n"+q.body)}
	},
}

// dumped writes a block of curl --trace-ascii.
func dumped(kind, bytes string) string {
	text := fmt.Sprintf("=> Send %s, %d bytes (%#x)\n", kind, len(bytes), len(bytes))
	for at := 0; at < len(bytes); {
		row, _, _ := strings.Cut(bytes[at:], "\r\n")
		row = row[:min(len(row), 64)]
		text += fmt.Sprintf("%04x: %s\n", at, strings.ReplaceAll(row, "\n", "."))
		at += len(row) + len(when(strings.HasPrefix(bytes[at+len(row):], "\r\n"), "\r\n"))
	}
	return text
}

// captures returns every dialect in every layout, and the other captures.
func captures() map[string]func(request) string {
	all := map[string]func(request) string{
		"curl --trace-ascii": func(q request) string {
			head := q
			head.body = ""
			return dumped("header", strings.ReplaceAll(raw(head), "\n", "\r\n")) + when(q.body != "", dumped("data", q.body))
		},
		"Postman CLI": func(q request) string {
			return command("postman request "+q.method, "--header", "--body", " \\\n  ", bashSingle)(q)
		},
	}
	for dialect, messages := range logDialects {
		all[dialect] = entries(func(m string) string { return m }, messages)
		for name, layout := range logLayouts {
			all[dialect+", "+name] = entries(layout, messages)
		}
		for name, layout := range singleLineLayouts {
			if dialect != "HAPI" && dialect != "REST Assured" {
				all[dialect+", "+name] = entries(layout, messages)
			}
		}
	}
	return all
}

func TestCapturesGiveTheCleanVerdict(t *testing.T) {
	for _, recipe := range honestyRecipes {
		q := requestFrom(t, recipe)
		clean := judged(t, raw(q))
		for name, render := range captures() {
			for _, lineEnd := range []string{"\n", "\r\n"} {
				if text := strings.ReplaceAll(render(q), "\n", lineEnd); judged(t, text) != clean {
					t.Errorf("%s of %q: got %q, want %q, read as:\n%.600s", name, recipe, judged(t, text), clean, describe(text))
				}
			}
		}
	}
}
