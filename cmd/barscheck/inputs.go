package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"barscheck/validator/paste"
)

// extensions are those of the files that are checked in a folder.
var extensions = []string{".json", ".xml", ".http", ".rest", ".curl", ".txt", ".har", ".bru"}

// readAll stops just past the engine's limit, so that an endless input is refused and not waited for.
func readAll(r io.Reader) (string, error) {
	var text strings.Builder
	_, err := io.Copy(&text, io.LimitReader(r, paste.MaxPaste+1))
	return text.String(), err
}

func readFile(name string) (string, error) {
	file, err := os.Open(name)
	if err != nil {
		return "", describe(name, err)
	}
	defer file.Close()
	text, err := readAll(file)
	if err != nil {
		return "", describe(name, err)
	}
	return text, nil
}

func describe(name string, err error) error {
	if pathError := (*fs.PathError)(nil); errors.As(err, &pathError) {
		err = pathError.Err
	}
	return fmt.Errorf("cannot read %s: %w", name, err)
}

// expand lists the files under a folder, in order. Anything else stands for itself.
func expand(name string) ([]string, error) {
	if info, err := os.Stat(name); err != nil || !info.IsDir() {
		return []string{name}, nil
	}
	var files []string
	// The separator makes a link to a folder count as the folder.
	root := filepath.Clean(name) + string(filepath.Separator)
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return describe(path, err)
		case path == root:
		case entry.IsDir() && (strings.HasPrefix(entry.Name(), ".") || entry.Name() == "node_modules"):
			return fs.SkipDir
		case !entry.IsDir() && !strings.HasPrefix(entry.Name(), ".") && slices.Contains(extensions, strings.ToLower(filepath.Ext(path))) && !isSettings(path):
			files = append(files, path)
		}
		return nil
	})
	if err == nil && files == nil {
		err = fmt.Errorf("the folder %s has no file that ends in %s", name, strings.Join(extensions, ", "))
	}
	return files, err
}

func isTerminal(stream any) bool {
	file, isFile := stream.(*os.File)
	if !isFile {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

// hasColour is false for the old Windows console, which shows the escapes as they are.
func hasColour(w io.Writer) bool {
	isPlain := os.Getenv("NO_COLOR") != "" || os.Getenv("TERM") == "dumb" || os.Getenv("OS") == "Windows_NT" && os.Getenv("WT_SESSION") == ""
	return !isPlain && isTerminal(w)
}
