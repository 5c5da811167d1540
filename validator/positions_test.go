package validator_test

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"
)

func inUTF16(order binary.AppendByteOrder, text string) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

func inUTF32(order binary.AppendByteOrder, text string) string {
	var out []byte
	for _, r := range text {
		out = order.AppendUint32(out, uint32(r))
	}
	return string(out)
}

func TestSpansAndFixesHoldForTheUsersBytes(t *testing.T) {
	// The comment puts the request past the first kilobyte, behind characters of every length.
	comment := "# " + strings.Repeat("é€😀 ", 200) + "\r\n"
	for name, c := range map[string]struct {
		mark   bool
		encode func(string) string
	}{
		"UTF-8":               {false, func(s string) string { return s }},
		"UTF-8 with a mark":   {true, func(s string) string { return s }},
		"UTF-16LE":            {true, func(s string) string { return inUTF16(binary.LittleEndian, s) }},
		"UTF-16BE":            {true, func(s string) string { return inUTF16(binary.BigEndian, s) }},
		"UTF-16 with no mark": {false, func(s string) string { return inUTF16(binary.LittleEndian, s) }},
		"UTF-32LE":            {true, func(s string) string { return inUTF32(binary.LittleEndian, s) }},
		"UTF-32BE":            {true, func(s string) string { return inUTF32(binary.BigEndian, s) }},
		"Windows-1252":        {false, strings.NewReplacer("é", "\xE9", "€", "\x80", "😀", "?").Replace},
	} {
		for _, text := range [][3]string{
			{"GET /Slots", "/Slots", "GET /Slot"},
			{`{"resourceType":"Patient","name":{"family":"Tést€"}}`, "name", `{"resourceType":"Patient","name":[{"family":"Tést€"}]}`},
		} {
			before := "# " + strings.Repeat("a", 40) + "\n" + comment
			if c.mark {
				before = "\uFEFF" + before
			}
			raw, found := c.encode(before+text[0]), false
			v := check(t, raw, fixed)[0]
			for _, f := range v.Findings {
				if f.Fix != nil && !found {
					got := raw[:f.Fix.Span.Start] + f.Fix.Text + raw[f.Fix.Span.End:]
					found = got == c.encode(before+text[2]) && strings.Contains(c.encode(text[0]), raw[f.Span.Start:f.Span.End]) && f.Line == 3
				}
			}
			if json := string(v.AppendJSON(nil)); !found || v.Span.End != len(raw) || strings.Contains(json, `\u0000`) || strings.Contains(json, "\uFFFD") {
				t.Errorf("%s of %s: got %s", name, text[0], json)
			}
		}
	}
}
