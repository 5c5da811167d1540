package main

import (
	"bufio"
	"compress/gzip"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"barscheck/cmd/barscheck/internal/report"
	"barscheck/validator"
)

// profiles declares --profile. The paths are read together once all are known, since one may hold another's base.
func (f *flags) profiles(options *validator.Options) {
	var paths []string
	f.Func("profile", "the `PATH` of your own definitions: a file, a folder or a FHIR package; repeatable", func(path string) error {
		paths = append(paths, path)
		return nil
	})
	f.finish = func() (err error) {
		if paths == nil {
			return nil
		}
		if options.Profiles, err = loadProfiles(paths); err != nil {
			return fmt.Errorf("--profile: %s", report.Printable(err.Error()))
		}
		return nil
	}
}

func loadProfiles(paths []string) (*validator.Profiles, error) {
	var files []validator.ProfileFile
	var ends []int
	room := validator.MaxProfileBytes
	for _, path := range paths {
		names, err := profileNames(path)
		if err != nil {
			return nil, err
		}
		// LoadProfiles words the refusal of what is past a limit.
		for i := 0; i < len(names) && room >= 0; i++ {
			content, err := readUnzipped(names[i], room+1)
			if err != nil {
				return nil, describe(names[i], err)
			}
			files, room = append(files, validator.ProfileFile{Name: names[i], Content: content}), room-len(content)
		}
		ends = append(ends, len(files))
	}
	profiles, err := validator.LoadProfiles(files...)
	if err != nil {
		return nil, err
	}
	start := 0
	for i, end := range ends {
		if !slices.ContainsFunc(profiles.Counts()[start:end], func(count int) bool { return count > 0 }) {
			return nil, fmt.Errorf("%s: it holds no StructureDefinition, ValueSet, CodeSystem or MessageDefinition", paths[i])
		}
		start = end
	}
	return profiles, nil
}

// profileNames lists the files under a folder that may hold definitions. Anything else stands for itself.
func profileNames(path string) (names []string, err error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []string{path}, nil
	}
	root := filepath.Clean(path) + string(filepath.Separator)
	err = filepath.WalkDir(root, func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return describe(name, err)
		}
		base := strings.ToLower(entry.Name())
		switch isLeftOut := base[0] == '.' || slices.Contains([]string{"example", "examples", "node_modules"}, base); {
		case name == root:
		case len(names) > validator.MaxProfileFiles:
			return fs.SkipAll
		case entry.IsDir() && isLeftOut:
			return fs.SkipDir
		case !entry.IsDir() && !isLeftOut && slices.Contains([]string{".json", ".xml", ".tgz"}, filepath.Ext(base)):
			names = append(names, name)
		}
		return nil
	})
	return names, err
}

// readUnzipped reads a file, through gzip if it is zipped, and stops after the most bytes.
func readUnzipped(name string, most int) (string, error) {
	file, err := os.Open(name)
	if err != nil {
		return "", err
	}
	defer file.Close()
	buffered := bufio.NewReader(file)
	var r io.Reader = buffered
	start, _ := buffered.Peek(2) // The copy meets any error again.
	isZipped := string(start) == "\x1f\x8b"
	if isZipped {
		r, err = gzip.NewReader(buffered)
	}
	var content strings.Builder
	if err == nil {
		_, err = io.Copy(&content, io.LimitReader(r, int64(most)))
	}
	if err != nil && isZipped {
		err = fmt.Errorf("it starts as gzip data, but is damaged or cut short (%w)", err)
	}
	return content.String(), err
}
