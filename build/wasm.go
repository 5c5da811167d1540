package main

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"barscheck/build/internal/shrink"
)

var engineTarget = []string{"GOOS=wasip1", "GOARCH=wasm"}

// Inlining swells the download, so it is kept for the packages that touch every byte. The last match wins.
var inlining = []string{
	"-gcflags=barscheck/...=-l", "-gcflags=github.com/...=-l",
	"-gcflags=barscheck/validator/fhir=", "-gcflags=barscheck/validator/internal/lines=",
}

// buildWasm compiles the engine as a WASI reactor and returns the file's contents.
func buildWasm(ctx context.Context) ([]byte, error) {
	progress("Compiling the engine to WebAssembly")
	dir, err := os.MkdirTemp("", "barscheck-wasm-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	file := filepath.Join(dir, "barscheck.wasm")
	args := slices.Concat([]string{"build", "-buildmode=c-shared", "-trimpath", "-ldflags=-s -w"}, inlining, []string{"-o", file, "./wasm"})
	if err := run(ctx, engineTarget, "go", args...); err != nil {
		return nil, err
	}
	wasm, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	if !shrink.Knows(runtime.Version()) {
		progress("The engine will be larger than it could be, because build/internal/shrink knows only " + shrink.Release)
		return shrink.Join(wasm)
	}
	return shrink.Rewrite(wasm)
}
