package main

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"barscheck/validator"
)

var platforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64"}

func runRelease(ctx context.Context, args []string) error {
	flags := flag.NewFlagSet("release", flag.ContinueOnError)
	hostOnly := flags.Bool("host-only", false, "build the binary for this machine alone")
	out := flags.String("out", "release", "the `folder` to write to")
	if err := flags.Parse(args); err != nil {
		return err
	}
	targets := platforms
	if *hostOnly {
		targets = []string{runtime.GOOS + "/" + runtime.GOARCH}
	}
	scratch, err := scratchFolder()
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	files, err := buildRelease(ctx, scratch, targets)
	if err != nil {
		return err
	}
	var sums string
	for _, name := range slices.Sorted(maps.Keys(files)) {
		sums += fmt.Sprintf("%x  %s\n", sha256.Sum256(files[name]), name)
	}
	files["SHA256SUMS"] = []byte(sums)
	err = files.write(*out)
	for _, target := range targets {
		err = errors.Join(err, os.Chmod(filepath.Join(*out, binaryName(target)), 0o755))
	}
	if err == nil {
		fmt.Printf("Wrote to %s:\n%s", *out, sums)
	}
	return err
}

func releaseName(suffix string) string { return "barscheck-" + validator.Version + suffix }

func binaryName(target string) string {
	name := releaseName("-" + strings.Replace(target, "/", "-", 1))
	if strings.HasPrefix(target, "windows/") {
		return name + ".exe"
	}
	return name
}

// buildRelease makes each file in the scratch folder, and then gives them all.
func buildRelease(ctx context.Context, scratch string, targets []string) (folder, error) {
	site, wasm, err := buildSite(ctx, "/")
	if err != nil {
		return nil, err
	}
	siteFiles := folder{}
	addErr := siteFiles.add("", site)
	worker, workerErr := buildWorker(ctx, wasm)
	siteZip, siteErr := siteFiles.zip()
	workerZip, zipErr := worker.zip()
	made := filepath.Join(scratch, "made")
	licences, noticesErr := binaryNotices(ctx, site, targets)
	archives := folder{noticesFile: licences, releaseName("-site.zip"): siteZip, releaseName("-worker.zip"): workerZip}
	if err := errors.Join(addErr, workerErr, siteErr, zipErr, noticesErr, archives.write(made), writePackage(ctx, site)); err != nil {
		return nil, err
	}
	if err := run(ctx, nil, "npm", "pack", "--ignore-scripts", "--loglevel=error", "--pack-destination", made); err != nil {
		return nil, err
	}
	// A binary is copied alone, so the site inside it has the notices of the whole binary.
	siteFiles[noticesFile] = licences
	if err := buildBinaries(ctx, scratch, made, siteFiles, targets); err != nil {
		return nil, err
	}
	files := folder{}
	return files, files.add("", os.DirFS(made))
}

func binaryNotices(ctx context.Context, site fs.FS, targets []string) ([]byte, error) {
	licences := notices{}
	err := licences.addSite(site)
	for _, target := range targets {
		err = errors.Join(err, licences.addGo(ctx, binaryTarget(target), "./cmd/barscheck"))
	}
	return licences.text(), err
}

func binaryTarget(target string) []string {
	system, processor, _ := strings.Cut(target, "/")
	return []string{"GOOS=" + system, "GOARCH=" + processor, "CGO_ENABLED=0"}
}

// buildBinaries lays the site's archive over the source, where cmd/barscheck/site_release.go embeds it.
func buildBinaries(ctx context.Context, scratch, made string, site folder, targets []string) error {
	archive, zipErr := site.zip()
	overlay, err := json.Marshal(map[string]any{"Replace": map[string]string{"cmd/barscheck/site.zip": filepath.Join(scratch, "site.zip")}})
	if err = errors.Join(err, zipErr, folder{"overlay.json": overlay, "site.zip": archive}.write(scratch)); err != nil {
		return err
	}
	for _, target := range targets {
		progress("Compiling for " + target)
		err := run(ctx, binaryTarget(target), "go", "build", "-tags=release", "-trimpath", "-ldflags=-s -w",
			"-overlay", filepath.Join(scratch, "overlay.json"), "-o", filepath.Join(made, binaryName(target)), "./cmd/barscheck")
		if err != nil {
			return err
		}
	}
	return nil
}
