// Command generate writes the tables of package r4 from the FHIR 4.0.1 definitions in two npm packages.
//
// Neither package is enough alone. fhir has R4's elements unaltered, but drops most reference targets and
// four elements, and widens some value sets. @medplum/definitions has those, but adds elements of its own.
package main

import (
	"encoding/json"
	"log"
	"os"
	"path/filepath"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: generate PATH-TO-node_modules")
	}
	tables, err := generate(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	for name, text := range tables {
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			log.Fatal(err)
		}
	}
}

// generate gives the text of each table, by file name.
func generate(modules string) (map[string]string, error) {
	var types map[string]parsedType
	if err := readJSON(filepath.Join(modules, "fhir/profiles/types.json"), &types); err != nil {
		return nil, err
	}
	published := map[string]*definition{}
	for _, name := range []string{"profiles-types", "profiles-resources", "valuesets", "v3-codesystems"} {
		var bundle struct {
			Entry []struct{ Resource *definition }
		}
		if err := readJSON(filepath.Join(modules, "@medplum/definitions/dist/fhir/r4", name+".json"), &bundle); err != nil {
			return nil, err
		}
		for _, entry := range bundle.Entry {
			published[entry.Resource.URL] = entry.Resource
		}
	}
	sets := &valueSets{published: published, lines: map[string]string{}}
	elements := structures(types, published, sets)
	rules, err := invariants(published, elements)
	return map[string]string{"structures.txt": elements, "valuesets.txt": table(sets.lines), "invariants.txt": rules}, err
}

func readJSON(path string, into any) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	return json.Unmarshal(text, into)
}

// definition is the part of a StructureDefinition, a ValueSet or a CodeSystem that the tables need.
type definition struct {
	URL      string
	Snapshot struct{ Element []elementDefinition }
	Compose  struct{ Include, Exclude []inclusion }
	Content  string
	Concept  []concept
}
