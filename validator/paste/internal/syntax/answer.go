package syntax

import (
	"strings"

	"github.com/tidwall/gjson"
)

// SuccessName names a body that only a 200 has: "a searchset", "a CapabilityStatement" or "a MessageDefinition".
// It is empty for any other.
func SuccessName(body string) string {
	switch root := RootName(body); {
	case root == "CapabilityStatement" || root == "MessageDefinition":
		return "a " + root
	case root == "Bundle" && isSearchset(body):
		return "a searchset"
	}
	return ""
}

func isSearchset(bundle string) bool {
	if strings.HasPrefix(bundle, "{") {
		return gjson.Get(bundle, "type").Str == "searchset"
	}
	// In XML the type comes before the entries, which may hold bundles of their own.
	head, _, _ := strings.Cut(bundle, "entry>")
	return strings.Contains(head, `"searchset"`) || strings.Contains(head, "'searchset'")
}
