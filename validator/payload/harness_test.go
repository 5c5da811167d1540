package payload

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"barscheck/validator/fhir"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

const (
	samples  = "../scenario/samples"
	standard = "../../../shared/standard"
)

// checked is a bundle with its findings.
type checked struct {
	*paste.Document
	root *fhir.Node
	rule.Findings
}

func read(t testing.TB, text string) (*paste.Document, rule.Body, *fhir.Node) {
	t.Helper()
	document, err := paste.Read(text)
	if err != nil {
		t.Fatal(err)
	}
	body := rule.Body{Text: document.Messages[0].Body}
	root, syntax := fhir.Parse(body.Value)
	if syntax != nil {
		t.Fatalf("%s at %q", syntax.Message, body.Value[syntax.Offset:min(syntax.Offset+60, len(body.Value))])
	}
	return document, body, root
}

func check(t testing.TB, text string) *checked {
	t.Helper()
	document, body, root := read(t, text)
	c := &checked{Document: document, root: root}
	Check(fhir.NewBundle(root), body, fhir.Sniff(body.Value), &c.Findings)
	return c
}

func (c *checked) line(f rule.Finding) int {
	line, _ := c.Position(f.Span.Start)
	return line
}

func (c *checked) fixed(f rule.Finding) string {
	return c.Text[:f.Fix.Span.Start] + f.Fix.Text + c.Text[f.Fix.Span.End:]
}

func (c *checked) String() string {
	var b strings.Builder
	for _, f := range c.List {
		fmt.Fprintf(&b, "\n\t%d: %s %s: %s", c.line(f), f.Severity, f.Rule.ID, f.Message)
	}
	return b.String()
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func sample(t testing.TB, name string) string {
	return readFile(t, filepath.Join(samples, name+".json"))
}

// official lists files of NHS England's, which are not part of this repository.
func official(t *testing.T, pattern string) []string {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(standard, pattern))
	if len(paths) == 0 {
		t.Skip("NHS England's files are not in ../shared/standard, beside the repository")
	}
	return paths
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }
