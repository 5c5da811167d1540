package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"barscheck/validator/paste"
)

// environments declares --env, and returns the texts of the files that it names.
func (f *flags) environments() *[]string {
	var texts []string
	f.Func("env", "the `FILE` of a Postman or Bruno environment, for a collection's variables; repeatable", func(name string) error {
		text, err := readFile(name)
		if err == nil && strings.TrimSpace(text) == "" {
			err = fmt.Errorf("%s is empty", name)
		} else if err == nil {
			// A fault in it is then told once, and not for every file that is checked.
			if _, err = paste.ReadWith("GET /metadata", text); err != nil {
				err = fmt.Errorf("%s: %w", name, err)
			}
		}
		if texts = append(texts, text); err != nil {
			f.cause = fmt.Errorf("--env: %w", err)
		}
		return err
	})
	return &texts
}

// isSettings reports a file that Postman or Bruno keeps beside its requests, and that holds none.
func isSettings(path string) bool {
	name := strings.ToLower(filepath.Base(path))
	return slices.Contains([]string{"bruno.json", "collection.bru", "folder.bru"}, name) ||
		strings.HasSuffix(name, "postman_environment.json") || strings.HasSuffix(name, "postman_globals.json") ||
		strings.HasSuffix(name, ".bru") && filepath.Base(filepath.Dir(path)) == "environments"
}

// brunoFolders reads what a .bru file inherits, from its collection inwards. Outside a collection it inherits nothing.
func brunoFolders(name string) (texts []string, err error) {
	if !strings.EqualFold(filepath.Ext(name), ".bru") {
		return nil, nil
	}
	path, err := filepath.Abs(name)
	if err != nil {
		return nil, describe(name, err)
	}
	var files []string
	for folder := filepath.Dir(path); ; folder = filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, "bruno.json")); err == nil {
			files = append(files, filepath.Join(folder, "collection.bru"))
			break
		}
		if folder == filepath.Dir(folder) {
			return nil, nil
		}
		files = append(files, filepath.Join(folder, "folder.bru"))
	}
	for _, file := range slices.Backward(files) {
		text, err := readFile(file)
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
		// The line end makes a file that is absent count as one that sets nothing.
		texts = append(texts, text+"\n")
	}
	return texts, nil
}
