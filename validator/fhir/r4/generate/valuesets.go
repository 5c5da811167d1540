package main

import (
	"path"
	"strings"
)

type concept struct {
	Code    string
	Concept []concept
}

type inclusion struct {
	System   string
	Concept  []concept
	Filter   []any
	ValueSet []string
}

// valueSets gathers the value sets that some element is bound to.
type valueSets struct {
	published map[string]*definition
	lines     map[string]string
}

// add lists a value set and gives its short name, or "" when R4 does not list its codes, as for media types.
func (v *valueSets) add(url string) string {
	url, _, _ = strings.Cut(url, "|")
	set := v.published[url]
	if set == nil || len(set.Compose.Exclude) > 0 {
		return ""
	}
	var parts []string
	for _, include := range set.Compose.Include {
		concepts := include.Concept
		if system := v.published[include.System]; concepts == nil && system != nil && system.Content == "complete" {
			concepts = system.Concept
		}
		if concepts == nil || include.Filter != nil || include.ValueSet != nil {
			return ""
		}
		parts = append(parts, include.System+" "+strings.Join(codes(concepts), " "))
	}
	v.lines[path.Base(url)] = strings.Join(parts, " | ")
	return path.Base(url)
}

func codes(concepts []concept) []string {
	var all []string
	for _, c := range concepts {
		all = append(append(all, c.Code), codes(c.Concept)...)
	}
	return all
}
