package paste_test

import (
	"encoding/binary"
	"regexp"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"

	"barscheck/validator/paste"
)

func inUTF16(text string, order binary.AppendByteOrder) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

func inUTF32(text string, order binary.AppendByteOrder) string {
	var out []byte
	for _, r := range text {
		out = order.AppendUint32(out, uint32(r))
	}
	return string(out)
}

func TestUnicodeEncodingsReadTheSame(t *testing.T) {
	for path, text := range inputs(t, "*/*") {
		want := describe(text)
		encodings := []string{"\uFEFF" + text}
		for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
			encodings = append(encodings, inUTF16("\uFEFF"+text, order), inUTF32("\uFEFF"+text, order), inUTF16(text, order))
			if text[0] < utf8.RuneSelf {
				encodings = append(encodings, inUTF32(text, order))
			}
		}
		for _, encoded := range encodings {
			if got := describe(encoded); got != want {
				t.Errorf("%s, starting % x: got\n%s\nwant\n%s", path, encoded[:4], got, want)
			}
		}
	}
}

func TestLineEndsAndStraySpaceReadTheSame(t *testing.T) {
	places, lineEnds := regexp.MustCompile(`(?m)^(error)? *\d+:\d+ *|Lines? \d[\d, a-z]* (is|are) taken|^.*(Content-Length does not match).*\n`), regexp.MustCompile(`(\\r\\n|\\r|\\n)`)
	reading := func(text string) string {
		return lineEnds.ReplaceAllString(places.ReplaceAllString(describe(text), ""), `\n`)
	}
	for path, text := range inputs(t, "*/*") {
		text = strings.ReplaceAll(text, "\r\n", "\n")
		for name, changed := range map[string]string{
			"CRLF":        strings.ReplaceAll(text, "\n", "\r\n"),
			"CR":          strings.ReplaceAll(text, "\n", "\r"),
			"blank lines": " \t\n\u00a0\n" + text + "\n \n\x1A",
			"no last end": strings.TrimRight(text, "\n"),
		} {
			if got, want := reading(changed), reading(text); got != want {
				t.Errorf("%s with %s: got\n%s\nwant\n%s", path, name, got, want)
			}
		}
	}
}

func TestDecode(t *testing.T) {
	for raw, want := range map[string]string{
		"Zo\xEB O\x92Made-up \x80":          "Zoë O’Made-up €",
		inUTF16("a 🙂", binary.LittleEndian): "a 🙂",
		"\xFF\xFEa\x00\x00\xD8b\x00":        "a\uFFFDb",
		"":                                  "",
	} {
		if got, err := paste.Decode(raw); got != want || err != nil {
			t.Errorf("Decode(%q) = %q, %v; want %q", raw, got, err, want)
		}
	}
	for raw, cause := range map[string]string{
		"\xFF\xFEa\x00b":       "middle of a character",
		"PK\x03\x04\x14\x00":   "zip archive",
		"%PDF-1.7":             "PDF",
		`{\rtf1\ansi`:          "rich text",
		"\x7FELF\x02\x01\x01a": "binary data",
	} {
		if _, err := paste.Decode(raw); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("Decode(%q) gives %v; want an error that names %s", raw, err, cause)
		}
	}
}

func TestPositionCountsCodePoints(t *testing.T) {
	long := strings.Repeat("é", 3000)
	d := &paste.Document{Text: "a\r\n🙂b\r" + long + "c\n"}
	for mark, want := range map[string][2]int{"a": {1, 1}, "b": {2, 2}, "c": {3, 3001}} {
		if line, column := d.Position(strings.Index(d.Text, mark)); [2]int{line, column} != want {
			t.Errorf("%s is at %d:%d, want %v", mark, line, column, want)
		}
	}
	if d.Line(2) != "🙂b" || d.Line(4) != "" || d.Line(5) != "" {
		t.Errorf("lines 2, 4 and 5 are %q, %q and %q", d.Line(2), d.Line(4), d.Line(5))
	}
}
