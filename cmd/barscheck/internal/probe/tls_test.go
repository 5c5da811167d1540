package probe_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"io"
	"log"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"barscheck/cmd/barscheck/internal/probe"
	"barscheck/validator"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func writePEM(t *testing.T, kind string, der []byte) string {
	name := filepath.Join(t.TempDir(), "file.pem")
	must(0, os.WriteFile(name, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}), 0o600))
	return name
}

func TestMutualTLS(t *testing.T) {
	key := ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize))
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth}}
	certificate := must(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))

	server := httptest.NewUnstartedServer(faulty(t, validator.Options{}, nil))
	server.TLS = &tls.Config{ClientAuth: tls.RequireAndVerifyClientCert, ClientCAs: x509.NewCertPool()}
	server.TLS.ClientCAs.AddCert(must(x509.ParseCertificate(certificate)))
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()

	config := probe.Config{
		URL: server.URL, Authority: writePEM(t, "CERTIFICATE", server.Certificate().Raw),
		Certificate: writePEM(t, "CERTIFICATE", certificate), Key: writePEM(t, "PRIVATE KEY", must(x509.MarshalPKCS8PrivateKey(key))),
	}
	if report := run(t, config); report.Count(probe.Failed) > 0 || report.Count(probe.Passed) < 30 {
		t.Error(write(t, report, "text"))
	}
	noClient, noAuthority := config, config
	noClient.Certificate, noClient.Key, noAuthority.Authority = "", "", ""
	for _, config := range []probe.Config{noClient, noAuthority} {
		if _, err := must(probe.New(complete(config))).Run(t.Context(), nil); err == nil || !strings.Contains(err.Error(), "cannot reach") {
			t.Errorf("got %v", err)
		}
	}
}
