package mend_test

import (
	"encoding/xml"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"barscheck/validator"
	"barscheck/validator/fhir"
	"barscheck/validator/internal/mend"
	"barscheck/validator/paste"
)

func convert(t *testing.T, text string, to fhir.Format) string {
	t.Helper()
	converted, _, err := mend.Convert(text, to, nil)
	if err != nil {
		t.Fatal(err)
	}
	return converted
}

func TestConvertLosesNothing(t *testing.T) {
	json, xml := string(must(os.ReadFile("testdata/hard.json"))), string(must(os.ReadFile("testdata/hard.xml")))
	for _, newline := range []string{"\n", "\r\n"} {
		json, xml := strings.ReplaceAll(json, "\n", newline), strings.ReplaceAll(xml, "\n", newline)
		if got := convert(t, json, fhir.XML); got != xml {
			t.Error(difference(got, xml))
		}
		if got := convert(t, encodings["UTF-16"](xml), fhir.JSON); got != json {
			t.Error(difference(got, json))
		}
	}
}

func TestBodyIsRewrittenInPlace(t *testing.T) {
	json, xml := sample("referral.new", fhir.JSON), sample("referral.new", fhir.XML)
	flat := request{json.headers, strings.ReplaceAll(json.body, "\n", "")}
	for name, form := range forms {
		if got, want := convert(t, form(xml), fhir.JSON), form(json); got != want {
			t.Errorf("%s to JSON:%s", name, difference(got, want))
		}
		if got, want := must(mend.Format(form(flat), nil)), form(json); got != want {
			t.Errorf("%s formatted:%s", name, difference(got, want))
		}
		if got, want := convert(t, convert(t, form(json), fhir.XML), fhir.JSON), form(json); got != want {
			t.Errorf("%s there and back:%s", name, difference(got, want))
		}
	}
}

func TestRefusals(t *testing.T) {
	const json, xml = "{\"resourceType\": \"Patient\",\n", "<Patient xmlns=\"http://hl7.org/fhir\">\n"
	for text, cause := range map[string]string{
		json + `"colour": "red"}`:                                  `no element "colour"`,
		json + `"active": true, "active": false}`:                  "given twice",
		json + `"active": "true"}`:                                 "must be true or false",
		json + `"active": null}`:                                   "is null",
		json + `"name": []}`:                                       "is empty",
		json + `"name": {"text": "A"}}`:                            "not a list",
		json + `"name": [{"given": ["A", null]}]}`:                 "is null",
		json + `"name": [{"given": ["A"], "_given": [null, {}]}]}`: "is empty",
		json + `"name": [{"text": "A\u0007"}]}`:                    "control character",
		json + `"name": [{"text": "A\ud83d"}]}`:                    "surrogate",
		json + `"_name": [{"id": "a"}]}`:                           `no element "_name"`,
		json + `"text": {"div": "<div>A</div>"}}`:                  "well-formed div",
		json + `"contained": [{"resourceType": "Pet"}]}`:           `"Pet" is not a type`,
		json + `"active": true,}`:                                  "comma",
		xml + `<active value="yes"/></Patient>`:                    "JSON needs true or false",
		xml + `<multipleBirthInteger value="+2"/></Patient>`:       "JSON needs a whole number",
		xml + `<gender>male</gender></Patient>`:                    "text between",
		xml + `<gender/></Patient>`:                                "has no value",
		xml + `<gender value="male" lang="en"/></Patient>`:         `no element "lang"`,
		xml + `<id value="a"/><id value="b"/></Patient>`:           "given twice",
		xml + `<name value="A"/></Patient>`:                        "only elements belong",
		"curl https://a.example/Appointment -d \\\n" + `"{\"resourceType\": \"Patient\", \"id\": \"$ID\"}"`: "variables",
	} {
		to := fhir.XML
		if text[0] == '<' {
			to = fhir.JSON
		}
		_, _, err := mend.Convert(text, to, nil)
		if fault := (*paste.Error)(nil); !errors.As(err, &fault) || fault.Line != 2 || !strings.Contains(fault.Message, cause) {
			t.Errorf("%s gave %v, want %q on line 2", text, err, cause)
		}
	}
}

func TestWhatIsDroppedIsSaid(t *testing.T) {
	_, notes, err := mend.Convert(`<?xml version="1.0"?><!-- a --><Patient xmlns="http://hl7.org/fhir" xmlns:x="urn:x" x:at="b=c"><!-- d -->`+
		`<text><div xmlns="http://www.w3.org/1999/xhtml" xml:lang="en"><!-- kept --></div></text></Patient>`, fhir.JSON, nil)
	want := []string{"Dropped 2 XML comments, which JSON has no place for.", "Dropped 1 prefixed attribute, which JSON has no place for."}
	if err != nil || !slices.Equal(notes, want) {
		t.Errorf("got %q, %v", notes, err)
	}
}

func TestWhiteSpaceInAttributesIsReadAsXMLSays(t *testing.T) {
	got, notes, err := mend.Convert("<Patient\r\nxmlns='http://hl7.org/fhir'><name><text value='a&#10;b\r\nc\td'/></name></Patient>", fhir.JSON, nil)
	if err != nil || !strings.Contains(got, `"a\nb c d"`) || len(notes) != 1 || !strings.HasPrefix(notes[0], "In 1 value, a bare") {
		t.Errorf("got %s, %q, %v", got, notes, err)
	}
}

func TestFormatChangesOnlyWhiteSpace(t *testing.T) {
	const div = `<div xmlns="http://www.w3.org/1999/xhtml"><b>a</b> <div><i>b</i></div></div>`
	for text, want := range map[string]string{
		`{"resourceType":"X","a" :[ ],"a":[1.50,{ },"\u00e9\" ,{"]}`:       "{\n  \"resourceType\": \"X\",\n  \"a\": [],\n  \"a\": [\n    1.50,\n    {},\n    \"\\u00e9\\\" ,{\"\n  ]\n}",
		`<X><!-- <a> --><b  c='>'/> <d> </d><e> f </e>` + div + "</X>\r\n": "<X>\r\n  <!-- <a> -->\r\n  <b  c='>'/>\r\n  <d></d>\r\n  <e> f </e>\r\n  " + div + "\r\n</X>\r\n",
	} {
		if got := must(mend.Format(text, nil)); got != want {
			t.Error(difference(got, want))
		}
	}
}

// content lists what another reader finds in XML. White space counts only in a narrative.
func content(text string) string {
	var out strings.Builder
	// XML reads a bare tab in an attribute as a space, which encoding/xml omits to do.
	decoder, inDiv := xml.NewDecoder(strings.NewReader(strings.ReplaceAll(text, "\t", " "))), 0
	for token, err := decoder.Token(); err == nil; token, err = decoder.Token() {
		switch token := token.(type) {
		case xml.StartElement:
			if token.Name.Local == "div" {
				inDiv++
			}
			fmt.Fprintln(&out, token.Name, slices.DeleteFunc(token.Attr, func(a xml.Attr) bool { return a.Name.Local == "xmlns" || a.Name.Space != "" }))
		case xml.EndElement:
			if out.WriteString("/"); token.Name.Local == "div" {
				inDiv--
			}
		case xml.CharData:
			if inDiv > 0 {
				out.Write(token)
			}
		}
	}
	return out.String()
}

func TestOfficialMessagesGoThereAndBack(t *testing.T) {
	names, _ := filepath.Glob("../../../../shared/standard/messages/*.xml")
	if names == nil {
		t.Skip("../shared/standard is absent")
	}
	for _, name := range names {
		text := must(paste.Decode(string(must(os.ReadFile(name)))))
		json, _, err := mend.Convert(text, fhir.JSON, nil)
		if err != nil {
			t.Errorf("%s: %v", filepath.Base(name), err)
			continue
		}
		if got, want := content(convert(t, json, fhir.XML)), content(text); got != want || len(want) < 1000 {
			t.Errorf("%s:%s", filepath.Base(name), difference(got, want))
		}
	}
}

func FuzzRewrite(f *testing.F) {
	for _, name := range []string{"testdata/hard.json", "testdata/hard.xml"} {
		f.Add(string(must(os.ReadFile(name))))
	}
	f.Add(`<?xml version="1.0"?><Patient xmlns="http://hl7.org/fhir"><?a b?><![CDATA[c]]><Gender>male</Gender><active vlaue='true'/></Patient>`)
	f.Fuzz(func(t *testing.T, text string) {
		if once, err := mend.Format(text, nil); err == nil && text[0] == '{' {
			if twice, _ := mend.Format(once, nil); twice != once {
				t.Error(difference(twice, once))
			}
		}
		// These must not panic, whatever they make of it.
		_, _, _ = mend.Convert(text, fhir.JSON, nil)
		_, _, _ = mend.Convert(text, fhir.XML, nil)
		_, _ = validator.Fix(text, validator.Options{})
	})
}
