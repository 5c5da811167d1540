package client

import (
	"strings"

	"barscheck/validator/internal/message"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/syntax"
	"barscheck/validator/paste/internal/variable"
)

// The parameters of Invoke-RestMethod and Invoke-WebRequest that leave the request alone.
const (
	cmdletSwitches = "usebasicparsing skipcertificatecheck skipheadervalidation skiphttperrorcheck verbose debug passthru " +
		"disablekeepalive noproxy allowunencryptedauthentication"
	cmdletSettings = "websession sessionvariable useragent outfile timeoutsec maximumredirection certificate certificatethumbprint " +
		"proxy erroraction statuscodevariable responseheadersvariable sslprotocol httpversion"
)

// readWebCmdlet reads Invoke-RestMethod or Invoke-WebRequest.
func (c *call) readWebCmdlet() *source.Refusal {
	for w, ok := c.next(); ok; w, ok = c.next() {
		name, isOption := strings.CutPrefix(strings.ToLower(w.Value), "-")
		var err *source.Refusal
		switch {
		case w.Table != nil && !strings.HasPrefix(w.Source.Value, "@{"):
			// A table that is splatted gives a parameter for each entry.
			for _, e := range w.Table.Entries {
				if err = c.applyCmdlet(strings.ToLower(e.Name.Value), variable.Term{Text: e.Name, Source: e.Name}, e.Term); err != nil {
					break
				}
			}
		case !isOption:
			err = c.setURLArgument(w)
		case scan.Listed(cmdletSwitches, name):
		default:
			var operand variable.Term
			if operand, err = c.operand(w); err == nil {
				err = c.applyCmdlet(name, w, operand)
			}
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
	if h := c.contentType; h != nil {
		if earlier := c.Header(h.Name); earlier != nil {
			*earlier = *h
		} else {
			c.Headers = append(c.Headers, *h)
		}
	}
	for _, h := range c.Headers {
		if !h.Placeholder && strings.ContainsFunc(h.Value, func(r rune) bool { return r > '~' }) {
			c.Warn(h.ValueSpan, "This header has a character outside ASCII, so PowerShell 7 would refuse to send the request.")
		}
	}
	c.settle()
	if c.Method == syntax.Post {
		c.supplyDefault("Content-Type", formEncoded, c.name.Whole())
	}
	return nil
}

func (c *call) applyCmdlet(name string, option, w variable.Term) *source.Refusal {
	switch name {
	case "uri":
		return c.setURLArgument(w)
	case "method", "custommethod":
		c.Method = strings.ToUpper(w.Value)
	case "headers":
		c.addTable(w)
	case "contenttype":
		h := message.NewHeader(option.Text, w.Trim())
		h.Name = "Content-Type"
		c.contentType = &h
	case "body":
		if w.Table != nil {
			return source.Refuse(w.Source, "a table given as -Body is sent as a form or a query, which is not read. Give the body as a string")
		}
		c.addData(w.Text, w)
	case "infile":
		c.addFile("", w)
	default:
		if !scan.Listed(cmdletSettings, name) && !scan.Listed(cmdletSwitches, name) {
			return c.unknownOption(option)
		}
	}
	return nil
}
