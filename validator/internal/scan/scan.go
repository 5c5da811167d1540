// Package scan finds spaces, words, names and placeholders in a string.
package scan

import (
	"strings"
	"unicode/utf8"

	"barscheck/validator/internal/lines"
)

func LineEnd(s string, i int) int { return lines.End(s, i) }

func NextLine(s string, i int) int { return lines.Next(s, i) }

func IsLineEnd(c byte) bool { return c == '\n' || c == '\r' }

// IsWide reports the spaces that web pages and chat tools put in place of ordinary ones.
func IsWide(r rune) bool {
	return r == 0xA0 || r >= 0x2000 && r <= 0x200A || r == 0x202F || r == 0x3000
}

func isZeroWidth(r rune) bool {
	return r >= 0x200B && r <= 0x200F || r == 0x2060 || r == 0xFEFF
}

func IsBlank(r rune) bool { return r == ' ' || r == '\t' || IsWide(r) || isZeroWidth(r) }

// IsSpace includes the form feed and the Ctrl-Z with which some Windows tools end a file.
func IsSpace(r rune) bool { return IsBlank(r) || r == '\n' || r == '\r' || r == '\f' || r == 0x1A }

func SkipWhile(s string, i int, match func(rune) bool) int {
	for i < len(s) {
		r, size := rune(s[i]), 1
		if r >= utf8.RuneSelf {
			r, size = utf8.DecodeRuneInString(s[i:])
		}
		if !match(r) {
			break
		}
		i += size
	}
	return i
}

func SkipBlanks(s string, i int) int { return SkipWhile(s, i, IsBlank) }

func SkipSpace(s string, i int) int { return SkipWhile(s, i, IsSpace) }

func IsDigit(r rune) bool { return r >= '0' && r <= '9' }

func IsUpper(r rune) bool { return r >= 'A' && r <= 'Z' }

func IsLetter(r rune) bool { return IsUpper(r) || r >= 'a' && r <= 'z' }

func IsNamePart(r rune) bool { return IsLetter(r) || IsDigit(r) || r == '_' }

// NameEnd returns the end of the variable name at i, which is i when there is none.
func NameEnd(s string, i int) int {
	if i < len(s) && IsDigit(rune(s[i])) {
		return i
	}
	return SkipWhile(s, i, IsNamePart)
}

func HasPrefixFold(s, prefix string) bool {
	return len(s) >= len(prefix) && strings.EqualFold(s[:len(prefix)], prefix)
}

func HasAnyPrefix(s string, prefixes ...string) bool {
	for _, prefix := range prefixes {
		if strings.HasPrefix(s, prefix) {
			return true
		}
	}
	return false
}

// Listed reports whether a word is in a list of words that are separated by single spaces.
func Listed(list, word string) bool { return listed(list, word, false) }

// ListedFold is the same for a word in any case.
func ListedFold(list, word string) bool { return listed(list, word, true) }

func listed(list, word string, fold bool) bool {
	for start := 0; start+len(word) <= len(list); start++ {
		end := start
		for end < len(list) && list[end] != ' ' {
			end++
		}
		if end-start == len(word) && (list[start:end] == word || fold && strings.EqualFold(list[start:end], word)) {
			return true
		}
		start = end
	}
	return false
}

// FirstWord splits a line at its first white space.
func FirstWord(line string) (word, rest string) {
	end := 0
	for end < len(line) && line[end] > ' ' && line[end] < utf8.RuneSelf {
		end++
	}
	if end+1 < len(line) && line[end] == ' ' && line[end+1] > ' ' && line[end+1] < utf8.RuneSelf {
		return line[:end], line[end+1:]
	}
	end = SkipWhile(line, end, func(r rune) bool { return !IsSpace(r) })
	return line[:end], line[SkipSpace(line, end):]
}

// ClosingBracket returns the length of the bracketed text that starts s, minding quotes, or 0 if it never closes.
func ClosingBracket(s string) int {
	var quote byte
	depth := 0
	for i := 0; i < len(s); i++ {
		switch c := s[i]; {
		case quote == '"' && (c == '\\' || c == '`'):
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '"' || c == '\'':
			quote = c
		case c == '(' || c == '{' || c == '[':
			depth++
		case c == ')' || c == '}' || c == ']':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
	return 0
}

// IsToken reports whether s can be a header's name (RFC 9110, section 5.6.2).
func IsToken(s string) bool {
	for _, c := range []byte(s) {
		if !IsNamePart(rune(c)) && c != '-' && strings.IndexByte("!#$%&'*+.^`|~", c) < 0 {
			return false
		}
	}
	return s != ""
}

// MatchShape returns the length of the start of s that fits a shape, in which 9 is any digit and a is any letter, or 0.
func MatchShape(s string, shapes ...string) int {
next:
	for _, shape := range shapes {
		if len(s) < len(shape) {
			continue
		}
		for i := range len(shape) {
			if c := rune(s[i]); c != rune(shape[i]) && (shape[i] != '9' || !IsDigit(c)) && (shape[i] != 'a' || !IsLetter(c)) {
				continue next
			}
		}
		return len(shape)
	}
	return 0
}

func isHex(r rune) bool { return IsDigit(r) || r >= 'a' && r <= 'f' || r >= 'A' && r <= 'F' }

func IsEscape(s string, i int) bool {
	return i+2 < len(s) && s[i] == '%' && isHex(rune(s[i+1])) && isHex(rune(s[i+2]))
}
