package validator

import (
	"barscheck/validator/fhir"
	"barscheck/validator/internal/mend"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// Fixed is a text with its safe fixes applied.
type Fixed struct {
	// Text is in the encoding that it was given in. Only the fixes and any Content-Length differ.
	Text string
	// Applied lists the findings that were mended. Each has the place that it had when its turn came.
	Applied []rule.Finding
	// Document is Text as it was read. Verdicts say what is left, and their spans index Document.Text.
	Document *paste.Document
	Verdicts []*Verdict
}

// Fix applies every safe fix, and checks again until there is none. The environments follow Options.Env.
// An unusable text gives an *InputError.
func Fix(text string, options Options, environments ...string) (*Fixed, error) {
	result, err := mend.Fix(text, append([]string{options.Env}, environments...), func(d *paste.Document) ([]*Verdict, error) {
		return new(Conversation).CheckDocument(d, options)
	})
	return (*Fixed)(result), err
}

// Convert writes a resource, or the body of each message in a text, in a format. Content-Type and Content-Length
// follow, and the result is UTF-8. What it would lose gives an *InputError, apart from what is no part of a
// resource, such as an XML comment: the notes tell of those.
func Convert(text string, to fhir.Format) (converted string, notes []string, err error) {
	return mend.Convert(text, to, nil)
}
