package paste

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// The values of Message.Form, other than the names of commands.
const (
	formRaw     = "raw HTTP"
	formHeaders = "header lines"
	formBundle  = "a bundle alone"
	formOutcome = "an OperationOutcome alone"
	formURL     = "a URL"
	formPanel   = "a network panel"
)

const (
	processMessage = "/$process-message"
	whatToPaste    = "Paste a raw HTTP request or response, a curl command, a URL, header lines or a FHIR bundle"
	maxWrapping    = 8 // fences, quotes and logs inside each other
	maxSteps       = 100_000
	maxGlanced     = MaxMessages * 2 * longestGlance
)

// Read decodes a text and finds the messages in it. The error, if there is one, is an *Error.
func Read(raw string) (*Document, error) {
	text, err := Decode(raw)
	if err != nil {
		return nil, err
	}
	d, r := &Document{Text: text}, &reader{}
	if err := r.readAll(documentText(text)); err != nil {
		err.Line, err.Column = d.Position(err.offset)
		return nil, err
	}
	d.Messages = r.messages
	// Windows-1252 is only a guess, and another code page could make a byte of a letter into a backslash.
	if width, _ := codeUnits(raw); width == 1 && len(text) != len(raw) && !utf8.ValidString(raw) {
		for _, m := range d.Messages {
			m.assume(m.Start, "The text is not UTF-8, so it was read as Windows-1252. FHIR is always sent as UTF-8.")
		}
	}
	return d, nil
}

// A reader goes through a paste once, from top to bottom.
type reader struct {
	messages []*Message
	// open is the latest message since the last ### line. Its body or its output may still follow.
	open *Message
	// directives and notes wait for the next message.
	directives []Directive
	notes      []Note
	// leftOut makes the refusal to give if a section turns out to hold nothing but prose.
	leftOut func() *Error
	depth   int
	// steps and glanced count the work done, which keeps reading linear when a line holds many things.
	steps, glanced int
	// inTunnel is true between a client's CONNECT and the proxy's answer.
	inTunnel bool
	// afterHeadersLabel is true when the latest prose announced headers.
	afterHeadersLabel bool
	// mentions holds the requests that prose names in backticks.
	mentions []Text
	// lastDialect is the shell in which variables were set, and so the shell of the commands that use them.
	lastDialect dialect
	variables
}

// A block is a stretch of text with one kind of surroundings: the paste, a fence, a quotation or a log.
type block struct {
	cursor
	inLog bool
	// isTrace is true for the lines that curl -v marks with ">" or "<".
	isTrace bool
	// hasFences is true for a ticket with code fences, outside which anything may be said.
	hasFences, soughtFences bool
	sawProse                bool
	// proseEnd is the start of the line after the latest prose, unless that ended in a colon.
	proseEnd int
}

func (b *block) tolerant() bool { return b.inLog || b.hasFences }

func (r *reader) readAll(t Text) *Error {
	b := &block{cursor: cursor{Text: withoutColours(t)}}
	// This is a byte-order mark that an editor has shown as Windows-1252.
	b.accept("ï»¿")
	if err := r.readBlock(b); err != nil {
		return err
	}
	if len(r.messages) == 0 && len(r.mentions) == 1 {
		if err := r.readBlock(&block{cursor: cursor{Text: r.mentions[0]}}); err != nil {
			return err
		}
	}
	switch {
	case r.leftOut != nil && (len(r.messages) == 0 || r.open == nil && !b.tolerant()):
		return r.leftOut()
	case r.directives != nil:
		return strayDirective(r.directives[0])
	case len(r.messages) == 0:
		return refuse(t, "there is no request or response here. "+whatToPaste)
	}
	last := r.messages[len(r.messages)-1]
	for _, note := range r.notes {
		last.Notes = withNote(last.Notes, note)
	}
	for _, m := range r.messages {
		if err := m.finish(); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readBlock(b *block) *Error {
	if r.depth++; r.depth > maxWrapping {
		return refuse(b.Text, "the text is quoted too many levels deep")
	}
	defer func() { r.depth-- }()
	for b.pos = skipSpace(b.Value, b.pos); !b.done(); b.pos = skipSpace(b.Value, b.pos) {
		if err := r.readNext(b); err != nil {
			return err
		}
	}
	return nil
}

// readNext reads whatever starts at the cursor, and always moves on.
func (r *reader) readNext(b *block) *Error {
	if r.steps++; r.steps > maxSteps {
		return refuse(b.here(), "there are more than 100,000 lines that are no part of a message. Paste less of what surrounds it")
	}
	// A body is told by its first bytes, so that one on a single long line is not searched for a line end.
	if startsBody(b.rest()) {
		return r.readBodyAlone(b)
	}
	if n := progressLength(b.rest()); n > 0 {
		b.pos += n
		return nil
	}
	line := b.glance()
	s := line.Value
	if !b.atLineStart() {
		if r.glanced += len(s); r.glanced > maxGlanced {
			return refuse(line, "there are too many commands on one line. Give each its own")
		}
	}
	switch {
	case strings.HasPrefix(s, "###"):
		return r.readSeparator(b)
	case isComment(s):
		return r.readComment(b.takeLine())
	case fenceMarker(s) != "":
		return r.readFence(b)
	case isTrace(s):
		b.takeLine()
		return nil
	case hasAnyPrefix(s, "> {%", "< {%"):
		return skipHandler(b)
	case quoteMarker(s) != 0:
		return r.readQuoted(b)
	case !b.inLog && startsLog(s):
		return r.readLog(b)
	case startsEscapedBody(s):
		return r.readEscapedBody(b)
	case startsPanel(b.cursor):
		return r.readPanel(b)
	case isStatusLine(s), bareStatus(b.cursor) >= 0:
		return r.readResponse(b)
	case accessLogRequest(line).Value != "":
		return r.readAccessLog(b)
	case isRequestLine(s), startsArrow(s), isURL(withoutDecoration(line).Value) && (!b.sawProse && !b.tolerant() || namesEndpoint(s)):
		return r.readRequest(b)
	case startsScript(s):
		return r.readScript(b)
	case startsCommand(s):
		return r.readCommand(b)
	case isFileVariable(s):
		return r.readFileVariable(b.takeLine())
	}
	if n := labelLength(s); n > 0 {
		b.pos += n
		return nil
	}
	if startsHeaderLines(b.cursor) {
		return r.readHeaderLines(b)
	}
	return r.skipProse(b)
}

// startsMessage reports whether a line is plainly the start of a message, and so not part of a body.
func startsMessage(line string) bool {
	return isStatusLine(line) || isRequestLine(line) || startsClient(line) || startsScript(line) && strings.Contains(line, "fetch(")
}

func (r *reader) readSeparator(b *block) *Error {
	if r.open != nil && r.directives != nil {
		return strayDirective(r.directives[0])
	}
	if r.open == nil && r.leftOut != nil && !b.tolerant() {
		return r.leftOut()
	}
	r.open = nil
	if r.messages != nil {
		r.leftOut = nil
	}
	return r.readComment(b.takeLine())
}

// add takes a message that was read from a text, and gives it the directives and notes that were waiting.
func (r *reader) add(m *Message, source Text) *Error {
	if len(r.messages) == MaxMessages {
		return refuse(source, "there are more than "+strconv.Itoa(MaxMessages)+" messages. Check them in smaller groups")
	}
	m.Span, m.depth = source.trim().whole(), r.depth
	if m.Body.layer == nil {
		m.Body = implied("", m.Span.End)
	}
	r.messages, r.open = append(r.messages, m), m
	return r.extend(m, source)
}

// extend makes a message cover more text.
func (r *reader) extend(m *Message, source Text) *Error {
	if len(source.Value) > MaxMessage || len(m.Body.Value) > MaxMessage {
		return tooLarge(source)
	}
	m.Span.End = max(m.Span.End, source.trim().whole().End)
	if r.directives != nil {
		m.Span.Start = min(m.Span.Start, r.directives[0].Span.Start)
	}
	m.Directives = append(m.Directives, r.directives...)
	for _, note := range r.notes {
		m.Notes = withNote(m.Notes, note)
	}
	r.directives, r.notes, r.leftOut, r.afterHeadersLabel = nil, nil, nil, false
	return nil
}

func tooLarge(at Text) *Error { return refuse(at, "this message is larger than the limit of 10 MB") }

func (r *reader) assume(at Text, text string) { r.note(at, text, false) }

func (r *reader) warn(at Text, text string) { r.note(at, text, true) }

func (r *reader) note(at Text, text string, warning bool) {
	if !slices.ContainsFunc(r.notes, func(n Note) bool { return n.Text == text }) {
		r.notes = append(r.notes, Note{text, at.whole(), warning})
	}
}

// finish settles what depends on the whole message, since its body may have come in a later block.
func (m *Message) finish() *Error {
	if len(m.Headers) > maxParts || strings.Count(m.Target.Value, "&") > maxParts {
		return &Error{Message: "this message has more than 1,000 headers or query parameters", offset: m.Span.Start}
	}
	if h := m.Header("Host"); h != nil && m.Host == "" && m.Kind == Request {
		m.Host = hostName(h.Value)
	}
	length := m.Header("Content-Length")
	switch size, declared := m.declaredLength(); {
	case m.BodyUnknown:
	case isOnlyPlaceholder(m.Body.Value) && !strings.HasPrefix(m.Body.Value, "<"):
		m.hideBody(m.Body.whole(), "The body is a variable")
	case m.isCommand:
	case m.Body.Value != "":
		if declared && !fitsLength(m.Body.Value, size) {
			m.assume(length.ValueSpan, "Content-Length does not match the body as pasted. It is taken to be right when the message is sent.")
		}
	case size > 0:
		m.hideBody(length.ValueSpan, "Content-Length announces a body that is not shown")
	case m.isChunked() && m.Body.layer == nil:
		m.hideBody(m.Header("Transfer-Encoding").ValueSpan, "Transfer-Encoding announces a body that is not shown")
	case m.bodyOptional && !declared && m.takesBody():
		m.BodyUnknown = true
	}
	return nil
}
