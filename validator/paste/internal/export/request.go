package export

import (
	"cmp"
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/syntax"
)

// A level is a collection, a folder or a request, with what it hands down.
type level struct {
	parent  *level
	name    string
	headers []pair
	values  map[string]string
	auth    auth
	script  effects
	// assigns holds the variables that the script before a request sets.
	assigns names
	// isForeign is true for a level from another file, whose text has no place in this one.
	isForeign bool
}

type auth struct {
	kind     string
	settings []pair
}

// A request is a saved request in any format, before its variables are filled in.
type request struct {
	*level
	origin            source.Text
	at                int // where origin starts in the file's text
	method, url, body source.Text
	query, pathValues []pair
	// mode is the kind of body, as a key of bodyModes.
	mode string
	// withheld lists, in lower case, the headers that the tool is told not to add.
	withheld  string
	addHeader func(name, value string) (source.Edit, bool)
	note      string
}

// bodyModes gives the Content-Type that a tool adds for each kind of body, and why some bodies are not shown.
var bodyModes = [...]struct{ modes, contentType, hidden string }{
	{"json", "application/json", ""},
	{"xml", "application/xml", ""},
	{"text", "text/plain", ""},
	{"html", "text/html", ""},
	{"javascript", "application/javascript", ""},
	{"urlencoded formUrlEncoded form-urlencoded", "application/x-www-form-urlencoded", "The body is a form"},
	{"formdata multipartForm multipart-form", "multipart/form-data", "The body is a form"},
	{"graphql", "application/json", "The body is a GraphQL query"},
	{"file", "{{type of the file}}", "The body is in a file"},
}

const authorization = "Authorization"

// send adds the message that the tool would send for a request.
func (f *file) send(q *request) {
	if f.refused != nil {
		return
	}
	written := q.url.Trim()
	if written.Value == "" {
		f.leftOut = append(f.leftOut, q.at)
		return
	}
	m := draft.Request(f.form, written.Whole())
	m.Method, m.Name, m.AddHeader = strings.ToUpper(cmp.Or(f.fill(q.method, q.level).Value, syntax.Get)), q.title(), q.addHeader
	script := f.setHeaders(m, q)
	url := f.fill(written, q.level)
	refusal := m.SetURL(url)
	unknown := unknownEndpoint(url.Value)
	switch {
	case !hasBaRSHeader(m.Headers) && !namesEndpoint(m.Target.Value) && (refusal != nil || isForToken(m.Target.Value)):
		f.leftOut = append(f.leftOut, q.at)
		return
	case unknown != "" && f.scripted[unknown]:
		f.reader.Warn(written, "A script sets the endpoint of the request "+m.Name+", so that request is not checked.")
		return
	case unknown != "":
		refusal = source.Refuse(written, "the endpoint of this URL is a variable with no known value. Give the environment "+giveEnvironment)
	}
	if f.refuse(refusal); f.refused != nil {
		return
	}
	f.setTarget(m, q)
	f.setAuth(m, q)
	f.setBody(m, q, script)
	if !m.HeadersUnknown && !scan.Listed(q.withheld, "accept") {
		m.Supply(f.tool, "Accept", f.accept, m.Start)
	}
	if script != 0 || f.scripted != nil {
		m.Assume(m.Start, "Scripts are not run. A variable that one sets is taken as a placeholder.")
	}
	if q.note != "" {
		m.Assume(m.Start, q.note)
	}
	f.add(m, q.origin)
}

// unknownEndpoint returns the name of the variable that ends a URL's path, if no endpoint comes before it.
func unknownEndpoint(url string) string {
	path, _, _ := strings.Cut(url, "?")
	at := strings.LastIndex(path, "{{")
	if at < 0 || !strings.HasSuffix(path, "}}") || namesEndpoint(path) {
		return ""
	}
	return variableName(path[at:])
}

// title names a request after its folders, on one line of a length that a report can show.
func (q *request) title() string {
	const longest = 200
	var names []string
	for l := q.level; l != nil; l = l.parent {
		if l.name != "" {
			names = append(names, strings.Join(strings.Fields(strings.ToValidUTF8(l.name[:min(len(l.name), longest)], "")), " "))
		}
	}
	slices.Reverse(names)
	return strings.Join(names, " / ")
}

// setHeaders adds the request's own headers, then those of its folders that it does not replace.
// It returns what the scripts on the way do.
func (f *file) setHeaders(m *draft.Message, q *request) (script effects) {
	for l := q.level; l != nil; l = l.parent {
		script |= l.script
		nearer := message.Message{Headers: m.Headers}
		for _, p := range l.headers {
			if f.spend(len(m.Headers), q.origin); f.refused != nil {
				return script
			}
			name, value := f.fill(p.name, q.level).Trim(), f.fill(p.value, q.level).Trim()
			if strings.EqualFold(name.Value, "X-Correlation-Id") {
				value = f.renamed(value, q)
			}
			switch {
			case strings.Contains(name.Value, "{{"):
				script |= setsHeaders
			case nearer.Header(name.Value) != nil:
			case l.isForeign:
				m.Supply(f.tool, name.Value, value.Value, m.Start)
			default:
				m.Headers = append(m.Headers, message.NewHeader(name, value))
			}
		}
	}
	if script&setsHeaders != 0 {
		m.HeadersUnknown = true
		m.Assume(m.Start, "A script or a variable names some of the headers, so none counts as missing.")
	}
	return script
}

// setTarget fills in path variables such as :id, and adds the parameters that are listed apart from the URL.
func (f *file) setTarget(m *draft.Message, q *request) {
	var b source.Builder
	c := source.Cursor{Text: m.Target}
	for !c.Done() && !strings.HasPrefix(c.Rest(), "?") {
		b.Copy(c.Take(1), source.Plain)
		segment := c.TakeUntil("/?")
		f.spend(len(q.pathValues)+pieceCost, q.origin)
		if name, ok := strings.CutPrefix(segment.Value, ":"); ok && f.refused == nil {
			if value := lookUp(q.pathValues, name); value.Value != "" {
				segment = f.fill(value, q.level)
			}
		}
		f.encode(&b, segment, " ", source.Plain)
	}
	f.encode(&b, c.From(c.Pos), " ", source.Plain)
	m.Target = b.Text()

	var query source.Builder
	for i, p := range q.query {
		if i > 0 {
			query.Join("&", q.query[i-1].value)
		}
		f.encode(&query, f.fill(p.name, q.level), f.encoded, source.URLPart)
		query.Join("=", p.name)
		f.encode(&query, f.fill(p.value, q.level), f.encoded, source.URLPart)
	}
	m.AddQuery(query.Text())
}

// encode adds a text with some of its bytes percent-encoded. Placeholders are kept, so that they stay recognisable.
func (f *file) encode(b *source.Builder, t source.Text, encoded string, q source.Quoting) {
	const digits = "0123456789ABCDEF"
	start := 0
	for i := 0; i < len(t.Value) && f.refused == nil; i++ {
		if c := t.Value[i]; c == '{' {
			i = max(i, scan.PlaceholderEnd(t.Value, i)-1)
		} else if strings.IndexByte(encoded, c) >= 0 {
			f.spend(pieceCost, t)
			b.Copy(t.Slice(start, i), q)
			b.Put(string([]byte{'%', digits[c>>4], digits[c&15]}), t.Slice(i, i+1), q)
			start = i + 1
		}
	}
	b.Copy(t.From(start), q)
}

func lookUp(list []pair, name string) source.Text {
	for _, p := range list {
		if p.name.Value == name {
			return p.value
		}
	}
	return source.Text{}
}

// setAuth adds the header of the nearest level that does not inherit its authentication.
func (f *file) setAuth(m *draft.Message, q *request) {
	l := q.level
	for l.parent != nil && (l.auth.kind == "" || l.auth.kind == "inherit") {
		l = l.parent
	}
	setting := func(name string) string { return f.fill(lookUp(l.auth.settings, name), q.level).Value }
	const hidden = "{{token}}"
	switch l.auth.kind {
	case "", "none", "noauth":
	case "inherit":
		if f.marks == "" {
			assumeToken(m, f.tool, "The request inherits its authentication from a file that is not shown")
		}
	case "bearer":
		m.Supply(f.tool, authorization, cmp.Or(setting("prefix"), "Bearer")+" "+cmp.Or(setting("token"), hidden), m.Start)
	case "oauth2", "jwt":
		m.Supply(f.tool, authorization, "Bearer "+hidden, m.Start)
	case "apikey":
		if place := setting("in") + setting("addTo") + setting("placement"); (place == "" || place == "header") && scan.IsToken(setting("key")) {
			m.Supply(f.tool, setting("key"), cmp.Or(setting("value"), hidden), m.Start)
		}
	case "basic":
		m.Supply(f.tool, authorization, "Basic "+hidden, m.Start)
	default:
		m.Supply(f.tool, authorization, hidden, m.Start)
	}
}

// assumeToken gives a request to the national API the token that its file may not show.
func assumeToken(m *draft.Message, tool, why string) {
	if strings.HasSuffix(m.Host, "api.service.nhs.uk") && m.Header(authorization) == nil {
		m.Supply(tool, authorization, "Bearer {{token}}", m.Start)
		m.Assume(m.Start, why+", so it is taken to have an access token.")
	}
}

func (f *file) setBody(m *draft.Message, q *request, script effects) {
	body := q.body
	if q.mode == "json" {
		body = withoutComments(body)
	}
	if body = f.fill(body, q.level).Trim(); body.Value != "" {
		m.Body = body
	}
	for _, row := range bodyModes {
		if q.mode == "" || !scan.Listed(row.modes, q.mode) {
			continue
		}
		if row.hidden != "" {
			m.HideBody(m.Start, row.hidden)
		}
		if (body.Value != "" || m.BodyUnknown) && !m.HeadersUnknown && !scan.Listed(q.withheld, "content-type") {
			m.Supply(f.tool, "Content-Type", row.contentType, m.Start)
		}
	}
	if script&setsBody != 0 && m.TakesBody() {
		m.HideBody(m.Start, "A script writes the body")
	} else if strings.Contains(m.Body.Value, "{{") || strings.Contains(m.Body.Value, "{%") {
		noteUnfilled(m)
	}
}

// deciding lists the elements that say what kind of message a body is.
const deciding = "resourceType entry.resource.resourceType entry.resource.eventCoding.code entry.resource.reason.coding.code " +
	"entry.resource.category.coding.code entry.resource.status"

// noteUnfilled settles what can be checked of a body that still holds variables.
func noteUnfilled(m *draft.Message) {
	at := -1
	root, err := fhir.Parse(m.Body.Value)
	if err != nil && isAtVariable(m.Body.Value, err.Offset) {
		at = err.Offset
	}
	for path := range strings.FieldsSeq(deciding) {
		for n := range root.All(path) {
			if at < 0 && (strings.Contains(n.Text(), "{{") || strings.Contains(n.Text(), "{%")) {
				at = int(n.Start)
			}
		}
	}
	if at < 0 {
		message.MarkTemplate(&m.Message)
		m.Assume(m.Start, "The body holds variables with no known value. Each is taken to be valid.")
		return
	}
	place := m.Body.Span(at, max(at+1, scan.PlaceholderEnd(m.Body.Value, at)))
	m.Warn(place, "This variable has no known value, and what the body means depends on it. Give it a value to have the body checked.")
	m.HideBody(place, "The body depends on a variable")
}

func isAtVariable(body string, at int) bool {
	for i := max(at-1, 0); i <= at; i++ {
		if scan.HasAnyPrefix(body[i:], "{{", "{%") && scan.PlaceholderEnd(body, i) > i {
			return true
		}
	}
	return false
}

// withoutComments drops the comments that Postman and Bruno take out of JSON before they send it.
func withoutComments(t source.Text) source.Text {
	var b source.Builder
	s, start, inString := t.Value, 0, false
	for i := 0; i < len(s); i++ {
		end := i
		switch {
		case s[i] == '"':
			inString = !inString
		case inString && s[i] == '\\':
			i++
		case inString || s[i] != '/':
		case strings.HasPrefix(s[i:], "//"):
			end = scan.LineEnd(s, i)
		case strings.HasPrefix(s[i:], "/*"):
			length := strings.Index(s[i+2:], "*/")
			if length < 0 {
				return t
			}
			end = i + length + len("/**/")
		}
		if end > i {
			b.Copy(t.Slice(start, i), source.Plain)
			start, i = end, end-1
		}
	}
	if start == 0 {
		return t
	}
	b.Copy(t.From(start), source.Plain)
	return b.Text()
}

// hasBaRSHeader reports a header that only a request for BaRS or Care Connect would have.
func hasBaRSHeader(headers []message.Header) bool {
	return slices.ContainsFunc(headers, func(h message.Header) bool {
		name := strings.ToLower(h.Name)
		return scan.HasAnyPrefix(name, "nhsd-", "ssp-") || scan.Listed("accept content-type", name) && strings.Contains(h.Value, "fhir")
	})
}

func namesEndpoint(target string) bool {
	path, _, _ := strings.Cut(target, "?")
	return syntax.NamesEndpoint(path) || strings.Contains(path, "process-message") || strings.Contains(path, "/DocumentReference") || strings.Contains(path, "/Endpoint")
}

func isForToken(target string) bool {
	path, _, _ := strings.Cut(target, "?")
	return strings.Contains(path, "/oauth") || strings.HasSuffix(path, "/token")
}
