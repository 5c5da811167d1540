// Package validator says what a compliant receiver returns for a pasted request, and explains a pasted
// response. It does no I/O, and is safe for concurrent use except where a type says otherwise.
package validator

import (
	"slices"
	"strings"

	"barscheck/validator/careconnect"
	"barscheck/validator/internal/fragment"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
	"barscheck/validator/state"
)

// Version is barscheck's own.
const Version = "0.1.0"

// Verdict is the answer to one request, the reading of one response, or the validation of one resource.
type Verdict = rule.Verdict

// InputError says why a text cannot be checked, and where.
type InputError = paste.Error

// Check gives a verdict for each message in a text, which may be in any encoding that the paste package
// reads. The messages meet one receiver, which remembers them. An unusable text gives an *InputError.
// Every span indexes the text as it was given, and the new text of a fix is in its encoding.
func Check(text string, options Options) ([]*Verdict, error) {
	return new(Conversation).Check(text, options)
}

// Conversation is one receiver over several texts. The zero value has seen nothing. It is not safe for
// concurrent use.
type Conversation struct {
	Memory state.Memory
	// Checked, if it is set, is called as each message gets its verdict, for instance to time it.
	Checked func(*Verdict)
}

// Check is like the function Check, and adds to what the receiver remembers.
func (c *Conversation) Check(text string, options Options) ([]*Verdict, error) {
	document, err := paste.ReadWith(text, options.Env)
	if err != nil {
		return nil, err
	}
	verdicts, err := c.CheckDocument(document, options)
	for _, v := range verdicts {
		v.InOriginal(document)
	}
	return verdicts, err
}

// CheckDocument checks messages that have been read already, or that came from real traffic.
// Every span indexes the document's Text, which is UTF-8 with no byte-order mark. Document.Original maps it back.
func (c *Conversation) CheckDocument(d *paste.Document, options Options) ([]*Verdict, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	verdicts := make([]*Verdict, 0, len(d.Messages))
	var request *Verdict
	// change spans a request and its response, which may show that the request was not taken.
	var change state.Change
	defer func() { change.End() }()
	for i, m := range d.Messages {
		if m.Kind == paste.Request && i+1 < len(d.Messages) && d.Messages[i+1].Kind == paste.Response {
			change = c.Memory.Begin()
		}
		v, refusal := c.check(m, options, request)
		if refusal != nil {
			line, column := d.Position(refusal.Offset)
			return nil, &InputError{Line: line, Column: column, Message: refusal.Message}
		}
		if m.Kind == paste.Response && request != nil && request.OK() && wasTurnedAway(v.Triple) {
			change.Undo()
			c.noteFailure(request.Receipt, v)
		}
		if m.Kind == paste.Response {
			change.End()
		}
		if m.Kind == paste.Response && request != nil && v.OK() && v.Standard == careconnect.Name {
			careconnect.Learn(&c.Memory, d.Messages[i-1], request, m)
		}
		// Only a live receiver prepares a message. It shows no findings, and others wait while it has the memory.
		if m.Prepared == nil || v.Fragment {
			v.Locate(d)
		}
		if c.Checked != nil {
			c.Checked(v)
		}
		if verdicts, request = append(verdicts, v), nil; v.Kind == paste.Request {
			request = v
		}
	}
	return verdicts, nil
}

// wasTurnedAway reports whether a real response shows that its request was not taken, whatever the verdict said.
func wasTurnedAway(t outcome.Triple) bool {
	mayBeProcessing := t.Status == 408 || t.Status == 425 || t.Status == 504
	return t.Retry() != outcome.Delivered && !mayBeProcessing
}

// noteFailure records a real response that a retry would inherit: one from after the IDs were recorded.
func (c *Conversation) noteFailure(receipt *rule.Receipt, response *Verdict) {
	_, err := outcome.New(response.Triple, "Only the triple is checked.")
	wasProcessed := response.Source == outcome.Receiver && slices.Contains([]int{400, 404, 409, 415, 422, 500}, response.Status)
	if receipt != nil && receipt.Attempt != "" && wasProcessed && err == nil {
		failure := outcome.Triple{Status: response.Status, Code: strings.Clone(response.Code), IssueCode: strings.Clone(response.IssueCode)}
		c.Memory.Attempts.Put(receipt.Attempt, state.Attempt{Answer: failure})
	}
}

func (c *Conversation) check(m *paste.Message, options Options, request *Verdict) (*Verdict, *rule.Refusal) {
	if m.Kind == paste.Response && request != nil {
		options.Standard = request.Standard
	}
	settings, standard, refusal := options.forMessage(m)
	switch part, isFragment := m.Prepared.(*fragment.Fragment); {
	case refusal != nil:
		return nil, refusal
	case isFragment:
		return explainFragment(m, part, settings)
	case m.Kind == paste.Response:
		return standard.Explain(m, settings, request)
	}
	v, refusal := standard.Judge(m, settings, &c.Memory)
	if refusal == nil {
		v.Message = m
	}
	return v, refusal
}

// CheckExchange judges a response against the verdict on its request. A body that was gzipped must have been
// unzipped, with its Content-Encoding kept.
func CheckExchange(request *Verdict, response *paste.Document, options Options) (*Verdict, error) {
	v, refusal := new(Conversation).check(response.Messages[0], options, request)
	if refusal != nil {
		return nil, &InputError{Message: refusal.Message}
	}
	v.Locate(response)
	return v, nil
}
