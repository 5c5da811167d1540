package syntax

import (
	"strings"

	"barscheck/validator/internal/scan"
)

// HasWords reports whether a target has a space that cannot be part of it. One in a query may come before digits, as in
// a time zone whose plus was lost, but not before the status with which a log ends its line.
func HasWords(target string) bool {
	isStatus := func(rest string) bool { return len(rest) == 3 && StatusCode(rest) != 0 }
	inQuery := false
	for i := 0; i < len(target); i++ {
		if end := scan.PlaceholderEnd(target, i); end > i {
			i = end - 1
		} else if target[i] == '?' {
			inQuery = true
		} else if rest := target[i+1:]; (target[i] == ' ' || target[i] == '\t') && (!inQuery || rest == "" || !scan.IsDigit(rune(rest[0])) || isStatus(rest)) {
			return true
		}
	}
	return false
}

func IsURL(line string) bool {
	if HasWords(line) {
		return false
	}
	if end := scan.PlaceholderEnd(line, 0); end > 0 {
		return scan.HasAnyPrefix(line[end:], "/", ProcessMessage[1:])
	}
	if HasScheme(line) || strings.HasPrefix(line, "/") && !scan.HasAnyPrefix(line, "//", "/*") {
		return true
	}
	host, _, _ := strings.Cut(line, "/")
	name, port, _ := strings.Cut(host, ":")
	return scan.IsToken(name) && strings.Trim(port, "0123456789") == "" && StartsWithHost(host) && NamesEndpoint(line)
}

// NamesEndpoint tells a request's URL from a link that is only mentioned in a ticket.
func NamesEndpoint(url string) bool {
	path, _, _ := strings.Cut(url, "?")
	for segment := range strings.SplitSeq(path, "/") {
		if scan.Listed("$process-message %24process-message metadata MessageDefinition Slot Slots Appointment ServiceRequest", segment) {
			return true
		}
	}
	return false
}

const ProcessMessage = "/$process-message"

func HasScheme(s string) bool {
	return scan.HasPrefixFold(s, "https://") || scan.HasPrefixFold(s, "http://")
}

// StartsWithHost reports whether a URL without a scheme starts with a host, not with a path.
func StartsWithHost(s string) bool {
	if i := strings.IndexAny(s, "/?"); i >= 0 {
		s = s[:i]
	}
	return strings.ContainsAny(s, ".:") || strings.EqualFold(s, "localhost")
}
