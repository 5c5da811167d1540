package paste

import (
	"slices"

	"barscheck/validator/paste/internal/export"
	"barscheck/validator/paste/internal/reader"
)

// ReadWith is like Read, and fills in a collection's variables from the texts of other files. Each is an environment
// from Postman or Bruno, of which the later wins, or a collection.bru or a folder.bru, from the outermost in.
// An empty one is passed over.
func ReadWith(raw string, environments ...string) (*Document, error) {
	if !slices.ContainsFunc(environments, func(text string) bool { return text != "" }) {
		return Read(raw)
	}
	var around export.Surroundings
	for _, environment := range environments {
		if environment == "" {
			continue
		}
		text, err := Decode(environment)
		var cause string
		if err != nil {
			cause = err.Error()
		} else {
			cause = around.Add(text)
		}
		if cause != "" {
			return nil, &Error{Message: "the environment cannot be used: " + cause}
		}
	}
	// The first form that starts at a place reads it.
	return read(slices.Concat([]*reader.Form{export.Form(&around)}, forms), raw)
}
