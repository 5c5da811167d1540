package main

import (
	"context"
	"flag"
	"fmt"
	"os"

	"barscheck/site/server"
)

func runServe(ctx context.Context, args []string) error {
	flags := flag.NewFlagSet("serve", flag.ContinueOnError)
	port := flags.Int("port", 8080, "the port to listen on; a free one is used if it is taken, or is 0")
	dir := flags.String("dir", "", "serve the site already built in this `folder`")
	if err := flags.Parse(args); err != nil {
		return err
	}
	site := os.DirFS(*dir)
	if *dir == "" {
		var err error
		if site, _, err = buildSite(ctx, "/"); err != nil {
			return err
		}
	} else if !exists(*dir) {
		return fmt.Errorf("there is no folder %s; go run ./build site writes dist/", *dir)
	}
	listener, err := server.Listen(*port)
	if err != nil {
		return err
	}
	fmt.Printf("barscheck is at http://%s/ (Ctrl+C stops it)\n", listener.Addr())
	return server.Serve(ctx, listener, site)
}
