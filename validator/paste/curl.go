package paste

import "strings"

// curl holds the options whose effect is known only when all have been read.
type curl struct {
	*call
	query                    []Text
	get, head, json, globOff bool
	upload, target           *value
	// implied holds the options that give a header unless -H gives it too.
	implied []Header
}

func (c *call) readCurl() *Error {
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
	if hasWords(c.url.trim().Value) || strings.Contains(c.url.trim().Value, " ") && !IsPlaceholder(c.url.Value) {
		return refuse(c.url.source, "curl refuses a URL with a space in it. Write %20 for a space and %2B for a plus")
	}
	if err := q.settleTarget(); err != nil {
		return err
	}
	c.settle()
	q.supplyHeaders()
	c.addHeadersAs("-H ", ": ")
	return nil
}

func (q *curl) readArgument(w value) *Error {
	name, isLong := strings.CutPrefix(w.Value, "--")
	if rest := strings.TrimLeft(w.Value, "–—"); rest != w.Value && rest != "" {
		q.warn(w.whole(), "This option starts with a long dash, probably from a word processor. It is read as hyphens, but curl would not.")
		if name, isLong = strings.TrimPrefix(rest, "-"), true; len(rest) == 1 {
			name = curlLongName(rest[0])
		}
	}
	switch {
	case w.Value == "--":
		return nil
	case isLong:
		name, _, attached := strings.Cut(name, "=")
		if _, text, _ := w.cut("="); attached {
			return q.readOption(name, w, &value{Text: text, source: w.source})
		}
		return q.readOption(name, w, nil)
	case len(w.Value) < 2 || w.Value[0] != '-':
		return q.setURLArgument(w)
	}
	for i := 1; i < len(w.Value); i++ {
		name := curlLongName(w.Value[i])
		if takesValue := listed(curlSettings, name) || listed(curlRequestOptions, name); takesValue && i+1 < len(w.Value) {
			return q.readOption(name, w, &value{Text: w.from(i + 1), source: w.source})
		}
		if err := q.readOption(name, w, nil); err != nil {
			return err
		}
		if i > maxParts {
			return tooManyWords(w.source)
		}
	}
	return nil
}

// readOption reads one option. attached is its value when that is part of the same argument.
func (q *curl) readOption(name string, option value, attached *value) *Error {
	switch {
	case name == "get":
		q.get = true
	case name == "globoff":
		q.globOff = true
	case name == "head":
		q.head = true
	case name == "next":
		return refuse(option.source, "curl's --next is not read. Give each request its own command")
	case listed(curlSwitches, strings.TrimPrefix(name, "no-")):
	case !listed(curlSettings, name) && !listed(curlRequestOptions, name):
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

func (q *curl) apply(name string, w value) *Error {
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
			q.query = append(q.query, w.from(1))
		} else {
			q.query = append(q.query, encodePair(w.Text))
		}
	case "upload-file":
		q.upload = &w
		q.addFile(w.Value, w)
	case "form", "form-string":
		q.hasBody = true
		q.imply("Content-Type", "multipart/form-data", w)
		q.hideBody(w.source.whole(), "The body is a multipart form")
	case "user":
		q.imply("Authorization", basic(w.Value), w)
	case "oauth2-bearer":
		q.imply("Authorization", "Bearer "+w.Value, w)
	case "user-agent", "referer", "cookie":
		// No rule reads these headers.
	case "config":
		return refuse(w.source, "this command takes options from a file, which is not shown. Write them in the command")
	}
	return nil
}

func (q *curl) imply(name, text string, cause value) {
	q.implied = append(q.implied, Header{Name: name, Value: text, ValueSpan: cause.source.whole()})
}

// readHeader follows curl: "Name:" removes a header, and "Name;" sends it empty.
func (q *curl) readHeader(w value) *Error {
	name, isEmpty := strings.CutSuffix(w.Value, ";")
	switch {
	case strings.HasPrefix(w.Value, "@"), isOnlyPlaceholder(w.Value):
		q.hideHeaders(w.source)
	case isEmpty && isToken(name):
		q.Headers = append(q.Headers, splitHeader(w.Text, len(name)))
	case !strings.Contains(w.Value, ":"):
		q.warn(w.source.whole(), "This header has no colon, so curl does not send it.")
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

func (q *curl) readData(option string, w value) {
	q.json = q.json || option == "json"
	text := w.Text
	if name, isFile := strings.CutPrefix(w.Value, "@"); isFile && option != "data-raw" {
		q.addFile(name, w)
		return
	}
	if q.shell.dialect == powerShell && strings.HasPrefix(w.Value, "{") && strings.HasPrefix(w.Value[skipSpace(w.Value, 1):], `\"`) {
		q.assume(w.slice(0, 1).whole(), "The body's quotes are escaped for Windows PowerShell 5.1, which removes the backslashes. PowerShell 7.3 and later would send them.")
		text = withoutQuoteEscapes(text)
	}
	if option == "json" && len(q.data) > 0 {
		// Parts of --json are joined with nothing between them.
		var b builder
		b.copy(q.data[len(q.data)-1], plain)
		b.copy(text, plain)
		q.data, text = q.data[:len(q.data)-1], b.text()
	}
	q.addData(text, w)
}

// withoutGlobEscapes drops the backslashes that keep curl from taking brackets in a URL for a range or a list.
func withoutGlobEscapes(t Text) Text {
	if !strings.Contains(t.Value, `\`) {
		return t
	}
	var b builder
	for c := (cursor{Text: t}); !c.done(); {
		b.copy(c.takeUntil(`\`), plain)
		if hasAnyPrefix(c.rest(), `\[`, `\]`, `\{`, `\}`) {
			escape := c.take(2)
			b.put(escape.Value[1:], escape, plain)
		} else {
			b.copy(c.take(1), plain)
		}
	}
	return b.text()
}

func withoutQuoteEscapes(t Text) Text {
	var b builder
	for {
		before, after, found := t.cut(`\"`)
		b.copy(before, argvQuoted)
		if !found {
			return b.text()
		}
		b.put(`"`, t.slice(len(before.Value), len(before.Value)+2), argvQuoted)
		t = after
	}
}

// encodePair encodes what follows the first equals sign, or everything if there is none.
func encodePair(t Text) Text {
	var b builder
	name, content, found := t.cut("=")
	if !found {
		content = name
	} else if name.Value != "" {
		b.copy(t.slice(0, len(name.Value)+1), fixed)
	}
	percentEncode(&b, content)
	return b.text()
}

func (q *curl) settleTarget() *Error {
	if q.get && q.hasBody {
		if q.BodyUnknown {
			return refuse(q.name.source, "this command takes its query from a file, which is not shown. Write it in the command")
		}
		// With both, curl sends the data and drops --url-query.
		q.query, q.data, q.hasBody = q.data, nil, false
	}
	q.addQuery(joined(q.query))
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
		var b builder
		b.copy(q.Target, plain)
		b.copy(q.upload.from(strings.LastIndexAny(q.upload.Value, `/\`)+1), fixed)
		q.Target = b.text()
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
	q.supplyDefault("Accept", "*/*", q.name.whole())
	if q.hasBody && q.upload == nil {
		q.supplyDefault("Content-Type", formEncoded, q.bodyCause)
	}
}
