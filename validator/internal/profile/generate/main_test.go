package main

import (
	"os"
	"testing"
)

func TestTheTableIsWhatThePublishedDefinitionsSay(t *testing.T) {
	const standard = "../../../../../shared/standard"
	if _, err := os.Stat(standard); err != nil {
		t.Skip("the published definitions are not in ../shared/standard, beside the repository")
	}
	want, err := generate(standard, "../../../../node_modules")
	if err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile("../published.txt"); err != nil || string(got) != want {
		t.Errorf("published.txt is out of date (%v). Run go generate ./validator/internal/profile", err)
	}
}
