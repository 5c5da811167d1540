// Package reply reads a pasted response, and holds what the standards share in judging one.
package reply

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// Reply is a response, with the parts of its OperationOutcome picked out.
type Reply struct {
	*paste.Message
	Body rule.Body
	// Request is the verdict on the request before it, or nil.
	Request *rule.Verdict
	// Triple has no status for an outcome alone, until the standard has inferred one.
	outcome.Triple

	Root   *fhir.Node
	Syntax *fhir.SyntaxError
	// Outcome is nil when the body is not an OperationOutcome. Issue is its first error, or else its first issue.
	Outcome, Issue, Coding *fhir.Node
	Comparison             *rule.Comparison
}

// Read picks a response apart. It prefers the coding whose system ends as given.
func Read(m *paste.Message, request *rule.Verdict, system string) (*Reply, *rule.Refusal) {
	p := &Reply{Message: m, Body: rule.Body{Text: m.Body}, Request: request}
	if fhir.Sniff(m.Body.Value) != "" {
		if p.Root, p.Syntax = fhir.Parse(m.Body.Value); p.Root.Type() == "OperationOutcome" {
			p.Outcome = p.Root
		}
	}
	// An outcome alone has nothing else to go by.
	if err := p.Syntax; err != nil && (err.Limit || m.Status == 0) {
		return nil, p.Body.Refuse(err)
	}
	for issue := range p.Outcome.All("issue") {
		if p.Issue == nil || IsFailure(issue) && !IsFailure(p.Issue) {
			p.Issue = issue
		}
	}
	for coding := range p.Issue.All("details.coding") {
		if p.Coding == nil || HasSystem(coding, system) && !HasSystem(p.Coding, system) {
			p.Coding = coding
		}
	}
	p.Triple = outcome.Triple{Status: m.Status, Code: p.Coding.Child("code").Text(), IssueCode: p.Issue.Child("code").Text()}
	return p, nil
}

// IsFailure reports whether an issue's severity is error or fatal.
func IsFailure(issue *fhir.Node) bool {
	severity := issue.Child("severity").Text()
	return severity == "error" || severity == "fatal"
}

// HasSystem ignores case, since "Codesystem" is as common as "CodeSystem".
func HasSystem(coding *fhir.Node, system string) bool {
	return strings.EqualFold(coding.Child("system").Text(), system)
}

// HasOutcome reports whether the body is an OperationOutcome.
func HasOutcome(p *Reply) bool { return p.Outcome != nil }

// IsPage reports whether the body is HTML.
func (p *Reply) IsPage() bool {
	start := strings.ToLower(strings.TrimSpace(p.Body.Value[:min(200, len(p.Body.Value))]))
	return strings.Contains(rule.HeaderValue(p.Message, "Content-Type"), "html") || strings.HasPrefix(start, "<!doctype html") || strings.HasPrefix(start, "<html")
}

// FindNoOutcome reports a failure without an OperationOutcome, and a body that is not the FHIR that it claims to be.
func FindNoOutcome(p *Reply, r *rule.Report) {
	switch {
	case p.Outcome != nil:
	case p.BodyUnknown:
		r.Unseen()
	case p.IsPage():
		r.Fault(rule.Finding{Message: "The body is an HTML page, not FHIR. A gateway or a web server has probably answered in the receiver's place.", Span: p.Body.Span(0, 1)})
	case p.Syntax != nil:
		r.Fault(p.Body.AtSyntax(p.Syntax))
	case p.OK():
	case strings.TrimSpace(p.Body.Value) == "":
		r.Fault(rule.Finding{Message: "The response is a failure, but has no body. It needs an OperationOutcome.", Span: p.Start})
	default:
		r.Fault(rule.Finding{Message: "The response is a failure, but its body is not an OperationOutcome.", Span: p.Body.Span(0, 1)})
	}
}

// FindBadIssue reports an issue that lacks a real severity or a real code.
func FindBadIssue(p *Reply, r *rule.Report) {
	if p.Issue == nil {
		r.Fault(p.Body.At(p.Outcome, "The OperationOutcome has no issue."))
	}
	for issue := range p.Outcome.All("issue") {
		for _, field := range []struct {
			name   string
			values []string
		}{{"severity", []string{"fatal", "error", "warning", "information"}}, {"code", outcome.IssueCodes()}} {
			switch n := issue.Child(field.name); {
			case n == nil:
				r.Fault(p.Body.At(issue, "The issue has no "+field.name+"."))
			case !slices.Contains(field.values, n.Text()):
				meant := phrase.Nearest(n.Text(), field.values)
				r.Fault(p.Body.At(n, "issue."+field.name+" is "+phrase.Quote(n.Text())+", which is not one of FHIR's."+phrase.Suggestion(meant)).With(p.Body.Replace(n, meant)))
			}
		}
	}
}

// FindInDiagnostics makes a check for one kind of thing that diagnostics must not hold.
func FindInDiagnostics(kind outcome.ConcernKind) func(*Reply, *rule.Report) {
	return func(p *Reply, r *rule.Report) {
		for _, path := range []string{"issue.diagnostics", "issue.details.text"} {
			for text := range p.Outcome.All(path) {
				for _, concern := range outcome.Review(text.Text()) {
					if concern.Kind == kind {
						r.Fault(p.Body.At(text, concern.Message))
					}
				}
			}
		}
	}
}

// NextStep is the triple's, except that a failure with no OperationOutcome is retried.
func (p *Reply) NextStep() outcome.Retry {
	if !p.OK() && p.Outcome == nil {
		return outcome.RetryUnchanged
	}
	return p.Retry()
}

// Backoff is an example of the waits between retries, in seconds. It is nil when there is no retry.
func Backoff(retry outcome.Retry) []int {
	if retry != outcome.RetryUnchanged {
		return nil
	}
	return []int{1, 2, 4, 8, 16}
}

// Verdict closes the report on a response. It passes when there is no error.
func (p *Reply) Verdict(r *rule.Report, standard string, retry outcome.Retry, reading *rule.Reading) *rule.Verdict {
	if p.Message.Status == 200 && strings.HasSuffix(p.Form, " alone") {
		r.Assume("The text shows no status line and no headers. It is taken for the body of a 200 whose headers are right.")
	}
	v := r.Verdict(p.Triple)
	v.Standard, v.Retry, v.Reading, v.Passed, v.Request = standard, retry, reading, v.Errors == 0, "a response"
	reading.Backoff, reading.Comparison = Backoff(retry), p.Comparison
	v.Why = reading.Producer + " " + reading.Next
	if p.Request != nil {
		v.Request, v.Via = "the response to "+p.Request.Request, p.Request.Via
	}
	if v.Passed {
		v.Summary += ": keeps to the standard"
	} else {
		v.Rule, v.Summary = v.Findings[0].Rule, v.Summary+": breaks the standard"
	}
	if v.Detail != nil {
		v.Detail.Trace = nil
	}
	return v
}
