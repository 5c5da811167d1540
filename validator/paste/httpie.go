package paste

import "strings"

// The options of HTTPie that leave the request alone.
const (
	httpieSwitches = "-v -h -b -F -I -q --verbose --headers --body --follow --ignore-stdin --check-status --offline --quiet"
	httpieSettings = "-p -o --print --output --timeout --verify --cert --cert-key --pretty --max-redirects"
)

func (c *call) readHTTPie() *Error {
	var query []Text
	for w, ok := c.next(); ok; w, ok = c.next() {
		var err *Error
		switch separator := strings.IndexAny(w.Value, ":=@;"); {
		case strings.HasPrefix(w.Value, "-"):
			err = c.readHTTPieOption(w)
		case c.url == nil && c.Method == "" && listed(methods, strings.ToUpper(w.Value)):
			c.Method = strings.ToUpper(w.Value)
		case c.url == nil:
			err = c.setURLArgument(w)
		case separator > 0 && strings.HasPrefix(w.Value[separator:], "=="):
			var b builder
			b.copy(w.slice(0, separator+1), fixed)
			percentEncode(&b, w.from(separator+2))
			query = append(query, b.text())
		case separator == 0 && w.Value[0] == '@':
			c.addFile("", w)
		case separator > 0 && w.Value[separator:] == ";":
			c.Headers = append(c.Headers, splitHeader(w.Text, separator))
		case separator > 0 && w.Value[separator:] == ":":
			c.dropped = append(c.dropped, strings.ToLower(w.Value[:separator]))
		case separator > 0 && w.Value[separator] == ':' && !hasAnyPrefix(w.Value[separator:], ":=", ":@"):
			var h Header
			h, err = c.readHeaderArgument(w)
			c.Headers = append(c.Headers, h)
		default:
			err = refuse(w.source, "HTTPie's fields are not read. Give the body with --raw or on standard input")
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
	c.addQuery(joined(query))
	c.settle()
	if c.hasBody {
		c.supplyDefault("Content-Type", "application/json", c.bodyCause)
		c.supplyDefault("Accept", "application/json, */*;q=0.5", c.bodyCause)
	}
	c.supplyDefault("Accept", "*/*", c.name.whole())
	c.addHeadersAs("", ":")
	return nil
}

func (c *call) readHTTPieOption(option value) *Error {
	name, text, attached := option.cut("=")
	switch {
	case listed(httpieSwitches, option.Value):
		return nil
	case name.Value != "--raw" && !listed(httpieSettings, name.Value):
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
