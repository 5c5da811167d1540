// Package export reads the files that browsers and API clients save: HAR, Postman, Insomnia and Bruno.
// Each format is a row in a table. Its requests are gathered into one shape, from which the messages are made.
package export

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/message"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/internal/scan"
	"barscheck/validator/internal/source"
	"barscheck/validator/paste/internal/draft"
	"barscheck/validator/paste/internal/reader"
)

// A format is one kind of file. Its paths are dotted, and a list of them is separated by spaces.
type format struct {
	form, tool string
	// marks are the paths of which any tells a file in JSON, and starts are the first words of any other.
	marks  string
	starts []string
	read   func(f *file, root *fhir.Node)
	// refusal is given instead for a file that holds no requests, or that is not read.
	refusal string
	// accept is the Accept that the tool sends by itself, and encoded the bytes that it escapes in a parameter.
	accept, encoded string
	layout
}

const (
	postman = "Postman"
	bruno   = "Bruno"

	brunoAccept      = "application/json, text/plain, */*"
	giveEnvironment  = "with --env on the command line, or by dropping both files on the playground"
	exportAsJSON     = ", which barscheck does not read. Export the requests as "
	noRequestsInside = " environment, which holds variables but no request. Check the collection, and give this file beside it: " + giveEnvironment
)

var (
	postmanEnvironment = format{marks: "_postman_variable_scope values.0.key environment.values", refusal: "this is a Postman" + noRequestsInside}
	brunoEnvironment   = format{starts: []string{"vars {", "vars:secret ["}, refusal: "this is a Bruno" + noRequestsInside}
)

var formats = []*format{
	{form: "a HAR file", tool: "the browser", marks: "log.entries log.creator", read: (*file).readHAR, layout: harLayout},
	{
		form: "a Postman collection", tool: postman, accept: "*/*", encoded: " #&", read: (*file).readPostman, layout: postmanLayout,
		marks: "info._postman_id info.schema collection.info collection.item item.0.request item.0.name",
	},
	{
		form: "an Insomnia export", tool: "Insomnia", accept: "*/*", encoded: " #&+|", read: (*file).readInsomnia, layout: insomniaLayout,
		marks: "__export_format resources.0._type",
	},
	{
		form: "a Bruno collection", tool: bruno, accept: brunoAccept, read: (*file).readBrunoCollection, layout: brunoLayout,
		marks: "brunoConfig items.0.request.url items.0.items items.0.seq",
	},
	{
		form: "a Bruno file", tool: bruno, accept: brunoAccept, read: (*file).readBru,
		starts: []string{"meta {", "get {", "post {", "put {", "patch {", "delete {", "headers {", "auth {"},
	},
	&postmanEnvironment,
	&brunoEnvironment,
	{marks: "requests.0.collectionId", refusal: "this is a Postman collection of version 1" + exportAsJSON + "Collection v2.1"},
	{
		starts:  []string{"type: collection.insomnia.rest/", "type: spec.insomnia.rest/", "type: environment.insomnia.rest/", "_type: export"},
		refusal: "this is an Insomnia export in YAML" + exportAsJSON + "HAR, or copy one as cURL",
	},
	{starts: []string{"opencollection:"}, refusal: "this is a Bruno collection in YAML" + exportAsJSON + "a Postman collection"},
}

// formatOf looks only at the start of a text, so that a file that was cut short is still known for what it is.
func formatOf(text string) *format {
	text = text[:min(len(text), 64<<10)]
	isJSON := strings.HasPrefix(text, "{")
	if isJSON && strings.Contains(text[:min(len(text), 32)], `"resourceType"`) {
		return nil
	}
	for _, f := range formats {
		if scan.HasAnyPrefix(text, f.starts...) {
			return f
		}
		if !isJSON {
			continue
		}
		for mark := range strings.FieldsSeq(f.marks) {
			if gjson.Get(text, mark).Exists() && !gjson.Get(text, "resourceType").Exists() {
				return f
			}
		}
	}
	return nil
}

// Form is an export, which takes up the rest of its block. around may be nil.
func Form(around *Surroundings) *reader.Form {
	return &reader.Form{
		StartsText: func(rest string) bool { return formatOf(rest) != nil },
		Read: func(r *reader.Reader, b *reader.Block) *source.Refusal {
			text := b.Take(len(b.Rest())).Trim()
			f := &file{format: formatOf(text.Value), text: text, reader: r, directives: r.Directives}
			if around != nil {
				f.Surroundings = *around
			}
			r.Noise(text)
			return f.readAll()
		},
	}
}

// A file is an export while it is being read. After the first refusal, nothing more is added.
type file struct {
	*format
	Surroundings
	text       source.Text
	reader     *reader.Reader
	refused    *source.Refusal
	directives []message.Directive
	first      *draft.Message
	// leftOut holds where each entry that is not BaRS starts in text.
	leftOut []int
	// scripted holds the variables that any script sets.
	scripted names
	// renewals counts the values that each variable has had as a correlation ID.
	renewals map[string]int
	// work counts the bytes that variables and folders have added, so that a small file cannot grow without end.
	work int
}

func (f *file) refuse(refusal *source.Refusal) {
	if f.refused == nil {
		f.refused = refusal
	}
}

func (f *file) readAll() *source.Refusal {
	if f.refusal != "" {
		return source.Refuse(f.text, f.refusal)
	}
	var root *fhir.Node
	if f.marks != "" {
		var err *fhir.SyntaxError
		if root, err = fhir.Parse(f.text.Value); err != nil {
			cause := strings.NewReplacer("The body", "The file", "the body", "the file").Replace(strings.TrimSuffix(err.Message, "."))
			return source.Refuse(f.text.From(err.Offset), "this is "+f.form+", but its JSON cannot be read. "+cause)
		}
	}
	f.read(f, root)
	switch {
	case f.refused != nil:
		return f.refused
	case f.first == nil:
		return source.Refuse(f.text, "this is "+f.form+" with no BaRS request in it. Requests for pages, images and tokens, and preflights, are left out")
	case f.leftOut != nil:
		f.first.Assume(f.first.Start, f.leftOutNote())
	}
	return nil
}

func (f *file) leftOutNote() string {
	const mostListed = 10
	var places []string
	for _, at := range f.leftOut[:min(len(f.leftOut), mostListed)] {
		places = append(places, strconv.Itoa(f.reader.LineOf(f.text.From(at))))
	}
	if places = slices.Compact(places); len(f.leftOut) > mostListed {
		places = append(places, "later")
	}
	const kinds = "such as a page, an image, a preflight or a request for a token"
	if len(f.leftOut) == 1 {
		return "The entry at line " + places[0] + " is left out, as something other than BaRS, " + kinds + "."
	}
	return strconv.Itoa(len(f.leftOut)) + " entries are left out, as something other than BaRS, " + kinds + ". See line " + phrase.List(places, "and") + "."
}

// add gives a message to the reader. A comment option above the file holds for all of its messages.
func (f *file) add(m *draft.Message, origin source.Text) {
	if f.refused != nil {
		return
	}
	if f.first == nil {
		f.first = m
	} else {
		m.Directives = f.directives
	}
	m.IsCommand = true
	f.refuse(f.reader.Add(m, origin))
}
