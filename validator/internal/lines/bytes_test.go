package lines

import (
	"math/rand"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestEightBytesAtATimeAgreeWithOne(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	rare := []string{" ", "         ", "!", "\n", "\r", "\r\n", "\t", `"`, `\`, "\x7f", "é", "€", "* ", "*", "\x00"}
	for range 5000 {
		s := ""
		for range random.Intn(6) {
			s += strings.Repeat("a", random.Intn(3)*random.Intn(20)) + rare[random.Intn(len(rare))]
		}
		skips := func(name string, got, slack int, stops func(rune) bool) {
			want := strings.IndexFunc(s, stops)
			if want < 0 {
				want = len(s)
			}
			if got > want || got < want && len(s)-got > slack {
				t.Fatalf("%s(%q) = %d, want %d", name, s, got, want)
			}
		}
		special := func(r rune) bool { return r < ' ' || r == '"' || r == '\\' }
		skips("SkipPlain", SkipPlain(s, 0), 7, special)
		skips("SkipSpaces", SkipSpaces(s, 0), 7, func(r rune) bool { return r != ' ' })
		skips("SkipASCII", SkipASCII(s), len(s), func(r rune) bool { return r >= utf8.RuneSelf })
		skips("End", End(s, 0), 0, func(r rune) bool { return r == '\r' || r == '\n' })
		starts := []int32{0}
		for end := End(s, 0); end < len(s); end = End(s, Next(s, end)) {
			starts = append(starts, int32(Next(s, end)))
		}
		if !slices.Equal(Starts(s), starts) || Contains(s, "* ") != strings.Contains(s, "* ") || CodePoints(s) != utf8.RuneCountInString(s) ||
			HasSpace(s) != strings.ContainsFunc(s, func(r rune) bool { return r <= ' ' }) {
			t.Fatalf("Starts, Contains, CodePoints or HasSpace is wrong for %q", s)
		}
	}
}
