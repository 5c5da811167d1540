package paste

import "strings"

// The parameters of Invoke-RestMethod and Invoke-WebRequest that leave the request alone.
const (
	cmdletSwitches = "usebasicparsing skipcertificatecheck skipheadervalidation skiphttperrorcheck verbose debug passthru " +
		"disablekeepalive noproxy allowunencryptedauthentication"
	cmdletSettings = "websession sessionvariable useragent outfile timeoutsec maximumredirection certificate certificatethumbprint " +
		"proxy erroraction statuscodevariable responseheadersvariable sslprotocol httpversion"
)

// readWebCmdlet reads Invoke-RestMethod or Invoke-WebRequest.
func (c *call) readWebCmdlet() *Error {
	for w, ok := c.next(); ok; w, ok = c.next() {
		name, isOption := strings.CutPrefix(strings.ToLower(w.Value), "-")
		var err *Error
		switch {
		case w.table != nil && !strings.HasPrefix(w.source.Value, "@{"):
			// A table that is splatted gives a parameter for each entry.
			for _, e := range w.table.entries {
				if err = c.applyCmdlet(strings.ToLower(e.name.Value), value{Text: e.name, source: e.name}, e.value); err != nil {
					break
				}
			}
		case !isOption:
			err = c.setURLArgument(w)
		case listed(cmdletSwitches, name):
		default:
			var operand value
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
		c.Method = get
	}
	c.settle()
	if c.Method == post {
		c.supplyDefault("Content-Type", formEncoded, c.name.whole())
	}
	return nil
}

func (c *call) applyCmdlet(name string, option, w value) *Error {
	switch name {
	case "uri":
		return c.setURLArgument(w)
	case "method", "custommethod":
		c.Method = strings.ToUpper(w.Value)
	case "headers":
		c.addTable(w)
	case "contenttype":
		h := newHeader(option.Text, w.trim())
		h.Name = "Content-Type"
		if earlier := c.Header(h.Name); earlier != nil {
			*earlier = h
		} else {
			c.Headers = append(c.Headers, h)
		}
	case "body":
		if w.table != nil {
			return refuse(w.source, "a table given as -Body is sent as a form or a query, which is not read. Give the body as a string")
		}
		c.addData(w.Text, w)
	case "infile":
		c.addFile("", w)
	default:
		if !listed(cmdletSettings, name) && !listed(cmdletSwitches, name) {
			return c.unknownOption(option)
		}
	}
	return nil
}
