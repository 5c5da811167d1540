package main

import (
	"context"
	"os"
	"path/filepath"
	"runtime"

	"barscheck/build/internal/shrink"
)

var engineTarget = []string{"GOOS=wasip1", "GOARCH=wasm"}

// buildWasm compiles the engine as a WASI reactor and returns the file's contents.
func buildWasm(ctx context.Context) ([]byte, error) {
	progress("Compiling the engine to WebAssembly")
	dir, err := os.MkdirTemp("", "barscheck-wasm-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	file := filepath.Join(dir, "barscheck.wasm")
	args := []string{"build", "-buildmode=c-shared", "-trimpath", "-ldflags=-s -w " + shrink.Setting, "-o", file, "./wasm"}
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
