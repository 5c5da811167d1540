package reader

import (
	"strings"
	"unicode/utf8"

	"barscheck/validator/internal/scan"
)

// Compressed is the cause given for bytes that are not text.
const Compressed = "this is compressed or binary data, not text. Unpack it and paste the text, or capture it again with curl --compressed"

// StartsCompressed reports the marks of zlib, zstd, xz and bzip2. Brotli and bare deflate have none.
func StartsCompressed(raw string) bool {
	return scan.HasAnyPrefix(raw, "x\x01", "x\x9C", "x\xDA", "\x28\xB5\x2F\xFD", "\xFD7zXZ", "BZh91AY")
}

// isBinary reports whether a text starts as compressed bytes do, whichever encoding they were taken for.
// One byte in ten of those is a control character, and half are not ASCII.
func isBinary(s string) bool {
	controls, wide, all := 0, 0, 0
	for _, r := range s[:min(len(s), 512)] {
		all++
		if r < ' ' && !strings.ContainsRune("\t\n\f\r\x1A\x1B", r) || r >= 0x7F && r < 0xA0 {
			controls++
		} else if r >= utf8.RuneSelf {
			wide++
		}
	}
	return controls > 1 && controls*50 > all && wide*8 > all
}
