package reader

import (
	"slices"
	"strconv"
	"strings"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/syntax"
)

// Noise declares that a text is a form's own, and that nothing in it is sent.
//
// Once a paste has been read, every line of it is accounted for. The origins given to Add and Extend are used, and so is
// the text of a form that sets a variable or adds a note to the open message. All else is unread, whichever form passed
// over it. Unread text that looks like a header, a body or a request line is named in the verdict, and is refused if it
// could change the answer. So a form calls Noise for what only looks like those: a header that is switched off, a second
// copy of one, or the whole of a file whose structure says what is sent. Times, banners and the like need no call.
func (r *Reader) Noise(t source.Text) { r.cover(t.Whole()) }

func (r *Reader) cover(at source.Span) {
	// The list is in order of start, and forms seldom go back.
	i := len(r.covered)
	for i > 0 && r.covered[i-1].Start > at.Start {
		i--
	}
	r.covered = slices.Insert(r.covered, i, at)
}

// An audit goes through the text that no message used.
type audit struct {
	*Reader
	// above and below are the messages on each side of the line in hand. Either may be nil.
	above, below *draft.Message
	// fenced is true once a code fence has parted the line in hand from the message above.
	fenced bool
	// unclosed is true when the body of the message above stops before its end.
	unclosed bool
	// code refuses the statement that leads up to the message below, if there is one.
	code *source.Refusal
	// named holds the runs of lines to name in the next verdict, and first is the place of the first.
	named []struct{ from, to int }
	first source.Span
}

// account names or refuses the text that no message used.
func (r *Reader) account() *source.Refusal {
	a, text, at, next := audit{Reader: r}, r.document.Text, 0, 0
	r.cover(source.Span{Start: len(text), End: len(text)})
	for _, used := range r.covered {
		for at < used.Start {
			end := scan.LineEnd(text[:used.Start], at)
			start := scan.SkipSpace(text[:end], at)
			if at = min(end+1, used.Start); start == end {
				continue
			}
			for ; next < len(r.messages) && r.messages[next].Start.Start < start; next++ {
				if err := a.pass(r.messages[next]); err != nil {
					return err
				}
			}
			if a.below = nil; next < len(r.messages) {
				a.below = r.messages[next]
			}
			if err := a.readLine(source.Span{Start: start, End: end}); err != nil {
				return err
			}
		}
		at = max(at, used.End)
	}
	for _, m := range r.messages[next:] {
		if err := a.pass(m); err != nil {
			return err
		}
	}
	a.tell(a.above)
	return nil
}

// pass moves below a message.
func (a *audit) pass(m *draft.Message) *source.Refusal {
	if a.code != nil && isPartial(m) {
		return a.code
	}
	if a.unclosed && m.Target.IsImplied() && m.Headers == nil && m.Kind == message.Request && syntax.RootName(m.Body.Value) != "Bundle" {
		return unread(restOfBody, m.Start.Start)
	}
	// Only a body with text after it is followed to its end, which a paste of one message is spared.
	body := m.Body.Value
	nesting := syntax.Nesting{Text: body, IsXML: strings.HasPrefix(body, "<")}
	a.unclosed = scan.SkipSpace(a.document.Text, m.Span.End) < len(a.document.Text) && syntax.StartsBody(body) && !nesting.ClosedAt(len(body))
	if m != a.messages[len(a.messages)-1] {
		a.tell(m)
	}
	a.above, a.fenced, a.code = m, false, nil
	return nil
}

// isPartial reports a request of which only a part was found, so that the rest may be in the text round it.
func isPartial(m *draft.Message) bool {
	return m != nil && m.Kind == message.Request && (m.HeadersUnknown || m.Target.IsImplied())
}

func (a *audit) readLine(at source.Span) *source.Refusal {
	text := a.document.Text
	line := strings.TrimRightFunc(text[at.Start:at.End], scan.IsSpace)
	switch {
	case startsFence(line):
		a.fenced, a.code = true, nil
	case isBinary(line):
		return &source.Refusal{Message: Compressed, Offset: at.Start}
	case isStatement(line):
		if a.code = refuseCodeAt(at.Start); !a.fenced && isPartial(a.above) {
			return a.code
		}
	}
	resembles, part := a.weigh(line, at.Start)
	switch {
	case part != "" && a.code != nil:
		return a.code
	case part != "":
		return unread(part, at.Start)
	}
	i, _ := slices.BinarySearch(a.prose, at.Start)
	if resembles || i < len(a.prose) && a.prose[i] < at.End {
		a.name(at)
	}
	return nil
}

func unread(part string, offset int) *source.Refusal {
	return &source.Refusal{Offset: offset, Message: "this looks like " + part +
		", but barscheck cannot tell how it fits, and a verdict without it could be wrong. Remove it if it is not sent. Otherwise, p" + PasteInstead[1:]}
}

func (a *audit) name(at source.Span) {
	line, _ := a.document.Position(at.Start)
	n := len(a.named)
	if n == 0 {
		a.first = at
	} else if a.named[n-1].to >= line-1 {
		a.named[n-1].to = line
		return
	}
	a.named = append(a.named, struct{ from, to int }{line, line})
}

// tell gives a message the note that names the lines left out since the last such note.
func (a *audit) tell(m *draft.Message) {
	const mostRuns = 12
	if a.named == nil {
		return
	}
	list, more := "", 0
	for i, run := range a.named {
		if i >= mostRuns {
			more += run.to - run.from + 1
			continue
		}
		if i == len(a.named)-1 && i > 0 {
			list += " and "
		} else if i > 0 {
			list += ", "
		}
		if list += strconv.Itoa(run.from); run.to > run.from {
			list += " to " + strconv.Itoa(run.to)
		}
	}
	if more > 0 {
		list += " and " + strconv.Itoa(more) + " more"
	}
	if strings.Contains(list, " ") {
		m.Assume(a.first, "Lines "+list+" are taken to be no part of a message, and are left out.")
	} else {
		m.Assume(a.first, "Line "+list+" is taken to be no part of a message, and is left out.")
	}
	a.named = nil
}
