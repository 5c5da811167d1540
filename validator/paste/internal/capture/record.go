package capture

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/reader"
	"barscheck/validator/paste/internal/syntax"
)

// Record is exchanges that a tool has written part by part, each part after a cue of its dialect.
var Record = &reader.Form{
	Starts: func(_ *reader.Reader, b *reader.Block, _ source.Text) bool {
		_, found := findCue(b.Cursor, 0)
		return found
	},
	Read: readRecord,
	Signs: reader.Signs{reader.EndsHeaders: func(line string) bool {
		_, found := findCue(source.Cursor{Text: source.Implied(line, 0)}, 0)
		return found
	}},
}

// An exchange is the latest request and response in one dialect.
type exchange struct {
	*reader.Reader
	request, response *draft.Message
	// announced is true until the request is logged again, and headed once headers have followed the latest start line.
	announced, headed bool
	basePath          source.Text
	// queryUnknown is true when the request's path was logged without its query.
	queryUnknown bool
}

// readRecord cuts the text at each cue. What a cue's role does not use is read as any other text is.
func readRecord(r *reader.Reader, b *reader.Block) *source.Refusal {
	var exchanges [len(dialects)]exchange
	var seen uint
	next, found := findCue(b.Cursor, 0)
	for parts := 0; found; parts++ {
		if parts > source.MaxLines {
			return source.TooManyLines(b.Here())
		}
		at, start := next, b.Pos
		seen |= 1 << at.dialect
		next, found = seekCue(b, seen)
		part := &reader.Block{Cursor: source.Cursor{Text: b.Slice(0, b.Pos), Pos: start}, InLog: true, SoughtFences: true}
		x := &exchanges[at.dialect]
		x.Reader = r
		if err := x.readPart(part, at); err != nil {
			return err
		}
		part.InLog, part.HasFences = b.InLog, b.HasFences
		if err := r.ReadBlock(part); err != nil {
			return err
		}
	}
	for i := range exchanges {
		if err := exchanges[i].finish(); err != nil {
			return err
		}
	}
	return nil
}

// seekCue moves to the next line that has a cue, or to the end of the record.
func seekCue(b *reader.Block, seen uint) (match, bool) {
	for {
		b.TakeLine()
		b.Pos = scan.SkipSpace(b.Value, b.Pos)
		if line := b.Glance().Value; b.Done() || endsCapture(line) || !b.InLog && startsLog(line) && !interruptsBody(b.Cursor) {
			return match{}, false
		}
		if next, found := findCue(b.Cursor, seen); found {
			return next, true
		}
	}
}

// interruptsBody reports whether JSON or XML goes on under the line at the cursor.
func interruptsBody(c source.Cursor) bool {
	c.TakeLine()
	return scan.HasAnyPrefix(c.Value[scan.SkipSpace(c.Value, c.Pos):], `"`, "{", "}", "]", "<")
}

func endsCapture(line string) bool { return reader.IsSeparator(line) || reader.FenceMarker(line) != "" }

func mixedUp(at source.Text) *source.Refusal {
	return source.Refuse(at, "this log mixes the lines of two requests, so it is not clear which this line belongs to. Paste the lines of one request")
}

func (x *exchange) readPart(b *reader.Block, at match) *source.Refusal {
	start, line := b.Pos, b.Glance()
	b.Pos += at.end
	m := x.request
	var err *source.Refusal
	switch at.role {
	case ignored:
		skipField(b)
		x.Noise(b.Slice(start, b.Pos))
		return nil
	case announcement, request:
		err = x.startRequest(line, b.TakeLine(), at.role)
		m = x.request
	case status, statusAgain:
		err = x.startResponse(line, b.TakeLine(), at.role)
		m = x.response
	case sentHeaders, headerPairs:
		err = x.readHeaders(b, m, at.role)
	case receivedHeaders:
		m = x.response
		err = x.readHeaders(b, m, at.role)
	case sentBody:
		err = x.readBody(b, m)
	case receivedBody:
		m = x.response
		err = x.readBody(b, m)
	case method, address, basePath, path, query:
		if m == nil || x.response != nil || x.headed {
			// It is a line of some other entry, which is left unread.
			b.TakeLine()
			return nil
		}
		err = x.setField(at.role, b.TakeLine())
	}
	if err == nil && (at.dialect == dotNetObjects || at.dialect == aspNetCore && (at.role == path || at.role == query || at.role == status)) {
		err = x.readUntitledHeaders(b, m, line)
	}
	if err != nil {
		return err
	}
	if m == nil {
		if x.request != nil && at.role == receivedHeaders {
			x.Noise(b.Slice(start, b.Pos))
		}
		return nil
	}
	return x.Extend(m, b.Slice(start, b.Pos))
}

// skipField passes over a line, and those under it that are indented with tabs.
func skipField(b *reader.Block) {
	for b.TakeLine(); scan.HasAnyPrefix(b.Rest(), "\t\t\t", "            "); {
		b.TakeLine()
	}
}

// eachWord gives the words of a line, without the quotes and commas that loggers put round them.
func eachWord(line source.Text, use func(word source.Text)) {
	for range 16 {
		word, _ := scan.FirstWord(line.Value)
		bare := strings.TrimLeft(word, `"'`)
		start := len(word) - len(bare)
		use(line.Slice(start, start+len(strings.TrimRight(bare, `"',`))))
		line = line.From(scan.SkipBlanks(line.Value, len(word)))
	}
}

func (x *exchange) startRequest(line, rest source.Text, as role) *source.Refusal {
	var verb string
	var url source.Text
	eachWord(rest, func(word source.Text) {
		switch {
		case verb == "":
			if scan.Listed(syntax.Methods, word.Value) {
				verb = word.Value
			}
		case url.Value == "" && word.Value != "RequestUri:":
			url = word
		}
	})
	// .NET writes a URL with its spaces as they are.
	if _, quoted, ok := rest.Cut("RequestUri: '"); ok {
		url, _, _ = quoted.Cut("', Version: ")
	} else if before, versioned := syntax.CutVersion(rest.Value); versioned && verb != "" {
		_, url, _ = rest.Slice(0, len(before)).Cut(verb)
		url = url.Trim()
	}
	m := x.request
	if as == announcement || !x.announced || x.response != nil {
		if err := x.finish(); err != nil {
			return err
		}
		m = logged(draft.Request(draft.FormRaw, line.Whole()))
		*x = exchange{Reader: x.Reader, request: m}
		if err := x.Add(m, line); err != nil {
			return err
		}
	}
	x.announced, x.headed = as == announcement, false
	if verb != "" {
		m.Method = verb
	}
	if url.Value == "" {
		return nil
	}
	return m.SetURL(url)
}

// logged marks a message as showing no more than its log goes on to show.
func logged(m *draft.Message) *draft.Message {
	m.HeadersUnknown, m.BodyOptional = true, true
	return m
}

func (x *exchange) startResponse(line, rest source.Text, as role) *source.Refusal {
	if _, after, found := rest.Cut("ms - "); found {
		rest = after
	}
	code := 0
	eachWord(rest, func(word source.Text) {
		if code == 0 {
			code = syntax.StatusCode(word.Value)
		}
	})
	x.headed = false
	switch {
	case x.response != nil && as == statusAgain:
		return nil
	case x.response != nil && x.request != nil:
		return mixedUp(line)
	case code == 0:
		x.response = nil
		x.Assume(line, "The response's status is not shown as a number, so the response is not checked.")
		return nil
	}
	x.response = logged(draft.Response(draft.FormRaw, line.Whole()))
	x.response.Status = code
	return x.Add(x.response, line)
}

func (x *exchange) setField(as role, value source.Text) *source.Refusal {
	m := x.request
	switch {
	case strings.Contains(value.Value, ": ") || strings.Contains(value.Value, " ") && strings.HasSuffix(value.Value, ":"):
		return source.Refuse(value, "this line holds several fields of a log entry that seems to have been wrapped. Copy it again without wrapping")
	case as == method:
		m.Method = value.Value
	case as == address:
		m.Start = value.Whole()
		return m.SetURL(value)
	case as == basePath:
		x.basePath = value
	case as == query:
		if x.queryUnknown {
			m.AddQuery(value.From(len(value.Value) - len(strings.TrimPrefix(value.Value, "?"))))
		}
		x.queryUnknown = false
	case m.Target.Value == "":
		var target source.Builder
		target.Copy(x.basePath, source.OneLine)
		target.Copy(value, source.OneLine)
		m.Target, m.Start, x.queryUnknown = target.Text(), value.Whole(), true
	case !strings.Contains(m.Target.Value, value.Value):
		return mixedUp(value)
	}
	return nil
}

// finish refuses a request of which the log shows too little to judge.
func (x *exchange) finish() *source.Refusal {
	m := x.request
	if m == nil {
		return nil
	}
	var cause string
	target := m.Target.Value
	last := target[strings.LastIndexByte(target, '/')+1:]
	isSearch := m.Method == syntax.Get && last != "" && scan.IsUpper(rune(last[0])) && scan.SkipWhile(last, 0, scan.IsLetter) == len(last)
	switch {
	case m.Method == "" || target == "":
		cause = "this log does not show the request's method and URL. Log them too"
	case x.queryUnknown && isSearch:
		cause = "this log does not show the query of the search. Add HttpLoggingFields.RequestQuery to the fields that are logged"
	case strings.HasSuffix(target, "?*"):
		cause = "this log has * in place of the query. Write the query in, or set System.Net.Http.DisableUriRedaction"
	default:
		return nil
	}
	return &source.Refusal{Message: cause, Offset: m.Start.Start}
}
