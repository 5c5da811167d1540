// Package phrase words the parts that messages share: quoted values, lists, counts and "did you mean".
package phrase

import (
	"strconv"
	"strings"
)

const longestQuote = 80

// Quote shows a pasted value: cut short, and with control characters escaped.
func Quote(value string) string {
	if len(value) > longestQuote {
		value = strings.ToValidUTF8(value[:longestQuote], "") + "…"
	}
	return strconv.Quote(value)
}

// List joins items as in "a, b or c".
func List(items []string, conjunction string) string {
	if len(items) < 2 {
		return strings.Join(items, "")
	}
	last := len(items) - 1
	return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
}

// OneOf quotes each value and joins them with "or".
func OneOf(values []string) string {
	quoted := make([]string, len(values))
	for i, value := range values {
		quoted[i] = Quote(value)
	}
	return List(quoted, "or")
}

// Count gives "1 error" or "3 errors".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}

// Capital starts a sentence with text.
func Capital(text string) string {
	if text == "" {
		return ""
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// Suggestion gives ` Did you mean "x"?`, or nothing when meant is empty.
func Suggestion(meant string) string {
	if meant == "" {
		return ""
	}
	return " Did you mean " + Quote(meant) + "?"
}

// Nearest returns the one candidate that word is a likely slip for, or "" when none or several are.
func Nearest(word string, candidates []string) string {
	word = strings.ToLower(strings.TrimSpace(word))
	best, least := "", min(2, len(word)/3)+1
	var letters uint32
	for i := range len(word) {
		letters |= 1 << (word[i] % 32)
	}
	for _, candidate := range candidates {
		if gap := len(candidate) - len(word); gap > least || -gap > least || strangers(candidate, letters) > least {
			continue
		}
		switch d := distance(word, strings.ToLower(candidate)); {
		case d < least:
			best, least = candidate, d
		case d == least && candidate != best:
			best = ""
		}
	}
	return best
}

// strangers counts the ASCII characters of a text that are not among some letters. Each takes an edit of its own,
// so most candidates need no closer look.
func strangers(text string, letters uint32) (count int) {
	for i := range len(text) {
		if text[i] < 0x80 && letters&(1<<(text[i]%32)) == 0 {
			count++
		}
	}
	return count
}

// distance counts insertions, deletions, changes and swaps of neighbours.
func distance(a, b string) int {
	width := len(b) + 1
	var room [3 * 32]int
	rows := room[:min(3*width, len(room))]
	if 3*width > len(room) {
		rows = make([]int, 3*width)
	}
	older, above, row := rows[:width], rows[width:2*width], rows[2*width:]
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		older, above, row = above, row, older
		row[0] = i
		for j := 1; j <= len(b); j++ {
			change := above[j-1]
			if a[i-1] != b[j-1] {
				change++
			}
			row[j] = min(change, above[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
	}
	return row[len(b)]
}
