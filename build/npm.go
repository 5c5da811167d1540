package main

import (
	"context"
	"encoding/json"
	"io/fs"
	"os"
)

// installNodeModules runs npm ci unless node_modules already holds what the lock file names.
func installNodeModules(ctx context.Context) error {
	if nodeModulesMatchLock(os.DirFS(".")) {
		return nil
	}
	progress("Installing the Node packages")
	return run(ctx, nil, "npm", "ci", "--include=dev", "--no-audit", "--no-fund")
}

type lockedPackage struct {
	Version  string `json:"version"`
	Optional bool   `json:"optional"`
}

// nodeModulesMatchLock compares the lock file with npm's own record of what it installed.
func nodeModulesMatchLock(checkout fs.FS) bool {
	wanted := readLock(checkout, "package-lock.json")
	installed := readLock(checkout, "node_modules/.package-lock.json")
	for path, want := range wanted {
		got, present := installed[path]
		// "" is the project itself. Optional packages are mostly binaries for other platforms.
		if path == "" || (want.Optional && !present) {
			continue
		}
		if got.Version != want.Version {
			return false
		}
	}
	return wanted != nil && installed != nil
}

// readLock returns nil for a file that is missing or damaged, which npm ci then mends or reports.
func readLock(checkout fs.FS, name string) map[string]lockedPackage {
	var lock struct {
		Packages map[string]lockedPackage `json:"packages"`
	}
	data, err := fs.ReadFile(checkout, name)
	if err != nil || json.Unmarshal(data, &lock) != nil {
		return nil
	}
	return lock.Packages
}
