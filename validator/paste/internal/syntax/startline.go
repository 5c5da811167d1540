// Package syntax tells what a line is: a request line, a URL, a header, the start of a body. It also undoes JSON's escapes.
package syntax

import (
	"strconv"
	"strings"

	"barscheck/validator/internal/scan"
)

const Methods = "GET POST PUT PATCH DELETE HEAD OPTIONS TRACE CONNECT"

// net/http has these too, but is too large for the WebAssembly build.
const Get, Post, Connect = "GET", "POST", "CONNECT"

// CutVersion takes a trailing " HTTP/1.1" off a line.
func CutVersion(line string) (before string, found bool) {
	i := strings.LastIndexFunc(line, scan.IsBlank)
	if i < 0 {
		return line, false
	}
	version := line[scan.SkipBlanks(line, i):]
	if !IsVersion(version) {
		return line, false
	}
	return strings.TrimRightFunc(line[:i], scan.IsBlank), true
}

func IsVersion(s string) bool {
	return scan.HasPrefixFold(s, "HTTP/") && len(s) > 5 && strings.Trim(s[5:], "0123456789.") == ""
}

func IsRequestLine(line string) bool {
	method, _ := scan.FirstWord(line)
	if scan.SkipWhile(method, 0, scan.IsLetter) < len(method) {
		return false
	}
	known, inCapitals := scan.ListedFold(Methods, method), scan.SkipWhile(method, 0, scan.IsUpper) == len(method)
	if !known && !inCapitals {
		return false
	}
	line, versioned := CutVersion(line)
	_, target := scan.FirstWord(line)
	if target == "" {
		return false
	}
	path, _, _ := strings.Cut(target, "?")
	if !known {
		return versioned && IsURL(path)
	}
	if versioned {
		return inCapitals || IsURL(path)
	}
	// Without a version, "GET /Slot?status=free fails" is prose. A space that was once a plus is not.
	return IsURL(target) || inCapitals && !HasWords(target) &&
		(strings.ContainsAny(path, "/$") || path != target || NamesEndpoint("/"+path))
}

// IsStatusLine also accepts the "<-- 200 OK" of OkHttp's log and the "HTTP 200 OK" of HAPI's.
func IsStatusLine(line string) bool {
	version, rest := scan.FirstWord(line)
	return (IsVersion(version) || version == "<--") && StatusCode(rest) != 0 || version == "HTTP" && StatusCode(rest) != 0 && HasReason(rest)
}

// HasReason tells "409 Conflict" from the start of a sentence such as "409 comes back".
func HasReason(status string) bool {
	_, reason := scan.FirstWord(status)
	return reason == "" || scan.IsUpper(rune(reason[0]))
}

// StatusCode returns the status with which a text starts, or 0.
func StatusCode(s string) int {
	word, _ := scan.FirstWord(s)
	if status, err := strconv.Atoi(word); err == nil && len(word) == 3 && status >= 100 && status <= 599 {
		return status
	}
	return 0
}
