package probe

import (
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"barscheck/validator/outcome"
	"barscheck/validator/paste"
)

// send waits its turn under the rate limit, and makes one request. The response has its secrets hidden.
func (p *Prober) send(ctx context.Context, r request) (outcome.Response, error) {
	select {
	case <-time.After(time.Until(p.nextTurn)):
	case <-ctx.Done():
		return outcome.Response{}, ctx.Err()
	}
	p.nextTurn = time.Now().Add(time.Duration(float64(time.Second) / p.Rate))
	outgoing, err := http.NewRequestWithContext(ctx, r.method, p.URL+r.target, strings.NewReader(r.body))
	if err != nil {
		return outcome.Response{}, err
	}
	outgoing.Header.Set("User-Agent", "barscheck-probe")
	// Left to itself, the client would ask for gzip and then hide whether it got it.
	outgoing.Header.Set("Accept-Encoding", "identity")
	for _, h := range r.headers {
		outgoing.Header.Set(h[0], h[1])
	}
	incoming, err := p.client.Do(outgoing)
	if err != nil {
		return outcome.Response{}, p.describe(err)
	}
	defer incoming.Body.Close()
	var content io.Reader = incoming.Body
	if strings.EqualFold(incoming.Header.Get("Content-Encoding"), "gzip") && incoming.ContentLength != 0 {
		if content, err = gzip.NewReader(incoming.Body); err != nil {
			return outcome.Response{}, fmt.Errorf("the response says that it is gzipped, but cannot be unzipped: %w", p.describe(err))
		}
	}
	body, err := io.ReadAll(io.LimitReader(content, paste.MaxMessage+1))
	if err != nil {
		return outcome.Response{}, p.describe(err)
	}
	if len(body) > paste.MaxMessage {
		return outcome.Response{}, fmt.Errorf("the response is over %d MB", paste.MaxMessage>>20)
	}
	response := outcome.Response{Status: incoming.StatusCode, Body: p.redact(string(body))}
	for _, name := range slices.Sorted(maps.Keys(incoming.Header)) {
		value := p.redact(strings.Join(incoming.Header[name], ", "))
		if name == "Set-Cookie" || name == "Authorization" {
			value = "[hidden]"
		}
		response.Add(name, value)
	}
	return response, nil
}

var errTimeout = errors.New("the request timed out")

func (p *Prober) describe(err error) error {
	if timeout := interface{ Timeout() bool }(nil); errors.As(err, &timeout) && timeout.Timeout() {
		return fmt.Errorf("%w: no whole response came within %s", errTimeout, p.Timeout)
	}
	if wrapped := (*url.Error)(nil); errors.As(err, &wrapped) {
		err = wrapped.Err
	}
	return errors.New(p.redact(err.Error()))
}

var notInVariable = regexp.MustCompile(`\W`)

func quote(word string) string { return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'" }

// curl gives a command that repeats a request. A shell variable stands for the value of each extra header.
func (p *Prober) curl(r request) string {
	words := []string{"curl --include --request " + r.method + " " + quote(p.URL+r.target)}
	if slices.Contains(r.headers, [2]string{"Accept-Encoding", "gzip"}) {
		words = append(words, "--compressed")
	}
	for _, file := range [][2]string{{"--cert", p.Certificate}, {"--key", p.Key}, {"--cacert", p.Authority}} {
		if file[1] != "" {
			words = append(words, file[0]+" "+quote(file[1]))
		}
	}
	for _, h := range r.headers {
		if slices.Contains(p.headers, h) {
			variable := notInVariable.ReplaceAllString(strings.ToUpper(h[0]), "_")
			words = append(words, "--header "+quote(h[0]+": ")+`"$`+variable+`"`)
		} else {
			words = append(words, "--header "+quote(h[0]+": "+h[1]))
		}
	}
	if gjson.Valid(r.body) {
		words = append(words, "--data-binary "+quote(gjson.Get(r.body, "@ugly").Raw))
	} else if r.body != "" {
		words = append(words, "--data-binary "+quote(strings.Join(strings.Fields(r.body), " ")))
	}
	return strings.Join(words, " \\\n  ")
}
