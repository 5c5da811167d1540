package main

import (
	"context"
	"os"
	"path/filepath"
	"runtime"

	"barscheck/build/internal/shrink"
)

var engineTarget = []string{"GOOS=wasip1", "GOARCH=wasm"}

// seldomRun are the packages in which inlining would only swell the download, since a check spends little time there.
var seldomRun = []string{
	"paste/...", "sandbox", "careconnect", "bridge", "outcome", "reply", "internal/assist", "internal/blueprint",
	"internal/compose", "internal/fragment", "internal/graph", "internal/jsontext", "internal/mend", "internal/own",
	"internal/phrase", "internal/resend", "internal/success",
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
	args := []string{"build", "-buildmode=c-shared", "-trimpath", "-ldflags=-s -w " + shrink.Setting, "-gcflags=github.com/...=-l"}
	for _, name := range seldomRun {
		args = append(args, "-gcflags=barscheck/validator/"+name+"=-l")
	}
	if err := run(ctx, engineTarget, "go", append(args, "-o", file, "./wasm")...); err != nil {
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
