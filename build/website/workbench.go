package website

import (
	"path/filepath"

	"github.com/evanw/esbuild/pkg/api"
)

// bundleWorkbench adds the workbench, with a file for each import() in it, and gives the address of the first.
func (s *site) bundleWorkbench() (string, error) {
	options, err := s.bundleOptions("site/workbench/workbench.ts", api.FormatESModule, nil)
	if err != nil {
		return "", err
	}
	options.Splitting, options.Outdir = true, "workbench"
	options.EntryNames, options.ChunkNames = "entry", "[name]-[hash]"
	options.Plugins = []api.Plugin{{Name: "workbench", Setup: func(build api.PluginBuild) {
		// The checker lends its CodeMirror.
		build.OnResolve(api.OnResolveOptions{Filter: `^@codemirror/(state|view|language)$`}, func(api.OnResolveArgs) (api.OnResolveResult, error) {
			return api.OnResolveResult{Path: filepath.Join(options.AbsWorkingDir, "site", "workbench", "codemirror.ts")}, nil
		})
		// A stylesheet is imported as text, since a shadow root adopts it.
		build.OnLoad(api.OnLoadOptions{Filter: `\.css$`}, func(file api.OnLoadArgs) (api.OnLoadResult, error) {
			css, err := s.bundle(file.Path, api.FormatDefault, nil)
			text := string(css)
			return api.OnLoadResult{Contents: &text, Loader: api.LoaderText}, err
		})
	}}}
	options.Plugins = append(options.Plugins, s.Plugins...)
	files, err := bundleFiles(options)
	var entry string
	for _, file := range files {
		if name := filepath.Base(file.Path); name == "entry.js" {
			entry = s.addHashed(embedAssetsFolder+"workbench/workbench.js", file.Contents)
		} else {
			s.add(embedAssetsFolder+"workbench/"+name, file.Contents)
		}
	}
	return entry, err
}
