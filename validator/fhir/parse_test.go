package fhir_test

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"strings"
	"testing"
	"unicode/utf8"

	"barscheck/validator/fhir"
)

const (
	asJSON = `{"resourceType":"Bundle","entry":[{"resource":{"resourceType":"Patient","name":[{"given":["A","B\u00e9"]}]}}]}`
	asXML  = `<?xml version="1.0"?><f:Bundle xmlns:f="http://hl7.org/fhir"><!-- c --><f:entry><f:resource><f:Patient><f:name>` +
		`<f:given value="A"/><f:given value='B&#233;'></f:given></f:name></f:Patient></f:resource></f:entry></f:Bundle>`
)

func TestBothFormatsMakeOneTree(t *testing.T) {
	for text, written := range map[string]string{asJSON: `B\u00e9`, asXML: "B&#233;"} {
		root, err := fhir.Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		second := root.Get("entry.resource.name.given").Sibling()
		start, end := second.Place()
		if second.Text() != "Bé" || text[start:end] != written || second.Path() != "Bundle.entry[0].resource.name.given[1]" || second.Entry() != "Patient (entry 1)" {
			t.Errorf("got %q at %q, %s, %s", second.Text(), text[start:end], second.Path(), second.Entry())
		}
	}
}

// Each text has a ‸ where it must fail.
var faults = map[string]string{
	`{"a":1 ‸"b":2}`:           "comma is missing",
	`{"a":1‸,}`:                "comma after the last",
	`{‸'a':1}`:                 "not single",
	`{‸“a”:1}`:                 "curly quote",
	`{"a":1, ‸// note` + "\n}": "no comments",
	`{"a":‸True}`:              "bare words",
	`{"a":‸{{value}}}`:         "variable",
	`{"a":"C:‸\dir"}`:          "backslash",
	`{"a":[1‸}`:                "do not pair up",
	`{"a":‸"cut`:               "cut short",
	`{}‸}`:                     "more text after",
	`<a><b>‸</a>`:              `the open element is "b"`,
	`<a b="x ‸& y"/>`:          "&amp;",
	`<‸a>`:                     "never closed",
	`‸<!DOCTYPE a [<!ENTITY x "y">]><a>&x;</a>`: "DOCTYPE",
	`‸<p:a/>`:       "xmlns",
	`<a ‸p:b="1"/>`: "xmlns",
	`<a><b p:c="1" xml:lang="en" xmlns:p="urn:a"/><b ‸p:c="1"/></a>`: "xmlns",
}

func TestASyntaxErrorHasAPlaceAndACause(t *testing.T) {
	for marked, cause := range faults {
		_, err := fhir.Parse(strings.Replace(marked, "‸", "", 1))
		if err == nil || err.Offset != strings.Index(marked, "‸") || !strings.Contains(err.Message, cause) {
			t.Errorf("%s: got %+v", marked, err)
		}
	}
}

func seed(f *testing.F, format fhir.Format) {
	for _, text := range []string{asJSON, asXML, `[[1,-0.5e3],null,{"":true}]`, `<div xmlns="http://www.w3.org/1999/xhtml">a<b/><![CDATA[<]]></div>`} {
		if fhir.Sniff(text) == format {
			f.Add(text)
		}
	}
	for _, opening := range []string{"[", `{"a":`, `{"a":[`, "<a>"} {
		f.Add(strings.Repeat(opening, fhir.MaxDepth+2))
	}
	for marked := range faults {
		f.Add(strings.Replace(marked, "‸", "", 1))
	}
}

// parse checks what must hold of any text, and reports whether it was read.
func parse(t *testing.T, text string) (ok, pastLimit bool) {
	root, err := fhir.Parse(text)
	if err != nil {
		if err.Offset < 0 || err.Offset > len(text) || err.Message == "" {
			t.Fatalf("%q: %+v", text, err)
		}
		return false, err.Limit
	}
	for pending := []*fhir.Node{root}; len(pending) > 0; pending = pending[1:] {
		if start, end := pending[0].Place(); start < 0 || end < start || end > len(text) {
			t.Fatalf("%q: %s is at %d to %d", text, pending[0].Path(), start, end)
		}
		for child := pending[0].First; child != nil; child = child.Next {
			pending = append(pending, child)
		}
	}
	return true, false
}

func FuzzJSON(f *testing.F) {
	seed(f, fhir.JSON)
	f.Fuzz(func(t *testing.T, text string) {
		if fhir.Sniff(text) == fhir.XML || !utf8.ValidString(text) {
			t.Skip()
		}
		if ok, pastLimit := parse(t, text); !pastLimit && ok != json.Valid([]byte(text)) {
			t.Fatalf("%q: read is %v, and encoding/json disagrees", text, ok)
		}
	})
}

// encoding/xml takes more than XML allows, so only what it refuses is compared. It also refuses what it
// has not implemented: other encodings and versions, and the names of XML's fifth edition.
func FuzzXML(f *testing.F) {
	seed(f, fhir.XML)
	f.Fuzz(func(t *testing.T, text string) {
		if fhir.Sniff(text) != fhir.XML || !utf8.ValidString(text) {
			t.Skip()
		}
		if ok, _ := parse(t, text); !ok {
			return
		}
		decoder := xml.NewDecoder(strings.NewReader(text))
		var err error
		for err == nil {
			_, err = decoder.Token()
		}
		isBeyondIt := strings.HasPrefix(err.Error(), "xml:") || strings.Contains(err.Error(), "name") && len(text) != utf8.RuneCountInString(text)
		if !errors.Is(err, io.EOF) && !isBeyondIt {
			t.Fatalf("%q is read, but encoding/xml says: %v", text, err)
		}
	})
}
