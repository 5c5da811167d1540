package website

import (
	"errors"
	"fmt"
	"html"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

// Quotation marks in a page's text are escaped, so these match real attributes only.
var (
	linkAttribute = regexp.MustCompile(` (?:href|src)="([^"]*)"`)
	rootAttribute = regexp.MustCompile(`( (?:href|src|data-index)=")/`)
	idAttribute   = regexp.MustCompile(` id="([^"]*)"`)
)

// relocate makes a page's addresses relative, so that the site works under any path. The 404 page is
// shown at addresses of any depth, so it alone needs to know the base.
func relocate(document, address, base string) string {
	root := "./" + strings.Repeat("../", strings.Count(address, "/")-1)
	if address == notFoundAddress {
		root = base
	}
	return rootAttribute.ReplaceAllStringFunc(document, func(attribute string) string {
		return strings.TrimSuffix(attribute, "/") + html.EscapeString(root)
	})
}

// checkLinks reports each link to a missing file or anchor, and each anchor that a page has twice.
// documents maps addresses to HTML that has not yet been relocated.
func checkLinks(documents map[string]string, isFile func(name string) bool) error {
	var faults []error
	anchors := map[string]bool{}
	addresses := slices.Sorted(maps.Keys(documents))
	for _, address := range addresses {
		for _, id := range idAttribute.FindAllStringSubmatch(documents[address], -1) {
			anchor := address + "#" + html.UnescapeString(id[1])
			if anchors[anchor] {
				faults = append(faults, fmt.Errorf("the page %s has the anchor #%s twice", address, id[1]))
			}
			anchors[anchor] = true
		}
	}
	for _, address := range addresses {
		for _, link := range linkAttribute.FindAllStringSubmatch(documents[address], -1) {
			target, err := (&url.URL{Path: address}).Parse(html.UnescapeString(link[1]))
			if err == nil && target.IsAbs() {
				continue
			}
			if err != nil || !isFile(fileAt(target.Path)) || target.Fragment != "" && !anchors[target.Path+"#"+target.Fragment] {
				faults = append(faults, fmt.Errorf("the page %s links to %s, which does not exist", address, link[1]))
			}
		}
	}
	return errors.Join(faults...)
}
