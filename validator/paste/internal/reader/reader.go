// Package reader goes through a paste, and hands each thing in it to the Form that reads it.
// It reads for itself only what lies between messages: separators, comments, fences, variables and prose.
package reader

import (
	"slices"
	"strconv"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/terminal"
	"barscheck/validator/paste/internal/variable"
)

const (
	whatToPaste = "Paste a raw HTTP request or response, a curl command, a URL, header lines or a FHIR bundle"
	maxSteps    = 100_000
	maxGlanced  = source.MaxMessages * 2 * source.LongestGlance
)

// A Reader goes through a paste once, from top to bottom.
type Reader struct {
	forms    []*Form
	messages []*draft.Message
	// Open is the latest message since the last ### line. Its body or its output may still follow.
	Open *draft.Message
	// Directives and notes wait for the next message.
	Directives []message.Directive
	notes      []message.Note
	// leftOut makes the refusal to give if a section turns out to hold nothing but prose.
	leftOut func() *source.Refusal
	Depth   int
	// steps, innerSteps and glanced count the work done, which keeps reading linear when a line holds many things.
	steps, innerSteps, glanced int
	// InTunnel is true between a client's CONNECT and the proxy's answer.
	InTunnel bool
	// AfterHeadersLabel is true when the latest prose announced headers.
	AfterHeadersLabel bool
	// mentions holds the requests that prose names in backticks.
	mentions []source.Text
	variable.Scope
	// document is the whole paste. covered holds the places in it that were used, and prose those of the lines to name as left out.
	document *message.Document
	covered  []source.Span
	prose    []int
	// inLog is true while a block of a log is being read.
	inLog bool
	// PlainLines is as much of the latest body as lines.SkipMarkup has passed, which need not be gone over again.
	PlainLines string
}

// A Block is a stretch of text with one kind of surroundings: the paste, a fence, a quotation or a log.
type Block struct {
	source.Cursor
	InLog bool
	// IsTrace is true for the lines that curl -v marks with ">" or "<".
	IsTrace bool
	// HasFences is true for a ticket with code fences, outside which anything may be said.
	HasFences, SoughtFences bool
	SawProse                bool
	// ProseEnd is the start of the line after the latest prose, unless that ended in a colon.
	ProseEnd int
}

// Tolerant reports whether any line may be left out here, and not only prose.
func (b *Block) Tolerant() bool { return b.InLog || b.HasFences }

// Read finds the messages in a text. Where two forms could start at one place, the earlier wins.
func Read(forms []*Form, d *message.Document) ([]*draft.Message, *source.Refusal) {
	r := &Reader{forms: forms, document: d}
	if err := r.readAll(source.Document(d.Text)); err != nil {
		return nil, r.withRootCause(err)
	}
	for _, m := range r.messages {
		if err := r.refuseMisreading(m); err != nil {
			return nil, err
		}
	}
	if err := r.account(); err != nil {
		return nil, err
	}
	return r.messages, nil
}

func (r *Reader) readAll(t source.Text) *source.Refusal {
	b := &Block{Cursor: source.Cursor{Text: terminal.WithoutNoise(t)}}
	// This is a byte-order mark that an editor has shown as Windows-1252.
	b.Accept("ï»¿")
	if err := r.ReadBlock(b); err != nil {
		return err
	}
	if len(r.messages) == 0 && len(r.mentions) == 1 {
		if err := r.ReadBlock(&Block{Cursor: source.Cursor{Text: r.mentions[0]}}); err != nil {
			return err
		}
	}
	switch {
	case r.steps > maxSteps+len(r.messages):
		return tooMuchProse(t.From(len(t.Value)))
	case r.leftOut != nil && (len(r.messages) == 0 || r.Open == nil && !b.Tolerant()):
		return r.leftOut()
	case r.Directives != nil:
		return strayDirective(r.Directives[0])
	case len(r.messages) == 0:
		return source.Refuse(t, "there is no request or response here. "+whatToPaste)
	}
	last := r.messages[len(r.messages)-1]
	for _, note := range r.notes {
		last.Notes = draft.WithNote(last.Notes, note)
	}
	for _, m := range r.messages {
		if err := m.Finish(); err != nil {
			return err
		}
	}
	return nil
}

// ReadBlock reads every form in a block.
func (r *Reader) ReadBlock(b *Block) *source.Refusal {
	if r.Depth++; r.Depth > source.MaxWrapping {
		return source.Refuse(b.Text, "the text is quoted too many levels deep")
	}
	wasInLog := r.inLog
	r.inLog = wasInLog || b.InLog
	defer func() { r.Depth, r.inLog = r.Depth-1, wasInLog }()
	for b.Pos = scan.SkipSpace(b.Value, b.Pos); !b.Done(); b.Pos = scan.SkipSpace(b.Value, b.Pos) {
		if err := r.readNext(b); err != nil {
			return err
		}
	}
	return nil
}

func tooMuchProse(at source.Text) *source.Refusal {
	return source.Refuse(at, "there are more than 100,000 lines that are no part of a message. Paste less of what surrounds it")
}

// readNext reads whatever starts at the cursor, and always moves on.
func (r *Reader) readNext(b *Block) *source.Refusal {
	if r.Depth > 1 {
		r.innerSteps++
	} else {
		r.steps++
	}
	// The messages themselves, and the step that reads the next, do not count.
	switch spare := len(r.messages) + 1; {
	case r.innerSteps > source.MaxLines+spare:
		return source.TooManyLines(b.Here())
	case r.steps > maxSteps+spare:
		return tooMuchProse(b.Here())
	}
	for _, f := range r.forms {
		if f.StartsText != nil && f.StartsText(b.Rest()) {
			return r.readForm(f, b)
		}
	}
	line := b.Glance()
	if !b.AtLineStart() {
		if r.glanced += len(line.Value); r.glanced > maxGlanced {
			return source.Refuse(line, "there are too many commands on one line. Give each its own")
		}
	}
	for _, f := range r.forms {
		if f.Starts != nil && f.Starts(r, b, line) {
			return r.readForm(f, b)
		}
	}
	return r.skipProse(b)
}

// readForm reads one form, and records its text as used if that had an effect other than a message.
func (r *Reader) readForm(f *Form, b *Block) *source.Refusal {
	start, accounted, assigned, inTunnel, open, notes := b.Pos, len(r.covered)+len(r.prose), r.Assignments(), r.InTunnel, r.Open, 0
	if open != nil {
		notes = len(open.Notes)
	}
	err := f.Read(r, b)
	if err == nil && b.Pos > start && len(r.covered)+len(r.prose) == accounted &&
		(f.IsNoise || r.Assignments() > assigned || r.InTunnel != inTunnel || open != nil && len(open.Notes) > notes) {
		r.Noise(b.Slice(start, min(b.Pos, len(b.Value))))
	}
	return err
}

// Add takes a message that was read from a text, and gives it the directives and notes that were waiting.
func (r *Reader) Add(m *draft.Message, origin source.Text) *source.Refusal {
	if len(r.messages) == source.MaxMessages {
		return source.Refuse(origin, "there are more than "+strconv.Itoa(source.MaxMessages)+" messages. Check them in smaller groups")
	}
	m.Span, m.Depth, m.InLog = origin.Trim().Whole(), r.Depth, r.inLog
	if m.Body.IsImplied() {
		m.Body = source.Implied("", m.Span.End)
	}
	r.messages, r.Open = append(r.messages, m), m
	return r.Extend(m, origin)
}

// Extend makes a message cover more text.
func (r *Reader) Extend(m *draft.Message, origin source.Text) *source.Refusal {
	if len(origin.Value) > source.MaxMessage || len(m.Body.Value) > source.MaxMessage {
		return source.TooLarge(origin)
	}
	m.Span.End = max(m.Span.End, origin.Trim().Whole().End)
	if m.Form == draft.FormBundle {
		// The entry of a log that holds a bundle may hold its headers too.
		origin = m.Body
	}
	r.cover(origin.Trim().Whole())
	if r.Directives != nil {
		m.Span.Start = min(m.Span.Start, r.Directives[0].Span.Start)
	}
	m.Directives = append(m.Directives, r.Directives...)
	for _, note := range r.notes {
		m.Notes = draft.WithNote(m.Notes, note)
	}
	r.Directives, r.notes, r.leftOut, r.AfterHeadersLabel = nil, nil, nil, false
	return nil
}

// Assume notes, for the next message, something that was taken to be so.
func (r *Reader) Assume(at source.Text, text string) { r.note(at, text, false) }

// Warn notes, for the next message, that the real tool might send something other than what was meant.
func (r *Reader) Warn(at source.Text, text string) { r.note(at, text, true) }

func (r *Reader) note(at source.Text, text string, warning bool) {
	if !slices.ContainsFunc(r.notes, func(n message.Note) bool { return n.Text == text }) {
		r.notes = append(r.notes, message.Note{Text: text, Span: at.Whole(), Warning: warning})
	}
}
