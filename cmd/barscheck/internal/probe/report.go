package probe

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"barscheck/cmd/barscheck/internal/junit"
	"barscheck/cmd/barscheck/internal/plain"
	"barscheck/cmd/barscheck/internal/report"
)

// Grade is how a scenario went.
type Grade string

// The grades. Alternative is a pass by an answer that the verdict lists beside its own.
const (
	Passed      Grade = "pass"
	Alternative Grade = "alternative"
	Failed      Grade = "fail"
	Skipped     Grade = "skip"
)

// Result is one scenario. In a sequence, it describes the last request that was sent.
type Result struct {
	Name  string `json:"name"`
	Grade Grade  `json:"result"`
	// Reason is why it was skipped, or which alternative it passed by.
	Reason   string   `json:"reason,omitempty"`
	Step     int      `json:"step,omitempty"`
	Request  string   `json:"request,omitempty"`
	Expected string   `json:"expected,omitempty"`
	Actual   string   `json:"actual,omitempty"`
	Problems []string `json:"problems,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	// Curl and Response are set for a failure.
	Curl     string `json:"curl,omitempty"`
	Response string `json:"response,omitempty"`

	body string
	err  error
	took time.Duration
}

func (r *Result) fail(problem string) { r.Grade, r.Problems = Failed, append(r.Problems, problem) }

// Report is the whole run.
type Report struct {
	URL     string    `json:"url"`
	Time    time.Time `json:"time"`
	Version string    `json:"barscheck"`
	Results []*Result `json:"results"`

	took time.Duration
}

// With lists the results of one grade.
func (r *Report) With(grade Grade) []*Result {
	return slices.DeleteFunc(slices.Clone(r.Results), func(result *Result) bool { return result.Grade != grade })
}

// Count is the number of results of one grade.
func (r *Report) Count(grade Grade) int { return len(r.With(grade)) }

// Summary counts the grades in a sentence.
func (r *Report) Summary() string {
	return fmt.Sprintf("%d passed, %d passed by a listed alternative, %d failed, %d skipped.", r.Count(Passed), r.Count(Alternative), r.Count(Failed), r.Count(Skipped))
}

//go:embed report.html
var page string

// Write writes the report as text, json, junit or html.
func (r *Report) Write(w io.Writer, format string, colour bool) error {
	switch format {
	case "json":
		return plain.WriteJSON(w, r)
	case "junit":
		return junit.Write(w, []junit.Suite{r.suite()})
	case "html":
		var html strings.Builder
		if err := template.Must(template.New("").Parse(page)).Execute(&html, r); err != nil {
			return err
		}
		_, err := io.WriteString(w, plain.Escape(strings.ReplaceAll(html.String(), "\r\n", "\n")))
		return err
	}
	var text strings.Builder
	r.print(report.Printer{Writer: &text, Colour: colour})
	_, err := io.WriteString(w, text.String())
	return err
}

func (r *Report) suite() junit.Suite {
	suite := junit.Suite{Name: r.URL, Started: r.Time, Time: junit.Seconds(r.took)}
	for _, result := range r.Results {
		c := junit.Case{Name: result.Name, Time: junit.Seconds(result.took), Output: strings.Join(result.Warnings, "\n")}
		switch result.Grade {
		case Failed:
			text := fmt.Sprintf("Expected: %s\nActual: %s\n\n%s\n\n%s", result.Expected, result.Actual, result.Response, result.Curl)
			c.Failure = &junit.Detail{Message: strings.Join(result.Problems, " "), Text: text}
		case Skipped:
			c.Skipped = &junit.Detail{Message: result.Reason}
		default:
			c.Output = strings.TrimSpace(result.Reason + "\n" + c.Output)
		}
		suite.Cases = append(suite.Cases, c)
	}
	return suite
}

func (r *Report) print(p report.Printer) {
	var alternatives, warnings []string
	for _, result := range r.Results {
		for _, warning := range result.Warnings {
			if !slices.Contains(warnings, warning) {
				warnings = append(warnings, warning)
			}
		}
	}
	skips := map[string][]string{}
	for _, result := range r.With(Skipped) {
		skips[result.Reason] = append(skips[result.Reason], result.Name)
	}
	for _, reason := range slices.Sorted(maps.Keys(skips)) {
		p.List("Skipped. "+report.Printable(reason), skips[reason])
	}
	for _, result := range r.With(Alternative) {
		alternatives = append(alternatives, result.Name+": "+result.Actual+". "+result.Reason)
	}
	p.List("Passed by a listed alternative", alternatives)
	p.List("Warnings", warnings)
	for _, result := range r.With(Failed) {
		fmt.Fprintf(p, "\n%s %s\n", p.Paint(report.Red, "FAIL"), result.Name)
		p.Wrap("  Request:  ", fmt.Sprintf("%s (step %d)", result.Request, result.Step))
		p.Wrap("  Expected: ", result.Expected)
		p.Wrap("  Actual:   ", result.Actual)
		for _, problem := range result.Problems {
			p.Wrap("  - ", problem)
		}
		fmt.Fprintln(p, "  To repeat it:")
		for line := range strings.SplitSeq(result.Curl, "\n") {
			fmt.Fprintln(p, "    "+report.Printable(line))
		}
	}
	fmt.Fprintf(p, "\n%s\n", p.Paint(report.Bold, r.Summary()))
}
