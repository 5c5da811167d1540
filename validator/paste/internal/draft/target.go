package draft

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/syntax"
)

func (m *Message) ImplyProcessMessage(at int) {
	m.Method, m.Target = syntax.Post, source.Implied(syntax.ProcessMessage, at)
}

// SetURL sets the host and the target from a URL, a path, or either of them after a placeholder.
func (m *Message) SetURL(url source.Text) *source.Refusal {
	url, _, _ = url.Cut("#")
	s, start := url.Value, scan.PlaceholderEnd(url.Value, 0)
	switch {
	case start == len(s):
		return source.Refuse(url, "the whole URL is a variable or is empty, so the endpoint is unknown. Write the path out, as in {{base}}/metadata")
	case start > 0 && !strings.ContainsAny(s[start:start+1], ".:{"):
	case start > 0, syntax.HasScheme(s), syntax.StartsWithHost(s):
		if i := strings.Index(s, "://"); i >= 0 && !strings.ContainsAny(s[:i], "/?") {
			if start == 0 && !syntax.HasScheme(s) {
				return source.Refuse(url, "the URL must start with http:// or https://")
			}
			start = i + len("://")
		} else {
			start = 0
		}
		end := len(s)
		if i := strings.IndexAny(s[start:], "/?"); i >= 0 {
			end = start + i
		}
		m.Host, start = HostName(s[start:end]), end
	}
	m.Target = url.From(start)
	if !strings.HasPrefix(m.Target.Value, "/") && m.Target.Value != "*" {
		var b source.Builder
		b.Join("/", url.Slice(0, start))
		b.Copy(m.Target, source.Plain)
		m.Target = b.Text()
	}
	return nil
}

// HostName strips the user and the port from an authority.
func HostName(authority string) string {
	host := authority[strings.LastIndexByte(authority, '@')+1:]
	if scan.IsPlaceholder(host) {
		return ""
	}
	if i := strings.LastIndexByte(host, ':'); i > strings.LastIndexByte(host, ']') {
		host = host[:i]
	}
	return strings.TrimSuffix(strings.ToLower(host), ".")
}

// AddQuery appends parameters that are already encoded.
func (m *Message) AddQuery(query source.Text) {
	if query.Value == "" {
		return
	}
	var b source.Builder
	b.Copy(m.Target, source.Plain)
	switch {
	case !strings.Contains(m.Target.Value, "?"):
		b.Join("?", m.Target)
	case !strings.HasSuffix(m.Target.Value, "?") && !strings.HasSuffix(m.Target.Value, "&"):
		b.Join("&", m.Target)
	}
	b.Copy(query, source.Plain)
	m.Target = b.Text()
}
