package bars

import (
	"encoding/base64"
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"barscheck/validator/fhir"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

const (
	targetHeader       = "NHSD-Target-Identifier"
	organisationHeader = "NHSD-End-User-Organisation"
	softwareHeader     = "NHSD-Requesting-Software"
	practitionerHeader = "NHSD-Requesting-Practitioner"
)

// encodedHeaders are those that hold Base64 of JSON, with the resource type that each should hold. The target is first.
var encodedHeaders = [...]struct{ name, resourceType string }{
	{targetHeader, ""},
	{organisationHeader, "Organization"},
	{softwareHeader, "Device"},
	{practitionerHeader, "PractitionerRole"},
}

// encodedValue is what one of those headers holds.
type encodedValue struct {
	*paste.Header
	isBase64, unpadded bool
	text               string
	// object is nil unless the text is a JSON object.
	object *fhir.Node
}

// decodeHeader gives nil for a header that is absent or a placeholder.
func decodeHeader(h *paste.Header) *encodedValue {
	if h == nil || h.Placeholder {
		return nil
	}
	v := &encodedValue{Header: h}
	decoded, err := base64.StdEncoding.DecodeString(h.Value)
	if err != nil {
		decoded, err = base64.RawStdEncoding.DecodeString(h.Value)
		v.unpadded = err == nil
	}
	// Go's decoder skips line ends, but no header can hold one.
	if v.isBase64 = err == nil && h.Value != "" && !strings.ContainsAny(h.Value, "\r\n"); !v.isBase64 {
		return v
	}
	v.text = string(decoded)
	if root, err := fhir.Parse(v.text); err == nil && fhir.Sniff(v.text) == fhir.JSON && root.Kind == fhir.Object {
		v.object = root
	}
	return v
}

func (q *request) target() *encodedValue { return q.encoded[0] }

func isFilledString(n *fhir.Node) bool {
	return n != nil && n.Kind == fhir.String && !n.Is(fhir.InList) && n.Text() != ""
}

// notBase64 words the fault, with the likely cause.
func (q *request) notBase64(v *encodedValue, name string) rule.Finding {
	f := rule.AtHeader(v.Header, name, name+" is not Base64.").WithDiagnostics(name + " is not Base64.")
	mend := func(cause, title string, json []byte) {
		f.Message += " " + cause
		f.Fix = rule.SetHeader(q.Message, title, name, base64.StdEncoding.EncodeToString(json)).SafeIf(true)
	}
	urlSafe, err := base64.RawURLEncoding.DecodeString(strings.TrimRight(v.Value, "="))
	unwrapped, wrapErr := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(v.Value), ""))
	switch {
	case v.Value == "":
		f.Message = name + " is empty. It must hold Base64 of JSON."
	case fhir.Sniff(v.Value) == fhir.JSON && gjson.Valid(v.Value):
		mend("It holds the JSON itself, which must be encoded.", "Encode it", []byte(v.Value))
	// The decoders skip line ends, so a wrapped value would pass for the URL-safe alphabet too.
	case strings.ContainsAny(v.Value, " \t\r\n") && wrapErr == nil && gjson.ValidBytes(unwrapped):
		mend("It has a break in it. Some encoders wrap their output at 76 columns, unless told not to, as with base64 -w 0.", "Join it up", unwrapped)
	case err == nil && fhir.Sniff(string(urlSafe)) == fhir.JSON && gjson.ValidBytes(urlSafe):
		mend("It needs the standard alphabet, with + and /, and the right padding.", "Use standard Base64", urlSafe)
	default:
		f.Message += " It may hold only letters, digits, + and /, with = as padding."
	}
	return f
}

// misshapen words what is wrong with the JSON in a header. It gives "" when nothing is.
func (v *encodedValue) misshapen(name string) string {
	switch {
	case name != targetHeader && v.object == nil:
		return name + " does not decode to a JSON object."
	case name == targetHeader && (!isFilledString(v.object.Child("system")) || !isFilledString(v.object.Child("value"))):
		return name + ` does not decode to a JSON object with a string "system" and a string "value", neither of them empty.`
	}
	return ""
}

func findMisshapen(v *encodedValue, name string, r *rule.Report) {
	if fault := v.misshapen(name); fault != "" {
		r.Fault(rule.AtHeader(v.Header, name, fault).WithDiagnostics(fault))
	}
}

// decoded lists the text of each encoded header, for the playground to show.
func (q *request) decoded() []rule.Decoded {
	var all []rule.Decoded
	for i, v := range q.encoded {
		if v != nil && v.isBase64 && utf8.ValidString(v.text) {
			all = append(all, rule.Decoded{Name: encodedHeaders[i].name, Value: v.text, Span: v.ValueSpan})
		}
	}
	return all
}
