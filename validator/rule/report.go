package rule

import (
	"cmp"
	"slices"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/outcome"
)

// Check is a rule with its logic, for a subject of type T.
type Check[T any] struct {
	Rule
	// Applies is nil when the check applies to every subject.
	Applies func(T) bool
	// Find reports what is wrong. It is nil when only the rule's given brings the fault about.
	Find func(T, *Report)
}

// Rules lists the declarations of some checks.
func Rules[T any](checks ...[]Check[T]) []*Rule {
	var rules []*Rule
	for _, list := range checks {
		for i := range list {
			rules = append(rules, &list[i].Rule)
		}
	}
	return rules
}

// Result is what came of one check.
type Result string

// The results. A check is Assumed when the text cannot show its fault.
const (
	Passed     Result = "passed"
	Failed     Result = "failed"
	Assumed    Result = "assumed"
	NotReached Result = "not-reached"
)

// Step is one check in a verdict's trace.
type Step struct {
	Rule   *Rule
	Stage  Stage
	Result Result
}

// Failure is a finding that would decide the verdict if none came before it.
type Failure struct {
	Finding
	Stage Stage
}

// Report gathers what the checks find in one message.
type Report struct {
	Settings *Settings
	Message  *message.Message
	// Endpoint is the path, such as "/Slot", that picks a rule's variant.
	Endpoint string
	// Quiet asks for the answer alone: the checks stop at the first failure.
	Quiet bool

	Findings
	// Failures has the first failure of each check, in order.
	Failures     []Failure
	Alternatives []Alternative
	Assumptions  []string
	Trace        []Step
	// Open has the rules that were run and that the text alone cannot settle: local ones, and those with a given.
	Open []*Rule

	step Step
}

// Run takes checks in order. It goes on past a failure, so that the report holds every problem.
func Run[T any](r *Report, stage Stage, subject T, checks []Check[T]) {
	for i := range checks {
		if r.Quiet && r.Failed() {
			return
		}
		check := &checks[i]
		if r.Quiet && check.Level() != Error || check.Applies != nil && !check.Applies(subject) {
			continue
		}
		reached := !r.Failed()
		r.step = Step{&check.Rule, stage, Assumed}
		if check.Find != nil {
			r.step.Result = Passed
			check.Find(subject, r)
		}
		if !r.Quiet && (check.Given != "" || check.Local) {
			r.Open = append(r.Open, &check.Rule)
		}
		if check.Given != "" {
			r.applyGiven(&check.Rule)
		}
		if !reached {
			r.step.Result = NotReached
		}
		if r.Settings.Detail && !r.Quiet && check.Level() == Error && (!check.Strict || r.Settings.Strict) {
			r.Trace = append(r.Trace, r.step)
		}
	}
}

func (r *Report) applyGiven(rule *Rule) {
	if i := r.Settings.fact(rule.Given); i >= 0 && r.step.Result != Failed {
		fact := cmp.Or(rule.GivenTitle, rule.Title) + "."
		r.Fault(Finding{
			Message: fact + " No request shows this: it is the given " + rule.Given + ".",
			Span:    cmp.Or(r.Settings.Given[i].Span, r.Message.Start), Diagnostics: fact,
		})
	}
}

// Failed reports whether a check has decided the verdict.
func (r *Report) Failed() bool { return len(r.Failures) > 0 }

// Fault reports a finding of the check that is running, or of f.Rule if that is set.
func (r *Report) Fault(f Finding) {
	if r.isAboutVariable(&f) {
		r.Unseen()
		return
	}
	rule := cmp.Or(f.Rule, r.step.Rule)
	f.Rule, f.Severity = rule, cmp.Or(f.Severity, rule.Level())
	f.Answer = cmp.Or(f.Answer, rule.AnswerFor(r.Settings.Edition, r.Endpoint))
	decides := f.Severity == Error && f.Answer.Status != 0 && (!rule.Strict || r.Settings.Strict)
	if !r.Failed() && !r.Quiet && (decides || f.Severity == Warning) {
		r.Alternatives = append(r.Alternatives, rule.Others(f.Answer, r.Endpoint)...)
	}
	if decides && r.step.Result != Failed {
		r.step.Result = Failed
		r.Failures = append(r.Failures, Failure{f, r.step.Stage})
	}
	// The API and the receiver make some of the same checks.
	if !r.Quiet && (r.Full() || !slices.ContainsFunc(r.List, f.same)) {
		r.Add(rule, f)
	}
}

func (f *Finding) same(other Finding) bool { return f.Span == other.Span && f.Message == other.Message }

// Also adds an alternative that holds for this fault alone. Call it before Fault.
func (r *Report) Also(t outcome.Triple, when string) {
	if !r.Failed() {
		r.Alternatives = append(r.Alternatives, Alternative{Triple: t, When: when})
	}
}

// Unseen says that the text does not show what the running check looks at.
func (r *Report) Unseen() {
	if r.step.Result == Passed {
		r.step.Result = Assumed
	}
}

// HeadersShown reports whether the text has headers for the running check to look at.
func (r *Report) HeadersShown() bool {
	if r.Message.HeadersUnknown {
		r.Unseen()
	}
	return !r.Message.HeadersUnknown
}

// Assume notes something that the verdict takes on trust.
func (r *Report) Assume(text string) {
	if !r.Quiet && !slices.Contains(r.Assumptions, text) {
		r.Assumptions = append(r.Assumptions, text)
	}
}

// Answer is the first failure's triple, or else the success.
func (r *Report) Answer(success outcome.Triple) outcome.Triple {
	if r.Failed() {
		return r.Failures[0].Answer
	}
	return success
}

// Merge lists findings that were made outside the checks, but for any that has been listed already.
func (r *Report) Merge(more *Findings) {
	listed, errors := r.List, r.Errors+more.Errors
	r.List = slices.Grow(r.List, len(more.List))
	for i := range more.List {
		if f := &more.List[i]; slices.ContainsFunc(listed, f.same) || r.isAboutVariable(f) {
			if f.Severity == Error {
				errors--
			}
		} else {
			r.Add(f.Rule, *f)
		}
	}
	r.Cut, r.Errors = r.Cut+more.Cut, errors
}

// AssumeUnshown notes the parts of a request that the text leaves out, or holds only as placeholders.
func (r *Report) AssumeUnshown() {
	m := r.Message
	if m.HeadersUnknown {
		r.Assume("The text shows no headers, so valid ones are assumed.")
	}
	if m.BodyUnknown && m.Method != "GET" {
		r.Assume("The text shows no body, so nothing about one was checked.")
	}
	var names []string
	for i := range m.Headers {
		if m.Headers[i].Placeholder {
			names = append(names, m.Headers[i].Name)
		}
	}
	for _, p := range m.Query() {
		if p.Placeholder && !slices.Contains(names, p.Name) && len(names) < MaxFindings {
			names = append(names, p.Name)
		}
	}
	if names != nil {
		r.Assume("A placeholder stands for " + phrase.List(names, "and") + ". Its real value is taken to be valid.")
	}
}
