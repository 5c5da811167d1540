package rule

import (
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/message"
	"barscheck/validator/outcome"
)

// MaxFindings is the most that a verdict lists.
const MaxFindings = 1000

// Range is a place in the pasted text. Lines and columns count from 1, and the end is exclusive.
type Range struct{ Line, Column, EndLine, EndColumn int }

// Finding is one problem at one place.
type Finding struct {
	Rule *Rule
	// Severity is the rule's unless it is set.
	Severity Severity
	// Message names the thing, what was found and what would pass. It may quote pasted text.
	Message string
	// Diagnostics go into the OperationOutcome, so they repeat no pasted value other than a known code.
	// They default to the rule's title.
	Diagnostics string
	// Answer replaces the rule's triple.
	Answer outcome.Triple

	Span message.Span
	// Node is the element at fault, if the finding is in a body.
	Node *fhir.Node
	// PastedName is true when Node's name is not one of FHIR's, so that an outcome points at its parent.
	PastedName bool
	Fix        *Fix

	// Expression is "http.NAME" for a header or a parameter. Verdict.Locate sets it from Node, along with
	// Range and Resource.
	Expression string
	Range
	Resource string
}

// Fix is the one obvious remedy for a finding.
type Fix struct {
	Title string
	// Safe is true when the fix can be applied unseen: it mends how something is written, and neither invents,
	// guesses, changes nor removes what is said.
	Safe bool
	message.Edit
	Range
	// decoded is the edit's text in UTF-8, once that has been put in the encoding of the user's bytes.
	decoded string
}

// NewFix returns a function that takes the result of making an edit, and gives nil if there was none:
//
//	rule.NewFix("Escape the plus")(text.Edit(at, at+1, "%2B"))
func NewFix(title string) func(message.Edit, bool) *Fix {
	return func(edit message.Edit, ok bool) *Fix {
		if !ok {
			return nil
		}
		return &Fix{Title: title, Edit: edit}
	}
}

// SafeIf declares whether a fix, which may be nil, is safe. It returns the fix.
func (f *Fix) SafeIf(safe bool) *Fix {
	if f != nil {
		f.Safe = safe
	}
	return f
}

// With returns the finding with a fix, which may be nil.
func (f Finding) With(fix *Fix) Finding {
	f.Fix = fix
	return f
}

// WithDiagnostics returns the finding with diagnostics for the OperationOutcome.
func (f Finding) WithDiagnostics(diagnostics string) Finding {
	f.Diagnostics = diagnostics
	return f
}

// Telling is the old name of WithDiagnostics.
//
// Deprecated: Use [Finding.WithDiagnostics].
func (f Finding) Telling(diagnostics string) Finding { return f.WithDiagnostics(diagnostics) }

// Findings is a list that stops growing at MaxFindings. It always keeps its first error.
type Findings struct {
	List []Finding
	// Cut counts the findings left out. Errors counts every error, listed or not.
	Cut, Errors int
}

// Add lists a finding of a rule.
func (fs *Findings) Add(r *Rule, f Finding) {
	if f.Rule = r; f.Severity == "" {
		f.Severity = r.Level()
	}
	if f.Severity == Error {
		fs.Errors++
	}
	switch {
	case !fs.Full():
		if len(fs.List) == cap(fs.List) && len(fs.List) >= 2 {
			// A finding is large, and a list that has three tends to have a dozen.
			fs.List = append(make([]Finding, 0, min(MaxFindings, 8*len(fs.List))), fs.List...)
		}
		fs.List = append(fs.List, f)
	case f.Severity == Error && fs.Errors == 1:
		fs.List[MaxFindings-1] = f
		fs.Cut++
	default:
		fs.Cut++
	}
}

// Full reports whether further findings are only counted, so that their wording need not be made.
func (fs *Findings) Full() bool { return len(fs.List) >= MaxFindings }

// FirstError is nil when there is none.
func (fs *Findings) FirstError() *Finding {
	for i := range fs.List {
		if fs.List[i].Severity == Error {
			return &fs.List[i]
		}
	}
	return nil
}

// Body is a message's body, for placing findings on the nodes that were read from it.
type Body struct{ message.Text }

// At marks a primitive's value, or else an element's name.
func (b Body) At(n *fhir.Node, message string) Finding {
	return Finding{Message: message, Node: n, Span: b.Span(n.Place())}
}

// AtName marks an element's name.
func (b Body) AtName(n *fhir.Node, message string) Finding {
	return Finding{Message: message, Node: n, Span: b.Span(n.NamePlace())}
}

// Replace changes a string to a value that needs no escapes. It gives nil for an empty value.
// The fix is safe only when the value is the same one, written another way.
func (b Body) Replace(n *fhir.Node, value string) *Fix {
	if value == "" || n == nil || n.Kind != fhir.String {
		return nil
	}
	return NewFix(`Change it to "` + value + `"`)(b.Edit(int(n.Start), int(n.End), value)).SafeIf(isRespelling(n, value))
}

// isRespelling allows for case, white space at the ends, and a URL's scheme and last slash.
func isRespelling(n *fhir.Node, value string) bool {
	bare := func(s string) string {
		s = strings.TrimSuffix(strings.ToLower(strings.TrimSpace(s)), "/")
		return strings.Replace(s, "https://", "http://", 1)
	}
	// Case tells mg from Mg, and may tell one identifier from another.
	isUnit := n.Name == "unit" || n.Name == "code" && strings.Contains(n.Parent.Child("system").Text(), "unitsofmeasure")
	return !isUnit && !strings.HasPrefix(n.Name, "value") && bare(n.Text()) == bare(value)
}

// AtHeader marks a header's value. The name is the standard's spelling of it.
func AtHeader(h *message.Header, name, message string) Finding {
	span := h.ValueSpan
	if span.Start == span.End {
		span = h.NameSpan
	}
	return Finding{Message: message, Span: span, Expression: "http." + name}
}

// AtParam marks a parameter of a query. The name is the standard's spelling of it.
func AtParam(m *message.Message, p message.Param, name, message string) Finding {
	return Finding{Message: message, Span: m.Target.Span(p.Start, p.End), Expression: "http." + name}
}

// Absent marks the first line of a message for a header or a parameter that it lacks.
func Absent(m *message.Message, name, message string) Finding {
	return Finding{Message: message, Span: m.Start, Expression: "http." + name}
}
