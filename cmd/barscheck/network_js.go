package main

import (
	"context"
	"errors"
)

// The npm package runs this command under Node, where Go has no sockets. The package serves the site itself.

var receive, runProbe, runWatch, serve = needsSockets, needsSockets, needsSockets, needsSockets

func needsSockets(_ context.Context, _ console, f *flags) error {
	return errors.New(f.Name() + " needs the barscheck binary for your system. The npm package has check, explain and serve")
}
