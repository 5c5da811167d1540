package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"io/fs"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/evanw/esbuild/pkg/api"

	"barscheck/site/server"
)

// packageDir holds the files that package.json names.
const packageDir = "wasm/dist"

func runPackage(ctx context.Context, args []string) error {
	flags := flag.NewFlagSet("package", flag.ContinueOnError)
	onlyForInstall := flags.Bool("only-for-install", false, "do nothing unless npm is installing this checkout into another project")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if *onlyForInstall && npmStartedHere() {
		return nil
	}
	site, _, err := buildSite(ctx, "/")
	if err != nil {
		return err
	}
	return writePackage(ctx, site)
}

// npmStartedHere tells `npm ci` in the checkout from an install by git URL. npm runs "prepare" for both.
func npmStartedHere() bool {
	here, _ := os.Stat(".")
	for dir := os.Getenv("INIT_CWD"); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if there, err := os.Stat(dir); err == nil && os.SameFile(here, there) {
			return true
		}
	}
	return false
}

func writePackage(ctx context.Context, site fs.FS) error {
	progress("Building the npm package")
	files, licences, target := folder{}, notices{}, []string{"GOOS=js", "GOARCH=wasm"}
	err := errors.Join(
		os.RemoveAll(packageDir), files.add("site/", site), addScripts(files, licences, site), addHeaders(files, site), addGoLoader(ctx, files),
		licences.addSite(site), licences.addGo(ctx, target, "./cmd/barscheck"),
	)
	if err != nil {
		return err
	}
	files[noticesFile] = licences.text()
	return errors.Join(
		files.write(packageDir),
		os.Chmod(packageDir+"/cli.js", 0o755),
		run(ctx, target, "go", "build", "-trimpath", "-ldflags=-s -w", "-o", packageDir+"/cli.wasm", "./cmd/barscheck"),
		run(ctx, nil, "npx", "--no", "--", "tsc", "--project", "wasm/npm/tsconfig.json"),
	)
}

// addScripts bundles the entry points, which use the site's own engine and checker.
func addScripts(files folder, licences notices, site fs.FS) error {
	wasm, _ := fs.Glob(site, "embed/assets/wasm/*.wasm") // The patterns are sound.
	checker, _ := fs.Glob(site, "embed/assets/checker*.js")
	if len(wasm) != 1 || len(checker) != 1 {
		return errors.New("the site does not have one engine and one checker")
	}
	files["element.js"] = []byte(`export { BarsCheck } from "./site/` + checker[0] + "\";\n")
	for _, name := range []string{"node", "browser", "cli"} {
		script, err := bundle(licences, api.BuildOptions{
			EntryPoints: []string{"wasm/npm/" + name + ".ts"}, External: []string{"node:*"},
			Define: map[string]string{"WASM_FILE": strconv.Quote("./site/" + wasm[0])},
		})
		if err != nil {
			return err
		}
		files[name+".js"] = script
	}
	files["cli.js"] = append([]byte("#!/usr/bin/env node\n"), files["cli.js"]...)
	return nil
}

// addHeaders records what site/server sends with each file, so that the package's server needs no rules of its own.
func addHeaders(files folder, site fs.FS) (err error) {
	all := map[string]map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if path, inSite := strings.CutPrefix(name, "site"); inSite {
			recorder := httptest.NewRecorder()
			server.Handler(site).ServeHTTP(recorder, httptest.NewRequest(http.MethodHead, path, nil))
			recorder.Header().Del("Accept-Ranges")
			all[path] = map[string]string{}
			for header := range recorder.Header() {
				all[path][header] = recorder.Header().Get(header)
			}
		}
	}
	files["headers.json"], err = json.Marshal(all)
	return err
}

// addGoLoader copies the script that runs Go under Node from the toolchain, with which it must match.
func addGoLoader(ctx context.Context, files folder) error {
	root, err := goRoot(ctx)
	if err == nil {
		files["wasm_exec.js"], err = os.ReadFile(filepath.Join(root, "lib", "wasm", "wasm_exec.js"))
	}
	return err
}
