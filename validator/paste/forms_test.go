package paste_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"barscheck/validator/paste"
)

// A request is what every form must agree on.
type request struct {
	method, target string
	headers        [][2]string
	body           string
}

const host = "receiver.example"

// awkward holds what shells, Markdown and logs treat specially.
var awkward = []string{"a", "Z", "7", " ", "'", `"`, `\`, "$", "$x", "`", "^", "&", "|", "<", ">", "%", "!", "#", ";", "*", "(", ")", "{", "]", "é", "’", "🙂"}

func awkwardText(r *rand.Rand, without string) string {
	text := "a"
	for range r.IntN(8) {
		if part := awkward[r.IntN(len(awkward))]; !strings.ContainsAny(part, without) {
			text += part
		}
	}
	return text + "z"
}

func randomRequest(r *rand.Rand) request {
	q := request{method: "GET", target: fmt.Sprintf("/fhir/Slot?status=free&start=ge2026-03-0%dT09:00:00%%2B00:00&id=a|%d", r.IntN(9)+1, r.IntN(99))}
	q.headers = [][2]string{{"Accept", "application/fhir+json; version=1.1.0"}, {"X-Request-Id", awkwardText(r, `\`)}}
	if r.IntN(4) > 0 {
		resource := map[string]any{"resourceType": "Bundle", "id": awkwardText(r, ""), "entry": []any{map[string]any{"text": awkwardText(r, "")}}}
		var out strings.Builder
		encoder := json.NewEncoder(&out)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", strings.Repeat(" ", 2*r.IntN(2)))
		_ = encoder.Encode(resource)
		q.method, q.target, q.body = "POST", "/fhir/$process-message", strings.TrimSpace(out.String())
		if r.IntN(3) == 0 {
			q.body = "<Bundle xmlns=\"http://hl7.org/fhir\">\n  <id value=\"" + awkwardText(r, `"<&`) + "\"/>\n</Bundle>"
		}
		q.headers = append(q.headers, [2]string{"Content-Type", "application/fhir+json"})
	}
	return q
}

func (q request) url() string { return "https://" + host + q.target }

func (q request) eachHeader(write func(name, value string) string) (text string) {
	for _, h := range q.headers {
		text += write(h[0], h[1])
	}
	return text
}

func (q request) under(start string) string {
	return start + "\n" + q.eachHeader(func(name, value string) string { return name + ": " + value + "\n" }) + "\n" + q.body
}

func raw(q request) string { return q.under(q.method + " " + q.url() + " HTTP/1.1") }

func command(start, header, data, gap string, quote func(string) string) func(request) string {
	return func(q request) string {
		return start + " " + quote(q.url()) +
			q.eachHeader(func(name, value string) string { return gap + header + " " + quote(name+": "+value) }) +
			when(q.body != "", gap+data+" "+quote(q.body))
	}
}

func quoter(opening, closing string, replacements ...string) func(string) string {
	return func(s string) string { return opening + strings.NewReplacer(replacements...).Replace(s) + closing }
}

// caretQuote quotes for a Windows program and then for cmd, as Chrome does.
func caretQuote(s string) string {
	s = regexp.MustCompile(`(\\*)"`).ReplaceAllString(s, `$1$1\"`)
	s = regexp.MustCompile(`[\\"^&|<>%$!#{}\[\]]`).ReplaceAllString(s, "^$0")
	s = regexp.MustCompile(`%(\w)`).ReplaceAllString(s, "%^$1")
	return `^"` + strings.ReplaceAll(s, "\n", "^\n\n") + `^"`
}

// plainCmd quotes for a Windows program, with a caret only where cmd takes itself to be outside quotes.
func plainCmd(q request) string {
	quote := func(s string) string { return `"` + regexp.MustCompile(`(\\*)"`).ReplaceAllString(s, `$1$1\"`) + `"` }
	parts := strings.Split(command(`C:\work>curl`, "-H", "-d", " ", quote)(q), `"`)
	for i := 2; i < len(parts); i += 2 {
		parts[i] = regexp.MustCompile("[$^&|<>]").ReplaceAllString(parts[i], "^$0")
	}
	return strings.Join(parts, `"`)
}

func prefixed(prefix string, form func(request) string) func(request) string {
	return func(q request) string { return prefix + strings.ReplaceAll(form(q), "\n", "\n"+prefix) }
}

var (
	bashSingle       = quoter("'", "'", "'", `'\''`)
	powerShellDouble = quoter(`"`, `"`, "`", "``", `"`, "`\"", "$", "`$")
	scriptQuote      = quoter(`"`, `"`, `\`, `\\`, `"`, `\"`, "\n", `\n`)
	bashCurl         = command("curl", "-H", "--data-raw", " \\\n  ", bashSingle)
)

var forms = map[string]func(request) string{
	"raw HTTP": raw,
	"HTTP/2": func(q request) string {
		return q.under(":method: " + q.method + "\n:authority: " + host + "\n:path: " + q.target)
	},
	"indented":            prefixed("    ", raw),
	"quoted":              prefixed("> ", raw),
	"logged":              prefixed("2026-03-02T09:00:00Z DEBUG [main] ", raw),
	"fenced":              func(q request) string { return "It fails:\n\n```http\n" + raw(q) + "\n```\nWhy?" },
	"Jira":                func(q request) string { return "{noformat}\n" + bashCurl(q) + "\n{noformat}" },
	"bash":                bashCurl,
	"bash, quoted twice":  prefixed("> > ", bashCurl),
	"bash, double quotes": command("curl", "-H", "-d", " \\\n", quoter(`"`, `"`, `\`, `\\`, `"`, `\"`, "$", `\$`, "`", "\\`")),
	"bash, ANSI-C quotes": command("curl", "--header", "--data-binary", " ", quoter("$'", "'", `\`, `\\`, "'", `\'`, "\n", `\n`, "!", `\041`)),
	"cmd":                 command("curl", "-H", "--data-raw", " ^\n  ", caretQuote),
	"cmd, by hand":        plainCmd,
	"PowerShell":          command("curl.exe", "-H", "--data-raw", " `\n  ", quoter("'", "'", "'", "''")),
	"PowerShell, doubled": command("curl.exe", "-H", "--data-raw", " `\n  ", powerShellDouble),
	"wget":                command("wget", "--header", "--post-data", " \\\n  ", bashSingle),
	"bash, here-document": func(q request) string {
		head := q
		head.body = ""
		return bashCurl(head) + when(q.body != "", " --data-binary @- <<'EOF'\n"+q.body+"\nEOF")
	},
	"Invoke-RestMethod": func(q request) string {
		return "Invoke-RestMethod -Method " + q.method + " -Uri " + powerShellDouble(q.url()) + " -Headers @{\n" +
			q.eachHeader(func(name, value string) string { return "  '" + name + "' = " + powerShellDouble(value) + "\n" }) +
			"}" + when(q.body != "", " -Body @'\n"+q.body+"\n'@")
	},
	"fetch": func(q request) string {
		return "fetch(" + scriptQuote(q.url()) + ", {method: '" + q.method + "', headers: {" +
			q.eachHeader(func(name, value string) string { return scriptQuote(name) + ": " + scriptQuote(value) + "," }) +
			"}" + when(q.body != "", ", body: "+scriptQuote(q.body)) + "})"
	},
}

func readOne(t *testing.T, text string) *paste.Message {
	t.Helper()
	d, err := paste.Read(text)
	if err != nil || len(d.Messages) != 1 {
		t.Fatalf("want one message from:\n%s\ngot:\n%s", text, describe(text))
	}
	return d.Messages[0]
}

// unindented allows for the indent of a whole paste, which stays in its body.
func unindented(body string) string {
	return regexp.MustCompile(`\r?\n *`).ReplaceAllString(body, "\n")
}

func (q request) mustBe(t *testing.T, text string) *paste.Message {
	t.Helper()
	m := readOne(t, text)
	var headers [][2]string
	for _, h := range m.Headers {
		headers = append(headers, [2]string{h.Name, h.Value})
	}
	if m.Method != q.method || m.Host != host || m.Target.Value != q.target || !slices.Equal(headers, q.headers) ||
		unindented(m.Body.Value) != unindented(q.body) || m.HeadersUnknown || m.BodyUnknown {
		t.Fatalf("want %q from:\n%s\ngot:\n%s", q, text, describe(text))
	}
	return m
}

// eachForm renders seeded requests in every form, half of them with Windows line ends.
func eachForm(t *testing.T, check func(t *testing.T, r *rand.Rand, q request, text string)) {
	for name, form := range forms {
		t.Run(name, func(t *testing.T) {
			r := rand.New(rand.NewPCG(2026, 3))
			for i := range 150 {
				q := randomRequest(r)
				check(t, r, q, strings.ReplaceAll(form(q), "\n", []string{"\n", "\r\n"}[i%2]))
			}
		})
	}
}

func TestEveryFormReadsTheSame(t *testing.T) {
	eachForm(t, func(t *testing.T, _ *rand.Rand, q request, text string) {
		m := q.mustBe(t, text)
		for word, in := range map[string]paste.Text{"Bundle": m.Body, "free": m.Target} {
			if i := strings.Index(in.Value, word); i >= 0 {
				if at := in.Span(i, i+len(word)); text[at.Start:at.End] != word {
					t.Fatalf("%s is placed at %q in:\n%s", word, text[at.Start:at.End], text)
				}
			}
		}
	})
}
