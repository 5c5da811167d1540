// Package probe sends barscheck's scenarios to someone's receiver, and compares each response with the verdict.
package probe

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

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

// nationalHost ends the name of every environment of the national API. Only those listed are for testing.
const nationalHost = "api.service.nhs.uk"

var testEnvironments = []string{"int", "sandbox", "dep", "dev", "ref", "internal-dev", "internal-qa"}

func (c *Config) base() (*url.URL, error) {
	base, err := url.Parse(c.URL)
	switch {
	case err != nil || base.Scheme != "http" && base.Scheme != "https" || base.Hostname() == "":
		return nil, errors.New("the receiver's URL must start with http:// or https://, and name a host")
	case base.User != nil || base.RawQuery != "" || base.Fragment != "":
		return nil, errors.New("the URL must be the receiver's base address, with no query and no password. Send credentials with --header")
	case strings.ContainsFunc(base.Host, func(r rune) bool { return r > '~' }):
		// Such a name could be mapped to the production API's after it has been checked.
		return nil, errors.New("write the URL's host in ASCII")
	}
	environment, isNational := strings.CutSuffix("."+strings.TrimRight(strings.ToLower(base.Hostname()), "."), "."+nationalHost)
	if isNational && !slices.Contains(testEnvironments, strings.TrimPrefix(environment, ".")) {
		return nil, errors.New("that is the national production API, which carries real referrals. The probe will not call it")
	}
	return base, nil
}

func (c *Config) validate() error {
	switch {
	case c.Timeout <= 0:
		return errors.New("--timeout must be more than zero")
	case !(c.Rate >= 0.01):
		return errors.New("--rate must be at least 0.01 requests a second")
	case !serviceID.MatchString(c.Service):
		return errors.New("--service must be a service id, such as 2000055555")
	case c.Key != "" && c.Certificate == "":
		return errors.New("--key needs --cert")
	}
	return nil
}

// client uses no proxy and follows no redirect, so that it calls only the URL given. It opens a connection
// for each request, since Go would otherwise repeat a request by itself when a reused one breaks.
func (c *Config) client() (*http.Client, error) {
	settings := &tls.Config{MinVersion: tls.VersionTLS12}
	if c.Certificate != "" {
		pair, err := tls.LoadX509KeyPair(c.Certificate, cmp.Or(c.Key, c.Certificate))
		if err != nil {
			return nil, fmt.Errorf("cannot load the client certificate and its key, which needs --key if it is in another file: %w", err)
		}
		settings.Certificates = []tls.Certificate{pair}
	}
	if c.Authority != "" {
		pem, err := os.ReadFile(c.Authority)
		if err != nil {
			return nil, fmt.Errorf("cannot load the CA: %w", err)
		}
		if settings.RootCAs = x509.NewCertPool(); !settings.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("%s holds no PEM certificate", c.Authority)
		}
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
