package website

import (
	"io/fs"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"barscheck/validator"
	"barscheck/validator/bars"
	"barscheck/validator/outcome"
)

const checkout = "../.."

// needNodeModules skips a test in a checkout where go run ./build has never run.
func needNodeModules(t *testing.T) {
	t.Helper()
	if _, err := os.Stat(checkout + "/node_modules/@codemirror/view"); err != nil {
		t.Skip("node_modules is absent; go run ./build test installs it")
	}
}

func read(t *testing.T, site fs.FS, address string) string {
	t.Helper()
	contents, err := fs.ReadFile(site, fileAt(address))
	if err != nil {
		t.Fatal(err)
	}
	return string(contents)
}

// TestContent builds every page, and so runs every example and follows every link.
func TestContent(t *testing.T) {
	needNodeModules(t)
	site, err := Build(Input{Checkout: checkout, Base: "under"})
	if err != nil {
		t.Fatal(err)
	}
	rules := read(t, site, rulesAddress)
	for _, r := range validator.Rules() {
		if !strings.Contains(rules, ` id="`+r.ID+`"`) {
			t.Errorf("the rule %s has no anchor", r.ID)
		}
		for _, address := range r.SourceURLs() {
			if !strings.Contains(rules, ` href="`+address+`"`) || !strings.Contains(read(t, site, "/catalogue.json"), `"`+address+`"`) {
				t.Errorf("the list of rules or catalogue.json lacks the source of %s", r.ID)
			}
		}
	}
	for _, code := range outcome.Codes() {
		if page := read(t, site, codeAddress(code.Name)); !strings.Contains(page, `data-part="code"><a href="./../../..`+codeAddress(code.Name)) {
			t.Errorf("the page of %s has no example that gets it", code.Name)
		}
	}
	if !strings.Contains(read(t, site, notFoundAddress), `href="/under/assets/site-`) {
		t.Error("the 404 page does not load its styles from the base path")
	}
	if read(t, site, "/catalogue.json") != string(validator.Catalogue()) {
		t.Error("catalogue.json is not the engine's catalogue")
	}
	if again, _ := Build(Input{Checkout: checkout, Base: "under"}); !reflect.DeepEqual(site, again) {
		t.Error("a second build differs from the first")
	}
}

func newSite(t *testing.T) *site {
	t.Helper()
	s := &site{Input: Input{Checkout: checkout}, files: fstest.MapFS{}}
	for _, step := range []func() error{s.readTemplates, s.readCatalogue} {
		if err := step(); err != nil {
			t.Fatal(err)
		}
	}
	return s
}

func TestEveryWorkflowRowRunsAnExampleOfItsOwn(t *testing.T) {
	s := newSite(t)
	for _, w := range bars.Workflows() {
		e, err := s.recipeExample(w.Title(), workflowRecipe(&w))
		if err != nil {
			t.Errorf("%+v: %v", w, err)
		} else if why := e.Verdict().Why; !strings.Contains(why, w.Conditions()) {
			t.Errorf("%+v: another row took the example: %s", w, why)
		}
	}
}

func TestExcerptShowsTheChangedLineAndMarksTheFinding(t *testing.T) {
	e, err := newSite(t).recipeExample("A", "from referral.new\nset CarePlan.status \"draft\"\nwant 400 REC_BAD_REQUEST invariant")
	if err != nil {
		t.Fatal(err)
	}
	lines := e.Excerpt()
	marked := slices.DeleteFunc(slices.Clone(lines), func(line excerptLine) bool { return line.Tone == "" })
	if len(lines) > 20 || len(marked) == 0 || marked[0].Place != "draft" || !strings.Contains(marked[0].Text, `"status"`) {
		t.Errorf("the excerpt is %+v", lines)
	}
}

func TestFaultsInAPageAreNamedWithTheirLines(t *testing.T) {
	s := newSite(t)
	const matter = "---\ntitle: T\ndescription: D\n---\n"
	for text, want := range map[string]string{
		"No front matter":                    "content/a.md: a page starts with front matter",
		"---\ntitle: T\n---\n":               "needs a title and a description",
		"---\ntitel: T\n---\n":               `"titel" is no front matter key`,
		matter + "# Title":                   "content/a.md:5: the title in the front matter",
		matter + "A\n<b>b":                   "content/a.md:6: pages hold no HTML",
		matter + "```exmaple A\n```":         `"exmaple" is neither a directive nor a language`,
		matter + "```rules nowhere\n```":     `there is no group "nowhere"`,
		matter + "```rules\nnothing\n```":    `there is no rule "nothing"`,
		matter + "```diagram pie\n```":       "a diagram is",
		matter + "```workflows booking\n```": `no workflow is left by "booking"`,

		matter + "```example A\nfrom slot\n```":                                 "has no want line",
		matter + "Text.\n\n```example A\nfrom slot\nwant 409 REC_CONFLICT\n```": "content/a.md:7: message 1: want 409 REC_CONFLICT, but got 200",
	} {
		s.Content = fstest.MapFS{"a.md": {Data: []byte(text)}}
		if err := s.renderContent(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestCheckLinks(t *testing.T) {
	documents := map[string]string{"/a/": `<p id="here">`}
	isFile := func(name string) bool { return name == "a/index.html" || name == "b/index.html" }
	for html, sound := range map[string]bool{
		`<a href="/a/#here">`:             true,
		`<a href="../a/">`:                true,
		`<a href="https://nhs.example/">`: true,
		`<a href="/a/#gone">`:             false,
		`<a href="#here">`:                false,
		`<img src="/gone.svg">`:           false,
		`<p id="twice"><p id="twice">`:    false,
	} {
		documents["/b/"] = html
		if err := checkLinks(documents, isFile); (err == nil) != sound {
			t.Errorf("%s: got %v", html, err)
		}
	}
}

func TestResolveLink(t *testing.T) {
	for destination, want := range map[string]string{
		"slot.md#times":               "/docs/slot/#times",
		"../index.md":                 "/",
		"rule:slot-include":           "/docs/rules/#slot-include",
		"code:REC_CONFLICT":           "/docs/codes/rec_conflict/",
		"https://nhs.example/page.md": "https://nhs.example/page.md",
	} {
		if got := resolveLink("docs/paste.md", destination); got != want {
			t.Errorf("%s: got %s, want %s", destination, got, want)
		}
	}
}
