//go:build !js

package main

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"strings"

	"barscheck/site/server"
)

// siteArchive is the built site. Only a release has one: see site_release.go.
var siteArchive string

func serve(ctx context.Context, c console, f *flags) error {
	port := f.Int("port", 8080, "the `PORT` on 127.0.0.1; a free one is used if it is 0 or taken")
	if _, err := f.parse(0); err != nil {
		return err
	}
	if siteArchive == "" {
		return errors.New(`this binary was built without the site. In a checkout, run "go run ./build serve", or use a binary from "go run ./build release"`)
	}
	site, err := zip.NewReader(strings.NewReader(siteArchive), int64(len(siteArchive)))
	if err != nil {
		return err
	}
	listener, err := server.Listen(*port)
	if err != nil {
		return err
	}
	ctx, stop := untilInterrupted(ctx)
	defer stop()
	fmt.Fprintf(c.out, "The playground is at http://%s/\nCtrl-C stops.\n", listener.Addr())
	return server.Serve(ctx, listener, site)
}
