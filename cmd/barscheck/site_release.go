//go:build release && !js

package main

import _ "embed"

// `go run ./build release` supplies site.zip through an overlay, so that no built file lies in the source.
//
//go:embed site.zip
var builtSite string

func init() { siteArchive = builtSite }
