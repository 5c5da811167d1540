package report

import (
	"errors"
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"barscheck/cmd/barscheck/internal/plain"
	"barscheck/validator"
	"barscheck/validator/rule"
)

type object = map[string]any

// sarif writes SARIF 2.1.0, with a result for each finding.
type sarif struct {
	w                 io.Writer
	rules             []*rule.Rule
	results, refusals []object
}

var levels = map[rule.Severity]string{rule.Error: "error", rule.Warning: "warning", rule.Info: "note"}

// markup escapes what SARIF reads as a placeholder (section 3.11.5) or as a link (section 3.11.6).
var markup = strings.NewReplacer("{", "{{", "}", "}}", "[", `\[`, "]", `\]`, `\`, `\\`)

func message(text string) object { return object{"text": markup.Replace(Printable(text))} }

func artifact(name string) object {
	address := url.URL{Path: filepath.ToSlash(name)}
	if filepath.IsAbs(name) {
		address.Scheme, address.Path = "file", "/"+strings.TrimPrefix(address.Path, "/")
	}
	return object{"uri": address.String()}
}

func region(r rule.Range) object {
	return object{"startLine": r.Line, "startColumn": r.Column, "endLine": r.EndLine, "endColumn": r.EndColumn}
}

func (s *sarif) Add(in *Input) {
	if in.Err != nil {
		place := object{"artifactLocation": artifact(in.Name)}
		if fault := (*validator.InputError)(nil); errors.As(in.Err, &fault) && fault.Line > 0 {
			place["region"] = object{"startLine": fault.Line}
		}
		s.refusals = append(s.refusals, object{"level": "error", "message": message(in.Refusal()), "locations": []object{{"physicalLocation": place}}})
	}
	for _, v := range in.Verdicts {
		for i := range v.Findings {
			s.add(in.Name, v, &v.Findings[i])
		}
	}
}

func (s *sarif) add(name string, v *validator.Verdict, f *rule.Finding) {
	if !slices.Contains(s.rules, f.Rule) {
		s.rules = append(s.rules, f.Rule)
	}
	location := object{"physicalLocation": object{"artifactLocation": artifact(name), "region": region(f.Range)}}
	if f.Expression != "" {
		location["logicalLocations"] = []object{{"fullyQualifiedName": f.Expression}}
	}
	result := object{
		"ruleId": f.Rule.ID, "ruleIndex": slices.Index(s.rules, f.Rule), "level": levels[f.Severity],
		"message": message(f.Message), "locations": []object{location}, "properties": object{"verdict": v.Summary},
	}
	if f.Fix != nil {
		replacement := object{"deletedRegion": region(f.Fix.Range), "insertedContent": object{"text": f.Fix.Text}}
		change := object{"artifactLocation": artifact(name), "replacements": []object{replacement}}
		result["fixes"] = []object{{"description": message(f.Fix.Title), "artifactChanges": []object{change}}}
	}
	s.results = append(s.results, result)
}

func (s *sarif) Close() error {
	rules := []object{}
	for _, r := range s.rules {
		rules = append(rules, object{
			"id": r.ID, "shortDescription": message(r.Title), "fullDescription": message(r.Explanation),
			"help": message(r.Explanation + " Source: " + r.Source + "."), "defaultConfiguration": object{"level": levels[r.Level()]},
		})
	}
	return plain.WriteJSON(s.w, object{
		"$schema": "https://json.schemastore.org/sarif-2.1.0.json",
		"version": "2.1.0",
		"runs": []object{{
			"tool":        object{"driver": object{"name": "barscheck", "version": validator.Version, "rules": rules}},
			"columnKind":  "unicodeCodePoints",
			"invocations": []object{{"executionSuccessful": s.refusals == nil, "toolExecutionNotifications": append([]object{}, s.refusals...)}},
			"results":     append([]object{}, s.results...),
		}},
	})
}
