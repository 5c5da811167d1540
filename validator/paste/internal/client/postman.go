package client

import (
	"strings"

	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/syntax"
	"barscheck/validator/paste/internal/variable"
)

// The options of "postman request" that leave the request alone.
const (
	postmanSwitches = "--verbose --debug --response-only --redirects-ignore --redirects-follow-method --redirects-remove-referrer"
	postmanSettings = "-e -o --environment --output --timeout --retry --retry-delay --redirects-max"
)

func (c *call) readPostman() *source.Refusal {
	if w, _ := c.next(); w.Value != "request" {
		return source.Refuse(c.name.Source, "only the command postman request is read. For a collection, give its file")
	}
	for w, ok := c.next(); ok; w, ok = c.next() {
		var err *source.Refusal
		switch {
		case scan.Listed(postmanSwitches, w.Value):
		case strings.HasPrefix(w.Value, "-"):
			err = c.readPostmanOption(w)
		case c.url == nil && c.Method == "" && scan.ListedFold(syntax.Methods, w.Value):
			c.Method = strings.ToUpper(w.Value)
		default:
			err = c.setURLArgument(w)
		}
		if err != nil {
			return err
		}
	}
	if err := c.readURL(); err != nil {
		return err
	}
	if c.Method == "" {
		c.Method = syntax.Get
	}
	c.settle()
	c.supplyDefault("Accept", "*/*", c.name.Whole())
	c.addHeadersAs("--header ", ": ")
	return nil
}

func (c *call) readPostmanOption(option variable.Term) *source.Refusal {
	if !scan.Listed("-H --header -d --body --auth-bearer-token "+postmanSettings, option.Value) {
		return c.unknownOption(option)
	}
	w, err := c.operand(option)
	if err != nil {
		return err
	}
	switch option.Value {
	case "-H", "--header":
		h, err := c.readHeaderArgument(w)
		c.Headers = append(c.Headers, h)
		return err
	case "-d", "--body":
		if name, isFile := strings.CutPrefix(w.Value, "@"); isFile || name == "-" {
			c.addFile(name, w)
		} else {
			c.addData(w.Text, w)
		}
	case "--auth-bearer-token":
		c.supplyDefault("Authorization", "Bearer "+w.Value, w.Source.Whole())
	}
	return nil
}
