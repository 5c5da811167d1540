package website

import (
	"errors"
	"fmt"
	"html/template"
	"strings"
)

// A pairedRule is one side of a row of counterparts.
type pairedRule struct {
	Title, Address string
	Answer, Run    template.HTML
}

var counterpartsTable = template.Must(template.New("").Parse(`
{{- define "side"}}<a href="{{.Address}}">{{.Title}}</a><div>{{.Answer}}</div>{{end}}
<table class="rules stacked">
<thead><tr><th scope="col">Care Connect</th><th scope="col">BaRS</th><th scope="col"><span class="unseen">Example</span></th></tr></thead>
<tbody>
{{- range .}}
<tr data-example>
  <th scope="row">{{template "side" .Old}}</th>
  <td>{{with .New}}In BaRS: {{template "side" .}}{{else}}No counterpart in BaRS{{end}}</td>
  <td>{{.Old.Run}}</td>
</tr>
{{- end}}
</tbody></table>
`))

// counterpartsFence sets the rules of the groups that it names beside their BaRS counterparts. A rule that
// neither refuses a request nor has a counterpart is left out.
func (s *site) counterpartsFence(f fence) (template.HTML, error) {
	var rows []struct{ Old, New *pairedRule }
	for _, id := range strings.Fields(f.argument) {
		group, err := s.catalogue.group(id)
		if err != nil {
			return "", err
		}
		for _, entry := range group.Entries {
			if entry.Answer.Status == 0 && entry.Counterpart == "" {
				continue
			}
			old, oldErr := s.paired(entry.ID)
			counterpart, err := s.paired(entry.Counterpart)
			if err = errors.Join(oldErr, err); err != nil {
				return "", fmt.Errorf("the row of %s: %w", entry.ID, err)
			}
			rows = append(rows, struct{ Old, New *pairedRule }{old, counterpart})
		}
	}
	if len(rows) == 0 {
		return "", errors.New("the table is empty: name a Care Connect group after ```counterparts")
	}
	var html strings.Builder
	err := counterpartsTable.Execute(&html, rows)
	return template.HTML(html.String()), err
}

// paired gives nil for an empty id.
func (s *site) paired(id string) (*pairedRule, error) {
	if id == "" {
		return nil, nil
	}
	entry := s.catalogue.rule(id)
	if entry == nil {
		return nil, fmt.Errorf("there is no rule %q", id)
	}
	answer, answerErr := s.execute("answer", entry)
	run, runErr := s.execute("run", entry.Example)
	return &pairedRule{entry.Title, ruleAddress(id), answer, run}, errors.Join(answerErr, runErr)
}
