package client

import (
	"strings"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/shell"
	"barscheck/validator/paste/internal/syntax"
	"barscheck/validator/paste/internal/variable"
)

// curl holds the options whose effect is known only when all have been read.
type curl struct {
	*call
	query                    []source.Text
	get, head, json, globOff bool
	upload, target           *variable.Term
	// implied holds the options that give a header unless -H gives it too.
	implied []message.Header
}

func (c *call) readCurl() *source.Refusal {
	q := &curl{call: c}
	for w, ok := c.next(); ok; w, ok = c.next() {
		if err := q.readArgument(w); err != nil {
			return err
		}
	}
	if c.url != nil && !q.globOff {
		c.url.Text = withoutGlobEscapes(c.url.Text)
	}
	if err := c.readURL(); err != nil {
		return err
	}
	if syntax.HasWords(c.url.Trim().Value) || strings.Contains(c.url.Trim().Value, " ") && !scan.IsPlaceholder(c.url.Value) {
		return source.Refuse(c.url.Source, "curl refuses a URL with a space in it. Write %20 for a space and %2B for a plus")
	}
	if err := q.settleTarget(); err != nil {
		return err
	}
	c.settle()
	q.supplyHeaders()
	c.addHeadersAs("-H ", ": ")
	return nil
}

func (q *curl) readArgument(w variable.Term) *source.Refusal {
	name, isLong := strings.CutPrefix(w.Value, "--")
	if rest := strings.TrimLeft(w.Value, "–—"); rest != w.Value && rest != "" {
		q.Warn(w.Whole(), "This option starts with a long dash, probably from a word processor. It is read as hyphens, but curl would not.")
		if name, isLong = strings.TrimPrefix(rest, "-"), true; len(rest) == 1 {
			name = curlLongName(rest[0])
		}
	}
	switch {
	case w.Value == "--":
		return nil
	case isLong:
		name, _, attached := strings.Cut(name, "=")
		if _, text, _ := w.Cut("="); attached {
			return q.readOption(name, w, &variable.Term{Text: text, Source: w.Source})
		}
		return q.readOption(name, w, nil)
	case len(w.Value) < 2 || w.Value[0] != '-':
		return q.setURLArgument(w)
	}
	for i := 1; i < len(w.Value); i++ {
		name := curlLongName(w.Value[i])
		if takesValue := scan.Listed(curlSettings, name) || scan.Listed(curlRequestOptions, name); takesValue && i+1 < len(w.Value) {
			return q.readOption(name, w, &variable.Term{Text: w.From(i + 1), Source: w.Source})
		}
		if err := q.readOption(name, w, nil); err != nil {
			return err
		}
		if i > source.MaxParts {
			return shell.TooManyWords(w.Source)
		}
	}
	return nil
}

// readOption reads one option. attached is its value when that is part of the same argument.
func (q *curl) readOption(name string, option variable.Term, attached *variable.Term) *source.Refusal {
	switch {
	case name == "get":
		q.get = true
	case name == "globoff":
		q.globOff = true
	case name == "head":
		q.head = true
	case name == "next":
		return source.Refuse(option.Source, "curl's --next is not read. Give each request its own command")
	case scan.Listed(curlSwitches, strings.TrimPrefix(name, "no-")):
	case !scan.Listed(curlSettings, name) && !scan.Listed(curlRequestOptions, name):
		return q.unknownOption(option)
	case attached != nil:
		return q.apply(name, *attached)
	default:
		w, err := q.operand(option)
		if err != nil {
			return err
		}
		return q.apply(name, w)
	}
	return nil
}

func (q *curl) apply(name string, w variable.Term) *source.Refusal {
	switch name {
	case "url":
		return q.setURLArgument(w)
	case "request":
		q.Method = w.Value
	case "request-target":
		q.target = &w
	case "header":
		return q.readHeader(w)
	case "data", "data-ascii", "data-binary", "data-raw", "json":
		q.readData(name, w)
	case "data-urlencode":
		if isFile := !strings.Contains(w.Value, "=") && strings.Contains(w.Value, "@"); isFile {
			q.addFile("", w)
		} else {
			q.addData(encodePair(w.Text), w)
		}
	case "url-query":
		if strings.HasPrefix(w.Value, "+") {
			q.query = append(q.query, w.From(1))
		} else {
			q.query = append(q.query, encodePair(w.Text))
		}
	case "upload-file":
		q.upload = &w
		q.addFile(w.Value, w)
	case "form", "form-string":
		q.hasBody = true
		q.imply("Content-Type", "multipart/form-data", w)
		q.HideBody(w.Source.Whole(), "The body is a multipart form")
	case "user":
		q.imply("Authorization", basic(w.Value), w)
	case "oauth2-bearer":
		q.imply("Authorization", "Bearer "+w.Value, w)
	case "user-agent", "referer", "cookie":
		// No rule reads these headers.
	case "config":
		return source.Refuse(w.Source, "this command takes options from a file, which is not shown. Write them in the command")
	}
	return nil
}

func (q *curl) imply(name, text string, cause variable.Term) {
	q.implied = append(q.implied, message.Header{Name: name, Value: text, ValueSpan: cause.Source.Whole()})
}

// readHeader follows curl: "Name:" removes a header, and "Name;" sends it empty.
func (q *curl) readHeader(w variable.Term) *source.Refusal {
	name, isEmpty := strings.CutSuffix(w.Value, ";")
	switch {
	case strings.HasPrefix(w.Value, "@"), scan.IsOnlyPlaceholder(w.Value):
		q.hideHeaders(w.Source)
	case isEmpty && scan.IsToken(name):
		q.Headers = append(q.Headers, message.SplitHeader(w.Text, len(name)))
	case !strings.Contains(w.Value, ":"):
		q.Warn(w.Source.Whole(), "This header has no colon, so curl does not send it.")
	default:
		h, err := q.readHeaderArgument(w)
		if err != nil {
			return err
		}
		if h.Value == "" {
			q.dropped = append(q.dropped, strings.ToLower(h.Name))
		} else {
			q.Headers = append(q.Headers, h)
		}
	}
	return nil
}

func (q *curl) readData(option string, w variable.Term) {
	q.json = q.json || option == "json"
	text := w.Text
	if name, isFile := strings.CutPrefix(w.Value, "@"); isFile && option != "data-raw" {
		q.addFile(name, w)
		return
	}
	if q.shell.Dialect == shell.PowerShell && strings.HasPrefix(w.Value, "{") && strings.HasPrefix(w.Value[scan.SkipSpace(w.Value, 1):], `\"`) {
		q.Assume(w.Slice(0, 1).Whole(), "The body's quotes are escaped for Windows PowerShell 5.1, which removes the backslashes. PowerShell 7.3 and later would send them.")
		text = withoutQuoteEscapes(text)
	}
	if option == "json" && len(q.data) > 0 {
		// Parts of --json are joined with nothing between them.
		var b source.Builder
		b.Copy(q.data[len(q.data)-1], source.Plain)
		b.Copy(text, source.Plain)
		q.data, text = q.data[:len(q.data)-1], b.Text()
	}
	q.addData(text, w)
}

// withoutGlobEscapes drops the backslashes that keep curl from taking brackets in a URL for a range or a list.
func withoutGlobEscapes(t source.Text) source.Text {
	if !strings.Contains(t.Value, `\`) {
		return t
	}
	var b source.Builder
	for c := (source.Cursor{Text: t}); !c.Done(); {
		b.Copy(c.TakeUntil(`\`), source.Plain)
		if scan.HasAnyPrefix(c.Rest(), `\[`, `\]`, `\{`, `\}`) {
			escape := c.Take(2)
			b.Put(escape.Value[1:], escape, source.Plain)
		} else {
			b.Copy(c.Take(1), source.Plain)
		}
	}
	return b.Text()
}

func withoutQuoteEscapes(t source.Text) source.Text {
	var b source.Builder
	for {
		before, after, found := t.Cut(`\"`)
		b.Copy(before, source.ArgvQuoted)
		if !found {
			return b.Text()
		}
		b.Put(`"`, t.Slice(len(before.Value), len(before.Value)+2), source.ArgvQuoted)
		t = after
	}
}

// encodePair encodes what follows the first equals sign, or everything if there is none.
func encodePair(t source.Text) source.Text {
	var b source.Builder
	name, content, found := t.Cut("=")
	if !found {
		content = name
	} else if name.Value != "" {
		b.Copy(t.Slice(0, len(name.Value)+1), source.Fixed)
	}
	percentEncode(&b, content)
	return b.Text()
}

func (q *curl) settleTarget() *source.Refusal {
	if q.get && q.hasBody {
		if q.BodyUnknown {
			return source.Refuse(q.name.Source, "this command takes its query from a file, which is not shown. Write it in the command")
		}
		// With both, curl sends the data and drops --url-query.
		q.query, q.data, q.hasBody = q.data, nil, false
	}
	q.AddQuery(joined(q.query))
	if q.target != nil {
		q.Target = q.target.Text
	}
	switch {
	case q.Method != "":
	case q.head:
		q.Method = "HEAD"
	case q.upload != nil:
		q.Method = "PUT"
	}
	if q.upload != nil && q.upload.Value != "-" && strings.HasSuffix(q.Target.Value, "/") {
		var b source.Builder
		b.Copy(q.Target, source.Plain)
		b.Copy(q.upload.From(strings.LastIndexAny(q.upload.Value, `/\`)+1), source.Fixed)
		q.Target = b.Text()
	}
	return nil
}

func (q *curl) supplyHeaders() {
	for _, h := range q.implied {
		q.supplyDefault(h.Name, h.Value, h.ValueSpan)
	}
	if q.json {
		q.supplyDefault("Content-Type", "application/json", q.bodyCause)
		q.supplyDefault("Accept", "application/json", q.bodyCause)
	}
	q.supplyDefault("Accept", "*/*", q.name.Whole())
	if q.hasBody && q.upload == nil {
		q.supplyDefault("Content-Type", formEncoded, q.bodyCause)
	}
}
