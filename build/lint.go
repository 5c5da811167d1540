package main

import (
	"context"
	"errors"
	"flag"
	"path"
	"path/filepath"
)

const golangciVersion = "v2.15.0"

func runLint(ctx context.Context, args []string) error {
	flags := flag.NewFlagSet("lint", flag.ContinueOnError)
	fix := flags.Bool("fix", false, "format the source and apply the linters' safe fixes")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if err := installNodeModules(ctx); err != nil {
		return err
	}
	golangci, err := installTool(ctx, "github.com/golangci/golangci-lint/v2/cmd/golangci-lint", golangciVersion)
	if err != nil {
		return err
	}
	goArgs := []string{"run"}
	biomeArgs := []string{"--no", "--", "biome", "check", "--error-on-warnings"}
	if *fix {
		goArgs = append(goArgs, "--fix")
		biomeArgs = append(biomeArgs, "--write")
	}
	progress("Linting")
	return errors.Join(
		run(ctx, nil, golangci, append(goArgs, "./...")...),
		run(ctx, []string{"GOOS=wasip1", "GOARCH=wasm"}, golangci, append(goArgs, "./wasm")...),
		run(ctx, nil, "npx", biomeArgs...),
		run(ctx, nil, "npx", "--no", "--", "tsc", "--noEmit"),
		run(ctx, nil, "npx", "--no", "--", "tsc", "--noEmit", "--project", "tsconfig.worker.json"),
		runAPI(ctx, nil),
	)
}

// installTool uses go install with a version, which keeps the tool's dependencies out of go.mod.
func installTool(ctx context.Context, importPath, version string) (string, error) {
	name := path.Base(importPath)
	dir, err := filepath.Abs(filepath.Join(cacheDir, "tools", name+"-"+version))
	if err != nil {
		return "", err
	}
	program := filepath.Join(dir, executable(name))
	if exists(program) {
		return program, nil
	}
	progress("Installing " + name + " " + version + ", which can take some minutes the first time")
	return program, run(ctx, []string{"GOBIN=" + dir}, "go", "install", importPath+"@"+version)
}
