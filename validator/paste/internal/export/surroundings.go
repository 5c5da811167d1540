package export

import (
	"strings"

	"github.com/tidwall/gjson"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/source"
)

// Surroundings is what other files give to an export's requests. The zero value gives nothing.
type Surroundings struct {
	environment level
	// folders is the innermost of the Bruno folders that hold a request, and scripts is their scripts.
	folders *level
	scripts string
}

// Add takes an environment, or the next collection.bru or folder.bru on the way in. It returns why it cannot, or "".
func (s *Surroundings) Add(text string) string {
	text = strings.TrimSpace(text)
	f := &file{format: &format{layout: postmanLayout}, text: source.Document(text)}
	if strings.HasPrefix(text, "{") {
		root, err := fhir.Parse(text)
		switch {
		case err != nil:
			return "its JSON cannot be read. " + strings.TrimSuffix(strings.ReplaceAll(err.Message, "The body", "It"), ".")
		case formatOf(text) != &postmanEnvironment && !gjson.Get(text, "values").IsArray():
			return notEnvironment
		}
		s.environment.define(f.pairs(find(root, "values environment.values")))
	} else if blocks := f.bruBlocks(); len(blocks) == 0 && text != "" || f.refused != nil {
		return notEnvironment
	} else if formatOf(text) == &brunoEnvironment {
		s.environment.define(f.bruPairs(blocks["vars"]))
	} else if method, _ := bruCall(blocks); method != "" {
		return notEnvironment
	} else {
		s.folders, s.scripts = f.bruLevel(blocks, s.folders), s.scripts+bruScripts(blocks)
		s.folders.isForeign, s.folders.auth = true, f.bruAuth(blocks, lookUp(f.bruPairs(blocks["auth"]), "mode").Value)
	}
	if f.refused != nil {
		return f.refused.Message
	}
	return ""
}

const notEnvironment = "it is not an environment from Postman or Bruno. In Postman, open Environments and choose Export"
