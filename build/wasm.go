package main

import (
	"context"
	"os"
	"path/filepath"
)

// buildWasm compiles the engine as a WASI reactor and returns the file's contents.
func buildWasm(ctx context.Context) ([]byte, error) {
	progress("Compiling the engine to WebAssembly")
	dir, err := os.MkdirTemp("", "barscheck-wasm-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	file := filepath.Join(dir, "barscheck.wasm")
	err = run(ctx, []string{"GOOS=wasip1", "GOARCH=wasm"},
		"go", "build", "-buildmode=c-shared", "-trimpath", "-ldflags=-s -w", "-o", file, "./wasm")
	if err != nil {
		return nil, err
	}
	return os.ReadFile(file)
}
