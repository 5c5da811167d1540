package website

import (
	"encoding/json"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/evanw/esbuild/pkg/api"
)

// assets are the addresses of the files that the templates load.
type assets struct {
	Icon, Styles, Script, FrameStyles, Checker, Workbench, SearchIndex string
}

// bundleAssets bundles from the inside out, since each file holds the hashed names of those that it loads.
func (s *site) bundleAssets() error {
	var faults []error
	bundle := func(entry string, format api.Format, constants map[string]string) []byte {
		contents, err := s.bundle(entry, format, constants)
		faults = append(faults, err)
		return contents
	}
	// Someone else's bundler follows an address only if it is a literal that starts with a dot.
	sibling := func(address string) string { return "./" + strings.TrimPrefix(address, embedAssetsFolder) }

	wasm := s.addHashed(embedAssetsFolder+"wasm/engine.wasm", s.Wasm)
	worker := s.addHashed(embedAssetsFolder+"worker.js", bundle("site/checker/engine.worker.ts", api.FormatIIFE, nil))
	workbench, err := s.bundleWorkbench()
	faults = append(faults, err)
	s.Assets.Workbench = workbench
	editor := s.addHashed(embedAssetsFolder+"editor.js", bundle("site/checker/editor.ts", api.FormatESModule, nil))
	s.Assets.Checker = s.addHashed(embedAssetsFolder+"checker.js", bundle("site/checker/bars-check.ts", api.FormatESModule, map[string]string{
		"CHECKER_CSS":    string(bundle("site/styles/checker.css", api.FormatDefault, nil)),
		"EDITOR_FILE":    sibling(editor),
		"WORKER_FILE":    sibling(worker),
		"WORKBENCH_FILE": sibling(workbench),
		"WASM_FILE":      sibling(wasm),
		"ERROR_CODES":    strings.Join(distinct(s.catalogue.Codes, func(c *codeEntry) string { return c.Name }), " "),
	}))
	checker := map[string]string{"CHECKER_FILE": fileAt(s.Assets.Checker)}
	s.add("/embed/bars-check.js", bundle("site/embed/loader.ts", api.FormatIIFE, checker))
	s.Assets.Script = s.addHashed(assetsFolder+"page.js", bundle("site/page/page.ts", api.FormatESModule, checker))
	s.Assets.Styles = s.addHashed(assetsFolder+"site.css", bundle("site/styles/site.css", api.FormatDefault, nil))
	s.Assets.FrameStyles = s.addHashed(embedAssetsFolder+"frame.css", bundle("site/styles/frame.css", api.FormatDefault, nil))
	return errors.Join(faults...)
}

// bundle builds one entry point. The constants are those of site/build-constants.d.ts.
func (s *site) bundle(entry string, format api.Format, constants map[string]string) ([]byte, error) {
	options, err := s.bundleOptions(entry, format, constants)
	if err != nil {
		return nil, err
	}
	return Bundle(options)
}

func (s *site) bundleOptions(entry string, format api.Format, constants map[string]string) (api.BuildOptions, error) {
	checkout, err := filepath.Abs(s.Checkout)
	if err != nil {
		return api.BuildOptions{}, err
	}
	define := map[string]string{}
	for name, value := range constants {
		literal, err := json.Marshal(value)
		if err != nil {
			return api.BuildOptions{}, err
		}
		define[name] = string(literal)
	}
	return api.BuildOptions{
		AbsWorkingDir:     checkout,
		EntryPoints:       []string{entry},
		Format:            format,
		Define:            define,
		Plugins:           s.Plugins,
		External:          strings.Fields(constants["WORKBENCH_FILE"]), // It has been bundled already.
		MinifyWhitespace:  true,
		MinifyIdentifiers: true,
		MinifySyntax:      true,
	}, nil
}

// Bundle makes one file of an entry point. A warning fails it, as an error does.
func Bundle(options api.BuildOptions) ([]byte, error) {
	files, err := bundleFiles(options)
	if err != nil {
		return nil, err
	}
	return files[0].Contents, nil
}

func bundleFiles(options api.BuildOptions) ([]api.OutputFile, error) {
	options.Bundle, options.Target = true, api.ES2022
	result := api.Build(options)
	if problems := slices.Concat(result.Errors, result.Warnings); len(problems) > 0 {
		return nil, errors.New(strings.Join(api.FormatMessages(problems, api.FormatMessagesOptions{}), ""))
	}
	return result.OutputFiles, nil
}
