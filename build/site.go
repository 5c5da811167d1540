package main

import (
	"context"
	"flag"
	"fmt"
	"io/fs"
	"os"

	"github.com/evanw/esbuild/pkg/api"

	"barscheck/build/website"
)

func runSite(ctx context.Context, args []string) error {
	flags := flag.NewFlagSet("site", flag.ContinueOnError)
	base := flags.String("base", "/", "the `path` that the site will be served under; only the 404 page needs it")
	if err := flags.Parse(args); err != nil {
		return err
	}
	site, _, err := buildSite(ctx, *base)
	if err != nil {
		return err
	}
	if err := os.RemoveAll("dist"); err != nil {
		return err
	}
	if err := os.CopyFS("dist", site); err != nil {
		return err
	}
	fmt.Println("Wrote dist/")
	return nil
}

// buildSite builds the whole site in memory, and also returns the WebAssembly file that it holds.
func buildSite(ctx context.Context, base string) (site fs.FS, wasm []byte, err error) {
	if err := installNodeModules(ctx); err != nil {
		return nil, nil, err
	}
	if wasm, err = buildWasm(ctx); err != nil {
		return nil, nil, err
	}
	licences := notices{}
	if err := licences.addGo(ctx, engineTarget, "./wasm"); err != nil {
		return nil, nil, err
	}
	site, err = website.Build(website.Input{Checkout: ".", Wasm: wasm, Base: base, Plugins: []api.Plugin{licences.ofBundle()}, Notices: licences.text})
	return site, wasm, err
}
