// Package client works out the request that curl, wget, HTTPie, a PowerShell cmdlet or fetch would send.
package client

import (
	"encoding/base64"
	"slices"
	"strings"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/shell"
	"barscheck/validator/paste/internal/syntax"
	"barscheck/validator/paste/internal/variable"
)

const formEncoded = "application/x-www-form-urlencoded"

// A call is the run of an HTTP client, while its arguments are turned into a message.
type call struct {
	*draft.Message
	shell     *shell.Shell
	name      variable.Term
	arguments []variable.Term
	input     *source.Text

	url     *variable.Term
	data    []source.Text
	hasBody bool
	// bodyCause is the option that gave the body, to which the headers that it implies point.
	bodyCause source.Span
	// lastHeader is the argument after which a new header is written.
	lastHeader *variable.Term
	// contentType is a cmdlet's -ContentType, which wins over its -Headers.
	contentType *message.Header
	// dropped lists the headers that the client is told not to send.
	dropped []string
}

func newCall(form string) *call {
	m := draft.Request(form, source.Span{})
	m.IsCommand = true
	return &call{Message: m}
}

// next takes the next argument.
func (c *call) next() (variable.Term, bool) {
	if len(c.arguments) == 0 {
		return variable.Term{}, false
	}
	w := c.arguments[0]
	c.arguments = c.arguments[1:]
	return w, true
}

// operand takes the argument of an option.
func (c *call) operand(option variable.Term) (variable.Term, *source.Refusal) {
	w, ok := c.next()
	if !ok {
		return w, source.Refuse(option.Source, "this option needs a value after it. The command may have been cut short")
	}
	return w, nil
}

func (c *call) setURLArgument(w variable.Term) *source.Refusal {
	if c.url != nil {
		return source.Refuse(w.Source, c.Form+" would take this for a second URL. Check the quotes before it, and give each URL its own command")
	}
	c.url = &w
	return nil
}

func (c *call) unknownOption(w variable.Term) *source.Refusal {
	name, _, _ := strings.Cut(w.Value, "=")
	if len(name) > 32 || !scan.IsToken(name) {
		name = "here"
	}
	return source.Refuse(w.Source, "the "+c.Form+" option "+name+" is not one that barscheck knows. Remove it if it does not change the request")
}

// readURL sets the target, once every argument has been seen.
func (c *call) readURL() *source.Refusal {
	if c.url == nil {
		return source.Refuse(c.name.Source, "this "+c.Form+" command has no URL")
	}
	c.Start = c.url.Whole()
	return c.SetURL(c.url.Trim())
}

// readHeaderArgument reads "Name: value".
func (c *call) readHeaderArgument(w variable.Term) (message.Header, *source.Refusal) {
	line, changed := source.PlainSpaces(w.Text)
	if changed {
		c.Warn(w.Whole(), source.OddSpaceWarning)
	}
	line = line.Trim()
	colon := syntax.HeaderColon(line.Value)
	if colon < 0 || strings.ContainsAny(line.Value, "\r\n") && !isWrappedBase64(line.Value[:colon], line.Value[colon+1:]) {
		return message.Header{}, source.Refuse(w.Source, "this is not a header of the form Name: value, on one line")
	}
	h := message.SplitHeader(line, colon)
	if i := strings.IndexByte(h.Value, '$'); i >= 0 && h.Placeholder && !strings.Contains(h.Value, "{{") &&
		strings.HasPrefix(w.Source.Value, "'") && strings.Count(w.Source.Value, "'") == 2 {
		c.Warn(h.ValueSpan, "This variable is in single quotes, so the shell would send its name and not its value. Use double quotes.")
	}
	c.lastHeader = &w
	return h, nil
}

// isWrappedBase64 tells an encoder's wrapped output, which the rules can explain, from a quote that was not closed.
func isWrappedBase64(name, value string) bool {
	const alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=\r\n"
	return strings.HasPrefix(strings.ToUpper(name), "NHSD-") && strings.Trim(strings.TrimSpace(value), alphabet) == ""
}

// addTable adds the entries of a table as headers.
func (c *call) addTable(headers variable.Term) {
	if headers.Table == nil {
		c.hideHeaders(headers.Source)
		return
	}
	for _, e := range headers.Table.Entries {
		c.Headers = append(c.Headers, message.NewHeader(e.Name, e.Trim()))
	}
}

func (c *call) hideHeaders(at source.Text) {
	c.HeadersUnknown = true
	c.Assume(at.Whole(), "Some headers come from a file or a variable that is not shown, so none counts as missing.")
}

// addData adds to the body.
func (c *call) addData(t source.Text, cause variable.Term) {
	c.data, c.hasBody, c.bodyCause = append(c.data, t), true, cause.Source.Whole()
}

// addFile adds a file, or standard input, to the body.
func (c *call) addFile(name string, cause variable.Term) {
	if name == "-" && c.input != nil {
		c.addData(*c.input, cause)
		return
	}
	if written, ok := c.shell.Values[shell.FileKey(name)]; ok {
		c.addData(written.Text, cause)
		return
	}
	c.hasBody, c.bodyCause = true, cause.Source.Whole()
	c.HideBody(c.bodyCause, "The body is in a file")
}

// joined returns the parts of a body or a query as one text.
func joined(parts []source.Text) source.Text {
	if len(parts) == 1 {
		return parts[0]
	}
	var b source.Builder
	for i, part := range parts {
		if i > 0 {
			b.Join("&", parts[i-1])
		}
		b.Copy(part, source.Plain)
	}
	return b.Text()
}

// settle sets the method and the body. Without a method, a request with a body is a POST.
func (c *call) settle() {
	if c.Method == "" {
		c.Method = syntax.Get
		if c.hasBody {
			c.Method = syntax.Post
		}
	}
	if !c.BodyUnknown {
		c.Body = joined(c.data).Trim()
	}
}

// supplyDefault adds a header that the client sends by itself, unless a header that is not shown might replace it.
func (c *call) supplyDefault(name, value string, cause source.Span) {
	if !c.HeadersUnknown && !slices.Contains(c.dropped, strings.ToLower(name)) {
		c.Supply(c.Form, name, value, cause)
	}
}

// basic returns the Authorization value for "user:password".
func basic(credentials string) string {
	return "Basic " + base64.StdEncoding.EncodeToString([]byte(credentials))
}

// addHeadersAs lets SetHeader write a new argument: the option, then the name, the separator and the value in quotes.
func (c *call) addHeadersAs(option, separator string) {
	after, s := c.url.Source, c.shell
	if c.lastHeader != nil {
		after = c.lastHeader.Source
	}
	q := source.BashSingle
	if s.Dialect == shell.PowerShell {
		q = source.PowerShellSingle
	}
	gap := " " + s.Continuation
	c.AddHeader = func(name, value string) (source.Edit, bool) {
		if value == "" {
			return source.Edit{}, false
		}
		if s.Dialect == shell.Cmd {
			return cmdInsertion(after, option, name+separator+value)
		}
		argument, _ := q.Write(name+separator+value, "", "")
		return after.Edit(len(after.Value), len(after.Value), gap+option+"'"+argument+"'")
	}
}

// cmdInsertion writes a quoted argument after another. Whether cmd is inside quotes there depends on
// the \" before it, so the argument may hold nothing that cmd treats specially.
func cmdInsertion(after source.Text, option, argument string) (source.Edit, bool) {
	end := after.Whole().End
	_, editable := after.Edit(len(after.Value), len(after.Value), " ")
	return source.Edit{Span: source.Span{Start: end, End: end}, Text: " " + option + `"` + argument + `"`}, editable && !strings.ContainsAny(argument, `^&|<>%"\`)
}

// percentEncode encodes a form value as curl does. Placeholders are kept, so that they stay recognisable.
func percentEncode(b *source.Builder, t source.Text) {
	const digits = "0123456789ABCDEF"
	for i := 0; i < len(t.Value); {
		c, end := t.Value[i], scan.PlaceholderEnd(t.Value, i)
		switch {
		case end > i:
			b.Copy(t.Slice(i, end), source.Fixed)
		case scan.IsNamePart(rune(c)) || c == '-' || c == '.' || c == '~':
			b.Copy(t.Slice(i, i+1), source.Fixed)
		case c == ' ':
			b.Put("+", t.Slice(i, i+1), source.Fixed)
		default:
			b.Put(string([]byte{'%', digits[c>>4], digits[c&15]}), t.Slice(i, i+1), source.Fixed)
		}
		i = max(end, i+1)
	}
}
