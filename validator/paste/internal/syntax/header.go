package syntax

import (
	"strings"

	"barscheck/validator/internal/scan"
)

// HeaderColon returns the offset of the colon after a header's name, or -1. A pseudo-header starts with another.
func HeaderColon(line string) int {
	name := strings.TrimPrefix(line, ":")
	i := strings.IndexByte(name, ':')
	if i < 0 || !scan.IsToken(strings.TrimRightFunc(name[:i], scan.IsBlank)) || strings.HasPrefix(name[i:], "://") {
		return -1
	}
	return i + len(line) - len(name)
}

// IsFamiliarHeader tells a header from a line of prose such as "Note: it fails".
func IsFamiliarHeader(name string) bool {
	name = strings.ToLower(strings.TrimRightFunc(name, scan.IsBlank))
	return scan.IsToken(strings.TrimPrefix(name, ":")) && (scan.HasAnyPrefix(name, "x-", "nhsd-", "ssp-", "content-", "accept-", "if-") ||
		scan.Listed("accept authorization host use-context user-agent :authority :method :path :scheme :status", name))
}

func StartsFamiliarHeader(line string) bool {
	i := HeaderColon(line)
	return i > 0 && IsFamiliarHeader(line[:i])
}
