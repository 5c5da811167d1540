package website

import (
	"bytes"
	"encoding/json"
	"errors"
	"html/template"
	"path"
	"regexp"
	"slices"
	"time"

	"barscheck/validator"
	"barscheck/validator/scenario"
)

// playgroundFence holds the opening sample and its verdicts, which the checker draws before its engine has loaded.
func (s *site) playgroundFence() (template.HTML, error) {
	var samples []map[string]string
	for _, sample := range scenario.Gallery() {
		samples = append(samples, map[string]string{"group": sample.Group, "title": sample.Title, "url": fileAt(s.addText(sample.Text()))})
	}
	still, err := s.recipeExample(scenario.Opening().Title, scenario.Opening().Recipe)
	if err != nil {
		return "", err
	}
	verdicts, err := detailedVerdicts(still.text, buildTime)
	if err != nil {
		return "", err
	}
	later, err := detailedVerdicts(still.text, distantTime)
	if err != nil || !slices.EqualFunc(verdicts, later, func(a, b json.RawMessage) bool { return bytes.Equal(a, b) }) {
		return "", errors.New("the opening sample's findings depend on the clock, so the page would go out of date")
	}
	return s.execute("playground", map[string]any{
		"Still": still, "Opening": map[string]any{"samples": samples, "text": still.text, "verdicts": verdicts},
	})
}

// detailedVerdicts are what the checker gets from the engine.
func detailedVerdicts(text string, now time.Time) ([]json.RawMessage, error) {
	options := optionsAt(now)
	options.Detail = true
	verdicts, err := validator.Check(text, options)
	var encoded []json.RawMessage
	for _, v := range verdicts {
		encoded = append(encoded, v.AppendJSON(nil))
	}
	return encoded, err
}

// This matches esbuild's minified imports, and not import().
var staticImport = regexp.MustCompile(`\b(?:from|import)"(\./[^"]+)"`)

// PlaygroundScripts are those that draw the opening verdict. The page names them all, to fetch them at once.
func (s *site) PlaygroundScripts() []string {
	scripts := []string{s.Assets.Checker, s.Assets.Workbench}
	for i := 0; i < len(scripts); i++ {
		for _, match := range staticImport.FindAllSubmatch(s.files[fileAt(scripts[i])].Data, -1) {
			if address := path.Join(path.Dir(scripts[i]), string(match[1])); !slices.Contains(scripts, address) {
				scripts = append(scripts, address)
			}
		}
	}
	return scripts
}
