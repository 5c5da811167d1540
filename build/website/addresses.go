package website

import (
	"crypto/sha256"
	"encoding/hex"
	"path"
	"strings"
)

// Addresses start at the root of the site. relocate makes them relative when a page is written.
// site/checker/addresses.ts and site/server/headers.go rely on this layout.
const (
	assetsFolder      = "/assets/"
	embedAssetsFolder = "/embed/assets/"
	rulesAddress      = "/docs/rules/"
	codesAddress      = "/docs/codes/"
	notFoundAddress   = "/404.html"
)

func ruleAddress(id string) string { return rulesAddress + "#" + id }

func codeAddress(name string) string { return codesAddress + strings.ToLower(name) + "/" }

// pageAddress gives the address of a Markdown file, named relative to content/.
func pageAddress(source string) string {
	name := "/" + strings.TrimSuffix(source, ".md")
	switch {
	case name == "/404":
		return notFoundAddress
	case path.Base(name) == "index":
		return strings.TrimSuffix(name, "index")
	}
	return name + "/"
}

// fileAt names the file that a server gives for an address.
func fileAt(address string) string {
	if strings.HasSuffix(address, "/") {
		address += "index.html"
	}
	return strings.TrimPrefix(address, "/")
}

// hashed puts a hash of the contents in a file's name, so that it can be cached for ever.
func hashed(address string, contents []byte) string {
	sum := sha256.Sum256(contents)
	extension := path.Ext(address)
	return strings.TrimSuffix(address, extension) + "-" + hex.EncodeToString(sum[:5]) + extension
}
