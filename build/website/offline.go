package website

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/evanw/esbuild/pkg/api"
)

// addServiceWorker comes last: the worker holds a hash of every other file, so that any change renews its cache.
func (s *site) addServiceWorker() error {
	version := sha256.New()
	var addresses []string
	for _, name := range slices.Sorted(maps.Keys(s.files)) {
		version.Write([]byte(name))
		version.Write(s.files[name].Data)
		addresses = append(addresses, strings.TrimSuffix(name, "index.html"))
	}
	list, err := json.Marshal(addresses)
	if err != nil {
		return err
	}
	worker, err := s.bundle("site/offline/service.worker.ts", api.FormatIIFE, map[string]string{
		"SITE_VERSION": hex.EncodeToString(version.Sum(nil)[:8]),
		"PAGE_FILES":   strings.Join([]string{fileAt(s.Assets.Styles), fileAt(s.Assets.Script), fileAt(s.Assets.Icon)}, " "),
	})
	s.add("/files.json", list)
	s.add("/service-worker.js", worker)
	return err
}
