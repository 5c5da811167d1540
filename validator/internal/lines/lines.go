// Package lines holds the loops that visit every line or byte of a paste.
package lines

func isEnd(c byte) bool { return c == '\n' || c == '\r' }

// End returns the offset of the first CR or LF at or after i, or len(s).
func End(s string, i int) int {
	for i+8 <= len(s) {
		found := below(Word(s, i), '\r'+1)
		if found == 0 {
			i += 8
			continue
		}
		if i += first(found); isEnd(s[i]) {
			return i
		}
		i++
	}
	for i < len(s) && !isEnd(s[i]) {
		i++
	}
	return i
}

// Next steps over the line end at i.
func Next(s string, i int) int {
	if i+1 < len(s) && s[i] == '\r' && s[i+1] == '\n' {
		return i + 2
	}
	return min(i+1, len(s))
}

// Starts lists where each line starts.
func Starts(s string) []int32 {
	starts := append(make([]int32, 0, len(s)/32+1), 0)
	for i := 0; i < len(s); i++ {
		for ; i+8 < len(s); i += 8 {
			if found := below(Word(s, i), '\r'+1); found != 0 {
				i += first(found)
				break
			}
		}
		if s[i] == '\n' || s[i] == '\r' && (i+1 == len(s) || s[i+1] != '\n') {
			starts = append(starts, int32(i+1))
		}
	}
	return starts
}

// After passes over the line ends at end. It gives the start of the next line that is not empty, and the
// offset of its first byte that is neither a space nor a tab.
func After(s string, end int) (start, at int) {
	for start = end + 1; start < len(s) && isEnd(s[start]); {
		start++
	}
	for at = SkipSpaces(s, start); at < len(s) && (s[at] == ' ' || s[at] == '\t'); {
		at++
	}
	return start, at
}

// EndsAsMarkup reports whether a line's last byte is one that ends a line of JSON or XML.
func EndsAsMarkup(last byte) bool {
	return last == ',' || last == '"' || last == '{' || last == '}' || last == '>' || last == '[' || last == ']'
}

// ContinuesMarkup is the quick test that nearly every line of JSON or XML passes.
func ContinuesMarkup(s string, at, previousEnd int) bool {
	switch s[at] {
	case '"', ']':
		return true
	case '}':
		return at+2 >= len(s) || s[at+2] != '[' // curl's "} [5 bytes data]"
	case '{':
		return s[previousEnd-1] == ',' || s[previousEnd-1] == '['
	case '<':
		return at+2 < len(s) && s[at+1] != ' ' && s[at+1] != '>' && s[at+1] != '-' && s[at+1] != '?' && (s[at+1] != 'O' || s[at+2] != 'p')
	}
	return false
}

// SkipMarkup passes over the lines from at that are plainly in the middle of JSON or XML. It gives the
// offset and the end of the first line that needs a closer look.
func SkipMarkup(s string, at int) (int, int) {
	for {
		end := End(s, at)
		if end == at || end == len(s) || !EndsAsMarkup(s[end-1]) {
			return at, end
		}
		_, next := After(s, end)
		if next == len(s) || !ContinuesMarkup(s, next, end) {
			return at, end
		}
		at = next
	}
}
