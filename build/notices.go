package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/evanw/esbuild/pkg/api"
)

const noticesFile = "NOTICES.txt"

// notices are the licences of what went into one built thing, by the name of each part. Nothing lists the
// parts: Go and esbuild are asked.
type notices map[string]string

// noticeMark starts each part of the file, which then has its name on one line.
const noticeMark = "\n\n######## "

func (n notices) text() []byte {
	text := []byte("This copy of barscheck includes the following, each under the terms that follow its name.")
	for _, name := range slices.Sorted(maps.Keys(n)) {
		text = append(text, noticeMark+name+"\n\n"+n[name]...)
	}
	return append(text, '\n')
}

// addSite adds those of a built site, for something that holds it.
func (n notices) addSite(site fs.FS) error {
	text, err := fs.ReadFile(site, noticesFile)
	for _, part := range strings.Split(string(text), noticeMark)[1:] {
		name, terms, _ := strings.Cut(part, "\n")
		n[name] = strings.Trim(terms, "\r\n")
	}
	return err
}

var (
	licenceName  = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notices?|patents)([-.]\w+)?$`)
	errNoLicence = errors.New("has no licence file")
)

// add reads the licence files of a folder.
func (n notices) add(name, dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	var terms []string
	for _, entry := range entries {
		if !entry.IsDir() && licenceName.MatchString(entry.Name()) && filepath.Ext(entry.Name()) != ".go" {
			text, err := os.ReadFile(filepath.Join(dir, entry.Name()))
			if err != nil {
				return err
			}
			terms = append(terms, strings.Trim(string(text), "\r\n"))
		}
	}
	if terms == nil {
		return fmt.Errorf("%s is built in, but %s %w", name, dir, errNoLicence)
	}
	n[name] = strings.Join(terms, "\n\n")
	return nil
}

// addGo adds the runtime and each module of a program, as it is built for a target. A package may have terms
// of its own, as ours do that embed other people's definitions.
func (n notices) addGo(ctx context.Context, target []string, program string) error {
	const format = "{{if .Module}}{{.Module.Path}}\t{{.Module.Dir}}\t{{.ImportPath}}\t{{.Dir}}{{end}}"
	listed, err := output(ctx, target, "go", "list", "-deps", "-f", format, program)
	if err != nil {
		return err
	}
	for line := range strings.Lines(listed) {
		fields := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		if err := n.add(fields[0], fields[1]); err != nil {
			return err
		}
		if err := n.add(fields[2], fields[3]); err != nil && !errors.Is(err, errNoLicence) {
			return err
		}
	}
	return n.addGoRuntime(ctx)
}

func (n notices) addGoRuntime(ctx context.Context) error {
	const name = "Go's runtime and standard library"
	root, err := goRoot(ctx)
	if err == nil {
		err = n.add(name, root)
	}
	if !errors.Is(err, errNoLicence) {
		return err
	}
	// Debian and Homebrew keep the licence apart from Go. golang.org/x/sys, which esbuild needs, has the same one.
	dir, err := output(ctx, []string{"GOOS=linux"}, "go", "list", "-f", "{{.Module.Dir}}", "golang.org/x/sys/unix")
	if err != nil {
		return err
	}
	return n.add(name, strings.TrimSpace(dir))
}

func goRoot(ctx context.Context) (string, error) {
	root, err := output(ctx, nil, "go", "env", "GOROOT")
	return strings.TrimSpace(root), err
}

var npmFolder = regexp.MustCompile(`^.*node_modules/(@[^/]+/)?[^/]+`)

// ofBundle is a plugin that adds each npm package that a bundle reads.
func (n notices) ofBundle() api.Plugin {
	return api.Plugin{Name: "notices", Setup: func(build api.PluginBuild) {
		build.InitialOptions.Metafile = true
		build.OnEnd(func(result *api.BuildResult) (api.OnEndResult, error) {
			if len(result.Errors) > 0 {
				return api.OnEndResult{}, nil
			}
			var meta struct{ Inputs map[string]struct{} }
			err := json.Unmarshal([]byte(result.Metafile), &meta)
			for input := range meta.Inputs {
				if dir := npmFolder.FindString(input); dir != "" {
					err = errors.Join(err, n.addNpm(filepath.Join(build.InitialOptions.AbsWorkingDir, dir)))
				}
			}
			return api.OnEndResult{}, err
		})
	}}
}

// addNpm adds a package and those that it depends on, since some are published with those already bundled in.
func (n notices) addNpm(dir string) error {
	var manifest struct {
		Name, Version string
		Dependencies  map[string]string
	}
	text, err := os.ReadFile(filepath.Join(dir, "package.json"))
	if err == nil {
		err = json.Unmarshal(text, &manifest)
	}
	name := manifest.Name + " " + manifest.Version
	if err != nil || n[name] != "" {
		return err
	}
	if err := n.add(name, dir); err != nil {
		return err
	}
	for dependency := range manifest.Dependencies {
		// Node looks in each node_modules, from the package's own upwards.
		from := dir
		for !exists(filepath.Join(from, "node_modules", dependency)) && from != filepath.Dir(from) {
			from = filepath.Dir(from)
		}
		err = errors.Join(err, n.addNpm(filepath.Join(from, "node_modules", dependency)))
	}
	return err
}
