package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
)

const browserVariable = "BARSCHECK_BROWSER"

// chromiumPackage carries a Chromium for x86-64 Linux inside an npm package. Later versions need Node 22.
const chromiumPackage = "@sparticuz/chromium@143.0.4"

// findBrowser returns the path of an installed Chrome or Chromium, and failing that installs one.
// An empty path stands for the browser that Playwright manages.
func findBrowser(ctx context.Context) (string, error) {
	if chosen := os.Getenv(browserVariable); chosen != "" {
		path, err := exec.LookPath(chosen)
		if err != nil {
			return "", fmt.Errorf("%s: %w", browserVariable, err)
		}
		return path, nil
	}
	for _, name := range []string{
		"chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome",
		"/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
		"/Applications/Chromium.app/Contents/MacOS/Chromium",
		filepath.Join(os.Getenv("ProgramFiles"), "Google", "Chrome", "Application", "chrome.exe"),
		filepath.Join(os.Getenv("LocalAppData"), "Google", "Chrome", "Application", "chrome.exe"),
	} {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	if runtime.GOOS == "linux" && runtime.GOARCH == "amd64" {
		return installChromiumPackage(ctx)
	}
	progress("No Chrome or Chromium is installed. Installing Playwright's")
	return "", run(ctx, nil, "npx", "--no", "--", "playwright-core", "install", "chromium-headless-shell")
}

func installChromiumPackage(ctx context.Context) (string, error) {
	dir, err := filepath.Abs(filepath.Join(cacheDir, "tools", "chromium"))
	if err != nil {
		return "", err
	}
	launcher := filepath.Join(dir, "launch")
	if exists(launcher) {
		return launcher, nil
	}
	progress("No Chrome or Chromium is installed. Installing " + chromiumPackage)
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return "", err
	}
	if err := run(ctx, nil, "npm", "install", "--prefix", dir, "--no-save", "--no-audit", "--no-fund", chromiumPackage); err != nil {
		return "", err
	}
	return launcher, run(ctx, nil, "node", "build/harness/unpack-chromium.mjs", dir)
}
