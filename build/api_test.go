package main

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestEveryPublicPackageAndNameIsListed(t *testing.T) {
	enterCheckout(t)
	if _, err := checkNames(t.Context(), false); err != nil {
		t.Error(err)
	}
}

func TestAProgramWrittenAgainstTheReleaseRuns(t *testing.T) {
	enterCheckout(t)
	t.Chdir("build/testdata/released")
	// The program's go.mod is copied, so that Go can bring it up to date with whatever barscheck now requires.
	dir := t.TempDir()
	for from, to := range map[string]string{"go.mod": "go.mod", "../../../go.sum": "go.sum"} {
		writeFiles(t, map[string]string{filepath.Join(dir, to): readText(t, from)})
	}
	got, err := output(t.Context(), nil, "go", "run", "-mod=mod", "-modfile="+filepath.Join(dir, "go.mod"), ".")
	if want := readText(t, "output.txt"); err != nil || got != want {
		t.Errorf("%v, with the output:\n%s\nwant:\n%s", err, got, want)
	}
}

func TestWhatTheAPIGuardRefuses(t *testing.T) {
	t.Chdir("..")
	apidiff, err := installApidiff(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	const span = "type Span struct{ Start, End int }\nfunc (s Span) Len() int { return 0 }\n"
	const rest = "const Version, Limit = 1, 2\nfunc Read(text string) []Span { return nil }\n"
	released := map[string]string{
		"go.mod":         "module barscheck\ngo 1.26\n",
		"paste/paste.go": "package paste\n" + span + rest,
		"rule/rule.go":   "package rule\nimport \"barscheck/paste\"\nfunc At(...*paste.Span) {}\n",
	}
	t.Chdir(t.TempDir())
	writeFiles(t, released)
	writeFiles(t, map[string]string{publicNames: ""})
	if err := checkAPI(t.Context(), apidiff, true, true); err != nil {
		t.Fatal(err)
	}
	released[publicNames], released[releasedAPI] = readText(t, publicNames), readText(t, releasedAPI)

	edit := func(from, to string) map[string]string {
		return map[string]string{"paste/paste.go": strings.Replace(released["paste/paste.go"], from, to, 1)}
	}
	move := func(declaration string) map[string]string {
		files := edit(span, "import \"barscheck/internal/source\"\ntype Span = source.Range\n")
		files["internal/source/source.go"] = "package source\n" + strings.ReplaceAll(declaration, "Span", "Range")
		files["rule/rule.go"] = "package rule\nimport \"barscheck/internal/source\"\nfunc At(...*source.Range) {}\n"
		return files
	}
	unlisted := edit("func Read", "func read")
	unlisted[publicNames] = strings.Join(without(splitLines(released[publicNames]), []string{"pkg barscheck/paste, func Read (string) []Span"}), "\n")
	for _, c := range []struct {
		name   string
		files  map[string]string
		update bool
		want   string
	}{
		{"a deleted name", edit("func Read", "func read"), false, "pkg barscheck/paste, func Read"},
		{"a name deleted from the list too", unlisted, true, "paste.Read: removed"},
		{"a changed type", edit("text string", "text []byte"), false, "paste.Read: changed from"},
		{"a changed constant", edit("1, 2", "1, 3"), false, "paste.Limit: value changed"},
		{"a new name", edit("const", "func New() {}\nconst"), false, "func New ()"},
		{"a new package", map[string]string{"extra/extra.go": "package extra\n"}, false, "pkg barscheck/extra"},
		{"a moved type that lost a field", move(strings.Replace(span, ", End", "", 1)), true, "field Span.End int"},
		{"a moved type that lost a method", move(strings.Replace(span, "Len", "size", 1)), true, "method (Span) Len"},
		{"a moved type with an alias", move(span), false, ""},
		{"a new name that is listed", edit("const", "func New() {}\nconst"), true, ""},
		{"a new version and a renamed parameter", edit("1, 2\nfunc Read(text", "2, 2\nfunc Read(raw"), false, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			files := maps.Clone(released)
			maps.Copy(files, c.files)
			writeFiles(t, files)
			err := checkAPI(t.Context(), apidiff, c.update, false)
			if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want %q", err, c.want)
			}
		})
	}
}

// enterCheckout also reads every folder. Go caches a test's result by what the test itself has read, and would
// otherwise miss a change that only a program started by the test can see.
func enterCheckout(t *testing.T) {
	t.Chdir("..")
	err := filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && (path == "node_modules" || path == ".git" || path == cacheDir) {
			return fs.SkipDir
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func readText(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func writeFiles(t *testing.T, files map[string]string) {
	t.Helper()
	for name, text := range files {
		if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}
