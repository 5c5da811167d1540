// Package charset turns the bytes of a file into UTF-8, and places and text back into the file's own.
package charset

import (
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"barscheck/validator/internal/lines"
)

// Encoding is how a file holds its text. The zero value is UTF-8 with no byte-order mark.
type Encoding struct {
	// Mark is the length of the byte-order marks, in bytes.
	Mark int
	// Width is the size of a code unit: 1 for Windows-1252, 2 for UTF-16, 4 for UTF-32, and 0 for UTF-8.
	Width     int
	bigEndian bool
}

// windows1252 holds the characters for 0x80 to 0x9F. The other bytes are their own code points.
var windows1252 = [32]rune{
	'€', 0x81, '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', 0x8D, 'Ž', 0x8F,
	0x90, '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', 0x9D, 'ž', 'Ÿ',
}

// Of tells the encoding from a byte-order mark, or from the zero bytes of leading ASCII. What is none of UTF-8,
// UTF-16 and UTF-32 is taken for Windows-1252.
func Of(raw string) (e Encoding) {
	starts := func(prefix string) bool { return strings.HasPrefix(raw, prefix) }
	switch {
	case starts("\xFF\xFE\x00\x00"), len(raw) >= 4 && raw[0] != 0 && raw[1:4] == "\x00\x00\x00":
		e.Width = 4
	case starts("\x00\x00\xFE\xFF"), starts("\x00\x00\x00"):
		e.Width, e.bigEndian = 4, true
	case starts("\xFF\xFE"), !starts("\xFE\xFF") && mostlyZero(raw, 1):
		e.Width = 2
	case starts("\xFE\xFF"), mostlyZero(raw, 0):
		e.Width, e.bigEndian = 2, true
	}
	for mark, _ := e.Encode("\uFEFF"); strings.HasPrefix(raw[e.Mark:], mark); {
		e.Mark += len(mark)
	}
	if e.Width == 0 && !isUTF8(raw) {
		e.Width = 1
	}
	return e
}

// isUTF8 is utf8.ValidString, which in WebAssembly is slow to pass over ASCII.
func isUTF8(s string) bool {
	for s != "" {
		s = s[lines.SkipASCII(s):]
		end := min(len(s), 64)
		for end < len(s) && !utf8.RuneStart(s[end]) {
			end++
		}
		if !utf8.ValidString(s[:end]) {
			return false
		}
		s = s[end:]
	}
	return true
}

// mostlyZero reports whether at least half of the even or of the odd bytes at the start are zero.
func mostlyZero(raw string, first int) bool {
	sample, zeros := raw[:min(len(raw), 64)], 0
	for i := first; i < len(sample); i += 2 {
		if sample[i] == 0 {
			zeros++
		}
	}
	return zeros > 0 && zeros*4 >= len(sample)
}

// Decode gives the text without its byte-order mark. It reports false when the bytes end inside a code unit.
func (e Encoding) Decode(raw string) (string, bool) {
	if raw = raw[e.Mark:]; e.Width == 0 {
		return raw, true
	}
	if len(raw)%e.Width != 0 {
		return "", false
	}
	unit := func(at int) (r rune) {
		for i := range e.Width {
			r |= rune(raw[at+i]) << e.shift(i)
		}
		return r
	}
	var out strings.Builder
	out.Grow(len(raw) / e.Width)
	for at := 0; at < len(raw); at += e.Width {
		r := unit(at)
		if e.Width == 1 && r >= 0x80 && r < 0xA0 {
			r = windows1252[r-0x80]
		} else if e.Width == 2 && utf16.IsSurrogate(r) && at+2 < len(raw) {
			if pair := utf16.DecodeRune(r, unit(at+2)); pair != utf8.RuneError {
				r, at = pair, at+2
			}
		}
		out.WriteRune(r)
	}
	return out.String(), true
}

// shift is the place, in bits, of a code unit's byte.
func (e Encoding) shift(i int) int {
	if e.bigEndian {
		i = e.Width - 1 - i
	}
	return 8 * i
}

// Encode adds no byte-order mark. It reports false for a character that Windows-1252 lacks.
func (e Encoding) Encode(text string) (string, bool) {
	if e.Width == 0 {
		return text, true
	}
	var out []byte
	for _, r := range text {
		units := []rune{r}
		if e.Width == 2 && r > 0xFFFF {
			high, low := utf16.EncodeRune(r)
			units = []rune{high, low}
		} else if e.Width == 1 && (r > 0xFF || r >= 0x80 && r < 0xA0) {
			if units[0] = rune(0x80 + slices.Index(windows1252[:], r)); units[0] < 0x80 {
				return "", false
			}
		}
		for _, unit := range units {
			for i := range e.Width {
				out = append(out, byte(unit>>e.shift(i)))
			}
		}
	}
	return string(out), true
}

// Length is how many bytes some decoded text had in the file. The text may start or end inside a character.
func (e Encoding) Length(text string) (n int) {
	if e.Width == 0 {
		return len(text)
	}
	for i := range len(text) {
		if e.Width == 2 && text[i] >= 0xF0 {
			n += 4
		} else if utf8.RuneStart(text[i]) {
			n += e.Width
		}
	}
	return n
}
