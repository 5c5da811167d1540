package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"barscheck/cmd/barscheck/internal/plain"
	"barscheck/validator"
	"barscheck/validator/bars"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// text is the format for a person.
type text struct {
	Printer
	verdicts, failed, flawed int
}

func (t *text) Add(in *Input) {
	for _, v := range in.Verdicts {
		if t.verdicts++; t.verdicts > 1 {
			fmt.Fprintln(t, "\n"+t.Paint(Dim, strings.Repeat("-", width/2))+"\n")
		}
		t.headline(in, v)
		if v.Fragment {
			t.decoded(v.Detail.Decoded)
		}
		t.findings(in, v.Findings)
		if v.FindingsCut > 0 {
			fmt.Fprintf(t, "\n%d more findings are not shown.\n", v.FindingsCut)
		}
		t.advice(v)
	}
}

func (t *text) Close() error {
	if t.verdicts > 1 {
		fmt.Fprintf(t, "\n%d of %d pass", t.verdicts-t.failed, t.verdicts)
		if t.flawed > 0 {
			fmt.Fprintf(t, ", but a validating receiver would refuse %d of those", t.flawed)
		}
		fmt.Fprintln(t, ".")
	}
	return nil
}

var routes = map[rule.Route]string{
	rule.API: "through the API", rule.Apigee: "through the API's published proxy",
	rule.Direct: "straight to the receiver", rule.SSP: "through the Spine Secure Proxy",
}

func (t *text) headline(in *Input, v *validator.Verdict) {
	style, summary := Green, v.Summary
	if !v.Passed {
		style, t.failed = Red, t.failed+1
	} else if v.Errors > 0 {
		style, t.flawed = Yellow, t.flawed+1
	}
	if v.Workflow != "" && !strings.Contains(summary, v.Workflow) {
		summary += " (" + v.Workflow + ")"
	}
	fmt.Fprintln(t, t.Paint(style, Printable(summary)))
	about := fmt.Sprintf("%s:%d, read as %s: %s", in.Name, v.Line, v.Form, v.Request)
	if v.Kind == paste.Request {
		about += ", " + routes[v.Via]
	}
	if v.Name != "" {
		fmt.Fprintln(t, Printable(v.Name))
	}
	fmt.Fprintln(t, t.Paint(Dim, Printable(about)))
	switch {
	case v.Reading != nil:
		t.Wrap("", v.Reading.Producer)
	case v.Rule == nil:
		t.Wrap("", v.Why)
	case v.Rule.Ours:
		t.Wrap("", v.Rule.Explanation+" The standard is silent here, so this answer is barscheck's ruling.")
	default:
		t.Wrap("", v.Rule.Explanation)
	}
}

func (t *text) decoded(parts []rule.Decoded) {
	for _, part := range parts {
		var indented bytes.Buffer
		if json.Indent(&indented, []byte(part.Value), "", "  ") == nil {
			part.Value = indented.String()
		}
		fmt.Fprintf(t, "\n%s\n%s\n", t.Paint(Bold, part.Name), plain.Escape(strings.TrimSpace(part.Value)))
	}
}

var severityStyles = map[rule.Severity]Style{rule.Error: Red, rule.Warning: Yellow, rule.Info: Blue}

// findings lists last those that NHS England's examples earn too.
func (t *text) findings(in *Input, all []rule.Finding) {
	var last []*rule.Finding
	for i := range all {
		if f := &all[i]; f.InExamples() {
			last = append(last, f)
		} else {
			t.finding(in, f)
		}
	}
	if last != nil {
		fmt.Fprintln(t, "\n"+t.Paint(Bold, "Also found in NHS England's own examples: "+strconv.Itoa(len(last))))
	}
	for _, f := range last {
		t.finding(in, f)
	}
}

func (t *text) finding(in *Input, f *rule.Finding) {
	style := severityStyles[f.Severity]
	fmt.Fprintf(t, "\n%s %s:%d:%d %s\n", t.Paint(style, string(f.Severity)), Printable(in.Name), f.Line, f.Column, t.Paint(Dim, "["+f.Rule.ID+"]"))
	t.Wrap("  ", f.Message)
	before, marked, after := excerpt(in.Document, f.Span)
	number := strconv.Itoa(f.Line)
	fmt.Fprintf(t, "  %s %s\n", t.Paint(Dim, number+" |"), before+marked+after)
	fmt.Fprintf(t, "  %s %s%s\n", t.Paint(Dim, strings.Repeat(" ", len(number))+" |"),
		strings.Repeat(" ", utf8.RuneCountInString(before)), t.Paint(style, strings.Repeat("^", max(1, utf8.RuneCountInString(marked)))))
	if f.Fix != nil {
		t.Wrap("  Fix: ", f.Fix.Title+".")
	}
}

var credential = regexp.MustCompile(`(?i)(authorization\W{1,4}(?:bearer |basic )?)([\w.~+/=-]+)`)

const (
	// tokenBytes are those of a credential's second group, and longestLabel is more than its first can match.
	tokenBytes   = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_.~+/=-"
	longestLabel = 48
)

// afterLastLineEnd searches forwards first, which is much the quicker way through a text that has none.
func afterLastLineEnd(text string) int {
	if !strings.Contains(text, "\n") && !strings.Contains(text, "\r") {
		return 0
	}
	return strings.LastIndexAny(text, "\r\n") + 1
}

func hideTokens(line []byte) {
	if !bytes.Contains(bytes.ToLower(line), []byte("authorization")) {
		return
	}
	for _, match := range credential.FindAllSubmatchIndex(line, -1) {
		copy(line[match[4]:], strings.Repeat("*", match[5]-match[4]))
	}
}

// excerpt gives the part of a line round a span. It hides tokens, since the output may go to a build's log.
func excerpt(d *paste.Document, span paste.Span) (before, marked, after string) {
	const context, longest, longestToken = 30, 60, 8192
	from, to := max(0, span.Start-longestToken), min(len(d.Text), span.Start+4*(longest+context))
	from += afterLastLineEnd(d.Text[from:span.Start])
	if end := strings.IndexAny(d.Text[span.Start:to], "\r\n"); end >= 0 {
		to = span.Start + end
	}
	line := []byte(d.Text[from:to])
	start, end := span.Start-from, min(span.End, to)-from
	// No more than this is shown. A long line may have a thousand findings, so the rest gets no dear work.
	shown := max(0, start-utf8.UTFMax*(context+2))
	hideTokens(line[max(0, len(bytes.TrimRight(line[:shown], tokenBytes))-longestLabel):])
	indent := start - len(bytes.TrimLeft(line[:start], " \t"))
	left := []rune(string(line[max(indent, shown):start]))
	middle, right := []rune(string(line[start:end])), []rune(string(line[end:]))
	if len(left) > context {
		left = append([]rune("…"), left[len(left)-context:]...)
	}
	if len(middle) > longest {
		middle, right = middle[:longest], []rune("…")
	} else if len(right) > context {
		right = append(right[:context], '…')
	}
	return Printable(string(left)), Printable(string(middle)), Printable(string(right))
}

func (t *text) advice(v *validator.Verdict) {
	if v.Reading != nil {
		t.reading(v.Reading)
	} else if !v.Passed && v.Kind == paste.Request {
		t.List("Next", []string{v.Retry.AdviceFor(bars.IsMessage(v))})
	}
	var others []string
	for _, other := range v.Alternatives {
		others = append(others, other.Triple.String()+": "+other.When)
	}
	t.List("Other answers you may meet", others)
	t.List("Assumptions", v.Assumptions)
}

func (t *text) reading(r *rule.Reading) {
	if r.Comparison != nil {
		t.List("Against the request", []string{r.Comparison.Text})
	}
	var scenarios []string
	for _, s := range r.Scenarios {
		scenarios = append(scenarios, s.Title+" ["+s.ID+"]")
	}
	t.List("What gives this answer", scenarios)
	next := []string{r.Next}
	if r.Backoff != nil {
		next = append(next, "For example, wait "+strings.ReplaceAll(strings.Trim(fmt.Sprint(r.Backoff), "[]"), " ", ", ")+" seconds, with a little randomness, then give up.")
	}
	t.List("Next", next)
	t.List("Log", r.Log)
	if r.Contact == "" {
		return
	}
	t.List("Contact", []string{r.Contact})
	t.List("Tell the end user, without the codes", []string{r.EndUser})
}
