package message

import (
	"strconv"
	"strings"

	"barscheck/validator/internal/scan"
)

// Param is one parameter of a query.
type Param struct {
	// Name and Value are percent-decoded. A plus is left as a plus.
	Name, Value string
	// Start, ValueStart and End are offsets in Target.Value. Without an equals sign, ValueStart is End.
	Start, ValueStart, End int
	// Placeholder is true when the value holds a variable, so its real value is unknown.
	Placeholder bool
}

// Path returns the target's path, percent-decoded.
func (m *Message) Path() string {
	path, _, _ := strings.Cut(m.Target.Value, "?")
	return percentDecode(path)
}

// Query returns the target's parameters in order. A bad percent escape is kept as it is.
func (m *Message) Query() []Param {
	path, query, _ := strings.Cut(m.Target.Value, "?")
	var params []Param
	start := len(path) + 1
	for pair := range strings.SplitSeq(query, "&") {
		if end := start + len(pair); pair != "" {
			name, value, _ := strings.Cut(pair, "=")
			params = append(params, Param{
				Name: percentDecode(name), Value: percentDecode(value),
				Start: start, ValueStart: end - len(value), End: end,
				Placeholder: !m.literal && scan.IsPlaceholder(value),
			})
		}
		start += len(pair) + 1
	}
	return params
}

func percentDecode(s string) string {
	if !strings.Contains(s, "%") {
		return s
	}
	out := make([]byte, 0, len(s))
	for i := 0; i < len(s); i++ {
		c := s[i]
		if scan.IsEscape(s, i) {
			n, _ := strconv.ParseUint(s[i+1:i+3], 16, 8)
			c, i = byte(n), i+2
		}
		out = append(out, c)
	}
	return string(out)
}
