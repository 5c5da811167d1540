package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/pem"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tidwall/gjson"
)

// startWatch runs the command, and gives its address and a function that stops it and returns its output.
func startWatch(t *testing.T, flags ...string) (url string, stop func() string) {
	ctx, cancel := context.WithCancel(t.Context())
	reader, writer := io.Pipe()
	var out bytes.Buffer
	go func() {
		if status := run(ctx, console{nil, &out, writer}, append([]string{"watch", "--port", "0", "--page-port", "0"}, flags...)); status != 0 {
			t.Errorf("watch ended with %d", status)
		}
		writer.Close()
	}()
	lines := bufio.NewReader(reader)
	first, _ := lines.ReadString('\n')
	return strings.TrimSpace(strings.TrimPrefix(first, "Point your sender at ")), func() string {
		cancel()
		_, _ = io.Copy(io.Discard, lines)
		return out.String()
	}
}

func TestWatchWritesAVerdictALineUnderItsOptions(t *testing.T) {
	receiver, stopReceiver := startReceive(t, "--given", "slot-busy")
	defer stopReceiver()
	url, stop := startWatch(t, "--to", receiver, "--json", "--given", "slot-busy")
	post(t, url)
	want := `[1,"request",409,false][1,"response",409,true]`
	var got string
	for line := range strings.Lines(stop()) {
		got += gjson.Get(line, "[exchange,kind,status,ok]").Raw
	}
	if got != want {
		t.Errorf("got %s", got)
	}
}

func TestWatchTakesTheTLSFlags(t *testing.T) {
	receiver := httptest.NewUnstartedServer(http.NotFoundHandler())
	receiver.Config.ErrorLog = log.New(io.Discard, "", 0)
	receiver.StartTLS()
	defer receiver.Close()
	authority := filepath.Join(t.TempDir(), "ca.pem")
	if err := os.WriteFile(authority, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: receiver.Certificate().Raw}), 0o600); err != nil {
		t.Fatal(err)
	}
	for file, want := range map[string]int{authority: 404, "": 502} {
		url, stop := startWatch(t, "--to", receiver.URL, "--ca", file)
		if status, out := post(t, url), stop(); status != want || strings.Contains(out, "certificate") != (want == 502) {
			t.Errorf("got %d and %s", status, out)
		}
	}
}

// The watcher connects only when a sender calls it. With its context ended, it would stop at once even if it started.
func TestWatchRefusesUnusableFlags(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for flags, want := range map[string]string{
		"":                                     "needs the receiver's base URL",
		"--to https://api.service.nhs.uk":      "production",
		"--to http://receiver.invalid --key k": "--key needs --cert",
		"--to http://receiver.invalid --site " + t.TempDir(): "has no index.html",
	} {
		if status, _, out := runWith(ctx, nil, strings.Fields("watch --port 0 --page-port 0 "+flags)...); status != 2 || !strings.Contains(out, want) {
			t.Errorf("%s: got %d and %s", flags, status, out)
		}
	}
}
