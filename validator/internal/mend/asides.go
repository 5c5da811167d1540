package mend

import (
	"strings"

	"barscheck/validator/internal/phrase"
)

// asides counts what XML can hold beside a resource, and JSON cannot.
type asides struct{ comments, instructions, attributes, blanks int }

// read counts what is in some well-formed XML. It gives the XML with each bare line end or tab in an attribute made
// a space, as every conforming reader does (XML 1.0, section 3.3.3).
func (a *asides) read(xml string) string {
	var out strings.Builder
	eachToken(xml, func(t token) {
		switch {
		case t.inNarrative, t.isText(), strings.HasPrefix(t.text, "<?xml "), t.isDiv():
		case t.text[1] == '!':
			a.comments++
		case t.text[1] == '?':
			a.instructions++
		default:
			a.countAttributes(t.text)
			for _, blank := range [...]string{"\r\n", "\r", "\n", "\t"} {
				t.text = strings.ReplaceAll(t.text, blank, " ")
			}
		}
		out.WriteString(t.text)
	})
	return out.String()
}

func (a *asides) countAttributes(tag string) {
	for strings.Contains(tag, "=") {
		name, value, _ := strings.Cut(tag, "=")
		name, value = strings.TrimRight(name, space), strings.TrimLeft(value, space)
		value, tag, _ = strings.Cut(value[1:], value[:1])
		if name = name[strings.LastIndexAny(name, space)+1:]; strings.Contains(name, ":") && !strings.HasPrefix(name, "xmlns:") {
			a.attributes++
		} else if strings.ContainsAny(value, "\r\n\t") {
			a.blanks++
		}
	}
}

func (a *asides) notes() (notes []string) {
	nouns := [...]string{"XML comment", "processing instruction", "prefixed attribute"}
	for i, n := range [...]int{a.comments, a.instructions, a.attributes} {
		if n > 0 {
			notes = append(notes, "Dropped "+phrase.Count(n, nouns[i])+", which JSON has no place for.")
		}
	}
	if a.blanks > 0 {
		notes = append(notes, "In "+phrase.Count(a.blanks, "value")+", a bare line break or tab is now a space, which is how XML reads it.")
	}
	return notes
}
