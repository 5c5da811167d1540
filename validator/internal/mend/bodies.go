package mend

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/message"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/paste"
)

// Format indents a resource alone, or the body of each message. The result is UTF-8 with no byte-order mark.
func Format(raw string, environments []string) (string, error) {
	return rewrite(raw, environments, func(body string, _ *fhir.Node, newline string) (string, *fhir.SyntaxError) {
		return indent(body, newline), nil
	})
}

// Convert writes a resource alone, or the body of each message, in a format. The notes say what was dropped.
// The result is UTF-8 with no byte-order mark.
func Convert(raw string, to fhir.Format, environments []string) (text string, notes []string, err error) {
	if to != fhir.JSON && to != fhir.XML {
		return "", nil, &paste.Error{Message: "the format is " + phrase.Quote(string(to)) + ", but must be json or xml"}
	}
	var dropped asides
	text, err = rewrite(raw, environments, func(body string, root *fhir.Node, newline string) (string, *fhir.SyntaxError) {
		if fhir.Sniff(body) == to {
			return body, nil
		}
		if fault := r4.Inconvertible(root, body); fault != nil {
			fault.Message = "this cannot be converted without loss: " + fault.Message
			return "", fault
		}
		if to == fhir.XML {
			return withLineEnds(r4.Convert(root, to), newline), nil
		}
		// A line end is one character, whatever the file's own are.
		root, _ = fhir.Parse(dropped.read(strings.ReplaceAll(body, newline, "\n")))
		return indent(r4.Convert(root, to), newline), nil
	})
	return text, dropped.notes(), err
}

func withLineEnds(text, newline string) string {
	if newline == "\n" {
		return text
	}
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\n", newline)
}

// newlineOf is the first line end of a text.
func newlineOf(text string) string {
	switch at := strings.IndexAny(text, "\r\n"); {
	case at < 0 || text[at] == '\n':
		return "\n"
	case strings.HasPrefix(text[at:], "\r\n"):
		return "\r\n"
	}
	return "\r"
}

// A writer gives a new body for one that parses. The offset of its fault is in the old one.
type writer func(body string, root *fhir.Node, newline string) (string, *fhir.SyntaxError)

func (write writer) run(body, newline string) (string, *fhir.SyntaxError) {
	root, fault := fhir.Parse(body)
	if fault == nil {
		body, fault = write(body, root, newline)
	}
	if fault == nil {
		// One format may be nested more deeply than the other.
		if _, fault = fhir.Parse(body); fault != nil {
			fault.Offset = 0
		}
	}
	return body, fault
}

func rewrite(raw string, environments []string, write writer) (string, error) {
	text, err := paste.Decode(raw)
	if err != nil {
		return "", err
	}
	newline := newlineOf(text)
	if root, fault := fhir.Parse(text); fault == nil && root.Type() != "" {
		body := strings.TrimRight(text, space)
		written, fault := write.run(body, newline)
		if fault != nil {
			return "", (&draft{Document: &paste.Document{Text: text}}).refuse(fault.Offset, fault.Message)
		}
		return written + text[len(body):], nil
	}
	d, err := read(text, environments)
	if err != nil {
		return "", err
	}
	var edits []paste.Edit
	bodies := make([]string, len(d.Messages))
	for i, m := range d.Messages {
		if m.BodyUnknown || fhir.Sniff(m.Body.Value) == "" {
			continue
		}
		var fault *fhir.SyntaxError
		if bodies[i], fault = write.run(m.Body.Value, newline); fault != nil {
			return "", d.refuse(m.Body.Span(fault.Offset, fault.Offset).Start, fault.Message)
		}
		if edits, err = d.setBody(edits, m, bodies[i]); err != nil {
			return "", err
		}
	}
	if !slices.ContainsFunc(bodies, func(body string) bool { return body != "" }) {
		return "", &paste.Error{Message: "there is no FHIR resource here, and no request or response with a JSON or XML body"}
	}
	next := d.change(edits)
	for i, body := range bodies {
		if next == nil || body != "" && withoutSpace(next.Messages[i].Body.Value) != withoutSpace(body) {
			return "", d.refuse(d.Messages[i].Span.Start, cannotHold)
		}
	}
	return next.raw, nil
}

const cannotHold = "this body cannot be rewritten where it stands, because of its quoting, chunks or variables. Paste the body alone"

// withoutSpace allows for a form that has its own line ends and margins.
func withoutSpace(text string) string { return strings.Join(strings.Fields(text), "") }

// setBody adds the edits that replace a body, and make its Content-Type follow.
func (d *draft) setBody(edits []paste.Edit, m *paste.Message, body string) ([]paste.Edit, error) {
	if body == m.Body.Value {
		return edits, nil
	}
	e, ok := m.Body.Edit(0, len(m.Body.Value), body)
	if !ok {
		// Some quoting cannot hold a line end.
		e, ok = m.Body.Edit(0, len(m.Body.Value), indent(body, ""))
	}
	to := fhir.Sniff(body)
	if !ok || message.IsTemplate(m) && to != fhir.Sniff(m.Body.Value) || liveDollars(e.Text) < liveDollars(d.Text[e.Span.Start:e.Span.End]) && strings.Count(e.Text, "$") > liveDollars(e.Text) {
		return nil, d.refuse(m.Body.Span(0, 0).Start, cannotHold)
	}
	edits = append(edits, e)
	if h := m.Header("Content-Type"); h != nil && to != fhir.Sniff(m.Body.Value) && fhir.FormatOf(h.Value) != "" && fhir.FormatOf(h.Value) != to {
		name, _, _ := strings.Cut(h.Value, ";")
		if e, ok = m.SetHeader(h.Name, to.MediaType()+h.Value[len(name):]); !ok {
			return nil, d.refuse(h.ValueSpan.Start, "this Content-Type cannot be changed where it stands. Paste the body alone")
		}
		edits = append(edits, e)
	}
	return edits, nil
}

// liveDollars counts the dollar signs that a shell may take for variables. Quoting a body again would escape them.
func liveDollars(text string) int {
	return strings.Count(text, "$") - strings.Count(text, `\$`) - strings.Count(text, "`$")
}
