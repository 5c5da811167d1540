package client

import (
	"strings"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/syntax"
	"barscheck/validator/paste/internal/variable"
)

// The options of HTTPie that leave the request alone.
const (
	httpieSwitches = "-v -h -b -F -I -q --verbose --headers --body --follow --ignore-stdin --check-status --offline --quiet"
	httpieSettings = "-p -o --print --output --timeout --verify --cert --cert-key --pretty --max-redirects"
)

func (c *call) readHTTPie() *source.Refusal {
	var query []source.Text
	for w, ok := c.next(); ok; w, ok = c.next() {
		var err *source.Refusal
		switch separator := strings.IndexAny(w.Value, ":=@;"); {
		case strings.HasPrefix(w.Value, "-"):
			err = c.readHTTPieOption(w)
		case c.url == nil && c.Method == "" && scan.ListedFold(syntax.Methods, w.Value):
			c.Method = strings.ToUpper(w.Value)
		case c.url == nil:
			err = c.setURLArgument(w)
		case separator > 0 && strings.HasPrefix(w.Value[separator:], "=="):
			var b source.Builder
			b.Copy(w.Slice(0, separator+1), source.Fixed)
			percentEncode(&b, w.From(separator+2))
			query = append(query, b.Text())
		case separator == 0 && w.Value[0] == '@':
			c.addFile("", w)
		case separator > 0 && w.Value[separator:] == ";":
			c.Headers = append(c.Headers, message.SplitHeader(w.Text, separator))
		case separator > 0 && w.Value[separator:] == ":":
			c.dropped = append(c.dropped, strings.ToLower(w.Value[:separator]))
		case separator > 0 && w.Value[separator] == ':' && !scan.HasAnyPrefix(w.Value[separator:], ":=", ":@"):
			var h message.Header
			h, err = c.readHeaderArgument(w)
			c.Headers = append(c.Headers, h)
		default:
			err = source.Refuse(w.Source, "HTTPie's fields are not read. Give the body with --raw or on standard input")
		}
		if err != nil {
			return err
		}
	}
	if err := c.readURL(); err != nil {
		return err
	}
	if c.input != nil {
		c.addFile("-", c.name)
	}
	c.AddQuery(joined(query))
	c.settle()
	if c.hasBody {
		c.supplyDefault("Content-Type", "application/json", c.bodyCause)
		c.supplyDefault("Accept", "application/json, */*;q=0.5", c.bodyCause)
	}
	c.supplyDefault("Accept", "*/*", c.name.Whole())
	c.addHeadersAs("", ":")
	return nil
}

func (c *call) readHTTPieOption(option variable.Term) *source.Refusal {
	name, text, attached := option.Cut("=")
	switch {
	case scan.Listed(httpieSwitches, option.Value):
		return nil
	case name.Value != "--raw" && !scan.Listed(httpieSettings, name.Value):
		return c.unknownOption(option)
	case !attached:
		w, err := c.operand(option)
		if err != nil {
			return err
		}
		text = w.Text
	}
	if name.Value == "--raw" {
		c.addData(text, option)
	}
	return nil
}
