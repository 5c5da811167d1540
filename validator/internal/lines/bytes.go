package lines

import "math/bits"

// These test eight bytes at a time, because WebAssembly has no vector search.

const ones, highs = 0x0101010101010101, 0x8080808080808080

// below has its lowest bit in the first of eight bytes that is less than c, which is ASCII.
func below(w, c uint64) uint64 { return (w - ones*c) &^ w & highs }

// equal has its lowest bit in the first of eight bytes that is c.
func equal(w, c uint64) uint64 { return below(w^ones*c, 1) }

func first(found uint64) int { return bits.TrailingZeros64(found) >> 3 }

// SkipPlain passes over bytes that a JSON string holds as they are. It may stop up to seven short of the end.
func SkipPlain(s string, at int) int {
	for at+8 <= len(s) {
		w := Word(s, at)
		if found := below(w, ' ') | equal(w, '"') | equal(w, '\\'); found != 0 {
			return at + first(found)
		}
		at += 8
	}
	return at
}

// SkipSpaces passes over spaces. It may stop up to seven short of the end.
func SkipSpaces(s string, at int) int {
	for at+8 <= len(s) {
		if other := Word(s, at) ^ ones*' '; other != 0 {
			return at + first(other)
		}
		at += 8
	}
	return at
}

// HasSpace reports whether there is a space or a control character.
func HasSpace(s string) bool {
	if len(s) < 8 {
		for i := range len(s) {
			if s[i] <= ' ' {
				return true
			}
		}
		return false
	}
	found := below(Word(s, len(s)-8), '!')
	for at := 0; at+8 < len(s); at += 8 {
		found |= below(Word(s, at), '!')
	}
	return found != 0
}

// SkipASCII passes over ASCII. It may stop up to 31 bytes short.
func SkipASCII(s string) (at int) {
	for at+32 <= len(s) && (Word(s, at)|Word(s, at+8)|Word(s, at+16)|Word(s, at+24))&highs == 0 {
		at += 32
	}
	return at
}

// Contains is strings.Contains, for a part whose first byte is rare.
func Contains(s, part string) bool {
	c := uint64(part[0])
	for at := 0; at+len(part) <= len(s); at++ {
		for at+32+len(part) <= len(s) && equal(Word(s, at), c)|equal(Word(s, at+8), c)|equal(Word(s, at+16), c)|equal(Word(s, at+24), c) == 0 {
			at += 32
		}
		if s[at] == part[0] && s[at:at+len(part)] == part {
			return true
		}
	}
	return false
}

// CodePoints counts the bytes that start a character.
func CodePoints(s string) int {
	n, at := len(s), 0
	for ; at+8 <= len(s); at += 8 {
		w := Word(s, at)
		n -= bits.OnesCount64(w &^ (w << 1) & highs)
	}
	for ; at < len(s); at++ {
		if s[at]&0xC0 == 0x80 {
			n--
		}
	}
	return n
}
