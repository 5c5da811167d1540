package website

import (
	"fmt"
	"html/template"
	"strings"
)

// A fence is a fenced block of a page. Its info string is a name, then an argument.
type fence struct {
	page                 *page
	name, argument, body string
}

// runFence runs the directive that the fence names. Any other fence is code to highlight.
func (s *site) runFence(f fence) (template.HTML, error) {
	f.argument = strings.TrimSpace(f.argument)
	switch f.name {
	case "example":
		return s.exampleFence(f)
	case "playground":
		return s.playgroundFence()
	case "rules":
		return s.rulesFence(f)
	case "workflows":
		return s.workflowsFence(f)
	case "operations":
		return s.operationsFence(f)
	case "counterparts":
		return s.counterpartsFence(f)
	case "routes":
		return s.routesFence(f)
	case "diagram":
		return s.diagramFence(f)
	case "snippet":
		return s.snippetFence(f)
	case "builder":
		return s.builderFence()
	case "all-rules":
		for _, g := range s.catalogue.Groups {
			f.page.Headings = append(f.page.Headings, heading{"group-" + g.ID, g.Title})
		}
		return s.execute(f.name, s.catalogue)
	case "all-codes", "all-triples", "all-givens", "retries":
		return s.execute(f.name, s.catalogue)
	case "contents":
		return s.execute(f.name, s.Sections)
	}
	if !isLanguage(f.name) {
		return "", fmt.Errorf("%q is neither a directive nor a language; see docs/site.md", f.name)
	}
	return s.execute("code-block", highlight(f.name, strings.TrimSuffix(f.body, "\n")))
}
