// Package junit writes the XML that build servers read as test results.
package junit

import (
	"encoding/xml"
	"fmt"
	"io"
	"time"

	"barscheck/cmd/barscheck/internal/plain"
)

// Detail is a failure, an error or the reason for a skip.
type Detail struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// Seconds is a time taken. It is written to the millisecond, which is the most that Jenkins's schema allows.
type Seconds time.Duration

// MarshalText never uses an exponent.
func (s Seconds) MarshalText() ([]byte, error) {
	return fmt.Appendf(nil, "%.3f", time.Duration(s).Seconds()), nil
}

// Case is one test. It passed unless it has a Detail.
type Case struct {
	Name    string  `xml:"name,attr"`
	Class   string  `xml:"classname,attr"`
	Time    Seconds `xml:"time,attr"`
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

// Suite is a named list of cases. Write does the counting, and makes Timestamp from Started.
type Suite struct {
	Name string `xml:"name,attr"`
	counts
	// Time includes the work that belongs to no one case.
	Time      Seconds   `xml:"time,attr"`
	Started   time.Time `xml:"-"`
	Timestamp string    `xml:"timestamp,attr"`
	Cases     []Case    `xml:"testcase"`
}

// Write writes a whole document.
func Write(w io.Writer, suites []Suite) error {
	document := struct {
		XMLName xml.Name `xml:"testsuites"`
		Name    string   `xml:"name,attr"`
		counts
		Time   Seconds `xml:"time,attr"`
		Suites []Suite `xml:"testsuite"`
	}{Name: "barscheck", Suites: suites}
	for i := range suites {
		document.Time += suites[i].Time
		// Ant's schema allows no zone.
		suites[i].Timestamp = suites[i].Started.UTC().Format("2006-01-02T15:04:05")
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
