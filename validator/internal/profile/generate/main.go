// Command generate writes published.txt: the facts of UK Core, the BaRS profiles and HL7's extensions, with
// the value sets that they are bound to. It leaves out their prose.
package main

import (
	"errors"
	"fmt"
	"log"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/profile"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: generate PATH-TO-standard PATH-TO-node_modules")
	}
	table, err := generate(os.Args[1], os.Args[2])
	if err == nil {
		err = os.WriteFile("published.txt", []byte(table), 0o644)
	}
	if err != nil {
		log.Fatal(err)
	}
}

const (
	heading = "# Generated from UK Core 0.5.1, the BaRS profiles and FHIR 4.0.1 by `go generate`. docs/formats.md has the grammar.\n"
	core    = "http://hl7.org/fhir/StructureDefinition/"
	// mostCodes keeps the longest of HL7's lists out of the download. They are then not checked.
	mostCodes = 300
)

var (
	// needs finds the value sets and code systems that some lines use.
	needs = regexp.MustCompile(`(?m)(?: bound| extensible|^set|^system) (\S+)$`)
	prose = regexp.MustCompile(`(?m)( -- \S+) \(.*\)$`)
)

// usedOn widens the contexts that R4's own resources do not keep to.
var usedOn = map[string]string{
	"regex":                                 "ElementDefinition.type",
	"structuredefinition-fhir-type":         "ElementDefinition.type",
	"structuredefinition-normative-version": "Resource ElementDefinition",
	"valueset-concept-comments":             "CodeSystem.concept",
}

func generate(standard, modules string) (string, error) {
	hl7 := filepath.Join(modules, "@medplum/definitions/dist/fhir/r4")
	shipped, err := read(filepath.Join(standard, "ukcore/StructureDefinition/*"),
		filepath.Join(standard, "definitions/StructureDefinition/*"), filepath.Join(hl7, "extension-definitions.json"))
	if err != nil {
		return "", err
	}
	terms, err := read(filepath.Join(hl7, "valuesets.json"), filepath.Join(hl7, "v3-codesystems.json"), filepath.Join(hl7, "v2-tables.json"),
		filepath.Join(standard, "ukcore/CodeSystem/*"), filepath.Join(standard, "ukcore/ValueSet/*"))
	if err != nil {
		return "", err
	}
	maps.DeleteFunc(shipped, func(url, _ string) bool { return strings.Contains(url, "medplum") })
	// R4 uses this profile of a datatype itself. Its one constraint is the invariant sqty-1.
	shipped[core+"SimpleQuantity"] = ". is Quantity\ncomparator never\n"
	for name, context := range usedOn {
		shipped[core+name] = strings.Replace(shipped[core+name], ". on ", ". on "+context+" ", 1)
	}
	for queue := slices.Collect(maps.Keys(shipped)); len(queue) > 0; queue = queue[1:] {
		for _, match := range needs.FindAllStringSubmatch(shipped[queue[0]], -1) {
			url := match[1]
			if lines := terms[url]; shipped[url] == "" && lines != "" && (strings.Count(lines, " ") < mostCodes || strings.Contains(url, ".uk/")) {
				shipped[url], queue = lines, append(queue, url)
			}
		}
	}
	table := heading
	for _, url := range slices.Sorted(maps.Keys(shipped)) {
		table += "\n[" + url + "]\n" + prose.ReplaceAllString(shipped[url], "$1")
	}
	return table, nil
}

// read gives the lines of the definitions in some files, by URL.
func read(patterns ...string) (map[string]string, error) {
	all := map[string]string{}
	for _, pattern := range patterns {
		paths, _ := filepath.Glob(pattern)
		if paths == nil {
			return nil, errors.New("there is no " + pattern)
		}
		for _, path := range paths {
			text, err := os.ReadFile(path)
			if err != nil {
				return nil, err
			}
			root, syntax := fhir.Parse(strings.TrimPrefix(string(text), "\ufeff"))
			if syntax != nil {
				return nil, fmt.Errorf("%s: %w", path, syntax)
			}
			for _, resource := range slices.AppendSeq([]*fhir.Node{root}, root.All("entry.resource")) {
				url, lines, err := profile.Convert(resource)
				if err != nil {
					return nil, fmt.Errorf("%s: %s: %w", path, url, err)
				}
				if lines != "" {
					all[url] = lines
				}
			}
		}
	}
	return all, nil
}
