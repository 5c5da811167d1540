package main

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
)

func TestCommittedTablesAreCurrent(t *testing.T) {
	tables, err := generate("../../../../node_modules")
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip("the npm packages fhir and @medplum/definitions are not installed: run npm ci")
	}
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range tables {
		got, err := os.ReadFile(filepath.Join("..", name))
		if err != nil {
			t.Fatal(err)
		}
		if string(got) != want {
			t.Errorf("%s is not what the generator makes: run go generate ./validator/fhir/r4", name)
		}
	}
}
