package fhir

import "strings"

// NHSNumberSystem identifies an NHS number.
const NHSNumberSystem = "https://fhir.nhs.uk/Id/nhs-number"

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// IsDigits reports whether s is one or more digits.
func IsDigits(s string) bool { return s != "" && countDigits(s) == len(s) }

func countDigits(s string) int {
	n := 0
	for n < len(s) && isDigit(s[n]) {
		n++
	}
	return n
}

// IsUUID reports whether s is 8-4-4-4-12 hexadecimal digits, in either case.
func IsUUID(s string) bool {
	if len(s) != 36 {
		return false
	}
	for i := range len(s) {
		c := s[i]
		if i == 8 || i == 13 || i == 18 || i == 23 {
			if c != '-' {
				return false
			}
		} else if !isDigit(c) && (c|0x20 < 'a' || c|0x20 > 'f') {
			return false
		}
	}
	return true
}

// IsID reports whether s is a FHIR id: up to 64 letters, digits, hyphens and dots.
func IsID(s string) bool {
	for i := range len(s) {
		if c := s[i]; !isDigit(c) && (c|0x20 < 'a' || c|0x20 > 'z') && c != '-' && c != '.' {
			return false
		}
	}
	return s != "" && len(s) <= 64
}

// IsDecimal reports whether s is a number as JSON and FHIR write one.
func IsDecimal(s string) bool {
	s = strings.TrimPrefix(s, "-")
	whole := countDigits(s)
	if whole == 0 || whole > 1 && s[0] == '0' {
		return false
	}
	if s = s[whole:]; strings.HasPrefix(s, ".") {
		fraction := countDigits(s[1:])
		if fraction == 0 {
			return false
		}
		s = s[1+fraction:]
	}
	if s == "" || s[0]|0x20 != 'e' {
		return s == ""
	}
	if s = s[1:]; s != "" && (s[0] == '+' || s[0] == '-') {
		s = s[1:]
	}
	return IsDigits(s)
}

// IsNHSNumber reports whether s is ten digits that end in the right modulus 11 check digit.
func IsNHSNumber(s string) bool {
	if len(s) != 10 || !IsDigits(s) {
		return false
	}
	sum := 0
	for i := range len(s) {
		sum += int(s[i]-'0') * (10 - i)
	}
	return sum%11 == 0
}
