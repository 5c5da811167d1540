package main

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"

	"barscheck/validator/scenario"
)

// startReceive runs the command, and gives its address and a function that stops it and returns its log.
func startReceive(t *testing.T, flags ...string) (url string, stop func() string) {
	ctx, cancel := context.WithCancel(t.Context())
	reader, writer := io.Pipe()
	go func() {
		if status := run(ctx, console{nil, writer, writer}, append([]string{"receive", "--port", "0"}, flags...)); status != 0 {
			t.Errorf("receive ended with %d", status)
		}
		writer.Close()
	}()
	lines := bufio.NewReader(reader)
	first, _ := lines.ReadString('\n')
	log := make(chan []byte)
	go func() {
		text, _ := io.ReadAll(lines)
		log <- text
	}()
	return strings.TrimSpace(strings.TrimPrefix(first, "Receiving at ")), func() string {
		cancel()
		return string(<-log)
	}
}

func post(t *testing.T, url string) int {
	drafts, _ := scenario.Drafts("from booking.new")
	request, _ := http.NewRequest(http.MethodPost, url+"/$process-message", strings.NewReader(drafts[0].Body))
	for _, header := range drafts[0].Headers {
		request.Header.Set(header[0], header[1])
	}
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Error(err)
		return 0
	}
	response.Body.Close()
	return response.StatusCode
}

func TestSimultaneousCopiesAreAcceptedOnce(t *testing.T) {
	url, stop := startReceive(t)
	var group sync.WaitGroup
	for range 100 {
		group.Go(func() { post(t, url) })
	}
	group.Wait()
	if log := stop(); strings.Count(log, "-> 200 booking.new") != 1 || strings.Count(log, "-> 409 REC_CONFLICT duplicate") != 99 {
		t.Error(log)
	}
}

func TestStoppingSendsTheAnswersThatAreHeldBack(t *testing.T) {
	url, stop := startReceive(t, "--delay", "1m")
	statuses := make(chan int)
	for range 2 {
		go func() { statuses <- post(t, url) }()
	}
	// Whichever came second is answered at once, so the first is now being held.
	second := <-statuses
	stop()
	if first := <-statuses; first != 408 || second != 425 {
		t.Errorf("got %d and %d", first, second)
	}
}

func TestViaAPIPutsItsChecksInFront(t *testing.T) {
	url, stop := startReceive(t, "--via", "api")
	defer stop()
	if status := post(t, url); status != 401 {
		t.Errorf("no token gets %d", status)
	}
	status, out, _ := runWith(t.Context(), nil, "probe", url, "--via", "api", "--header", "Authorization: Bearer made-up-token", "--allow-writes", "--rate", "1000")
	if status != 0 || !strings.Contains(out, " 0 failed") {
		t.Error(out)
	}
}

func TestAProbeWithATokenPassesAgainstAPlainReceive(t *testing.T) {
	url, stop := startReceive(t)
	defer stop()
	if status, out, _ := runWith(t.Context(), nil, "probe", url, "--header", "Authorization: Bearer made-up-token", "--rate", "1000"); status != 0 {
		t.Error(out)
	}
}
