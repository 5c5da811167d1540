// Package website builds the site from content/, site/ and the engine's rule declarations.
// docs/site.md describes how a page is written.
package website

import (
	"encoding/json"
	"errors"
	"html/template"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing/fstest"

	"github.com/evanw/esbuild/pkg/api"
)

// Input is what the site is built from.
type Input struct {
	// Checkout is the folder that holds site/ and node_modules/.
	Checkout string
	// Content holds the Markdown pages. Nil stands for the checkout's content/.
	Content fs.FS
	Wasm    []byte
	// Base is the path that the site will be served under. Only the 404 page depends on it.
	Base string
	// Plugins join every bundling.
	Plugins []api.Plugin
	// Notices gives the text of NOTICES.txt, once everything is bundled.
	Notices func() []byte
}

// A site is a build in progress. The templates read its exported fields.
type site struct {
	Input
	Pages    []*page
	Sections []section
	Assets   assets

	catalogue   *catalogue
	templates   *template.Template
	files       fstest.MapFS
	searchIndex []searchEntry
}

// Build returns the site's files. The same input gives the same bytes.
// It fails if an example does not get the verdict that its page declares, or if a link is broken.
func Build(input Input) (fs.FS, error) {
	if input.Content == nil {
		input.Content = os.DirFS(filepath.Join(input.Checkout, "content"))
	}
	input.Base = strings.TrimSuffix(path.Join("/", input.Base), "/") + "/"
	s := &site{Input: input, files: fstest.MapFS{}}
	for _, step := range []func() error{
		s.readTemplates, s.readCatalogue, s.bundleAssets, s.renderContent, s.renderCodePages, s.writePages, s.addServiceWorker,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	if input.Notices != nil {
		s.add("/NOTICES.txt", input.Notices())
	}
	return s.files, nil
}

func (s *site) add(address string, contents []byte) {
	s.files[fileAt(address)] = &fstest.MapFile{Data: contents}
}

// addHashed adds a file under a name that holds its hash, and returns its address.
func (s *site) addHashed(address string, contents []byte) string {
	address = hashed(address, contents)
	s.add(address, contents)
	return address
}

func (s *site) renderContent() error {
	pages, err := readPages(s.Content)
	s.Pages, s.Sections = pages, sectionsOf(pages)
	faults := []error{err}
	for _, p := range pages {
		faults = append(faults, s.render(p))
	}
	return errors.Join(faults...)
}

func (s *site) writePages() error {
	index, err := json.Marshal(s.searchIndex)
	if err != nil {
		return err
	}
	s.Assets.SearchIndex = s.addHashed(assetsFolder+"search.json", index)

	frame, err := s.execute("frame", s)
	if err != nil {
		return err
	}
	documents := map[string]string{"/embed/": string(frame)}
	for _, p := range s.Pages {
		previous, next := neighbours(s.Sections, p)
		document, err := s.execute("layout", map[string]any{"Site": s, "Page": p, "Previous": previous, "Next": next})
		if err != nil {
			return err
		}
		documents[p.Address] = string(document)
	}
	for address, document := range documents {
		s.add(address, []byte(relocate(document, address, s.Base)))
	}
	return checkLinks(documents, func(name string) bool { return s.files[name] != nil })
}
