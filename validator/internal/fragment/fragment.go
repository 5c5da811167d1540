// Package fragment recognises the small parts of a message that people paste alone.
package fragment

import (
	"encoding/base64"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"barscheck/validator/internal/scan"
)

// The forms of a fragment.
const (
	FormStatus = "a status alone"
	FormCode   = "an error code alone"
	FormBase64 = "a Base64 value alone"
	FormJWT    = "a JWT alone"
)

// Fragment is one of those. Only the fields of its form are set.
type Fragment struct {
	Form string

	Status int
	Code   string
	// Words are the others on the line, such as a reason phrase or an issue code.
	Words []string

	// Encoded is the value without its quotes. Parts is what it holds: for a JWT, the header and the claims.
	Encoded string
	Parts   []string
}

const longestCodes, mostWords, longestValue = 120, 5, 64 << 10

// Read returns nil for a text that is no fragment.
func Read(text string) *Fragment {
	if text = strings.Trim(text, " \t\r\n\"'`,;"); len(text) > longestValue || text == "" || text[0] == '{' || text[0] == '<' {
		return nil
	}
	if f := readEncoded(text); f != nil {
		return f
	}
	return readCodes(text)
}

// readCodes reads "409", "REC_CONFLICT", "HTTP 409 Conflict" and "409 - REC_CONFLICT (duplicate)".
func readCodes(text string) *Fragment {
	if len(text) > longestCodes || strings.ContainsAny(text, "\r\n") {
		return nil
	}
	f := &Fragment{Form: FormStatus}
	for _, word := range strings.FieldsFunc(text, func(c rune) bool { return strings.ContainsRune(" \t:,./|()[]\"'–", c) }) {
		status, _ := strconv.Atoi(word)
		isName := strings.TrimFunc(word, func(c rune) bool { return unicode.IsLetter(c) || c == '_' || c == '-' }) == ""
		switch {
		case word == "-", scan.ListedFold("http status code error", word):
		case f.Status == 0 && f.Code == "" && f.Words == nil && len(word) == 3 && status >= 200 && status < 600:
			f.Status = status
		case !isName:
			return nil
		case f.Code == "" && (strings.Contains(word, "_") || f.Status == 0 && scan.Listed("CONFLICT TIMEOUT UNAVAILABLE", word)):
			f.Form, f.Code = FormCode, strings.ToUpper(word)
		case f.Status == 0 && f.Code == "":
			return nil
		default:
			f.Words = append(f.Words, word)
		}
	}
	if f.Status == 0 && f.Code == "" || len(f.Words) > mostWords {
		return nil
	}
	return f
}

func readEncoded(text string) *Fragment {
	if scheme, token, _ := strings.Cut(text, " "); strings.EqualFold(scheme, "Bearer") {
		text = strings.TrimSpace(token)
	}
	parts := strings.Split(text, ".")
	first := decode(parts[0])
	switch {
	case first == "":
	case len(parts) == 1:
		return &Fragment{Form: FormBase64, Encoded: text, Parts: []string{first}}
	case len(parts) <= 3 && decode(parts[1]) != "":
		return &Fragment{Form: FormJWT, Encoded: text, Parts: []string{first, decode(parts[1])}}
	}
	return nil
}

// decode takes either alphabet, wrapped or not. It gives "" unless the value holds text that starts as a JSON object.
func decode(value string) string {
	value = strings.NewReplacer("-", "+", "_", "/", " ", "", "=", "").Replace(value)
	decoded, err := base64.RawStdEncoding.DecodeString(value)
	if err != nil || !utf8.Valid(decoded) || !strings.HasPrefix(strings.TrimLeft(string(decoded), "\uFEFF \t\r\n"), "{") {
		return ""
	}
	return string(decoded)
}
