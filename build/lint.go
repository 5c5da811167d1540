package main

import (
	"context"
	"errors"
	"flag"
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
	golangci, err := installGolangci(ctx)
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
	)
}

// installGolangci uses go install with a version, which keeps the linter's dependencies out of go.mod.
func installGolangci(ctx context.Context) (string, error) {
	dir, err := filepath.Abs(filepath.Join(cacheDir, "tools", "golangci-lint-"+golangciVersion))
	if err != nil {
		return "", err
	}
	program := filepath.Join(dir, executable("golangci-lint"))
	if exists(program) {
		return program, nil
	}
	progress("Installing golangci-lint " + golangciVersion + ", which takes some minutes the first time")
	return program, run(ctx, []string{"GOBIN=" + dir},
		"go", "install", "github.com/golangci/golangci-lint/v2/cmd/golangci-lint@"+golangciVersion)
}
