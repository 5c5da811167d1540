package paste

import "strings"

// fhirOperations are the operations of FHIR R4 whose names have no hyphen, and so look like variables.
const fhirOperations = "apply closure convert document everything expand export find graph graphql " +
	"lastn lookup match meta snapshot stats submit subsumes transform translate validate versions"

// longestPlaceholder keeps the search for a closing bracket linear.
const longestPlaceholder = 256

// IsPlaceholder reports whether s is or holds a variable, so that its real value is unknown: {{name}}, $NAME,
// ${NAME}, $env:NAME, $(command), `command`, %NAME%, {name} or <name>. A FHIR operation such as
// $process-message is not one.
func IsPlaceholder(s string) bool {
	for i := range len(s) {
		if placeholderEnd(s, i) > i {
			return true
		}
	}
	return false
}

// placeholderEnd returns the end of the placeholder that starts at i, which is i when there is none.
func placeholderEnd(s string, i int) int {
	if i >= len(s) {
		return i
	}
	rest, length := s[i:min(len(s), i+longestPlaceholder)], 0
	switch s[i] {
	case '{':
		length = braceLength(rest)
	case '<':
		length = enclosedName(rest, '>', "- ")
	case '`':
		length = enclosed(rest, "`", "`")
	case '%':
		// In %C3%A9 both signs start escapes.
		if length = enclosedName(rest, '%', ""); length > 0 && isEscape(s, i) && isEscape(s, i+length-1) {
			length = 0
		}
	case '$':
		length = dollarLength(rest, i > 0 && isNamePart(rune(s[i-1])))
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
	if first := skipSpace(s, 2); first >= n-2 || strings.IndexByte(`"'{`, s[first]) >= 0 || strings.ContainsAny(s[:n], "\r\n") {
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
	case hasPrefixFold(s, "$env:"):
		return nameEnd(s, len("$env:"))
	}
	end := nameEnd(s, 1)
	// ge$START holds a variable, but pa$sword does not.
	if end == 1 || isOperation(s) || inWord && !isUpper(rune(s[1])) {
		return 0
	}
	return end
}

// isOperation reports whether s starts with a FHIR operation, dollar included.
func isOperation(s string) bool {
	end := nameEnd(s, 1)
	name := s[1:end]
	hyphenated := end+1 < len(s) && s[end] == '-' && isLetter(rune(s[end+1]))
	return hyphenated && (name == strings.ToLower(name) || strings.EqualFold(name, "process")) || listed(fhirOperations, name)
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
	end := skipWhile(s, 1, func(r rune) bool { return isNamePart(r) || strings.ContainsRune(alsoAllowed, r) })
	if nameEnd(s, 1) == 1 || end == len(s) || s[end] != closing {
		return 0
	}
	// A UUID in braces, as Windows writes one, is a real value and a common mistake.
	if end > 8 && skipWhile(s, 1, func(r rune) bool { return isHex(r) || r == '-' }) == end {
		return 0
	}
	return end + 1
}

// isUnknownHeader also takes $request-id for a variable, since no header's value is a FHIR operation.
func isUnknownHeader(name, value string) bool {
	return IsPlaceholder(value) || strings.HasPrefix(value, "$") && isOperation(value) || isMasked(name, value)
}

// isMasked reports whether a tool or a person has hidden a header's value, as Postman and OkHttp do.
func isMasked(name, value string) bool {
	return strings.Contains(value, "•••") || strings.Contains(value, "██") || strings.HasSuffix(strings.TrimRight(value, "]"), "REDACTED") ||
		strings.EqualFold(name, "Authorization") && strings.HasSuffix(value, "***")
}

// isOnlyPlaceholder reports whether s is one variable and nothing else.
func isOnlyPlaceholder(s string) bool {
	return s != "" && placeholderEnd(s, 0) == len(s) || strings.HasPrefix(s, "$(") && strings.HasSuffix(s, ")")
}
