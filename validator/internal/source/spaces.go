package source

import (
	"unicode/utf8"

	"barscheck/validator/internal/scan"
)

const OddSpaceWarning = "There is a no-break or zero-width space here, probably from a web page or a chat. " +
	"It is read as ordinary spacing, but a real tool would send it as it is."

// PlainSpaces turns wide spaces into ordinary ones and drops those of no width.
func PlainSpaces(t Text) (_ Text, changed bool) {
	var b Builder
	start := 0
	for i, r := range t.Value {
		if r < utf8.RuneSelf || !scan.IsBlank(r) {
			continue
		}
		b.Copy(t.Slice(start, i), Plain)
		start = i + utf8.RuneLen(r)
		if scan.IsWide(r) {
			b.Put(" ", t.Slice(i, start), Plain)
		}
	}
	if start == 0 {
		return t, false
	}
	b.Copy(t.From(start), Plain)
	return b.Text(), true
}
