package main

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/evanw/esbuild/pkg/api"
)

func TestABundleHasTheNoticesOfWhatIsInIt(t *testing.T) {
	dir := t.TempDir()
	files := folder{
		"licensed.js":   []byte(`export { default } from "@some/used"`),
		"unlicensed.js": []byte(`export { default } from "bare"`),

		"node_modules/@some/used/package.json": []byte(`{"name": "@some/used", "version": "1.0.0", "dependencies": {"inlined": "2"}}`),
		"node_modules/@some/used/index.js":     []byte("export default 1"),
		"node_modules/@some/used/LICENSE.md":   []byte("Its terms\n"),
		"node_modules/@some/used/NOTICE":       []byte("Its notice\n"),
		"node_modules/inlined/package.json":    []byte(`{"name": "inlined", "version": "2.0.0"}`),
		"node_modules/inlined/licence":         []byte("Other terms"),
		"node_modules/bare/package.json":       []byte(`{"name": "bare", "version": "3.0.0"}`),
		"node_modules/bare/index.js":           []byte("export default 3"),
	}
	if err := files.write(dir); err != nil {
		t.Fatal(err)
	}
	got := notices{}
	_, err := bundle(got, api.BuildOptions{AbsWorkingDir: dir, EntryPoints: []string{filepath.Join(dir, "licensed.js")}})
	want := notices{"@some/used 1.0.0": "Its terms\n\nIts notice", "inlined 2.0.0": "Other terms"}
	if err != nil || !maps.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
	reread := notices{}
	if err := reread.addSite(fstest.MapFS{noticesFile: {Data: got.text()}}); err != nil || !maps.Equal(reread, want) {
		t.Errorf("read back %q, %v", reread, err)
	}
	_, err = bundle(got, api.BuildOptions{AbsWorkingDir: dir, EntryPoints: []string{filepath.Join(dir, "unlicensed.js")}})
	if err == nil || !strings.Contains(err.Error(), "bare 3.0.0 is built in") {
		t.Errorf("a package with no licence gives %v", err)
	}
}

func TestAProgramHasTheNoticesOfItsOwnModules(t *testing.T) {
	got := notices{}
	if err := got.addGo(t.Context(), engineTarget, "../wasm"); err != nil {
		t.Fatal(err)
	}
	for name, words := range map[string]string{
		"barscheck":                            "The barscheck authors",
		"Go's runtime and standard library":    "The Go Authors",
		"github.com/tidwall/gjson":             "Permission is hereby granted",
		"barscheck/validator/fhir/r4":          "CC0",
		"barscheck/validator/internal/profile": "END OF TERMS AND CONDITIONS",
	} {
		if !strings.Contains(got[name], words) {
			t.Errorf("%s lacks %q", name, words)
		}
	}
	if names := slices.Sorted(maps.Keys(got)); slices.Contains(names, "github.com/evanw/esbuild") {
		t.Errorf("a tool of the build is among %q", names)
	}
}
