package paste

import (
	"strconv"
	"strings"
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
				Placeholder: !m.literal && IsPlaceholder(value),
			})
		}
		start += len(pair) + 1
	}
	return params
}

func isHex(r rune) bool { return isDigit(r) || r >= 'a' && r <= 'f' || r >= 'A' && r <= 'F' }

func isEscape(s string, i int) bool {
	return i+2 < len(s) && s[i] == '%' && isHex(rune(s[i+1])) && isHex(rune(s[i+2]))
}

func percentDecode(s string) string {
	if !strings.Contains(s, "%") {
		return s
	}
	out := make([]byte, 0, len(s))
	for i := 0; i < len(s); i++ {
		c := s[i]
		if isEscape(s, i) {
			n, _ := strconv.ParseUint(s[i+1:i+3], 16, 8)
			c, i = byte(n), i+2
		}
		out = append(out, c)
	}
	return string(out)
}

// percentEncode encodes a form value as curl does. Placeholders are kept, so that they stay recognisable.
func percentEncode(b *builder, t Text) {
	const digits = "0123456789ABCDEF"
	for i := 0; i < len(t.Value); {
		c, end := t.Value[i], placeholderEnd(t.Value, i)
		switch {
		case end > i:
			b.copy(t.slice(i, end), fixed)
		case isNamePart(rune(c)) || c == '-' || c == '.' || c == '~':
			b.copy(t.slice(i, i+1), fixed)
		case c == ' ':
			b.put("+", t.slice(i, i+1), fixed)
		default:
			b.put(string([]byte{'%', digits[c>>4], digits[c&15]}), t.slice(i, i+1), fixed)
		}
		i = max(end, i+1)
	}
}

func hasScheme(s string) bool { return hasPrefixFold(s, "https://") || hasPrefixFold(s, "http://") }

// startsWithHost reports whether a URL without a scheme starts with a host, not with a path.
func startsWithHost(s string) bool {
	if i := strings.IndexAny(s, "/?"); i >= 0 {
		s = s[:i]
	}
	return strings.ContainsAny(s, ".:") || strings.EqualFold(s, "localhost")
}

// setURL sets the host and the target from a URL, a path, or either of them after a placeholder.
func (m *Message) setURL(url Text) *Error {
	url, _, _ = url.cut("#")
	s, start := url.Value, placeholderEnd(url.Value, 0)
	switch {
	case start == len(s):
		return refuse(url, "the whole URL is a variable or is empty, so the endpoint is unknown. Write the path out, as in {{base}}/metadata")
	case start > 0 && !strings.ContainsAny(s[start:start+1], ".:{"):
	case start > 0, hasScheme(s), startsWithHost(s):
		if i := strings.Index(s, "://"); i >= 0 && !strings.ContainsAny(s[:i], "/?") {
			if start == 0 && !hasScheme(s) {
				return refuse(url, "the URL must start with http:// or https://")
			}
			start = i + len("://")
		} else {
			start = 0
		}
		end := len(s)
		if i := strings.IndexAny(s[start:], "/?"); i >= 0 {
			end = start + i
		}
		m.Host, start = hostName(s[start:end]), end
	}
	m.Target = url.from(start)
	if !strings.HasPrefix(m.Target.Value, "/") && m.Target.Value != "*" {
		var b builder
		b.join("/", url.slice(0, start))
		b.copy(m.Target, plain)
		m.Target = b.text()
	}
	return nil
}

// hostName strips the user and the port from an authority.
func hostName(authority string) string {
	host := authority[strings.LastIndexByte(authority, '@')+1:]
	if IsPlaceholder(host) {
		return ""
	}
	if i := strings.LastIndexByte(host, ':'); i > strings.LastIndexByte(host, ']') {
		host = host[:i]
	}
	return strings.TrimSuffix(strings.ToLower(host), ".")
}

// addQuery appends parameters that are already encoded.
func (m *Message) addQuery(query Text) {
	if query.Value == "" {
		return
	}
	var b builder
	b.copy(m.Target, plain)
	switch {
	case !strings.Contains(m.Target.Value, "?"):
		b.join("?", m.Target)
	case !strings.HasSuffix(m.Target.Value, "?") && !strings.HasSuffix(m.Target.Value, "&"):
		b.join("&", m.Target)
	}
	b.copy(query, plain)
	m.Target = b.text()
}
