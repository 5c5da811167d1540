package main

import (
	"context"
	"flag"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/evanw/esbuild/pkg/api"
)

var nodeTestFolders = []string{"site", "wasm", "edge", "build"}

func runTest(ctx context.Context, args []string) error {
	flags := flag.NewFlagSet("test", flag.ContinueOnError)
	name := flags.String("name", "", "run only the Node tests whose names match this `pattern`")
	if err := flags.Parse(args); err != nil {
		return err
	}
	// The Go tests bundle the site, so they need the Node packages too.
	if err := installNodeModules(ctx); err != nil {
		return err
	}
	files := flags.Args()
	if len(files) == 0 {
		progress("Running the Go tests")
		err := run(ctx, nil, "go", "test", "-race", "./...")
		if err != nil {
			return err
		}
		if files, err = findNodeTests(); err != nil {
			return err
		}
	}
	return runNodeTests(ctx, files, *name)
}

func findNodeTests() ([]string, error) {
	var files []string
	for _, folder := range nodeTestFolders {
		if !exists(folder) {
			continue
		}
		err := filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
			if strings.HasSuffix(path, ".test.mjs") || strings.HasSuffix(path, ".test.ts") {
				files = append(files, path)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}

// scratchFolder lies inside the checkout, so that scripts compiled into it find node_modules.
func scratchFolder() (string, error) {
	cache, err := filepath.Abs(cacheDir)
	if err == nil {
		err = os.MkdirAll(cache, 0o755)
	}
	if err != nil {
		return "", err
	}
	return os.MkdirTemp(cache, "scratch-")
}

func runNodeTests(ctx context.Context, files []string, name string) error {
	dir, err := scratchFolder()
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)

	env, err := buildArtifacts(ctx, dir)
	if err != nil {
		return err
	}
	args := []string{"--enable-source-maps", "--test", "--test-reporter=spec"}
	if name != "" {
		args = append(args, "--test-name-pattern="+name)
	}
	for _, file := range files {
		if strings.HasSuffix(file, ".ts") {
			if file, err = compileScript(file, dir); err != nil {
				return err
			}
		}
		args = append(args, file)
	}
	progress("Running the Node and browser tests")
	return run(ctx, env, "node", args...)
}

// buildArtifacts builds what the Node tests use, and returns the variables that build/harness/artifacts.mjs reads.
func buildArtifacts(ctx context.Context, dir string) ([]string, error) {
	siteDir := filepath.Join(dir, "site")
	wasmFile := filepath.Join(dir, "barscheck.wasm")
	binary := filepath.Join(dir, executable("barscheck"))

	site, wasm, err := buildSite(ctx, "/")
	if err != nil {
		return nil, err
	}
	if err := os.CopyFS(siteDir, site); err != nil {
		return nil, err
	}
	if err := os.WriteFile(wasmFile, wasm, 0o644); err != nil {
		return nil, err
	}
	if err := run(ctx, nil, "go", "build", "-o", binary, "./cmd/barscheck"); err != nil {
		return nil, err
	}
	tool, err := os.Executable()
	if err != nil {
		return nil, err
	}
	browser, err := findBrowser(ctx)
	if err != nil {
		return nil, err
	}
	return []string{
		"BARSCHECK_SITE=" + siteDir,
		"BARSCHECK_WASM=" + wasmFile,
		"BARSCHECK_BINARY=" + binary,
		"BARSCHECK_BUILD_TOOL=" + tool,
		browserVariable + "=" + browser,
	}, nil
}

// compileScript bundles a TypeScript program, which Node 20 cannot run, keeping its own import.meta.url.
func compileScript(file, dir string) (string, error) {
	source, err := filepath.Abs(file)
	if err != nil {
		return "", err
	}
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(source), "/")}
	compiled := filepath.Join(dir, strings.ReplaceAll(filepath.ToSlash(file), "/", "-")+".mjs")
	result := api.Build(api.BuildOptions{
		EntryPoints: []string{source},
		Outfile:     compiled,
		Bundle:      true,
		Write:       true,
		Platform:    api.PlatformNode,
		Format:      api.FormatESModule,
		Packages:    api.PackagesExternal,
		Sourcemap:   api.SourceMapInline,
		Engines:     []api.Engine{{Name: api.EngineNode, Version: "20"}},
		Define:      map[string]string{"import.meta.url": strconv.Quote(address.String())},
		LogLevel:    api.LogLevelWarning,
	})
	if len(result.Errors) > 0 {
		return "", fmt.Errorf("%s does not compile", file)
	}
	return compiled, nil
}
