// Build is the project's one tool for building, serving and testing: go run ./build COMMAND.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
)

type command struct {
	name    string
	summary string
	run     func(ctx context.Context, args []string) error
}

var commands = []command{
	{"serve", "build the site and serve it on this machine", runServe},
	{"site", "build the site into dist/", runSite},
	{"edge", "run the edge worker on workerd, or write it out to deploy", runEdge},
	{"test", "run the Go, Node and browser tests, or only the named Node test files", runTest},
	{"bench", "measure speed, size and memory beside two other FHIR validators", runBench},
	{"release", "write the binaries, the npm package, the site and the worker to release/", runRelease},
	{"package", "write the npm package's files to wasm/dist/", runPackage},
	{"api", "check the public Go names against their list and the last release", runAPI},
	{"lint", "run golangci-lint, Biome, the TypeScript compiler and the api check", runLint},
}

// cacheDir holds what the commands build or install for their own use. Git ignores it.
const cacheDir = ".cache"

func main() {
	if len(os.Args) > 1 {
		for _, c := range commands {
			if c.name == os.Args[1] {
				os.Exit(execute(c, os.Args[2:]))
			}
		}
	}
	fmt.Fprint(os.Stderr, "Usage: go run ./build COMMAND [-h]\n\n")
	for _, c := range commands {
		fmt.Fprintf(os.Stderr, "  %-8s %s\n", c.name, c.summary)
	}
	os.Exit(2)
}

func execute(c command, args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	err := enterModuleRoot()
	if err == nil {
		err = c.run(ctx, args)
	}
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintf(os.Stderr, "build %s: %v\n", c.name, err)
		return 1
	}
	return 0
}

// enterModuleRoot lets every command use paths relative to the checkout.
func enterModuleRoot() error {
	dir, err := os.Getwd()
	if err != nil {
		return err
	}
	for !exists(filepath.Join(dir, "go.mod")) {
		parent := filepath.Dir(dir)
		if parent == dir {
			return errors.New("run this inside the barscheck checkout")
		}
		dir = parent
	}
	return os.Chdir(dir)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
