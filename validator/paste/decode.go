package paste

import (
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
)

var binaryFormats = [...]struct{ magic, name string }{
	{"PK\x03\x04", "a zip archive or an Office document"},
	{"\xD0\xCF\x11\xE0", "an Office document or an Outlook message"},
	{"%PDF-", "a PDF"},
	{`{\rtf`, "a rich text (RTF) document"},
	{"\x1F\x8B", "gzip data"},
	{"7z\xBC\xAF", "a 7-Zip archive"},
	{"\x89PNG", "a PNG image"},
	{"\xFF\xD8\xFF", "a JPEG image"},
	{"GIF8", "a GIF image"},
	{"\xD4\xC3\xB2\xA1", "a packet capture"},
	{"\x0A\x0D\x0D\x0A\x1C", "a packet capture"},
}

// windows1252 holds the characters for 0x80 to 0x9F. The other bytes are their own code points.
var windows1252 = [32]rune{
	'€', 0x81, '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', 0x8D, 'Ž', 0x8F,
	0x90, '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', 0x9D, 'ž', 'Ÿ',
}

// Decode turns the bytes of a file into UTF-8 without a byte-order mark. It reads UTF-8, UTF-16 and UTF-32,
// and takes anything else for Windows-1252. For a file that is not text, it returns an *Error that names it.
func Decode(raw string) (string, error) {
	if len(raw) > source.MaxPaste {
		return "", &Error{Message: "the text is larger than the limit of 32 MB"}
	}
	for _, format := range binaryFormats {
		if strings.HasPrefix(raw, format.magic) {
			return "", &Error{Message: "this is " + format.name + ", not plain text. Copy the request out of it as text"}
		}
	}
	text := strings.TrimPrefix(raw, "\uFEFF")
	if width, bigEndian := codeUnits(raw); width > 1 {
		if len(raw)%width != 0 {
			return "", &Error{Message: "the text is UTF-16 or UTF-32 but ends in the middle of a character. Save it as UTF-8"}
		}
		text = strings.TrimLeft(decodeWide(raw, width, bigEndian), "\uFEFF")
	} else if !utf8.ValidString(text) {
		text = decodeWindows1252(text)
	}
	if isBinary(text) {
		return "", &Error{Message: "this is binary data, not text"}
	}
	return text, nil
}

// codeUnits tells the encoding from a byte-order mark, or from the zero bytes of leading ASCII.
func codeUnits(raw string) (width int, bigEndian bool) {
	switch {
	case strings.HasPrefix(raw, "\xFF\xFE\x00\x00"), len(raw) >= 4 && raw[0] != 0 && raw[1:4] == "\x00\x00\x00":
		return 4, false
	case scan.HasAnyPrefix(raw, "\x00\x00\xFE\xFF", "\x00\x00\x00"):
		return 4, true
	case strings.HasPrefix(raw, "\xFF\xFE"), !strings.HasPrefix(raw, "\xFE\xFF") && mostlyZero(raw, 1):
		return 2, false
	case strings.HasPrefix(raw, "\xFE\xFF"), mostlyZero(raw, 0):
		return 2, true
	}
	return 1, false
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

func decodeWide(raw string, width int, bigEndian bool) string {
	unit := func(at int) (r rune) {
		for i := range width {
			if !bigEndian {
				i = width - 1 - i
			}
			r = r<<8 | rune(raw[at+i])
		}
		return r
	}
	var out strings.Builder
	out.Grow(len(raw) / width)
	for at := 0; at < len(raw); at += width {
		r := unit(at)
		if utf16.IsSurrogate(r) && at+width < len(raw) {
			if pair := utf16.DecodeRune(r, unit(at+width)); pair != utf8.RuneError {
				r, at = pair, at+width
			}
		}
		out.WriteRune(r)
	}
	return out.String()
}

func decodeWindows1252(raw string) string {
	var out strings.Builder
	out.Grow(len(raw) + len(raw)/16)
	for i := range len(raw) {
		r := rune(raw[i])
		if r >= 0x80 && r < 0xA0 {
			r = windows1252[r-0x80]
		}
		out.WriteRune(r)
	}
	return out.String()
}

// isBinary looks only at the start. A stray control character in a body is the body's fault, and is left to its parser.
func isBinary(text string) bool {
	sample, controls := text[:min(len(text), 256)], 0
	for i := range len(sample) {
		if c := sample[i]; c < '\t' || c > '\r' && c < 0x1A {
			controls++
		}
	}
	return controls*32 > len(sample)
}
