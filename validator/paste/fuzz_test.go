package paste_test

import (
	"errors"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"barscheck/validator/paste"
	"barscheck/validator/paste/internal/reader"
)

// checkReading holds what is true of any text: it gives messages whose places are in it, or a refusal with a cause.
func checkReading(t *testing.T, text string) {
	d, err := paste.Read(text)
	if err != nil {
		_, undecodable := paste.Decode(text)
		hasNoLines := undecodable != nil || reader.StartsCompressed(text)
		if refusal := new(paste.Error); !errors.As(err, &refusal) || refusal.Message == "" || refusal.Line == 0 && !hasNoLines {
			t.Fatalf("%q is refused without a cause or a line: %v", text, err)
		}
		return
	}
	if len(d.Messages) == 0 {
		t.Fatalf("%q gives neither a message nor an error", text)
	}
	for _, m := range d.Messages {
		if m.Kind == paste.Request && m.Target.Value == "" {
			t.Fatalf("%q gives a request without a target", text)
		}
		spans := []paste.Span{m.Span, m.Start, m.Body.Span(0, len(m.Body.Value)), m.Body.Span(len(m.Body.Value), len(m.Body.Value))}
		edited := func(e paste.Edit, _ bool) { spans = append(spans, e.Span) }
		edited(m.SetHeader("X-New", "a"))
		edited(m.Body.Edit(len(m.Body.Value)/2, len(m.Body.Value), "a\n"))
		for _, h := range m.Headers {
			spans = append(spans, h.NameSpan, h.ValueSpan)
			edited(m.SetHeader(h.Name, "a"))
		}
		for _, p := range m.Query() {
			spans = append(spans, m.Target.Span(p.Start, p.End))
			edited(m.Target.Edit(p.ValueStart, p.End, "a"))
		}
		for _, note := range m.Notes {
			spans = append(spans, note.Span)
		}
		for _, at := range spans {
			if at.Start < 0 || at.End < at.Start || at.End > len(d.Text) {
				t.Fatalf("%q gives the span %v", text, at)
			}
		}
	}
}

func TestNoInputPanics(t *testing.T) {
	texts := slices.Sorted(maps.Values(inputs(t, "*/*")))
	for _, text := range texts {
		for end := range len(text) {
			checkReading(t, text[:end])
			checkReading(t, text[end:])
		}
	}
	r := rand.New(rand.NewPCG(2026, 3))
	for range 20_000 {
		a, b := texts[r.IntN(len(texts))], texts[r.IntN(len(texts))]
		checkReading(t, a[:r.IntN(len(a))]+awkward[r.IntN(len(awkward))]+b[r.IntN(len(b)):])
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range inputs(f, "*/*") {
		f.Add(text)
	}
	f.Add("x\x9c0") // The start of zlib's data.
	f.Fuzz(checkReading)
}

// FuzzCurl tries any arguments in each shell, and requires that any body in bash's single quotes is read as it is,
// unless it is refused as damaged.
func FuzzCurl(f *testing.F) {
	for _, text := range inputs(f, "curl/*") {
		_, arguments, _ := strings.Cut(text, "curl")
		f.Add(arguments)
	}
	f.Fuzz(func(t *testing.T, arguments string) {
		for _, start := range []string{"curl -s \\\n", "curl -s ^\n", "curl.exe -s `\n"} {
			checkReading(t, start+arguments)
		}
		body := "{" + strings.ToValidUTF8(arguments, "") + "."
		text := "curl a.example \\\n --data-raw " + bashSingle(body)
		if _, err := paste.Read(text); err != nil && regexp.MustCompile("wrapped at|part of a log|compressed or binary").MatchString(err.Error()) {
			return
		}
		if _, err := paste.Decode(text); err == nil && !strings.Contains(body, "\x1B") {
			if got := readOne(t, text).Body.Value; got != body {
				t.Fatalf("got body %q, want %q", got, body)
			}
		}
	})
}
