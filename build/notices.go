package main

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// bundledPackages are the npm packages that end up in the site's scripts: CodeMirror, dagre and what they use.
var bundledPackages = []string{"@codemirror/*", "@dagrejs/*", "@lezer/*", "@marijn/*", "crelt", "style-mod", "w3c-keyname"}

// notices gathers barscheck's licence and those of the code that is built into it, which ask to go with each copy.
func notices(ctx context.Context) ([]byte, error) {
	listed, err := exec.CommandContext(ctx, "go", "list", "-deps", "-f", "{{with .Module}}{{.Path}}={{.Dir}}{{end}}", "./cmd/barscheck").Output()
	root, rootErr := goRoot(ctx)
	sources := append(strings.FieldsFunc(string(listed), func(c rune) bool { return c == '\n' }), "Go="+root)
	for _, pattern := range bundledPackages {
		dirs, _ := filepath.Glob(filepath.Join("node_modules", pattern)) // The pattern is sound.
		for _, dir := range dirs {
			sources = append(sources, strings.TrimPrefix(filepath.ToSlash(dir), "node_modules/")+"="+dir)
		}
	}
	var text []byte
	for _, source := range slices.Compact(slices.Sorted(slices.Values(sources))) {
		name, dir, _ := strings.Cut(source, "=")
		licence, readErr := os.ReadFile(filepath.Join(dir, "LICENSE"))
		if readErr != nil {
			// Some systems keep Go's licence apart from Go.
			licence = []byte("See the licence of " + name + " in its own distribution.\n")
		}
		text = slices.Concat(text, []byte("== "+name+"\n\n"), licence, []byte("\n"))
	}
	return text, errors.Join(err, rootErr)
}

func goRoot(ctx context.Context) (string, error) {
	root, err := exec.CommandContext(ctx, "go", "env", "GOROOT").Output()
	return strings.TrimSpace(string(root)), err
}
