// Package junit writes the XML that build servers read as test results.
package junit

import (
	"encoding/xml"
	"fmt"
	"io"

	"barscheck/cmd/barscheck/internal/plain"
)

// Detail is a failure, an error or the reason for a skip.
type Detail struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// Case is one test. It passed unless it has a Detail.
type Case struct {
	Name    string  `xml:"name,attr"`
	Class   string  `xml:"classname,attr"`
	Failure *Detail `xml:"failure"`
	Error   *Detail `xml:"error"`
	Skipped *Detail `xml:"skipped"`
	Output  string  `xml:"system-out,omitempty"`
}

type counts struct {
	Tests    int `xml:"tests,attr"`
	Failures int `xml:"failures,attr"`
	Errors   int `xml:"errors,attr"`
	Skips    int `xml:"skipped,attr"`
}

func (n *counts) add(c *Case) {
	switch n.Tests++; {
	case c.Failure != nil:
		n.Failures++
	case c.Error != nil:
		n.Errors++
	case c.Skipped != nil:
		n.Skips++
	}
}

// Suite is a named list of cases. Write does the counting.
type Suite struct {
	Name string `xml:"name,attr"`
	counts
	Cases []Case `xml:"testcase"`
}

// Write writes a whole document.
func Write(w io.Writer, suites []Suite) error {
	document := struct {
		XMLName xml.Name `xml:"testsuites"`
		Name    string   `xml:"name,attr"`
		counts
		Suites []Suite `xml:"testsuite"`
	}{Name: "barscheck", Suites: suites}
	for i := range suites {
		for j := range suites[i].Cases {
			c := &suites[i].Cases[j]
			c.Class = suites[i].Name
			suites[i].add(c)
			document.add(c)
		}
	}
	text, err := xml.MarshalIndent(document, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, plain.Escape(string(text)))
	}
	return err
}
