package watch

import (
	"cmp"
	"encoding/base64"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

// removed is what a share link has in place of a credential. The playground takes it for a valid value.
const removed = "{{removed}}"

const secretName = `(?:[\w.-]*(?:authorization|cookies?|api[-_]?key|[-_]key|token|secret|passw(?:or)?d|assertion|jwt|signature|session[-_]?id|credentials?|[-_]auth)|auth|sig|pwd)`

var (
	secretHeader = regexp.MustCompile(`(?i)^(?:` + secretName + `|[\w-]*authentication-info)$`)
	scheme       = regexp.MustCompile(`(?i)^(?:Bearer|Basic|Digest|Negotiate|NTLM)(?: +|$)`)
	parameter    = regexp.MustCompile(`(?:^|[?&;#\s"])([\w.%-]+)=([^\s&"'<\\]+)`)
	// In each pattern, the group is the secret.
	secretPatterns = []*regexp.Regexp{
		regexp.MustCompile(`://([^\s/@"'?#]+)@`),
		regexp.MustCompile(`Bearer(?: +|%20)([\w.~+/-]{8,}=*)`),
		regexp.MustCompile(`(eyJ[\w-]{5,}\.[\w-]*\.[\w.-]*)`),
		regexp.MustCompile(`"(?i:` + secretName + `)"\s*:\s*"((?:[^"\\]|\\.)+)"`),
	}
)

// secretSpans finds the credentials that their name or their shape gives away.
func secretSpans(text string) (spans [][]int) {
	if strings.Contains(text, "=") {
		for _, m := range parameter.FindAllStringSubmatchIndex(text, -1) {
			if name, _ := url.QueryUnescape(text[m[2]:m[3]]); secretHeader.MatchString(name) || name == "key" {
				spans = append(spans, m[4:])
			}
		}
	}
	for _, pattern := range secretPatterns {
		for _, m := range pattern.FindAllStringSubmatchIndex(text, -1) {
			spans = append(spans, m[2:])
		}
	}
	slices.SortFunc(spans, func(a, b []int) int { return a[0] - b[0] })
	return spans
}

// hideByName gives a new string, which keeps no larger text alive.
func hideByName(text string) string {
	var hidden strings.Builder
	at := 0
	for _, span := range secretSpans(text) {
		if span[0] >= at {
			hidden.WriteString(text[at:span[0]] + removed)
		}
		at = max(at, span[1])
	}
	hidden.WriteString(text[at:])
	return hidden.String()
}

// hideHeaders hides the values that are credentials, so that no finding can quote them. The engine must
// read Authorization, and never quotes it.
func hideHeaders(headers [][2]string, except string) [][2]string {
	hidden := slices.Clone(headers)
	for i, h := range hidden {
		if h[0] != except && h[1] != "" && secretHeader.MatchString(h[0]) {
			hidden[i][1] = scheme.FindString(h[1]) + removed
		}
	}
	return hidden
}

// secrets are an exchange's own credentials, which a body or a finding may repeat with no name beside them.
type secrets []string

const (
	// A shorter value, such as a cookie's "true", would match ordinary text.
	shortestSecret = 6
	mostSecrets    = 200
)

func requestSecrets(x *exchange) secrets {
	var s secrets
	s.addNamed(x.target)
	s.addHeaders(x.request.headers)
	return s
}

func secretsOf(x *exchange) secrets {
	s := requestSecrets(x)
	s.addHeaders(x.response.headers)
	return s
}

func (s *secrets) addNamed(text string) {
	for _, span := range secretSpans(text) {
		s.add(text[span[0]:span[1]])
	}
}

func (s *secrets) addHeaders(headers [][2]string) {
	for _, h := range headers {
		value := h[1][len(scheme.FindString(h[1])):]
		switch {
		case !secretHeader.MatchString(h[0]):
			s.addNamed(h[1])
		case h[0] == "Cookie" || h[0] == "Set-Cookie":
			for i, cookie := range strings.Split(value, ";") {
				if _, value, _ := strings.Cut(cookie, "="); i == 0 || h[0] == "Cookie" {
					s.add(strings.Trim(value, `" `))
				}
			}
		default:
			s.add(value)
			if login, err := base64.StdEncoding.DecodeString(value); err == nil && len(value) < len(h[1]) {
				_, password, _ := strings.Cut(string(login), ":")
				s.add(password)
			}
		}
	}
}

func (s *secrets) add(secret string) {
	unescaped, _ := url.QueryUnescape(secret)
	for _, spelling := range []string{secret, unescaped, url.QueryEscape(secret), strings.ReplaceAll(secret, "/", `\/`)} {
		if len(spelling) >= shortestSecret && len(*s) < mostSecrets && !slices.Contains(*s, spelling) {
			*s = append(*s, spelling)
		}
	}
	// One secret may hold another.
	slices.SortFunc(*s, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
}

func (s secrets) hide(text string) string {
	for _, secret := range s {
		text = strings.ReplaceAll(text, secret, removed)
		// A finding cuts a long value short, and ends it with an ellipsis.
		pieces := strings.Split(text, "…")
		for i, piece := range pieces[:len(pieces)-1] {
			for n := min(len(secret), len(piece), 200); n >= shortestSecret; n-- {
				if strings.HasSuffix(piece, secret[:n]) {
					pieces[i] = piece[:len(piece)-n] + removed
					break
				}
			}
		}
		text = strings.Join(pieces, "…")
	}
	return hideByName(text)
}
