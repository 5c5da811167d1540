package rule

import (
	"cmp"
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/message"
	"barscheck/validator/outcome"
)

// Verdict is the answer to one request, the reading of one response, or the validation of one resource.
type Verdict struct {
	Kind     message.Kind
	Standard string
	outcome.Triple
	Source outcome.Party
	// Rule is the one that decided. It is nil on success.
	Rule *Rule
	// Workflow is what an accepted message was taken for, such as "referral.new".
	Workflow string
	Retry    outcome.Retry
	// Passed is true when a request gets a 2xx, or a response or a resource has no error.
	Passed bool
	// Fragment is true for a status, an error code or an encoded value alone, which is only explained or decoded.
	Fragment bool
	// Summary is the verdict in one line, and Why the reason for it.
	Summary, Why string

	// Form is what the text was read as. Request is the verb and the endpoint, such as "GET /Slot",
	// or the type of a resource alone.
	Form, Request string
	// Name is what a collection calls the request, if it came from one.
	Name    string
	Via     Route
	Edition Edition
	// RequestID and CorrelationID are as pasted, if they are UUIDs.
	RequestID, CorrelationID string
	Span                     message.Span
	Line, EndLine            int

	Outcome *outcome.Outcome
	// Response has no body on success.
	Response outcome.Response

	// Findings starts with the one that decided. Errors counts those that were cut too.
	Findings            []Finding
	FindingsCut, Errors int
	Alternatives        []Alternative
	Assumptions         []string
	// Open lists the rules that could still decide, on facts that the text does not show.
	Open []*Rule
	// Receipt is set when a receiver takes the request in for processing, whatever then comes of it.
	Receipt *Receipt
	// Message is the request, against which its response is checked. It is nil for a response.
	Message *message.Message
	// Reading is set for a pasted response.
	Reading *Reading

	// Detail is set when the options ask for it.
	Detail *Detail
}

// Receipt names what a receiver made of a request. It has no record when processing failed.
type Receipt struct {
	// Record is a key of the memory's records, such as "Appointment/1". MessageID is the Bundle.id.
	Record, MessageID string
	// Attempt is a key of the memory's attempts, if the request had IDs.
	Attempt string
}

// Detail is what the playground shows beyond the verdict itself.
type Detail struct {
	Trace   []Step
	Givens  []Given
	Decoded []Decoded
}

// Given is a fact that no request shows, and that would matter to this one.
type Given struct {
	Name, Title string
	Set         bool
}

// Decoded is the text that an encoded header holds.
type Decoded struct {
	Name, Value string
	Span        message.Span
	Line        int
}

// Reading explains a pasted response to the sender who got it.
type Reading struct {
	// Producer says who made the response.
	Producer string
	// Scenarios are the rules that can give its triple.
	Scenarios []*Rule
	// Next says what the sender does now. Backoff is an example of the waits, in seconds, when it retries.
	Next    string
	Backoff []int
	Log     []string
	Contact string
	// EndUser is wording for the person at the screen, without codes.
	EndUser string
	// Comparison is set when the request came before the response.
	Comparison *Comparison
}

// Match says how a response stands to the verdict on its request.
type Match string

// The matches. Possible is an answer that some given, such as an outage, would explain.
const (
	Same          Match = "same"
	ByAlternative Match = "alternative"
	Possible      Match = "possible"
	Different     Match = "different"
)

// Comparison sets a response beside what barscheck would have answered.
type Comparison struct {
	Expected outcome.Triple
	Match    Match
	Text     string
}

// PasteWarning is the rule of the paste reader's own warnings.
var PasteWarning = Rule{
	ID: "pasted-text", Title: "The pasted text may not be what is sent", Severity: Warning, Ours: true,
	Explanation: "A shell, an editor or a tool can change a request on its way out. The verdict is for the text as " +
		"the finding describes it, so compare it with what your tool really sends.",
	Source: "The behaviour of the tool that the finding names",
}

// NewReport starts a report with what the paste reader noticed.
func NewReport(m *message.Message, s *Settings, endpoint string) *Report {
	r := &Report{Settings: s, Message: m, Endpoint: endpoint}
	for _, note := range m.Notes {
		if note.Warning {
			r.Add(&PasteWarning, Finding{Message: note.Text, Span: note.Span})
		} else {
			r.Assume(note.Text)
		}
	}
	return r
}

// Verdict closes the report. The standard then adds what is its own: the outcome, the retry and the wording of a success.
func (r *Report) Verdict(success outcome.Triple) *Verdict {
	m, s := r.Message, r.Settings
	for _, fact := range s.Given {
		if !slices.ContainsFunc(r.Open, func(rule *Rule) bool { return rule.Given == fact.Name }) && m.Kind == message.Request {
			r.Assume("The given " + fact.Name + " has no effect on this request.")
		}
	}
	v := &Verdict{
		Kind: m.Kind, Triple: r.Answer(success), Form: m.Form, Name: m.Name, Span: m.Span, Via: s.Via, Edition: s.Edition,
		Findings: r.List, FindingsCut: r.Cut, Errors: r.Errors, Assumptions: r.Assumptions, Open: r.Open,
	}
	v.Passed, v.Summary = v.OK(), v.Triple.String()
	slices.SortStableFunc(v.Findings, func(a, b Finding) int { return a.Severity.rank() - b.Severity.rank() })
	if r.Failed() {
		first := &r.Failures[0]
		v.Rule, v.Source, v.Why = first.Rule, first.Stage.Party(), first.Message+" "+first.Rule.Explanation
		v.lead(first.Finding)
	}
	for _, other := range r.Alternatives {
		v.AddAlternative(other.Triple, other.When)
	}
	if s.Detail {
		v.Detail = &Detail{Trace: r.Trace}
		v.Offer(s, r.Open)
	}
	return v
}

func (s Severity) rank() int { return slices.Index([]Severity{Error, Warning, Info}, s) }

// lead puts the finding that decided first. It takes the last one's place if it had been cut.
func (v *Verdict) lead(first Finding) {
	at := slices.IndexFunc(v.Findings, first.same)
	if at < 0 {
		at = len(v.Findings) - 1
	}
	copy(v.Findings[1:at+1], v.Findings[:at])
	v.Findings[0] = first
}

// Offer lists the givens of some rules in the verdict's detail.
func (v *Verdict) Offer(s *Settings, rules []*Rule) {
	for _, r := range rules {
		if r.Given != "" && !slices.ContainsFunc(v.Detail.Givens, func(g Given) bool { return g.Name == r.Given }) {
			v.Detail.Givens = append(v.Detail.Givens, Given{r.Given, cmp.Or(r.GivenTitle, r.Title), s.Has(r.Given)})
		}
	}
}

// AddAlternative lists an answer unless it is the verdict's own. The reasons for one triple are joined.
func (v *Verdict) AddAlternative(t outcome.Triple, when string) {
	switch i := slices.IndexFunc(v.Alternatives, func(a Alternative) bool { return a.Triple == t }); {
	case t == v.Triple:
	case i < 0:
		v.Alternatives = append(v.Alternatives, Alternative{Triple: t, When: when})
	case !strings.Contains(v.Alternatives[i].When, when):
		v.Alternatives[i].When += " Or: " + when
	}
}

// NewOutcome builds the OperationOutcome of the finding that decided.
func (v *Verdict) NewOutcome(id string) *outcome.Outcome {
	f := &v.Findings[0]
	o := &outcome.Outcome{Triple: v.Triple, ID: id, Diagnostics: cmp.Or(f.Diagnostics, f.Rule.Title+"."), Expression: f.Expression}
	switch {
	case f.PastedName:
		o.Expression = f.Node.Parent.Path()
	case f.Node != nil:
		o.Expression = f.Node.Path()
	}
	return o
}

// Locate turns the verdict's spans into lines and columns, and lets go of the body's tree.
func (v *Verdict) Locate(d *message.Document) {
	v.Line, _ = d.Position(v.Span.Start)
	v.EndLine, _ = d.Position(max(v.Span.Start, v.Span.End-1))
	nodes := make([]*fhir.Node, len(v.Findings))
	for i := range v.Findings {
		nodes[i] = v.Findings[i].Node
	}
	paths, entries := fhir.Paths(nodes)
	for i := range v.Findings {
		f := &v.Findings[i]
		f.Range = rangeOf(d, f.Span)
		if f.Node != nil {
			f.Expression, f.Resource, f.Node = paths[i], entries[i], nil
		}
		if f.Fix != nil {
			f.Fix.Range = rangeOf(d, f.Fix.Span)
		}
	}
	if v.Detail != nil {
		for i := range v.Detail.Decoded {
			v.Detail.Decoded[i].Line, _ = d.Position(v.Detail.Decoded[i].Span.Start)
		}
	}
}

// InOriginal moves the spans and the fixes of a located verdict from the document's text to the bytes that were read.
// A fix that their encoding cannot hold is dropped.
func (v *Verdict) InOriginal(d *message.Document) {
	move := func(span *message.Span) {
		moved, _ := d.Original(message.Edit{Span: *span})
		*span = moved.Span
	}
	move(&v.Span)
	for i := range v.Findings {
		f := &v.Findings[i]
		if move(&f.Span); f.Fix == nil {
			continue
		}
		// Findings may share a fix, so it is replaced and not changed.
		if edit, ok := d.Original(f.Fix.Edit); !ok {
			f.Fix = nil
		} else if edit != f.Fix.Edit {
			f.Fix = &Fix{Title: f.Fix.Title, Safe: f.Fix.Safe, Edit: edit, Range: f.Fix.Range, decoded: f.Fix.Text}
		}
	}
	if v.Detail != nil {
		for i := range v.Detail.Decoded {
			move(&v.Detail.Decoded[i].Span)
		}
	}
}

func rangeOf(d *message.Document, span message.Span) (r Range) {
	r.Line, r.Column = d.Position(span.Start)
	r.EndLine, r.EndColumn = d.Position(span.End)
	return r
}
