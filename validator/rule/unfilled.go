package rule

import (
	"strings"

	"barscheck/validator/internal/message"
)

// isAboutVariable reports a finding on a value in a saved request's body that its tool has yet to fill in.
func (r *Report) isAboutVariable(f *Finding) bool {
	if r.Message == nil || !message.IsTemplate(r.Message) {
		return false
	}
	return strings.Contains(f.Node.Text(), "{{") || strings.Contains(f.Node.Text(), "{%")
}
