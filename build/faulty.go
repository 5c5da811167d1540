package main

import (
	"strconv"
	"strings"

	"github.com/tidwall/gjson"
	"github.com/tidwall/sjson"
)

const megabyte = 1_000_000

// A faultyShape is one fault, repeated to fill a megabyte. Each @ in the item becomes its number.
type faultyShape struct {
	name string
	// path is where the text goes in the benchmark's message. With no path, the text is the whole paste.
	path                    string
	start, item, comma, end string
}

const (
	inPatient = "entry.4.resource."
	xmlStart  = `<Bundle xmlns="http://hl7.org/fhir"><type value="message"/><entry><resource><MessageHeader>`
	xmlEnd    = `</MessageHeader></resource></entry>`
)

var faultyShapes = []faultyShape{
	{"empty entries", "entry", `[{"resource":{"resourceType":"MessageHeader"}},`, `{}`, ", ", "]"},
	{"unknown keys", inPatient + "maritalStatus", "{", `"k@":1`, ",", "}"},
	{"repeated keys", inPatient + "maritalStatus", "{", `"text":"a"`, ",", "}"},
	{"empty strings", inPatient + "name.0.given", "[", `""`, ", ", "]"},
	{"unknown types", "entry", `[{"resource":{"resourceType":"MessageHeader"}},`, `{"resource":{"resourceType":"Patien@"}}`, ",", "]"},
	{"bare resources", "entry", `[{"resource":{"resourceType":"MessageHeader"}},`, `{"resource":{"resourceType":"Observation"}}`, ",", "]"},
	{"extensions with no value", inPatient + "extension", "[", `{"url":"a"}`, ",", "]"},
	{"members of one slice", inPatient + "identifier", "[", `{"system":"https://fhir.nhs.uk/Id/nhs-number","value":"@"}`, ",", "]"},
	{"unknown profiles", inPatient + "meta.profile", "[", `"urn:example:@"`, ",", "]"},
	{"bare contacts", inPatient + "contact", "[", `{"gender":"a"}`, ",", "]"},
	{"periods that end first", inPatient + "name", "[", `{"period":{"start":"2021","end":"2020"}}`, ",", "]"},
	{"questions with one linkId", inPatient + "contained", `[{"resourceType":"Questionnaire","status":"active","item":[`, `{"linkId":"a","type":"group"}`, ",", "]}]"},
	{"unused contained resources", inPatient + "contained", "[", `{"resourceType":"Basic","id":"a@"}`, ",", "]"},
	{"dangling references", inPatient + "generalPractitioner", "[", `{"reference":"a/@"}`, ",", "]"},
	{"empty entries in XML", "", xmlStart + xmlEnd, "<entry/>", "", "</Bundle>"},
	{"unknown elements in XML", "", xmlStart, "<k@/>", "", xmlEnd + "</Bundle>"},
	{"lines that are not JSON", "", "{\"resourceType\": \"Bundle\", \"entry\": [\n", "  'resource': { 'id': '@' },", "\n", "\n]}"},
	{"a log with one request", "", "", "2026-03-02 09:00:00 INFO Nothing of note happened in step @", "\n", "\nGET /Slot HTTP/1.1\n"},
}

func (s faultyShape) paste(message string, size int) string {
	var text strings.Builder
	text.WriteString(s.start + strings.ReplaceAll(s.item, "@", "0"))
	for n := 1; text.Len() < size; n++ {
		text.WriteString(s.comma + strings.ReplaceAll(s.item, "@", strconv.Itoa(n)))
	}
	if text.WriteString(s.end); s.path == "" {
		return text.String()
	}
	// All on one line, which is the worst for the text that the command line prints.
	message, _ = sjson.SetRaw(gjson.Get(message, "@ugly").Raw, s.path, text.String()) // The paths are sound.
	return message
}

// ordinaryMegabyte is one paste of the messages, taken in turn.
func ordinaryMegabyte(messages ...string) string {
	var text strings.Builder
	for n := 0; text.Len() < megabyte; n++ {
		text.WriteString(messages[n%len(messages)] + "\n###\n")
	}
	return text.String()
}
