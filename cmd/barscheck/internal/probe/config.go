// Package probe sends barscheck's scenarios to someone's receiver, and compares each response with the verdict.
package probe

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"barscheck/cmd/barscheck/internal/remote"
	"barscheck/validator"
)

// Config is the probe's flags.
type Config struct {
	URL         string
	Options     validator.Options
	AllowWrites bool
	Service     string
	// Certificate, Key and Authority name PEM files.
	Certificate, Key, Authority string
	Timeout                     time.Duration
	// Rate is in requests a second.
	Rate float64

	headers [][2]string
}

var (
	headerName = regexp.MustCompile("^[\\w!#$%&'*+.^`|~-]+$")
	serviceID  = regexp.MustCompile(`^[\w.-]*\d[\w.-]*$`)
)

// AddHeader takes "Name: value". Its errors never quote the text, which may be a token.
func (c *Config) AddHeader(line string) error {
	name, value, found := strings.Cut(line, ":")
	value = strings.TrimSpace(value)
	switch {
	case !found || !headerName.MatchString(name) || value == "" || strings.ContainsFunc(value, func(r rune) bool { return r < ' ' || r == 0x7F }):
		return errors.New(`a header must read "Name: value", on one line`)
	case slices.Contains([]string{"x-request-id", "x-correlation-id", "content-length", "host"}, strings.ToLower(name)):
		return fmt.Errorf("%s is set by the probe itself", name)
	}
	c.headers = append(c.headers, [2]string{name, value})
	return nil
}

func (c *Config) hasToken() bool {
	return slices.ContainsFunc(c.headers, func(h [2]string) bool { return strings.EqualFold(h[0], "Authorization") })
}

func (c *Config) base() (*url.URL, error) {
	base, err := remote.Base(c.URL)
	if errors.Is(err, remote.ErrNotBase) {
		err = fmt.Errorf("%w. Send credentials with --header", err)
	}
	return base, err
}

func (c *Config) validate() error {
	switch {
	case c.Timeout <= 0:
		return errors.New("--timeout must be more than zero")
	case !(c.Rate >= 0.01):
		return errors.New("--rate must be at least 0.01 requests a second")
	case !serviceID.MatchString(c.Service):
		return errors.New("--service must be a service id, such as 2000055555")
	}
	return nil
}

// client uses no proxy and follows no redirect, so that it calls only the URL given. It opens a connection
// for each request, since Go would otherwise repeat a request by itself when a reused one breaks.
func (c *Config) client() (*http.Client, error) {
	settings, err := remote.TLS(c.Certificate, c.Key, c.Authority)
	if err != nil {
		return nil, err
	}
	return &http.Client{
		Timeout:       c.Timeout,
		Transport:     &http.Transport{TLSClientConfig: settings, DisableKeepAlives: true},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}, nil
}

// redact hides the value of every extra header, and the token within it, wherever a receiver repeats them.
func (c *Config) redact(text string) string {
	const shortest = 4
	for _, header := range c.headers {
		words := strings.Fields(header[1])
		for _, secret := range []string{header[1], words[len(words)-1]} {
			for _, spelling := range []string{secret, url.QueryEscape(secret), strings.ReplaceAll(secret, "/", `\/`)} {
				if len(secret) >= shortest {
					text = strings.ReplaceAll(text, spelling, "[hidden]")
				}
			}
		}
	}
	return text
}
