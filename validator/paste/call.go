package paste

import (
	"encoding/base64"
	"slices"
	"strings"
)

const formEncoded = "application/x-www-form-urlencoded"

// A call is the run of an HTTP client, while its arguments are turned into a message.
type call struct {
	*Message
	shell     *shell
	name      value
	arguments []value
	input     *Text

	url     *value
	data    []Text
	hasBody bool
	// bodyCause is the option that gave the body, to which the headers that it implies point.
	bodyCause Span
	// lastHeader is the argument after which a new header is written.
	lastHeader *value
	// dropped lists the headers that the client is told not to send.
	dropped []string
}

// next takes the next argument.
func (c *call) next() (value, bool) {
	if len(c.arguments) == 0 {
		return value{}, false
	}
	w := c.arguments[0]
	c.arguments = c.arguments[1:]
	return w, true
}

// operand takes the argument of an option.
func (c *call) operand(option value) (value, *Error) {
	w, ok := c.next()
	if !ok {
		return w, refuse(option.source, "this option needs a value after it. The command may have been cut short")
	}
	return w, nil
}

func (c *call) setURLArgument(w value) *Error {
	if c.url != nil {
		return refuse(w.source, c.Form+" would take this for a second URL. Check the quotes before it, and give each URL its own command")
	}
	c.url = &w
	return nil
}

func (c *call) unknownOption(w value) *Error {
	name, _, _ := strings.Cut(w.Value, "=")
	if len(name) > 32 || !isToken(name) {
		name = "here"
	}
	return refuse(w.source, "the "+c.Form+" option "+name+" is not one that barscheck knows. Remove it if it does not change the request")
}

// readURL sets the target, once every argument has been seen.
func (c *call) readURL() *Error {
	if c.url == nil {
		return refuse(c.name.source, "this "+c.Form+" command has no URL")
	}
	c.Start = c.url.whole()
	return c.setURL(c.url.trim())
}

// readHeaderArgument reads "Name: value".
func (c *call) readHeaderArgument(w value) (Header, *Error) {
	line, changed := plainSpaces(w.Text)
	if changed {
		c.warn(w.whole(), oddSpaceWarning)
	}
	line = line.trim()
	colon := headerColon(line.Value)
	if colon < 0 || strings.ContainsAny(line.Value, "\r\n") {
		return Header{}, refuse(w.source, "this is not a header of the form Name: value, on one line")
	}
	h := splitHeader(line, colon)
	if i := strings.IndexByte(h.Value, '$'); i >= 0 && h.Placeholder && !strings.Contains(h.Value, "{{") &&
		strings.HasPrefix(w.source.Value, "'") && strings.Count(w.source.Value, "'") == 2 {
		c.warn(h.ValueSpan, "This variable is in single quotes, so the shell would send its name and not its value. Use double quotes.")
	}
	c.lastHeader = &w
	return h, nil
}

// addTable adds the entries of a table as headers.
func (c *call) addTable(headers value) {
	if headers.table == nil {
		c.hideHeaders(headers.source)
		return
	}
	for _, e := range headers.table.entries {
		c.Headers = append(c.Headers, newHeader(e.name, e.trim()))
	}
}

func (c *call) hideHeaders(at Text) {
	c.HeadersUnknown = true
	c.assume(at.whole(), "Some headers come from a file or a variable that is not shown, so none counts as missing.")
}

// addData adds to the body.
func (c *call) addData(t Text, cause value) {
	c.data, c.hasBody, c.bodyCause = append(c.data, t), true, cause.source.whole()
}

// addFile adds a file, or standard input, to the body.
func (c *call) addFile(name string, cause value) {
	if name == "-" && c.input != nil {
		c.addData(*c.input, cause)
		return
	}
	if written, ok := c.shell.values[fileKey(name)]; ok {
		c.addData(written.Text, cause)
		return
	}
	c.hasBody, c.bodyCause = true, cause.source.whole()
	c.hideBody(c.bodyCause, "The body is in a file")
}

// joined returns the parts of a body or a query as one text.
func joined(parts []Text) Text {
	if len(parts) == 1 {
		return parts[0]
	}
	var b builder
	for i, part := range parts {
		if i > 0 {
			b.join("&", parts[i-1])
		}
		b.copy(part, plain)
	}
	return b.text()
}

// settle sets the method and the body. Without a method, a request with a body is a POST.
func (c *call) settle() {
	if c.Method == "" {
		c.Method = get
		if c.hasBody {
			c.Method = post
		}
	}
	if !c.BodyUnknown {
		c.Body = joined(c.data).trim()
	}
}

// supplyDefault adds a header that the client sends by itself, unless a header that is not shown might replace it.
func (c *call) supplyDefault(name, value string, cause Span) {
	if !c.HeadersUnknown && !slices.Contains(c.dropped, strings.ToLower(name)) {
		c.supply(c.Form, name, value, cause)
	}
}

// basic returns the Authorization value for "user:password".
func basic(credentials string) string {
	return "Basic " + base64.StdEncoding.EncodeToString([]byte(credentials))
}

// addHeadersAs lets SetHeader write a new argument: the option, then the name, the separator and the value in quotes.
func (c *call) addHeadersAs(option, separator string) {
	after, s := c.url.source, c.shell
	if c.lastHeader != nil {
		after = c.lastHeader.source
	}
	q := bashSingle
	if s.dialect == powerShell {
		q = powerShellSingle
	}
	gap := " " + s.continuation
	c.addHeader = func(name, value string) (Edit, bool) {
		if value == "" {
			return Edit{}, false
		}
		if s.dialect == cmd {
			return cmdInsertion(after, option, name+separator+value)
		}
		argument, _ := q.write(name+separator+value, "", "")
		return after.Edit(len(after.Value), len(after.Value), gap+option+"'"+argument+"'")
	}
}

// cmdInsertion writes a quoted argument after another. Whether cmd is inside quotes there depends on
// the \" before it, so the argument may hold nothing that cmd treats specially.
func cmdInsertion(after Text, option, argument string) (Edit, bool) {
	end := after.whole().End
	_, editable := after.Edit(len(after.Value), len(after.Value), " ")
	return Edit{Span{end, end}, " " + option + `"` + argument + `"`}, editable && !strings.ContainsAny(argument, `^&|<>%"\`)
}
