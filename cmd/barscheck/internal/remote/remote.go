// Package remote is how the probe and the watcher reach someone's receiver: the addresses that they take, and TLS.
package remote

import (
	"cmp"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net/url"
	"os"
	"slices"
	"strings"
)

// NationalHost ends the name of every environment of the national API. Only those listed are for testing.
const NationalHost = "api.service.nhs.uk"

var testEnvironments = []string{"int", "sandbox", "dep", "dev", "ref", "internal-dev", "internal-qa"}

// ErrNotBase is for a URL that has more than an address. The caller can say where credentials go instead.
var ErrNotBase = errors.New("the URL must be the receiver's base address, with no query and no password")

// Base reads a receiver's base URL, and refuses the production API. It makes no connection, and its errors
// never quote the URL, which may hold a password.
func Base(address string) (*url.URL, error) {
	base, err := url.Parse(address)
	switch {
	case err != nil || base.Scheme != "http" && base.Scheme != "https" || base.Hostname() == "":
		return nil, errors.New("the receiver's URL must start with http:// or https://, and name a host")
	case base.User != nil || base.RawQuery != "" || base.Fragment != "":
		return nil, ErrNotBase
	case strings.ContainsFunc(base.Host, func(r rune) bool { return r > '~' }):
		// Such a name could be mapped to the production API's after it has been checked.
		return nil, errors.New("write the URL's host in ASCII")
	case isProduction(base.Hostname()):
		return nil, errors.New("that is the national production API, which carries real referrals. barscheck will not call it")
	}
	return base, nil
}

// isProduction reports whether a host's name is that of the national production API.
func isProduction(host string) bool {
	environment, isNational := strings.CutSuffix("."+strings.TrimRight(strings.ToLower(host), "."), "."+NationalHost)
	return isNational && !slices.Contains(testEnvironments, strings.TrimPrefix(environment, "."))
}

// TLS loads the PEM files that --cert, --key and --ca name. Any of them may be empty.
func TLS(certificate, key, authority string) (*tls.Config, error) {
	settings := &tls.Config{MinVersion: tls.VersionTLS12}
	if certificate != "" {
		pair, err := tls.LoadX509KeyPair(certificate, cmp.Or(key, certificate))
		if err != nil {
			return nil, fmt.Errorf("cannot load the client certificate and its key, which needs --key if it is in another file: %w", err)
		}
		settings.Certificates = []tls.Certificate{pair}
	} else if key != "" {
		return nil, errors.New("--key needs --cert")
	}
	if authority != "" {
		pem, err := os.ReadFile(authority)
		if err != nil {
			return nil, fmt.Errorf("cannot load the CA: %w", err)
		}
		if settings.RootCAs = x509.NewCertPool(); !settings.RootCAs.AppendCertsFromPEM(pem) {
			return nil, fmt.Errorf("%s holds no PEM certificate", authority)
		}
	}
	return settings, nil
}
