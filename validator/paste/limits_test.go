package paste_test

import (
	"strings"
	"testing"
	"unsafe"

	"barscheck/validator/paste"
)

const rawHead = "POST /$process-message HTTP/1.1\nHost: receiver.example\nAccept: application/fhir+json\n" +
	"X-Request-Id: r1\nX-Correlation-Id: c1\nContent-Type: application/fhir+json\n\n"

func jsonBundle(size int) string {
	const entry = "    {\n      \"fullUrl\": \"urn:uuid:00000000-0000-4000-8000-000000000001\"\n    },\n"
	return "{\n  \"resourceType\": \"Bundle\",\n  \"entry\": [\n" + strings.Repeat(entry, size/len(entry)) + "    {}\n  ]\n}"
}

func xmlBundle(size int) string {
	const entry = "  <entry>\n    <fullUrl value=\"urn:uuid:00000000-0000-4000-8000-000000000001\"/>\n  </entry>\n"
	return "<Bundle xmlns=\"http://hl7.org/fhir\">\n" + strings.Repeat(entry, size/len(entry)) + "</Bundle>"
}

func TestLimits(t *testing.T) {
	large := jsonBundle(paste.MaxMessage + 100)
	for name, c := range map[string]struct{ text, cause string }{
		"paste":               {strings.Repeat(" ", paste.MaxPaste+1), "32 MB"},
		"bundle":              {large, "10 MB"},
		"raw HTTP":            {rawHead + large, "10 MB"},
		"curl":                {"curl a.example -d '" + large + "'", "10 MB"},
		"messages":            {strings.Repeat("GET /metadata\n###\n", paste.MaxMessages+1), "500 messages"},
		"headers":             {"GET /metadata HTTP/1.1\n" + strings.Repeat("A: b\n", 1001), "1,000 headers"},
		"parameters":          {"GET /Slot?" + strings.Repeat("a=b&", 1001), "query parameters"},
		"one more parameter":  {"GET /Slot?a=b" + strings.Repeat("&a=b", 1000), "query parameters"},
		"prose and a message": {strings.Repeat("a\n", 100_001) + "GET /metadata", "100,000 lines"},
		"arguments":           {"curl a.example" + strings.Repeat(" -s", 1001), "1,000 arguments"},
		"quotations":          {strings.Repeat("> ", 20) + "GET /metadata", "levels deep"},
		"prose":               {strings.Repeat("a\n", 100_001), "100,000 lines"},
		"log":                 {"09:00:00 a" + strings.Repeat("\n", 1_000_100) + "a", "1,000,000 lines"},
		"one line":            {strings.Repeat("cd a;", 9000), "on one line"},
		"substitution":        {"A=aaaaaaaa\n" + strings.Repeat("A=$A$A\n", 40), "variables expand"},
	} {
		if _, err := paste.Read(c.text); err == nil || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%s: got %v, want a refusal that says %q", name, err, c.cause)
		}
	}
	for name, text := range map[string]string{
		"bundle":     jsonBundle(paste.MaxMessage - 100),
		"messages":   strings.Repeat("GET /metadata\n###\n", paste.MaxMessages),
		"headers":    "GET /metadata HTTP/1.1\n" + strings.Repeat("A: b\n", 1000),
		"parameters": "GET /Slot?" + strings.Repeat("a=b&", 1000),
		"prose":      strings.Repeat("a\n", 100_000) + "GET /metadata",
		"log":        strings.Repeat("09:00:00 a\n", 100_100) + "09:00:00 GET /metadata",
	} {
		if _, err := paste.Read(text); err != nil {
			t.Errorf("%s within the limit: %v", name, err)
		}
	}
}

var hotPaths = map[string]func(size int) string{
	"JSON":     jsonBundle,
	"XML":      xmlBundle,
	"raw HTTP": func(size int) string { return rawHead + jsonBundle(size) },
}

func TestABodyIsNeitherCopiedNorAllocatedFor(t *testing.T) {
	for name, write := range hotPaths {
		small, large := write(100), write(35_000)
		allocations := func(text string) float64 { return testing.AllocsPerRun(5, func() { _, _ = paste.Read(text) }) }
		if few, many := allocations(small), allocations(large); many > few {
			t.Errorf("%s: %v allocations for 35 KB, and %v for a small body", name, many, few)
		}
		body := readOne(t, large).Body.Value
		if unsafe.StringData(body) != unsafe.StringData(large[len(large)-len(body):]) {
			t.Errorf("%s: the body is a copy", name)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	for name, write := range hotPaths {
		text := write(35_000)
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				_, _ = paste.Read(text)
			}
		})
	}
}
