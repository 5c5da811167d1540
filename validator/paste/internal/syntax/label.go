package syntax

import (
	"strings"

	"barscheck/validator/internal/scan"
)

// SectionLabel returns "headers", "body" or "response" for the labels that people write between the parts of a message.
func SectionLabel(line string) string {
	name, rest, found := strings.Cut(line[:min(len(line), 32)], ":")
	switch name = strings.TrimPrefix(strings.ToLower(name), "request "); {
	case !found:
	case name == "headers" && rest == "", name == "response":
		return name
	case scan.Listed("body payload", name):
		return "body"
	}
	return ""
}

// PanelLabel returns "url", "method" or "status" for a line of the general section, and the offset of its value.
func PanelLabel(line string) (label string, end int) {
	name, _, _ := strings.Cut(line, ":")
	if len(name) > 32 {
		return "", 0
	}
	label = strings.TrimSuffix(strings.TrimPrefix(strings.ToLower(name), "request "), " code")
	if !scan.Listed("url method status", label) {
		return "", 0
	}
	return label, min(len(name)+1, len(line))
}
