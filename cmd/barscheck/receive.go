//go:build !js

package main

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strconv"
	"strings"
	"time"

	"barscheck/cmd/barscheck/internal/receiver"
	"barscheck/validator"
	"barscheck/validator/sandbox"
)

func receive(ctx context.Context, c console, f *flags) error {
	options := f.options(validator.OptionNames()...)
	port := f.Int("port", 8081, "the `PORT` on 127.0.0.1, or 0 for any free one")
	f.DurationVar(&options.Processing, "delay", 0, "the `TIME` that a message takes to process, such as 4s: it gets 408, then 425, then 409")
	timeout := f.Duration("timeout", 0, "the `TIME` after which a slow message gets 408 (default half the delay)")
	origins := f.String("allow-origin", "", "the `ORIGINS`, with commas between, of web pages on other machines that may call it, or *")
	if _, err := f.parse(0); err != nil {
		return err
	}
	if options.Processing < 0 || options.Processing > sandbox.MaxDelay || *timeout < 0 {
		return errors.New("--delay and --timeout cannot be negative, and the delay is at most a minute")
	}
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(*port)))
	if err != nil {
		return fmt.Errorf("cannot listen on port %d (try --port 0): %w", *port, err)
	}
	ctx, stop := untilInterrupted(ctx)
	defer stop()
	fmt.Fprintf(c.out, "Receiving at http://%s\nSet a given with a header, such as \"%sGiven: slot-busy\". Ctrl-C stops.\n", listener.Addr(), sandbox.HeaderPrefix)
	server := &http.Server{
		Handler:           receiver.New(ctx, sandbox.Receiver{Options: *options, Timeout: *timeout}, c.out, strings.Split(*origins, ",")...),
		ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 30 * time.Second, IdleTimeout: time.Minute, MaxHeaderBytes: 64 << 10,
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*time.Second)
	defer cancel()
	if server.Shutdown(grace) != nil {
		return server.Close()
	}
	return nil
}
