package client

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/variable"
)

// The options of wget that leave the request alone.
const (
	wgetSwitches = "-q -S -v -d -nv -qS --quiet --verbose --no-verbose --debug --server-response --no-check-certificate --content-on-error"
	wgetSettings = "-O -o -T -t -U -qO --output-document --output-file --timeout --tries --user-agent --max-redirect " +
		"--certificate --private-key --ca-certificate"
	wgetRequestOptions = "--method --header --body-data --post-data --body-file --post-file"
)

func (c *call) readWget() *source.Refusal {
	for option, ok := c.next(); ok; option, ok = c.next() {
		name, text, attached := option.Cut("=")
		w := variable.Term{Text: text, Source: option.Source}
		var err *source.Refusal
		switch {
		case !strings.HasPrefix(option.Value, "-"):
			err = c.setURLArgument(option)
		case scan.Listed(wgetSwitches, option.Value), scan.Listed("-O- -qO-", option.Value):
		case !scan.Listed(wgetSettings, name.Value) && !scan.Listed(wgetRequestOptions, name.Value):
			err = c.unknownOption(option)
		default:
			if !attached {
				w, err = c.operand(option)
			}
			if err == nil {
				err = c.applyWget(name.Value, w)
			}
		}
		if err != nil {
			return err
		}
	}
	if err := c.readURL(); err != nil {
		return err
	}
	c.settle()
	c.supplyDefault("Accept", "*/*", c.name.Whole())
	if c.hasBody {
		c.supplyDefault("Content-Type", formEncoded, c.bodyCause)
	}
	c.addHeadersAs("--header ", ": ")
	return nil
}

func (c *call) applyWget(name string, w variable.Term) *source.Refusal {
	switch name {
	case "--method":
		c.Method = strings.ToUpper(w.Value)
	case "--body-data", "--post-data":
		c.data = nil
		c.addData(w.Text, w)
	case "--body-file", "--post-file":
		c.addFile("", w)
	case "--header":
		if w.Value == "" {
			// An empty value clears the headers given so far.
			c.Headers = nil
			return nil
		}
		h, err := c.readHeaderArgument(w)
		if earlier := c.Header(h.Name); earlier != nil {
			*earlier = h
		} else {
			c.Headers = append(c.Headers, h)
		}
		return err
	}
	return nil
}
