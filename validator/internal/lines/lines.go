// Package lines holds the loops that visit every line of a paste. They are apart from the paste reader so
// that the WebAssembly build can inline here and nowhere else in it.
package lines

import "math/bits"

func isEnd(c byte) bool { return c == '\n' || c == '\r' }

func eightBytes(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

// End returns the offset of the first CR or LF at or after i, or len(s). It tests eight bytes at a time,
// because WebAssembly has no vector search.
func End(s string, i int) int {
	const ones = 0x0101010101010101
	for i+8 <= len(s) {
		w := eightBytes(s[i:])
		controls := (w - ones*('\r'+1)) &^ w & (ones * 0x80)
		if controls == 0 {
			i += 8
			continue
		}
		if i += bits.TrailingZeros64(controls) / 8; isEnd(s[i]) {
			return i
		}
		i++
	}
	for i < len(s) && !isEnd(s[i]) {
		i++
	}
	return i
}

// Next steps over the line end at i.
func Next(s string, i int) int {
	if i+1 < len(s) && s[i] == '\r' && s[i+1] == '\n' {
		return i + 2
	}
	return min(i+1, len(s))
}

// Starts lists where each line starts, and gives the length of the longest.
func Starts(s string) (starts []int32, longest int) {
	starts = append(make([]int32, 0, len(s)/24+1), 0)
	for start := 0; ; {
		end := End(s, start)
		if longest = max(longest, end-start); end == len(s) {
			return starts, longest
		}
		start = Next(s, end)
		starts = append(starts, int32(start))
	}
}

// After passes over the line ends at end. It gives the start of the next line that is not empty, and the
// offset of its first byte that is neither a space nor a tab.
func After(s string, end int) (start, at int) {
	for start = end + 1; start < len(s) && isEnd(s[start]); {
		start++
	}
	for at = start; at+8 <= len(s) && eightBytes(s[at:]) == 0x2020202020202020; {
		at += 8
	}
	for at < len(s) && (s[at] == ' ' || s[at] == '\t') {
		at++
	}
	return start, at
}

// EndsAsMarkup reports whether a line's last byte is one that ends a line of JSON or XML.
func EndsAsMarkup(last byte) bool {
	return last == ',' || last == '"' || last == '{' || last == '}' || last == '>' || last == '[' || last == ']'
}

// ContinuesMarkup is the quick test that nearly every line of JSON or XML passes.
func ContinuesMarkup(s string, at, previousEnd int) bool {
	switch s[at] {
	case '"', ']':
		return true
	case '}':
		return at+2 >= len(s) || s[at+2] != '[' // curl's "} [5 bytes data]"
	case '{':
		return s[previousEnd-1] == ',' || s[previousEnd-1] == '['
	case '<':
		return at+2 < len(s) && s[at+1] != ' ' && s[at+1] != '>' && s[at+1] != '-' && s[at+1] != '?' && (s[at+1] != 'O' || s[at+2] != 'p')
	}
	return false
}

// SkipMarkup passes over the lines from at that are plainly in the middle of JSON or XML. It gives the
// offset and the end of the first line that needs a closer look.
func SkipMarkup(s string, at int) (int, int) {
	for {
		end := End(s, at)
		if end == at || end == len(s) || !EndsAsMarkup(s[end-1]) {
			return at, end
		}
		_, next := After(s, end)
		if next == len(s) || !ContinuesMarkup(s, next, end) {
			return at, end
		}
		at = next
	}
}
