// Package success holds what both standards share in judging the body of a 2xx. Nothing in it depends on the
// version of FHIR. Each standard declares its own rules, and gives them these functions as their logic.
package success

import (
	"cmp"
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/paste"
	"barscheck/validator/reply"
	"barscheck/validator/rule"
)

// Shape is what an operation answers with.
type Shape struct {
	// Resource is the type of the body, and Lists the type that a search finds.
	Resource, Lists string
	// Tolerated is true when FHIR lets the body be empty, or an OperationOutcome, although the standard shows the resource.
	Tolerated bool
	// Optional is true when the standard itself allows those two.
	Optional bool
}

// Search is the shape of a search for one type of resource.
func Search(resourceType string) Shape { return Shape{Resource: "Bundle", Lists: resourceType} }

// Answer is a success, with what is known of its request.
type Answer struct {
	*reply.Reply
	Shape
	// Asked is the request. It is nil for a response alone, whose shape is then guessed.
	Asked *paste.Message
	// ID is the one in the request's path, unless that is a placeholder.
	ID string
	// Sent is the resource that the request wrote, or the focus of its message. Record is the same in the response.
	Sent, Record *fhir.Node
	// Bundle has no resources unless the body is the Bundle that was wanted.
	Bundle *fhir.Bundle

	byID map[string]*fhir.Node
}

// Applies reports whether a response is a success that shows its status. An outcome with an error has other checks.
func Applies(p *reply.Reply) bool { return p.Message.Status/100 == 2 && !reply.IsFailure(p.Issue) }

// New takes the body to have a shape.
func New(p *reply.Reply, shape Shape, asked *paste.Message) *Answer {
	a := &Answer{Reply: p, Shape: shape, Asked: asked, Bundle: fhir.NewBundle(nil)}
	if a.Is("Bundle") {
		a.Bundle = fhir.NewBundle(p.Root)
	} else if a.Is(shape.Resource) {
		a.Record = p.Root
	}
	return a
}

// Guess finds the shape of a response that has no request. A Bundle is a message, or else a search.
func Guess(root *fhir.Node) Shape {
	b := fhir.NewBundle(root)
	if root.Type() != "Bundle" || root.Child("type").Text() == "message" || b.First("MessageHeader") != nil {
		return Shape{Resource: root.Type(), Optional: true}
	}
	for _, name := range []string{"Appointment", "ServiceRequest", "Slot"} {
		if first := b.First(name); first != nil && mode(first) != "include" {
			return Search(name)
		}
	}
	for _, resource := range b.Resources {
		if mode(resource) != "include" && resource.Type() != "OperationOutcome" {
			return Search(resource.Type())
		}
	}
	return Search("Resource")
}

// Is reports whether the body is of a type, and that type was wanted.
func (a *Answer) Is(resourceType string) bool {
	return resourceType != "" && a.Resource == resourceType && a.Root.Type() == resourceType
}

// HasRequest reports whether the request came before the response.
func HasRequest(a *Answer) bool { return a.Asked != nil }

// Values lists what the request gives for a parameter. It is nil when any of it is a placeholder.
func (a *Answer) Values(names ...string) (values []string) {
	if a.Asked == nil {
		return nil
	}
	for _, p := range a.Asked.Query() {
		if slices.Contains(names, p.Name) && p.Value != "" {
			if p.Placeholder {
				return nil
			}
			values = append(values, p.Value)
		}
	}
	return values
}

// Is words an element's value: `is "draft"`, or "is missing".
func Is(n *fhir.Node) string {
	if n.Text() == "" {
		return "is missing"
	}
	return "is " + phrase.Quote(n.Text())
}

// Warning lowers a finding to a warning if a condition holds.
func Warning(f rule.Finding, when bool) rule.Finding {
	if when {
		f.Severity = rule.Warning
	}
	return f
}

// FindWrongResource reports a body that is not the resource which the operation gives.
func FindWrongResource(a *Answer, r *rule.Report) {
	wanted := "It must be a FHIR resource."
	if a.Lists != "" {
		wanted = "A search gives a Bundle, even when it finds nothing."
	} else if a.Asked != nil {
		wanted = "The answer to " + a.Request.Request + " is the " + a.Resource + "."
	}
	isEmpty := strings.TrimSpace(a.Body.Value) == ""
	switch {
	case a.BodyUnknown:
		r.Unseen()
	case a.Syntax != nil, a.IsPage(), a.Is(a.Resource), a.Optional && (isEmpty || a.Outcome != nil):
	case isEmpty:
		r.Fault(Warning(rule.Finding{Message: "The response has no body. " + wanted, Span: a.Start}, a.Tolerated))
	case a.Root.Type() == "":
		r.Fault(rule.Finding{Message: "The body is not FHIR. " + wanted, Span: a.Body.Span(0, 1)})
	default:
		r.Fault(Warning(a.Body.At(a.Root, "The body is a resource of type "+phrase.Quote(a.Root.Type())+". "+wanted), a.Tolerated && a.Outcome != nil))
	}
}

// OtherFormat describes a body that is not in a format which the request allows. It reports false if there is no fault.
func (a *Answer) OtherFormat() (rule.Finding, bool) {
	got, by := fhir.Sniff(a.Body.Value), "Accept"
	accept := rule.HeaderValue(a.Asked, "Accept")
	asked := fhir.Negotiate(accept, fhir.AnyVersion)
	if slices.ContainsFunc(a.Asked.Query(), func(p paste.Param) bool { return p.Name == "_format" }) {
		asked, by = fhir.FormatParameter(cmp.Or(a.Values("_format")...)), "_format"
	} else {
		for one := range strings.SplitSeq(accept, ",") {
			if allowed := fhir.Negotiate(one, fhir.AnyVersion); allowed == got || allowed != "" && strings.Contains(one, "/*") {
				asked = got
			}
		}
	}
	text := "The body is in " + strings.ToUpper(string(got)) + ", but " + by + " asked for " + strings.ToUpper(string(asked)) + "."
	return rule.Finding{Message: text, Span: a.Body.Span(0, 1)}, a.Root.Type() != "" && asked != "" && asked != got
}
