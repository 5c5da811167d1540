//go:build !js

package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"barscheck/cmd/barscheck/internal/probe"
	"barscheck/validator/scenario"
)

func runProbe(ctx context.Context, c console, f *flags) error {
	config := probe.Config{}
	options, format := f.options("via", "edition", "core-only", "receiver"), f.format("text", "json", "junit", "html")
	f.BoolVar(&config.AllowWrites, "allow-writes", false, "also send messages. They can create records, even those that a receiver should refuse")
	f.StringVar(&config.Service, "service", scenario.ServiceID, "the `ID` of a service that the receiver has")
	f.Func("header", "a `HEADER` to add, as \"Name: value\"; repeatable. Its value never appears in the output", f.noting("header", config.AddHeader))
	f.tls(&config.Certificate, &config.Key, &config.Authority)
	f.DurationVar(&config.Timeout, "timeout", 10*time.Second, "the `TIME` to wait for each response")
	f.Float64Var(&config.Rate, "rate", 5, "the most `REQUESTS` to send in a second")
	output := f.String("output", "", "write the report to a `FILE`, not to standard output")
	operands, err := f.parse(1)
	if err != nil {
		return err
	}
	if operands == nil {
		return errors.New("probe needs the receiver's base URL, as in: barscheck probe http://127.0.0.1:8081")
	}
	config.URL, config.Options = operands[0], *options
	prober, err := probe.New(config)
	if err != nil {
		return err
	}
	out := c.out
	if *output != "" {
		// The file is made first, so that a bad name is known before anything is sent.
		file, err := os.Create(*output)
		if err != nil {
			return err
		}
		defer file.Close()
		out = file
	}
	return probeAndReport(ctx, c, prober, *format, out)
}

// tls declares the flags that name the files for remote.TLS.
func (f *flags) tls(certificate, key, authority *string) {
	f.StringVar(certificate, "cert", "", "a PEM `FILE` with the client certificate, for mutual TLS")
	f.StringVar(key, "key", "", "a PEM `FILE` with the certificate's key, if it is not in the same file")
	f.StringVar(authority, "ca", "", "a PEM `FILE` with the CA that signed the receiver's certificate")
}

func probeAndReport(ctx context.Context, c console, prober *probe.Prober, format string, out io.Writer) error {
	ctx, stop := untilInterrupted(ctx)
	defer stop()
	found, err := prober.Run(ctx, func(done, total int, r *probe.Result) {
		if r.Grade != probe.Skipped {
			fmt.Fprintf(c.err, "[%d/%d] %s: %s\n", done, total, r.Grade, r.Name)
		}
	})
	if err != nil {
		return err
	}
	if err := found.Write(out, format, hasColour(out)); err != nil {
		return err
	}
	switch {
	case ctx.Err() != nil:
		return errors.New("the probe was interrupted, so the report is incomplete")
	case found.Count(probe.Failed) > 0:
		return errFailed
	}
	return nil
}
