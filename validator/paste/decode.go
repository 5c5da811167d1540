package paste

import (
	"strings"

	"barscheck/validator/internal/charset"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/reader"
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

// Decode turns the bytes of a file into UTF-8 without a byte-order mark. It reads UTF-8, UTF-16 and UTF-32,
// and takes anything else for Windows-1252. For a file that is not text, it returns an *Error that names it.
func Decode(raw string) (string, error) {
	text, _, err := decode(raw)
	return text, err
}

func decode(raw string) (text string, encoding charset.Encoding, err error) {
	if len(raw) > source.MaxPaste {
		return "", encoding, &Error{Message: "the text is larger than the limit of 32 MB"}
	}
	for _, format := range binaryFormats {
		if strings.HasPrefix(raw, format.magic) {
			return "", encoding, &Error{Message: "this is " + format.name + ", not plain text. Copy the request out of it as text"}
		}
	}
	encoding = charset.Of(raw)
	text, isWhole := encoding.Decode(raw)
	if !isWhole {
		return "", encoding, &Error{Message: "the text is UTF-16 or UTF-32 but ends in the middle of a character. Save it as UTF-8"}
	}
	if isBinary(text) {
		return "", encoding, &Error{Message: reader.Compressed}
	}
	return text, encoding, nil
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
