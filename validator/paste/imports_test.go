package paste_test

import (
	"go/build"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const validatorPath = "barscheck/validator/"

// layers lists the packages from the bottom up. Each may import only from the layers below its own.
var layers = [][]string{
	{"internal/scan"},
	{"internal/source"},
	{"internal/message", "paste/internal/terminal"},
	{"paste/internal/syntax"},
	{"paste/internal/draft", "paste/internal/variable"},
	{"paste/internal/reader"},
	{"paste/internal/rawhttp", "paste/internal/shell"},
	{"paste/internal/capture", "paste/internal/client", "paste/internal/export"},
	{"paste"},
}

// dependencies lists the validator's packages that one imports, directly or not. It reads the files itself,
// because the test cache does not see what go list reads.
func dependencies(t *testing.T, name string) []string {
	t.Helper()
	found := []string{name}
	for i := 0; i < len(found); i++ {
		p, err := build.ImportDir(filepath.Join("..", found[i]), 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range p.Imports {
			if imported, ok := strings.CutPrefix(path, validatorPath); ok && !slices.Contains(found, imported) {
				found = append(found, imported)
			}
		}
	}
	return found[1:]
}

func TestImportsPointDown(t *testing.T) {
	layerOf := func(name string) int {
		return slices.IndexFunc(layers, func(layer []string) bool { return slices.Contains(layer, name) })
	}
	for _, name := range slices.Concat(layers...) {
		for _, imported := range dependencies(t, name) {
			switch layer := layerOf(imported); {
			case layer < 0 && imported != "fhir" && !strings.HasPrefix(imported, "internal/"):
				t.Errorf("%s depends on %s, which has no layer", name, imported)
			case layer >= layerOf(name):
				t.Errorf("%s depends on %s, which is not below it", name, imported)
			}
		}
	}
}

func TestDiagnosticsAndOutcomesDoNotKnowHowTextIsPasted(t *testing.T) {
	for name, barred := range map[string][]string{
		"rule":    {"paste"},
		"outcome": {"paste", "rule", "internal/message", "internal/source"},
	} {
		for _, imported := range dependencies(t, name) {
			if slices.Contains(barred, imported) {
				t.Errorf("%s depends on %s", name, imported)
			}
		}
	}
}
