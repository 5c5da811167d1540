package payload

import (
	"strings"

	"barscheck/validator/internal/lines"
)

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
	same := 0
	for same+8 <= min(len(a), len(b)) && lines.Word(a, same) == lines.Word(b, same) {
		same += 8
	}
	for same < min(len(a), len(b)) && (a[same] == b[same] || strings.EqualFold(a[same:same+1], b[same:same+1])) {
		same++
	}
	a, b = a[same:], b[same:]
	if a == "" || b == "" || edits == 0 {
		return len(a)+len(b) <= edits
	}
	edits--
	swapped := len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0]
	return isWithin(a[1:], b[1:], edits) || isWithin(a[1:], b, edits) || isWithin(a, b[1:], edits) || swapped && isWithin(a[2:], b[2:], edits)
}
