package paste

import (
	"strconv"
	"strings"
)

const methods = "GET POST PUT PATCH DELETE HEAD OPTIONS TRACE CONNECT"

// net/http has these too, but is too large for the WebAssembly build.
const get, post, connect = "GET", "POST", "CONNECT"

// cutVersion takes a trailing " HTTP/1.1" off a line.
func cutVersion(line string) (before string, found bool) {
	i := strings.LastIndexFunc(line, isBlank)
	if i < 0 {
		return line, false
	}
	version := line[skipBlanks(line, i):]
	if !isVersion(version) {
		return line, false
	}
	return strings.TrimRightFunc(line[:i], isBlank), true
}

func isVersion(s string) bool {
	return hasPrefixFold(s, "HTTP/") && len(s) > 5 && strings.Trim(s[5:], "0123456789.") == ""
}

func isRequestLine(line string) bool {
	line, versioned := cutVersion(line)
	method, target := firstWord(line)
	if target == "" || skipWhile(method, 0, isLetter) < len(method) {
		return false
	}
	path, _, _ := strings.Cut(target, "?")
	if !listed(methods, strings.ToUpper(method)) {
		return versioned && method == strings.ToUpper(method) && isURL(path)
	}
	if versioned {
		return method == strings.ToUpper(method) || isURL(path)
	}
	// Without a version, "GET /Slot?status=free fails" is prose. A space that was once a plus is not.
	return isURL(target) || method == strings.ToUpper(method) && !hasWords(target) &&
		(strings.ContainsAny(path, "/$") || path != target || namesEndpoint("/"+path))
}

// hasWords reports whether a target has a space that is followed by something other than a digit.
func hasWords(target string) bool {
	for i := 0; i < len(target); i++ {
		if end := placeholderEnd(target, i); end > i {
			i = end - 1
		} else if (target[i] == ' ' || target[i] == '\t') && (i+1 == len(target) || !isDigit(rune(target[i+1]))) {
			return true
		}
	}
	return false
}

func isURL(line string) bool {
	if hasWords(line) {
		return false
	}
	if end := placeholderEnd(line, 0); end > 0 {
		return hasAnyPrefix(line[end:], "/", processMessage[1:])
	}
	if hasScheme(line) || strings.HasPrefix(line, "/") && !hasAnyPrefix(line, "//", "/*") {
		return true
	}
	host, _, _ := strings.Cut(line, "/")
	name, port, _ := strings.Cut(host, ":")
	return isToken(name) && strings.Trim(port, "0123456789") == "" && startsWithHost(host) && namesEndpoint(line)
}

// namesEndpoint tells a request's URL from a link that is only mentioned in a ticket.
func namesEndpoint(url string) bool {
	path, _, _ := strings.Cut(url, "?")
	for segment := range strings.SplitSeq(path, "/") {
		if listed("$process-message %24process-message metadata MessageDefinition Slot Slots Appointment ServiceRequest", segment) {
			return true
		}
	}
	return false
}

// isStatusLine also accepts the "<-- 200 OK" of OkHttp's log and the "HTTP 200 OK" of HAPI's.
func isStatusLine(line string) bool {
	version, rest := firstWord(line)
	return (isVersion(version) || version == "<--") && statusCode(rest) != 0 || version == "HTTP" && statusCode(rest) != 0 && hasReason(rest)
}

// hasReason tells "409 Conflict" from the start of a sentence such as "409 comes back".
func hasReason(status string) bool {
	_, reason := firstWord(status)
	return reason == "" || isUpper(rune(reason[0]))
}

// bareStatus returns the offset of the code in a line such as "409 Conflict" or "Status: 409" that has the rest
// of a response under it, or -1.
func bareStatus(c cursor) int {
	line := c.glance().Value
	label, at := panelLabel(line)
	if at = skipBlanks(line, at); label != "" && label != "status" || statusCode(line[at:]) == 0 || !hasReason(line[at:]) {
		return -1
	}
	c.takeLine()
	if c.pos = skipSpace(c.Value, c.pos); !startsBody(c.rest()) && !startsHeaderLines(c) {
		return -1
	}
	return at
}

// statusCode returns the status with which a text starts, or 0.
func statusCode(s string) int {
	word, _ := firstWord(s)
	if status, err := strconv.Atoi(word); err == nil && len(word) == 3 && status >= 100 && status <= 599 {
		return status
	}
	return 0
}

// headLine reads a line of a message's head.
func (r *reader) headLine(c *cursor) (Text, *Error) {
	line := c.takeLine()
	if len(line.Value) > MaxMessage {
		return line, tooLarge(line)
	}
	line, changed := plainSpaces(line)
	if changed {
		r.warn(line, oddSpaceWarning)
	}
	return r.fillIn(line)
}

// startsArrow reports OkHttp's "--> POST https://… (35-byte body)".
func startsArrow(line string) bool {
	return strings.HasPrefix(line, "--> ") && isRequestLine(withoutDecoration(implied(line, 0)).Value)
}

// withoutDecoration strips what a log puts round a request line, and what a person puts round a URL.
func withoutDecoration(line Text) Text {
	s := line.Value
	if strings.HasPrefix(s, "--> ") {
		line, _, _ = line.from(len("--> ")).cut(" (")
		return line.slice(0, len(strings.TrimSuffix(line.Value, " h2")))
	}
	if n := len(s); n > 2 && listed(`<> "" ''`, s[:1]+s[n-1:]) && hasScheme(s[1:]) {
		return line.slice(1, n-1)
	}
	return line
}

// readRequestLine reads a request line or a URL, and the query lines that an .http file may put under it.
func (r *reader) readRequestLine(c *cursor, m *Message) (versioned bool, err *Error) {
	url, err := r.headLine(c)
	if err != nil {
		return false, err
	}
	url = withoutDecoration(url)
	m.Start = url.whole()
	method, rest := firstWord(url.Value)
	if hasMethod := rest != "" && skipWhile(method, 0, isLetter) == len(method); hasMethod {
		m.Method, url = method, url.from(len(url.Value)-len(rest))
	}
	var joined builder
	for {
		before, found := cutVersion(url.Value)
		url, versioned = url.slice(0, len(before)), found
		if versioned || !hasAnyPrefix(c.Value[skipBlanks(c.Value, c.pos):], "?", "&") {
			break
		}
		joined.copy(url, oneLine)
		if url, err = r.headLine(c); err != nil {
			return false, err
		}
	}
	if joined.pieces != nil {
		joined.copy(url, oneLine)
		url = joined.text()
	}
	if !versioned {
		m.Method = strings.ToUpper(m.Method)
	}
	return versioned, m.setURL(url)
}

func (r *reader) readRequest(b *block) *Error {
	start, m := b.pos, &Message{Kind: Request, Form: formRaw}
	head := b.cursor
	versioned, err := r.readRequestLine(&b.cursor, m)
	if err != nil {
		return err
	}
	if err := r.readRest(b, m, head); err != nil {
		return err
	}
	if !versioned && m.Headers == nil {
		m.Form, m.HeadersUnknown, m.bodyOptional, m.addHeader = formURL, true, true, nil
	}
	if b.inLog {
		// A log shows as much as its level allows.
		m.HeadersUnknown, m.bodyOptional = m.Headers == nil, true
	}
	switch {
	case m.Method == connect && b.isTrace:
		r.inTunnel = true
		return nil
	case m.Method == "" && m.Body.Value != "":
		m.Method = post
		m.assume(m.Start, "No method is shown. The request has a body, so it is taken as a POST.")
	case m.Method == "":
		m.Method = get
	}
	if sent := r.open; b.isTrace && sent != nil && (sent.isCommand || r.followRedirect(m)) {
		r.open.replaceHead(m)
		return r.extend(r.open, b.slice(start, b.pos))
	}
	return r.add(m, b.slice(start, b.pos))
}

func (r *reader) readResponse(b *block) *Error {
	start, head, bare := b.pos, b.cursor, bareStatus(b.cursor)
	line := b.takeLine()
	_, status := firstWord(line.Value)
	if bare >= 0 {
		status = line.Value[bare:]
	}
	m := &Message{Kind: Response, Form: formRaw, Status: statusCode(status), Start: line.whole()}
	if err := r.readRest(b, m, head); err != nil {
		return err
	}
	// Neither 100 Continue nor a proxy's answer to CONNECT comes from the receiver.
	if m.Status < 200 || r.inTunnel || strings.HasSuffix(strings.ToLower(status), "connection established") {
		r.inTunnel = false
		return nil
	}
	if b.inLog || !hasPrefixFold(line.Value, "HTTP/") {
		m.HeadersUnknown, m.bodyOptional = m.Headers == nil, true
	}
	r.followRedirect(m)
	return r.add(m, b.slice(start, b.pos))
}

func (m *Message) implyProcessMessage(at int) {
	m.Method, m.Target = post, implied(processMessage, at)
}

// readRest reads the headers and the body. head is the place at which the message starts.
func (r *reader) readRest(b *block, m *Message, head cursor) *Error {
	if err := r.readHeaders(b, m, head); err != nil {
		return err
	}
	return r.readBody(b, m, len(head.indent()))
}
