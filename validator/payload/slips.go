package payload

import "strings"

// nearest gives the one candidate that a value is a likely slip for, or "" when none or several are.
// It does the job of phrase.Nearest for URLs, which are too long to compare in full on a clean message.
func nearest(value string, candidates ...string) string {
	for edits := 0; edits <= min(2, len(value)/3); edits++ {
		found, count := "", 0
		for _, candidate := range candidates {
			if gap := len(candidate) - len(value); max(gap, -gap) <= edits && isWithin(value, candidate, edits) {
				found, count = candidate, count+1
			}
		}
		if count > 1 {
			break
		}
		if count == 1 {
			return found
		}
	}
	return ""
}

// isWithin allows for any difference of case, and some insertions, deletions, changes and swaps of neighbours.
func isWithin(a, b string, edits int) bool {
	for a != "" && b != "" && (a[0] == b[0] || strings.EqualFold(a[:1], b[:1])) {
		a, b = a[1:], b[1:]
	}
	if a == "" || b == "" || edits == 0 {
		return len(a)+len(b) <= edits
	}
	edits--
	swapped := len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0]
	return isWithin(a[1:], b[1:], edits) || isWithin(a[1:], b, edits) || isWithin(a, b[1:], edits) || swapped && isWithin(a[2:], b[2:], edits)
}
