package profile

import (
	"cmp"
	"strconv"
	"strings"

	"barscheck/validator/fhir"
)

func (w *writer) codes(verb, system string, codes []string) {
	for i := range codes {
		codes[i] = strings.ReplaceAll(codes[i], " ", spaceInCode)
	}
	w.line(append([]string{verb, system}, codes...)...)
}

// nested visits the children of a name, and their children of that name.
func nested(n *fhir.Node, name string, each func(*fhir.Node)) {
	for child := range n.All(name) {
		each(child)
		nested(child, name, each)
	}
}

func (w *writer) codeSystem(s *fhir.Node) {
	url := unversioned(text(s, "url"))
	var codes []string
	nested(s, "concept", func(concept *fhir.Node) { codes = append(codes, texts(concept, "code")...) })
	w.codes("codes", url, codes)
	if content := text(s, "content"); content != "complete" && content != "" || codes == nil {
		w.line("unlisted", url)
	}
	if text(s, "caseSensitive") == "false" {
		w.line("any-case", url)
	}
}

func (w *writer) valueSet(v *fhir.Node) {
	exact := v.Get("compose.include") != nil
	for part := range v.All("compose.include") {
		system, sets := unversioned(text(part, "system")), texts(part, "valueSet")
		switch {
		case system == "" && len(sets) == 1:
			w.line("set", unversioned(sets[0]))
		case system == "" || sets != nil || part.Child("filter") != nil:
			exact = false
			if v.Get("expansion.contains") == nil {
				w.line("unlisted", cmp.Or(system, "*"))
			}
		case part.Child("concept") != nil:
			w.codes("codes", system, texts(part, "concept.code"))
		case v.Get("expansion.contains") != nil:
			exact = false
		default:
			w.line("system", system)
		}
	}
	if !exact {
		w.expansion(v)
	}
	for part := range v.All("compose.exclude") {
		if part.Child("concept") == nil {
			// What is taken away cannot be listed, so nothing is known to be in the set.
			w.Reset()
			w.expansion(v)
			if w.Len() == 0 {
				w.line("unlisted", "*")
			}
			return
		}
		w.codes("except", text(part, "system"), texts(part, "concept.code"))
	}
	if w.Len() == 0 {
		w.line("unlisted", "*")
	}
}

func (w *writer) expansion(v *fhir.Node) {
	var systems []string
	codes, count := map[string][]string{}, 0
	nested(v.Child("expansion"), "contains", func(entry *fhir.Node) {
		system := text(entry, "system")
		if count++; system != "" && text(entry, "code") != "" {
			if codes[system] == nil {
				systems = append(systems, system)
			}
			codes[system] = append(codes[system], texts(entry, "code")...)
		}
	})
	total, _ := strconv.Atoi(text(v, "expansion.total"))
	for _, system := range systems {
		w.codes("codes", system, codes[system])
		// An expansion of SNOMED CT is of one release, and is often cut short without saying so.
		if total > count || v.Get("expansion.extension") != nil || system == snomedSystem {
			w.line("unlisted", system)
		}
	}
}
