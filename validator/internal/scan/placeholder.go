package scan

import "strings"

// fhirOperations are the operations of FHIR R4 whose names have no hyphen, and so look like variables.
const fhirOperations = "apply closure convert document everything expand export find graph graphql " +
	"lastn lookup match meta snapshot stats submit subsumes transform translate validate versions"

// LongestPlaceholder keeps the search for a closing bracket linear.
const LongestPlaceholder = 256

// IsPlaceholder reports whether s is or holds a variable. paste.IsPlaceholder lists the kinds.
func IsPlaceholder(s string) bool {
	for i := range len(s) {
		if PlaceholderEnd(s, i) > i {
			return true
		}
	}
	return false
}

// PlaceholderEnd returns the end of the placeholder that starts at i, which is i when there is none.
func PlaceholderEnd(s string, i int) int {
	if i >= len(s) {
		return i
	}
	rest, length := s[i:min(len(s), i+LongestPlaceholder)], 0
	switch s[i] {
	case '{':
		length = braceLength(rest)
	case '<':
		length = enclosedName(rest, '>', "- ")
	case '`':
		length = enclosed(rest, "`", "`")
	case '%':
		// In %C3%A9 both signs start escapes.
		if length = enclosedName(rest, '%', ""); length > 0 && IsEscape(s, i) && IsEscape(s, i+length-1) {
			length = 0
		}
	case '$':
		length = dollarLength(rest, i > 0 && IsNamePart(rune(s[i-1])))
	}
	return i + length
}

func braceLength(s string) int {
	if n := enclosed(s, "{%", "%}"); n > 0 {
		return n // a template tag of Insomnia
	}
	n := enclosed(s, "{{", "}}")
	if n == 0 {
		return enclosedName(s, '}', "-")
	}
	// {{"id": 1}} is JSON with a brace too many, where {{$datetime "yyyy"}} is a variable.
	if first := SkipSpace(s, 2); first >= n-2 || strings.IndexByte(`"'{`, s[first]) >= 0 || strings.ContainsAny(s[:n], "\r\n") {
		return 0
	}
	return n
}

func dollarLength(s string, inWord bool) int {
	switch {
	case strings.HasPrefix(s, "${"):
		return enclosed(s, "${", "}")
	case strings.HasPrefix(s, "$("):
		return max(enclosed(s, "$(", ")"), 2)
	case HasPrefixFold(s, "$env:"):
		return NameEnd(s, len("$env:"))
	}
	end := NameEnd(s, 1)
	// ge$START holds a variable, but pa$sword does not.
	if end == 1 || IsOperation(s) || inWord && !IsUpper(rune(s[1])) {
		return 0
	}
	return end
}

// IsOperation reports whether s starts with a FHIR operation, dollar included.
func IsOperation(s string) bool {
	end := NameEnd(s, 1)
	name := s[1:end]
	hyphenated := end+1 < len(s) && s[end] == '-' && IsLetter(rune(s[end+1]))
	return hyphenated && (name == strings.ToLower(name) || strings.EqualFold(name, "process")) || Listed(fhirOperations, name)
}

func enclosed(s, opening, closing string) int {
	if inner, ok := strings.CutPrefix(s, opening); ok {
		if n := strings.Index(inner, closing); n > 0 {
			return len(opening) + n + len(closing)
		}
	}
	return 0
}

func enclosedName(s string, closing byte, alsoAllowed string) int {
	end := SkipWhile(s, 1, func(r rune) bool { return IsNamePart(r) || strings.ContainsRune(alsoAllowed, r) })
	if NameEnd(s, 1) == 1 || end == len(s) || s[end] != closing {
		return 0
	}
	// A UUID in braces, as Windows writes one, is a real value and a common mistake.
	if end > 8 && SkipWhile(s, 1, func(r rune) bool { return isHex(r) || r == '-' }) == end {
		return 0
	}
	return end + 1
}

// IsUnknownHeader also takes $request-id for a variable, since no header's value is a FHIR operation.
func IsUnknownHeader(name, value string) bool {
	return IsPlaceholder(value) || strings.HasPrefix(value, "$") && IsOperation(value) || isMasked(name, value)
}

// isMasked reports whether a tool or a person has hidden a header's value, as Postman and OkHttp do.
func isMasked(name, value string) bool {
	return strings.Contains(value, "•••") || strings.Contains(value, "██") || strings.HasSuffix(strings.TrimRight(value, "]"), "REDACTED") ||
		strings.EqualFold(name, "Authorization") && strings.HasSuffix(value, "***")
}

// IsOnlyPlaceholder reports whether s is one variable and nothing else.
func IsOnlyPlaceholder(s string) bool {
	return s != "" && PlaceholderEnd(s, 0) == len(s) || strings.HasPrefix(s, "$(") && strings.HasSuffix(s, ")")
}
