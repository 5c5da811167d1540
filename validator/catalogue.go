package validator

import (
	"slices"
	"sync"

	"barscheck/validator/bars"
	"barscheck/validator/careconnect"
	"barscheck/validator/internal/jsontext"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// standards are listed with the default first. Adding one here is all that the other packages need.
var standards = []*rule.Standard{&bars.Standard, &careconnect.Standard}

func standardFor(m *paste.Message, name string) *rule.Standard {
	isAuto := name == "" || name == "auto"
	for _, standard := range standards[1:] {
		if standard.Name == name || isAuto && standard.Claims(m) {
			return standard
		}
	}
	return standards[0]
}

// Groups lists every rule of every standard, in the order in which they run.
func Groups() []rule.Group {
	var groups []rule.Group
	for _, standard := range standards {
		groups = append(groups, standard.Groups()...)
	}
	return groups
}

// Rules lists the rules of every group.
func Rules() []*rule.Rule {
	var rules []*rule.Rule
	for _, group := range Groups() {
		rules = append(rules, group.Rules...)
	}
	return rules
}

var givens = sync.OnceValue(func() []string {
	var names []string
	for _, r := range Rules() {
		if r.Given != "" && !slices.Contains(names, r.Given) {
			names = append(names, r.Given)
		}
	}
	return names
})

// Givens lists the names that Options.Given takes.
func Givens() []string { return slices.Clone(givens()) }

// Codes lists every error code: those of BaRS, then any that another standard's rule gives, described by that rule.
func Codes() []outcome.Code {
	codes := outcome.Codes()
	for _, group := range Groups() {
		for _, r := range group.Rules {
			for _, t := range r.Answers() {
				if t.Code != "" && !slices.ContainsFunc(codes, func(c outcome.Code) bool { return c.Name == t.Code }) {
					codes = append(codes, outcome.Code{Name: t.Code, Status: t.Status, Party: group.Stage.Party(), Meaning: r.Title + ".", Retry: t.Retry()})
				}
			}
		}
	}
	return codes
}

// Catalogue gives every error code, BaRS operation and rule as JSON.
func Catalogue() []byte {
	w := &jsontext.Writer{}
	w.Object(func() {
		w.Key("version").Int(1)
		w.Key("barscheck").String(Version)
		jsontext.Objects(w.Key("codes"), Codes(), func(c *outcome.Code) {
			w.Key("code").String(c.Name)
			w.Key("status").Int(c.Status)
			w.Key("source").String(string(c.Party))
			w.Key("retry").String(string(c.Retry))
			w.Key("meaning").String(c.Meaning)
		})
		jsontext.Objects(w.Key("operations"), bars.Operations(), func(o *bars.Operation) {
			w.Key("verb").String(o.Verb)
			w.Key("path").String(o.Path)
			w.Key("title").String(o.Title)
			w.Key("stages").Strings(o.Stages...)
		})
		w.Key("groups").Array(func() {
			for _, group := range Groups() {
				text, _ := group.MarshalJSON() // It never fails.
				w.Raw(string(text))
			}
		})
	})
	return w.Bytes
}
