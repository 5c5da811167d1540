package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/evanw/esbuild/pkg/api"

	"barscheck/build/website"
)

// folder is built files, by their paths with forward slashes.
type folder map[string][]byte

// add copies a file system in under a prefix.
func (f folder) add(prefix string, files fs.FS) error {
	return fs.WalkDir(files, ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			f[prefix+path], err = fs.ReadFile(files, path)
		}
		return err
	})
}

func (f folder) write(dir string) error {
	for name, contents := range f {
		path := filepath.Join(dir, filepath.FromSlash(name))
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			return err
		}
		if err := os.WriteFile(path, contents, 0o644); err != nil {
			return err
		}
	}
	return nil
}

// zip gives the same archive for the same files.
func (f folder) zip() ([]byte, error) {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)}
		header.SetMode(0o644)
		file, err := w.CreateHeader(header)
		if err == nil {
			_, err = file.Write(f[name])
		}
		if err != nil {
			return nil, err
		}
	}
	err := w.Close()
	return archive.Bytes(), err
}

// bundle makes one ES module of an entry point, and notes the licences of what went into it.
func bundle(licences notices, options api.BuildOptions) ([]byte, error) {
	options.Plugins = append(options.Plugins, licences.ofBundle())
	options.Format = api.FormatESModule
	return website.Bundle(options)
}
