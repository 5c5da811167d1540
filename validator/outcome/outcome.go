// Package outcome holds the BaRS error codes and builds OperationOutcomes, in JSON and XML.
// A receiver written in Go can use it without the rest of barscheck.
package outcome

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/jsontext"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/internal/random"
)

// The profile and the code system of a BaRS outcome.
const (
	Profile = "https://fhir.hl7.org.uk/StructureDefinition/UKCore-OperationOutcome"
	System  = "https://fhir.nhs.uk/CodeSystem/http-error-codes"
)

// Outcome is an OperationOutcome with one issue.
type Outcome struct {
	Triple
	ID          string
	Diagnostics string
	// Expression is the FHIRPath of the element at fault, if there is one.
	Expression string
	// Severity, Profile and System are BaRS's when they are empty.
	Severity, Profile, System string
}

// New builds an outcome with a fresh ID. A zero status becomes the one that goes with the code.
// It refuses a triple that is not the standard's, and empty diagnostics. See also Review.
func New(t Triple, diagnostics string) (*Outcome, error) {
	code, known := Lookup(t.Code)
	if t.Status == 0 {
		t.Status = code.Status
	}
	switch {
	case !known:
		return nil, errors.New(phrase.Quote(t.Code) + " is not a BaRS error code")
	case !code.Allows(t.Status):
		return nil, errors.New(t.Code + " goes with status " + strconv.Itoa(code.Status) + ", not " + strconv.Itoa(t.Status))
	case !slices.Contains(IssueCodes(), t.IssueCode):
		return nil, errors.New(phrase.Quote(t.IssueCode) + " is not a FHIR issue code")
	case strings.TrimSpace(diagnostics) == "":
		return nil, errors.New("the diagnostics are empty: say what went wrong")
	}
	return &Outcome{Triple: t, ID: NewID(), Diagnostics: diagnostics}, nil
}

// NewID makes a random UUID.
func NewID() string {
	id := []byte("xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx")
	for i, c := range id {
		switch c {
		case 'x':
			id[i] = "0123456789abcdef"[random.IntN(16)]
		case 'y':
			id[i] = "89ab"[random.IntN(4)]
		}
	}
	return string(id)
}

func (o *Outcome) encode(indent bool) []byte {
	w := &jsontext.Writer{Indent: indent}
	w.Object(func() {
		w.Key("resourceType").String("OperationOutcome")
		w.Optional("id", o.ID)
		w.Key("meta").Object(func() { w.Key("profile").Strings(cmp.Or(o.Profile, Profile)) })
		w.Key("issue").Array(func() { w.Object(func() { o.encodeIssue(w) }) })
	})
	return w.Bytes
}

func (o *Outcome) encodeIssue(w *jsontext.Writer) {
	w.Key("severity").String(cmp.Or(o.Severity, "error"))
	w.Key("code").String(o.IssueCode)
	if o.Code != "" {
		w.Key("details").Object(func() {
			jsontext.Objects(w.Key("coding"), []string{o.Code}, func(code *string) {
				w.Key("system").String(cmp.Or(o.System, System))
				w.Key("code").String(*code)
				if o.System == "" {
					w.Key("display").String(strconv.Itoa(o.Status) + " - " + *code)
				}
			})
		})
	}
	w.Optional("diagnostics", o.Diagnostics)
	if o.Expression != "" {
		w.Key("expression").Strings(o.Expression)
	}
}

// MarshalJSON gives the resource as compact JSON.
func (o *Outcome) MarshalJSON() ([]byte, error) { return o.encode(false), nil }

// JSON gives the resource as indented FHIR JSON.
func (o *Outcome) JSON() string { return string(o.encode(true)) }

// XML gives the resource as indented FHIR XML.
func (o *Outcome) XML() string { return fhir.InFormat(o.JSON(), fhir.XML) }

// Response gives the whole HTTP response, echoing whichever of the request's IDs are not empty.
func (o *Outcome) Response(format fhir.Format, requestID, correlationID string) Response {
	response := NewResponse(o.Status, format, requestID, correlationID)
	response.Body = fhir.InFormat(o.JSON(), format)
	return response
}
