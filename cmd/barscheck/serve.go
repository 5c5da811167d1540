//go:build !js

package main

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"barscheck/site/server"
)

// siteArchive is the built site. Only a release has one: see site_release.go.
var siteArchive string

// ownSite is nil in a binary that was built without the site.
func ownSite() (fs.FS, error) {
	if siteArchive == "" {
		return nil, nil
	}
	return zip.NewReader(strings.NewReader(siteArchive), int64(len(siteArchive)))
}

func serve(ctx context.Context, c console, f *flags) error {
	port := f.Int("port", 8080, "the `PORT` on 127.0.0.1; a free one is used if it is 0 or taken")
	if _, err := f.parse(0); err != nil {
		return err
	}
	site, err := ownSite()
	if err != nil {
		return err
	}
	if site == nil {
		return errors.New(`this binary was built without the site. In a checkout, run "go run ./build serve", or use a binary from "go run ./build release"`)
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
