package watch

import (
	"crypto/tls"
	"crypto/x509"
	"net/http"
	"net/http/httptest"
	"net/url"
	"testing"
)

func TestTheCertificateIsLentOnlyToThisMachine(t *testing.T) {
	receiver := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusTeapot) }))
	receiver.TLS = &tls.Config{ClientAuth: tls.RequireAnyClientCert}
	receiver.StartTLS()
	defer receiver.Close()
	trusted := x509.NewCertPool()
	trusted.AddCert(receiver.Certificate())
	watcher := New(Config{To: must(url.Parse(receiver.URL)), TLS: &tls.Config{RootCAs: trusted, Certificates: receiver.TLS.Certificates}, Report: func(*Entry) {}})
	defer watcher.Close()
	front := httptest.NewServer(watcher)
	defer front.Close()

	for host, want := range map[string]int{"127.0.0.1:8082": 418, "localhost": 418, "[::1]:8082": 418, "rebound.example:8082": 421} {
		request := must(http.NewRequest(http.MethodGet, front.URL+"/metadata", nil))
		request.Host = host
		response, err := front.Client().Do(request)
		must(0, err)
		if response.Body.Close(); response.StatusCode != want {
			t.Errorf("%s: got %d, want %d", host, response.StatusCode, want)
		}
	}
}
