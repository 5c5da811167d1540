// Package own reads a user's own definitions from files, Bundles and FHIR packages.
package own

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/profile"
	"barscheck/validator/internal/tar"
)

// The limits on all the files together.
const (
	MaxBytes = 128 << 20
	MaxFiles = 10_000
)

// Set is what the files define. A nil Set defines nothing.
type Set struct {
	profiles *profile.Set
	messages []*Message
	counts   []int
}

// Profiles gives the StructureDefinitions, ValueSets and CodeSystems.
func (s *Set) Profiles() *profile.Set {
	if s == nil {
		return nil
	}
	return s.profiles
}

// Counts gives the number of definitions in each file.
func (s *Set) Counts() []int { return slices.Clone(s.counts) }

type loader struct {
	Set
	decode      func(string) (string, error)
	bytes, read int
	// files are those that hold a definition.
	files []profile.File
	// differentials are the profiles that mean little without their base: a file's name, then a URL.
	differentials [][2]string
}

// Load reads files of JSON or XML, and tar archives of them. The Set keeps no part of their text.
func Load(files []profile.File, decode func(string) (string, error)) (*Set, error) {
	l := loader{decode: decode}
	for _, file := range files {
		l.counts = append(l.counts, 0)
		if err := l.add(file); err != nil {
			return nil, err
		}
	}
	if len(files) > 0 && slices.Max(l.counts) == 0 {
		return nil, fault(files[0].Name, "it holds no StructureDefinition, ValueSet, CodeSystem or MessageDefinition")
	}
	profiles, err := profile.Load(l.files...)
	if err != nil {
		return nil, err
	}
	for _, d := range l.differentials {
		if base := profiles.MissingBase(d[1]); base != "" {
			return nil, fault(d[0], "it rests on "+base+", which is neither built in nor among your files. Add that profile too")
		}
	}
	return &Set{profiles, l.messages, l.counts}, nil
}

func fault(name, cause string) error { return errors.New(name + ": " + cause) }

func pastLimit(name string, limit int, unit string) error {
	return fault(name, "the profiles are past barscheck's limit of "+strconv.Itoa(limit)+unit)
}

func (l *loader) add(file profile.File) (err error) {
	switch l.bytes += len(file.Text); {
	case l.bytes > MaxBytes:
		return pastLimit(file.Name, MaxBytes>>20, " MB, unpacked")
	case strings.HasPrefix(file.Text, "\x1f\x8b"):
		return fault(file.Name, "it is still gzip data. Unzip it first")
	case !tar.Is(file.Text):
		return l.addText(file.Name, file.Text)
	}
	isSound := tar.Walk(file.Text, func(path, text string) bool {
		if path = strings.TrimPrefix(path, "./"); mayDefine(path) {
			err = l.addText(file.Name+"/"+path, text)
		}
		return err == nil
	})
	if !isSound {
		return fault(file.Name, "the package is damaged or cut short")
	}
	return err
}

// mayDefine leaves out a package's examples, its index and all that is neither JSON nor XML.
func mayDefine(path string) bool {
	path = "/" + strings.ToLower(path)
	isIn := func(part string) bool { return strings.Contains(path, part) }
	return (strings.HasSuffix(path, ".json") || strings.HasSuffix(path, ".xml")) &&
		!slices.ContainsFunc([]string{"/.", "/example/", "/examples/", "/node_modules/"}, isIn)
}

func (l *loader) addText(name, text string) error {
	if l.read++; l.read > MaxFiles {
		return pastLimit(name, MaxFiles, " files")
	}
	if len(text) > profile.MaxFileBytes {
		return pastLimit(name, profile.MaxFileBytes>>20, " MB for one file")
	}
	text, err := l.decode(text)
	if err != nil || fhir.Sniff(text) == "" {
		return fault(name, "it is not JSON, XML or a FHIR package")
	}
	root, syntax := fhir.Parse(text)
	if syntax != nil {
		return fault(name, "line "+strconv.Itoa(1+strings.Count(text[:min(syntax.Offset, len(text))], "\n"))+": "+syntax.Message)
	}
	isProfiles := false
	for _, resource := range slices.AppendSeq([]*fhir.Node{root}, root.All("entry.resource")) {
		switch resource.Type() {
		case "MessageDefinition":
			m, err := readMessage(resource)
			if err != nil {
				return fault(name, err.Error())
			}
			l.messages = append(l.messages, m)
		case "StructureDefinition":
			if resource.Child("snapshot") == nil {
				l.differentials = append(l.differentials, [2]string{name, resource.Child("url").Text()})
			}
			isProfiles = true
		case "ValueSet", "CodeSystem":
			isProfiles = true
		default:
			continue
		}
		l.counts[len(l.counts)-1]++
	}
	if isProfiles {
		l.files = append(l.files, profile.File{Name: name, Text: text})
	}
	return nil
}
