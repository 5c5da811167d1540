//go:build !js

package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"net/url"
	"os"
	"strconv"
	"strings"
	"time"

	"barscheck/cmd/barscheck/internal/remote"
	"barscheck/cmd/barscheck/internal/report"
	"barscheck/cmd/barscheck/internal/watch"
	"barscheck/site/server"
	"barscheck/validator"
)

func runWatch(ctx context.Context, c console, f *flags) error {
	options, format := f.options(validator.OptionNames()...), f.format("text", "json")
	to := f.String("to", "", "the receiver's base `URL`")
	port := f.Int("port", 8082, "the `PORT` on 127.0.0.1 for the sender, or 0 for any free one")
	pagePort := f.Int("page-port", 8083, "the `PORT` of the live page; a free one is used if it is 0 or taken")
	folder := f.String("site", "", "a `FOLDER` with the built site, for a binary that has no playground of its own")
	var certificate, key, authority string
	f.tls(&certificate, &key, &authority)
	if _, err := f.parse(0); err != nil {
		return err
	}
	if *to == "" {
		return errors.New("watch needs the receiver's base URL, as in: barscheck watch --to http://127.0.0.1:8081")
	}
	config := watch.Config{Options: *options}
	var err error
	if config.To, err = remote.Base(*to); err != nil {
		return err
	}
	if config.TLS, err = remote.TLS(certificate, key, authority); err != nil {
		return err
	}
	site, err := playground(*folder)
	if err != nil {
		return err
	}
	front, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(*port)))
	if err != nil {
		return fmt.Errorf("cannot listen on port %d (try --port 0): %w", *port, err)
	}
	defer front.Close()
	if isLocal(config.To, front.Addr().(*net.TCPAddr).Port) {
		return errors.New("--to is the watcher's own address, so it would call itself. Give it another --port")
	}
	if isLocal(config.To, *pagePort) {
		*pagePort = 0
	}
	page, err := server.Listen(*pagePort)
	if err != nil {
		return err
	}
	printer, grades := report.Printer{Writer: c.out, Colour: hasColour(c.out)}, map[string]int{}
	config.Report = func(e *watch.Entry) {
		if grades[e.Grade] += e.Messages(); *format == "json" {
			fmt.Fprintln(c.out, e.JSON())
		} else {
			fmt.Fprintln(c.out, e.Line(printer))
		}
	}
	ctx, stop := untilInterrupted(ctx)
	defer stop()
	fmt.Fprintf(c.err, "Point your sender at http://%s\nIts traffic goes to %s\nThe live page is at http://%s/\nCtrl-C stops.\n", front.Addr(), config.To, page.Addr())
	watcher := watch.New(config)
	err = serveAll(ctx, map[net.Listener]http.Handler{front: watcher, page: watcher.Page(page.Addr(), site)})
	watcher.Close()
	fmt.Fprintf(c.err, "Messages: %d pass, %d warn, %d fail, %d unchecked.\n", grades[watch.Passed], grades[watch.Warned], grades[watch.Failed], grades[watch.Unchecked])
	return err
}

// playground gives the site in a folder, or else the binary's own, which is nil outside a release.
func playground(folder string) (fs.FS, error) {
	if folder == "" {
		return ownSite()
	}
	site := os.DirFS(folder)
	if _, err := fs.Stat(site, "index.html"); err != nil {
		return nil, fmt.Errorf(`--site: %s has no index.html. "go run ./build site" writes the site to dist`, folder)
	}
	return site, nil
}

// isLocal reports whether a URL names a port of this machine.
func isLocal(address *url.URL, port int) bool {
	ip := net.ParseIP(address.Hostname())
	return address.Port() == strconv.Itoa(port) && (ip.IsLoopback() || ip.IsUnspecified() || strings.EqualFold(address.Hostname(), "localhost"))
}

// serveAll serves until the context ends or a listener fails, and then gives requests a moment to finish.
func serveAll(ctx context.Context, handlers map[net.Listener]http.Handler) (err error) {
	failed := make(chan error, len(handlers))
	var servers []*http.Server
	for listener, handler := range handlers {
		// Nothing limits the time of a body or an answer, which is for the sender and the receiver to settle.
		s := &http.Server{Handler: handler, ReadHeaderTimeout: time.Minute, DisableGeneralOptionsHandler: true}
		servers = append(servers, s)
		go func() { failed <- s.Serve(listener) }()
	}
	select {
	case err = <-failed:
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*time.Second)
	defer cancel()
	for _, s := range servers {
		if s.Shutdown(grace) != nil {
			err = errors.Join(err, s.Close())
		}
	}
	return err
}
