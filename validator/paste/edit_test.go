package paste_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"barscheck/validator/paste"
)

func apply(text string, e paste.Edit) string { return text[:e.Span.Start] + e.Text + text[e.Span.End:] }

// An awkward edit may be declined, but one that is offered must read back as meant.
func TestAwkwardEditsReadBack(t *testing.T) {
	eachForm(t, func(t *testing.T, r *rand.Rand, q request, text string) {
		m, value := readOne(t, text), awkwardText(r, "")
		if e, ok := m.SetHeader("x-request-id", value); ok {
			want := q
			want.headers = slices.Clone(q.headers)
			want.headers[1][1] = value
			want.mustBe(t, apply(text, e))
		}
		if e, ok := m.SetHeader("X-Correlation-Id", value); ok {
			want := q
			want.headers = append(slices.Clone(q.headers), [2]string{"X-Correlation-Id", value})
			want.mustBe(t, apply(text, e))
		}
		body := m.Body.Value
		if body == "" {
			return
		}
		start := 1 + r.IntN(len(body)-1)
		end := min(start+r.IntN(12), len(body)-1)
		if !utf8.RuneStart(body[start]) || !utf8.RuneStart(body[end]) || strings.ContainsAny(body[start-1:end+1], "\r\n") {
			return
		}
		if e, ok := m.Body.Edit(start, end, value); ok {
			if got, want := readOne(t, apply(text, e)).Body.Value, body[:start]+value+body[end:]; got != want {
				t.Fatalf("got body %q, want %q from:\n%s", got, want, apply(text, e))
			}
		}
	})
}

func TestPlainEditsAreOffered(t *testing.T) {
	eachForm(t, func(t *testing.T, _ *rand.Rand, q request, text string) {
		m, want := readOne(t, text), q
		e, ok := m.Body.Edit(strings.Index(m.Body.Value, "Bundle"), strings.Index(m.Body.Value, "Bundle")+len("Bun"), "Can")
		want.body = strings.Replace(q.body, "Bundle", "Candle", 1)
		if q.body == "" {
			i := strings.Index(q.target, "free")
			e, ok = m.Target.Edit(i, i+len("free"), "free,busy&a=b")
			want.target = strings.Replace(q.target, "free", "free,busy&a=b", 1)
		}
		if !ok {
			t.Fatalf("no edit is offered for:\n%s", text)
		}
		want.mustBe(t, apply(text, e))
	})
}

// In every case in testdata, setting a header changes that header and nothing else.
func TestSetHeaderInCases(t *testing.T) {
	const value = "application/fhir+json; version=1.1.0"
	offered := 0
	for path, text := range inputs(t, "*/*") {
		d, err := paste.Read(text)
		if err != nil {
			continue
		}
		for i, m := range d.Messages {
			for _, name := range []string{"X-Request-Id", "X-Correlation-Id", "Accept", "Content-Type", "x-empty"} {
				e, ok := m.SetHeader(name, value)
				if !ok {
					continue
				}
				offered++
				edited := apply(d.Text, e)
				after, err := paste.Read(edited)
				if err != nil || len(after.Messages) != len(d.Messages) || !differsOnlyBy(m, after.Messages[i], name, value) {
					t.Errorf("%s: setting %s gives:\n%s\nwhich reads as:\n%s", path, name, edited, describe(edited))
				}
			}
		}
	}
	if offered < 300 {
		t.Errorf("only %d edits are offered", offered)
	}
}

func differsOnlyBy(before, after *paste.Message, name, value string) bool {
	for _, h := range before.Headers {
		if kept := after.Header(h.Name); kept == nil || !strings.EqualFold(h.Name, name) && kept.Value != h.Value {
			return false
		}
	}
	set := after.Header(name)
	return set != nil && set.Value == value && after.Method == before.Method && after.Target.Value == before.Target.Value &&
		after.Body.Value == before.Body.Value
}

func TestEditsThatAreDeclined(t *testing.T) {
	if _, ok := readOne(t, `{"resourceType":"Bundle"}`).SetHeader("Accept", "a"); ok {
		t.Error("a bundle alone has no place for a header")
	}
	m := readOne(t, "POST /a HTTP/1.1\nTransfer-Encoding: chunked\n\n2\n{}\n0\n")
	if _, ok := m.SetHeader("Accept", "a\nX-Other: b"); ok {
		t.Error("a header cannot hold a line end")
	}
	if _, ok := m.Body.Edit(1, 1, " "); ok {
		t.Error("an edit would make a chunk's size wrong")
	}
	if _, ok := m.Target.Edit(1, 9, ""); ok {
		t.Error("the range is out of bounds")
	}
}
