package watch

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"barscheck/cmd/barscheck/internal/plain"
	"barscheck/cmd/barscheck/internal/report"
	"barscheck/validator"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// The grades. A warning is a message that passes, but has something that its author should see.
const (
	Passed    = "pass"
	Warned    = "warn"
	Failed    = "fail"
	Unchecked = "unchecked"
)

// Entry is what is shown about one message. It holds no credential and no control character.
type Entry struct {
	// Exchange is 0, and Kind is empty, in the notice of exchanges that were skipped.
	Exchange int64      `json:"exchange"`
	Kind     paste.Kind `json:"kind"`
	Time     time.Time  `json:"time"`
	Grade    string     `json:"grade"`
	// Subject is the verb and the target, or the status.
	Subject string `json:"subject"`
	Summary string `json:"summary"`
	// Notes are the findings, the most serious first.
	Notes []string `json:"notes"`

	exchange *exchange
	verdict  *validator.Verdict
	secrets  secrets
	skipped  int64
}

const mostNotes, longestText = 20, 500

func skippedEntry(count int64, why string) *Entry {
	return &Entry{Time: time.Now(), Grade: Unchecked, Summary: why, Notes: []string{}, skipped: count}
}

func newEntry(x *exchange, kind paste.Kind, j judgement, s secrets) *Entry {
	show := func(text string) string { return shorten(report.Printable(s.hide(text)), longestText) }
	e := &Entry{Exchange: x.number, Kind: kind, Time: x.at, Grade: Unchecked, Notes: []string{}, exchange: x, verdict: j.verdict, secrets: s}
	if kind == paste.Request {
		e.Subject = show(x.method + " " + x.target)
	} else if e.Time = time.Now(); x.status != 0 {
		e.Subject = strconv.Itoa(x.status)
	}
	v := j.verdict
	if v == nil {
		e.Summary = show(j.fault)
		return e
	}
	e.Grade, e.Summary = Passed, show(v.Summary)
	if kind == paste.Request {
		e.Summary = "should get " + e.Summary
	}
	for _, f := range v.Findings[:min(len(v.Findings), mostNotes)] {
		if f.Severity != rule.Info {
			e.Grade = Warned
		}
		e.Notes = append(e.Notes, fmt.Sprintf("%s: %s [%s]", f.Severity, show(f.Message), f.Rule.ID))
	}
	if more := len(v.Findings) - len(e.Notes) + v.FindingsCut; more > 0 {
		e.Notes = append(e.Notes, strconv.Itoa(more)+" more findings are not shown.")
	}
	if r := v.Reading; r != nil && r.Comparison != nil && r.Comparison.Match != rule.Same {
		if text := show(r.Comparison.Text); e.Grade == Passed {
			e.Grade, e.Notes = Warned, append([]string{text}, e.Notes...)
		} else if !strings.Contains(strings.Join(e.Notes, ""), text) {
			e.Notes = append(e.Notes, text)
		}
	}
	if !v.Passed {
		e.Grade = Failed
	}
	return e
}

// Messages is how many messages the entry is about.
func (e *Entry) Messages() int { return max(1, 2*int(e.skipped)) }

func shorten(text string, most int) string {
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}

var gradeStyles = map[string]report.Style{Passed: report.Green, Warned: report.Yellow, Failed: report.Red, Unchecked: report.Yellow}

// Line is the entry for a terminal, with its first finding.
func (e *Entry) Line(p report.Printer) string {
	line := e.Time.Format(time.TimeOnly) + " "
	if e.Exchange != 0 {
		line += fmt.Sprintf("#%d %-8s ", e.Exchange, e.Kind)
	}
	line += p.Paint(gradeStyles[e.Grade], e.Grade) + " "
	if e.Subject != "" && (e.Kind == paste.Request || !strings.HasPrefix(e.Summary, e.Subject)) {
		line += shorten(e.Subject, 60) + ": "
	}
	line += e.Summary
	if e.Grade != Passed && len(e.Notes) > 0 {
		line += p.Paint(report.Dim, " | "+e.Notes[0])
	}
	return line
}

var jsonString = regexp.MustCompile(`"(?:[^"\\]|\\.)*":?`)

// JSON is the verdict as `check --json` writes it, with the number of its exchange. A message with no verdict
// has the kind "unchecked", and is never "ok".
func (e *Entry) JSON() string {
	if e.verdict == nil {
		about := `"about":` + quote(string(e.Kind)) + `,"exchange":` + strconv.FormatInt(e.Exchange, 10)
		if e.skipped > 0 {
			about = `"skipped":` + strconv.FormatInt(e.skipped, 10)
		}
		return `{"kind":"unchecked","ok":false,"why":` + quote(e.Summary) + "," + about + "}"
	}
	line := jsonString.ReplaceAllStringFunc(string(e.verdict.AppendJSON(nil)), func(literal string) string {
		var text string
		if strings.HasSuffix(literal, ":") || json.Unmarshal([]byte(literal), &text) != nil {
			return literal
		}
		return quote(e.secrets.hide(text))
	})
	return fmt.Sprintf(`%s,"exchange":%d}`, line[:len(line)-1], e.Exchange)
}

// quote makes a JSON string, and escapes even the controls that JSON allows, since it may go to a terminal.
func quote(text string) string {
	return `"` + plain.Escape(jsonEscapes.Replace(text)) + `"`
}

var jsonEscapes = strings.NewReplacer(`"`, `\"`, `\`, `\\`, "\n", `\n`, "\t", `\t`)
