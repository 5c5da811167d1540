package main

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"go/types"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
)

const (
	apidiffVersion = "v0.0.0-20261211212107-2c960c75c82f"
	// publicNames lists today's API, for a person to review.
	publicNames = "build/api/public.txt"
	// releasedAPI is the last release's, in apidiff's own format. It is committed so that no git history is needed.
	releasedAPI = "build/api/released.zip"
)

func runAPI(ctx context.Context, args []string) error {
	flags := flag.NewFlagSet("api", flag.ContinueOnError)
	update := flags.Bool("update", false, "add the new public names to "+publicNames)
	release := flags.Bool("release", false, "record today's API in "+releasedAPI+", if it keeps the last release's")
	if err := flags.Parse(args); err != nil {
		return err
	}
	apidiff, err := installApidiff(ctx)
	if err != nil {
		return err
	}
	return checkAPI(ctx, apidiff, *update, *release)
}

func installApidiff(ctx context.Context) (string, error) {
	return installTool(ctx, "golang.org/x/exp/cmd/apidiff", apidiffVersion)
}

func checkAPI(ctx context.Context, apidiff string, update, release bool) error {
	api, err := checkNames(ctx, update)
	if api == nil {
		return err
	}
	if exists(releasedAPI) || !release {
		err = errors.Join(err, checkReleased(ctx, apidiff, api))
	}
	if err != nil || !release {
		return err
	}
	return recordRelease(ctx, apidiff, api)
}

// checkNames compares the public names with their list. An update only adds, so a lost name still fails.
func checkNames(ctx context.Context, update bool) (*publicAPI, error) {
	text, err := os.ReadFile(publicNames)
	if err != nil && (!update || !errors.Is(err, fs.ErrNotExist)) {
		return nil, err
	}
	listed := splitLines(string(text))
	api, err := loadAPI(ctx, listed)
	if err != nil {
		return nil, err
	}
	lines := api.lines()
	lost, added := without(listed, lines), without(lines, listed)
	if update {
		err = os.WriteFile(publicNames, []byte(strings.Join(slices.Sorted(slices.Values(append(lost, lines...))), "\n")+"\n"), 0o644)
	} else {
		err = listError("these are public, but not in "+publicNames+". Make them private, move them under internal/, or run: go run ./build api -update", added)
	}
	return api, errors.Join(listError("these lines of "+publicNames+" no longer hold. Restore each name, as a deprecated alias if it has moved", lost), err)
}

var (
	changedType = regexp.MustCompile(`^- \./([\w/-]+)\..*?: changed from (.*) to (.*)$`)
	// The program's version, and those of its stored formats, are meant to rise.
	changedVersion = regexp.MustCompile(`^- \S*Version: value changed from `)
)

func checkReleased(ctx context.Context, apidiff string, api *publicAPI) error {
	if _, err := os.Stat(releasedAPI); err != nil {
		return err
	}
	report, err := output(ctx, nil, apidiff, "-m", "-incompatible", releasedAPI, "barscheck")
	if err != nil {
		return err
	}
	breaks := slices.DeleteFunc(splitLines(report), func(line string) bool {
		// apidiff takes a type that has moved to another package for a different type, even where an alias makes
		// them one. It then looks no further, and so the list of names is what guards that type's members.
		if m := changedType.FindStringSubmatch(line); m != nil {
			path := "barscheck/" + m[1]
			return api.respell(m[2], path) == api.respell(m[3], path)
		}
		return changedVersion.MatchString(line)
	})
	return listError("apidiff finds changes that break a program written against the last release", breaks)
}

// recordRelease keeps only the importable packages, since the commands are free to change.
func recordRelease(ctx context.Context, apidiff string, api *publicAPI) error {
	// -trimpath keeps the checkout's place out of the file.
	if _, err := output(ctx, []string{"GOFLAGS=-trimpath"}, apidiff, "-m", "-w", releasedAPI, "barscheck"); err != nil {
		return err
	}
	whole, err := os.ReadFile(releasedAPI)
	if err != nil {
		return err
	}
	archive, err := zip.NewReader(bytes.NewReader(whole), int64(len(whole)))
	if err != nil {
		return err
	}
	var kept bytes.Buffer
	w := zip.NewWriter(&kept)
	for _, file := range archive.File {
		path, isPackage := strings.CutSuffix(file.Name, ".x")
		if !isPackage || slices.ContainsFunc(api.packages, func(p *types.Package) bool { return p.Path() == path }) {
			err = errors.Join(err, w.Copy(file))
		}
	}
	if err := errors.Join(err, w.Close()); err != nil {
		return err
	}
	return os.WriteFile(releasedAPI, kept.Bytes(), 0o644)
}

func splitLines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
}

func without(lines, others []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
}

func listError(heading string, lines []string) error {
	if len(lines) == 0 {
		return nil
	}
	return fmt.Errorf("%s\n\t%s", heading, strings.Join(lines, "\n\t"))
}
