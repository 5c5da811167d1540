// Package scenario holds barscheck's own samples, and the recipes that turn them into requests. The tests,
// the site's examples, the playground's gallery and the probe are all made from them.
//
// A recipe has one step a line. A line of ### starts the next message of a conversation.
//
//	from NAME             start from samples/NAME.json or samples/NAME.http, with valid headers
//	again                 start from the message before, with its IDs but without its givens
//	response 409 REC_CONFLICT duplicate
//	                      start from a response to the message before
//	answer NAME           give that response the body of samples/answers/NAME.json, or else of the request NAME
//	text                  take the lines that follow as they are, but for those that start with "want"
//
//	via api               address it to the national API, with a token. "via apigee" also picks that route
//	given NAME, edition 2026, strict, core-only, standard NAME, now TIME, receiver JSON
//	                      add that comment
//	request VERB TARGET   replace the request line
//	header NAME: VALUE    set a header
//	encode NAME: JSON     set a header to the Base64 of some text
//	no-header NAME        remove a header
//	claim NAME JSON       set a claim of the token, or remove it if there is no JSON
//	set PATH JSON         set an element: CarePlan.status "draft", Encounter[1].class.code "EMER"
//	remove PATH           remove an element, or a whole entry: Patient.contact, Consent
//	body TEXT             replace the body, which may be with nothing
//	format xml            write the body as XML
//	bare                  leave only the body
//	replace OLD => NEW    change the first OLD in the finished message. \n stands for a line end
//
//	want 400 REC_BAD_REQUEST invariant
//	want 200 referral.new the verdict. The workflow is optional
//	want finding RULE     a finding of that rule
//	want retry STEP       the sender's next step
//	want clean            no error and no warning
//
// A path starts with a resource type. A list with no index stands for its first item, and [-1] appends.
//
// Each file in recipes/ has sections that start "== RULE-ID", or "== RULE-ID: what it shows". Every rule has
// at least one, and must make a finding in it. gallery.txt has sections that start "== Group: Title".
package scenario

import (
	"embed"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"barscheck/validator/bars"
	"barscheck/validator/internal/sections"
)

//go:embed samples recipes gallery.txt
var files embed.FS

// Scenario is a named recipe.
type Scenario struct {
	// Group is a heading of the gallery, or the id of the rule that the scenario shows.
	Group  string
	Title  string
	Recipe string
}

// Text expands the recipe. The tests prove that every recipe in this package expands.
func (s Scenario) Text() string {
	text, err := Expand(s.Recipe)
	if err != nil {
		panic(s.Group + ": " + err.Error())
	}
	return text
}

func readScenarios(pattern string) []Scenario {
	var all []Scenario
	names, _ := fs.Glob(files, pattern) // The pattern is sound.
	for _, name := range names {
		text, _ := files.ReadFile(name) // The file has just been listed.
		for heading, recipe := range sections.All(string(text)) {
			group, title, _ := strings.Cut(heading, ": ")
			all = append(all, Scenario{group, title, strings.TrimSpace(recipe)})
		}
	}
	return all
}

var ruleScenarios = sync.OnceValue(func() []Scenario { return readScenarios("recipes/*.txt") })

// All lists the scenarios of every rule.
func All() []Scenario { return slices.Clone(ruleScenarios()) }

// ForRule is the first scenario of a rule.
func ForRule(id string) (Scenario, bool) {
	for _, s := range ruleScenarios() {
		if s.Group == id {
			return s, true
		}
	}
	return Scenario{}, false
}

// Gallery lists the playground's samples: those of gallery.txt, and one for each operation that it leaves out.
// The groups of requests that pass stay together.
func Gallery() []Scenario {
	written := readScenarios("gallery.txt")
	end := 0
	for i, s := range written {
		if strings.HasSuffix(s.Group, "that pass") {
			end = i + 1
		}
	}
	return slices.Insert(written, end, operationScenarios()...)
}

var holderGroups = map[bars.Holder]string{
	bars.Receiver:      "Writes that pass",
	bars.RecordLocator: "Pointer requests that pass",
	bars.Catalogue:     "Catalogue requests that pass",
}

// operationScenarios leaves out a receiver's reads and messages, of which gallery.txt has several each.
func operationScenarios() []Scenario {
	var all []Scenario
	for _, o := range bars.Operations() {
		if o.Sample == "" || o.Holder == bars.Receiver && (o.Verb == "GET" || o.Path == bars.MessagePath) {
			continue
		}
		route := ""
		if o.Holder != bars.Receiver {
			route = "via api\nno-header NHSD-Target-Identifier\n"
		}
		all = append(all, Scenario{holderGroups[o.Holder], o.Title, fmt.Sprintf("from %s\n%swant %d\nwant clean", o.Sample, route, o.Status)})
	}
	return all
}

// Opening is the broken sample on which the playground opens.
func Opening() Scenario { return Gallery()[0] }
