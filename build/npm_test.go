package main

import (
	"os"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"barscheck/build/internal/shrink"
)

func TestNodeModulesMatchLock(t *testing.T) {
	const lock = `{"packages": {"": {}, "node_modules/a": {"version": "1.0.0"},
		"node_modules/a-darwin": {"version": "1.0.0", "optional": true}}}`
	for _, c := range []struct {
		name, installed string
		want            bool
	}{
		{"another platform's binary is absent", `{"packages": {"node_modules/a": {"version": "1.0.0"}}}`, true},
		{"an extra package", `{"packages": {"node_modules/a": {"version": "1.0.0"}, "node_modules/b": {"version": "2.0.0"}}}`, true},
		{"another version", `{"packages": {"node_modules/a": {"version": "0.9.0"}}}`, false},
		{"a package is missing", `{"packages": {}}`, false},
		{"a damaged record", `{"packages"`, false},
		{"nothing installed", "", false},
	} {
		checkout := fstest.MapFS{"package-lock.json": {Data: []byte(lock)}}
		if c.installed != "" {
			checkout["node_modules/.package-lock.json"] = &fstest.MapFile{Data: []byte(c.installed)}
		}
		if got := nodeModulesMatchLock(checkout); got != c.want {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestLockFileNamesNoRegistry(t *testing.T) {
	lock, err := os.ReadFile("../package-lock.json")
	if err != nil {
		t.Fatal(err)
	}
	if strings.Contains(string(lock), `"resolved"`) {
		t.Error("package-lock.json holds download addresses; run npm install with the project's .npmrc")
	}
}

func TestNetlifyInstallsAGoThatTheEngineCanBeShrunkWith(t *testing.T) {
	config, err := os.ReadFile("../netlify.toml")
	version := regexp.MustCompile(`(?m)^GO_VERSION = "(.*)"`).FindSubmatch(config)
	if err != nil || version == nil || !shrink.Knows("go"+string(version[1])) {
		t.Errorf("netlify.toml has %q, and build/internal/shrink knows %s (%v)", version, shrink.Release, err)
	}
}
