package bars

import (
	"cmp"
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/own"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// resourceTypes says what a POST or a PUT of each type must hold, and the status that a new one must have.
var resourceTypes = map[string]struct {
	required  []string
	newStatus string
}{
	"Appointment":       {[]string{"status", "participant"}, "booked"},
	"ServiceRequest":    {[]string{"status", "intent", "subject"}, "active"},
	"DocumentReference": {[]string{"status", "type", "category", "subject.identifier", "custodian.identifier", "content.attachment.url"}, ""},
	"HealthcareService": {[]string{"identifier", "active", "name", "providedBy", "endpoint"}, ""},
	"Endpoint":          {[]string{"identifier", "status", "connectionType", "name", "managingOrganization", "address"}, ""},
}

var unsupportedMedia = answer(415, "REC_BAD_REQUEST", "not-supported")

// resourceChecks are about the body of a POST, a PUT or a PATCH that is not a message.
var resourceChecks = []check{
	{Rule: rule.Rule{
		ID: "resource-media-type", Title: "The Content-Type of a write is neither JSON nor XML", Ours: true,
		Answer: unsupportedMedia, Variants: inCatalogue(unsupportedMedia), Source: "FHIR R4, RESTful API",
		Explanation: "A resource is sent as application/fhir+json. That holds for a PATCH too, whose body is part of the resource and not a JSON Patch.",
	}, Find: findMediaType},
	{Rule: rule.Rule{
		ID: "resource-format", Title: "A write has no Content-Type, or is in XML", Severity: rule.Warning, Ours: true, Source: sourceOpenAPI,
		Explanation: "The OpenAPI description lists only JSON for these operations, and many servers refuse a body that does not say what it is.",
	}, Find: func(t *transaction, r *rule.Report) {
		if !t.HeadersUnknown && rule.HeaderValue(t.Message, "Content-Type") == "" {
			r.Fault(t.missing("Content-Type").With(t.setMediaType()))
		}
		if hasResource(t) && t.content.format == fhir.XML {
			r.Fault(t.content.atRoot("The body is XML, but the OpenAPI description lists only JSON for " + t.operation.Name() + "."))
		}
	}},
	{Rule: rule.Rule{
		ID: "resource-body-missing", Title: "A write has no body", Ours: true,
		Answer: badRequest("required"), Variants: inCatalogue(badRequest("required")), Source: sourceOpenAPI,
		Explanation: "The body is the resource. In raw HTTP it follows a blank line.",
	}, Applies: hasBody, Find: func(t *transaction, r *rule.Report) {
		if t.content.isEmpty() {
			r.Fault(rule.Finding{Message: "There is no body. " + t.needsResource(), Span: t.Start})
		}
	}},
	{Rule: rule.Rule{
		ID: "resource-type", Title: "The body does not parse, or is not the path's type of resource", Ours: true,
		Answer: badRequest("structure"), Variants: inCatalogue(badRequest("structure")), Source: sourceOpenAPI,
		Explanation: "The body is the one resource, with no Bundle round it. The body of a PATCH is that resource with only the elements that change.",
	}, Applies: hasBody, Find: findOtherResource},
	{Rule: rule.Rule{
		ID: "resource-required", Title: "The resource lacks an element that it must have", Ours: true,
		Answer: badRequest("required"), Variants: inCatalogue(badRequest("required")), Source: sourceOpenAPI,
		Explanation: "A POST or a PUT sends the whole resource, and a PUT's has its id. A pointer also has an identifier for the booking or referral, and another for the service.",
	}, Applies: hasWholeResource, Find: findMissingElements},
	{Rule: rule.Rule{
		ID: "resource-id", Title: "The resource's id is not the one in the path", Ours: true,
		Answer: badRequest("value"), Variants: inCatalogue(badRequest("value")), Source: "FHIR R4, RESTful API",
		Explanation: "The two must agree, so that a write cannot land on the wrong record.",
	}, Applies: func(t *transaction) bool { return hasResource(t) && t.id != "" }, Find: func(t *transaction, r *rule.Report) {
		id := t.resource().Child("id")
		isSame := id.Text() == t.id || fhir.IsUUID(t.id) && strings.EqualFold(id.Text(), t.id)
		if id != nil && !isSame && !t.idIsPlaceholder() && (t.IsLiteral() || !paste.IsPlaceholder(id.Text())) {
			r.Fault(t.content.At(id, t.operation.ResourceType()+".id "+is(id)+", but the path has "+phrase.Quote(t.id)+"."))
		}
	}},
	{Rule: rule.Rule{
		ID: "resource-status", Title: "The resource has a status that FHIR R4 does not allow", Ours: true,
		Answer: badRequest("value"), Variants: inCatalogue(badRequest("value")), Source: "FHIR R4, Terminologies",
		Explanation: "Each type of resource has its own list of statuses, and they are case-sensitive. In a PATCH this is only a finding, because the OpenAPI description's own example has one.",
	}, Applies: hasWholeResource, Find: func(t *transaction, r *rule.Report) {
		if f := t.content.faultAt(t.resource().Child("status")); f != nil {
			r.Fault(asOwn(f))
		}
	}},
	{Rule: rule.Rule{
		ID: "pointer-value", Title: "A pointer's patient, custodian or type is not one that the record locator takes", Ours: true,
		Answer: badRequest("value"), Source: sourcePointers,
		Explanation: "A pointer is found by its patient's NHS number, belongs to the organisation whose ODS code is its custodian, and is for either a booking or a referral.",
	}, Applies: hasPointer, Find: findBadPointerValues},
	{Rule: rule.Rule{
		ID: "pointer-product", Title: "A pointer has no product id", Severity: rule.Warning, Ours: true, Source: sourcePointers,
		Explanation: "The product id says which supplier's system wrote the pointer. It is only a warning, because not all of NHS England's examples have one.",
	}, Applies: hasPointer, Find: func(t *transaction, r *rule.Report) {
		if !hasIdentifier(t.resource(), isProductSystem) {
			r.Fault(t.content.At(t.resource().Nearest("identifier"), "DocumentReference.identifier has no product id, in the system "+productSystem+"."))
		}
	}},
	{Rule: rule.Rule{
		ID: "resource-new-status", Title: "A new Appointment is not booked, or a new ServiceRequest is not active", Ours: true,
		Answer: badRequest("invariant"), Source: "BaRS Core, Appointment pattern",
		Explanation: "A POST makes a booking or a referral, as a message with the reason new does. To change or cancel one, use PUT or PATCH.",
	}, Applies: func(t *transaction) bool { return hasResource(t) && t.Method == "POST" && t.holder() == Receiver }, Find: func(t *transaction, r *rule.Report) {
		name, status := t.operation.ResourceType(), t.resource().Child("status")
		if wanted := resourceTypes[name].newStatus; status != nil && status.Text() != wanted && t.content.faultAt(status) == nil {
			needs := "A new " + name + ` needs the status "` + wanted + `".`
			r.Fault(t.content.At(status, name+".status "+is(status)+". "+needs).WithDiagnostics(needs))
		}
	}},
	{Rule: rule.Rule{
		ID: "resource-invalid", Title: "The resource breaks FHIR R4, or a profile that it claims", Ours: true, Strict: true, Source: "FHIR R4, the definition of the resource",
		Explanation: "Only a receiver that validates payloads refuses it, with the answer of the first payload rule that it breaks. The OpenAPI description's own examples have several such faults.",
	}, Applies: func(t *transaction) bool { return t.Strict && hasResource(t) }, Find: func(t *transaction, r *rule.Report) {
		if first := t.content.payloadFindings().FirstError(); first != nil {
			f := asOwn(first)
			if f.Answer = first.Rule.Answer; t.endsAtAPI() {
				f.Answer = asAPIAnswer(f.Answer)
			}
			r.Fault(f)
		}
	}},
}

// readResource reads the body of a write, and checks its structure if it is of the operation's type.
func readResource(body paste.Text, o *Operation, profiles *own.Set) *content {
	c := &content{Body: rule.Body{Text: body}, format: fhir.Sniff(body.Value), conformance: &rule.Findings{}}
	if c.isEmpty() {
		return c
	}
	if c.root, c.syntax = fhir.Parse(body.Value); c.root.Type() != o.ResourceType() || c.root.Is(fhir.Foreign) {
		return c
	}
	if c.root.Type() == "Appointment" {
		c.subjects[Appointment] = c.root
	}
	validate(profiles, c.root, c.Body, c.conformance)
	if o.Verb == "PATCH" {
		// What the part lacks, the record may have.
		c.conformance.List = slices.DeleteFunc(c.conformance.List, func(f rule.Finding) bool {
			isLack := f.Node == c.root && slices.Contains([]string{"payload-required", "payload-invariant", "payload-profile-required", "payload-profile-value"}, f.Rule.ID)
			if isLack && f.Severity == rule.Error {
				c.conformance.Errors--
			}
			return isLack
		})
		for _, f := range c.conformance.List {
			if f.Rule.ID == "payload-empty" {
				f.Fix.SafeIf(false) // The sender may mean to clear the element.
			}
		}
	}
	return c
}

// resource is nil unless the body is of the operation's type.
func (q *request) resource() *fhir.Node {
	if c := q.content; c != nil && c.root.Type() == q.operation.ResourceType() && !c.root.Is(fhir.Foreign) {
		return c.root
	}
	return nil
}

func hasResource(t *transaction) bool      { return t.resource() != nil }
func hasWholeResource(t *transaction) bool { return hasResource(t) && t.Method != "PATCH" }

func (q *request) needsResource() string {
	return q.operation.Name() + ` needs a resource whose resourceType is "` + q.operation.ResourceType() + `".`
}

// faultAt is the error of structure that was found at a node, or nil.
func (c *content) faultAt(n *fhir.Node) *rule.Finding {
	for i := range c.conformance.List {
		if f := &c.conformance.List[i]; n != nil && f.Node == n && f.Severity == rule.Error {
			return f
		}
	}
	return nil
}

// asOwn lets the running check report a payload's finding, which is then listed once.
func asOwn(f *rule.Finding) rule.Finding {
	own := *f
	own.Rule, own.Diagnostics = nil, cmp.Or(f.Diagnostics, f.Rule.Title+".")
	return own
}

func findOtherResource(t *transaction, r *rule.Report) {
	findUnparsable(t, r)
	c, found := t.content, "The body is not a FHIR resource. "
	switch {
	case c.root == nil || c.root.Is(fhir.Foreign) || hasResource(t):
		return
	case c.root.Type() != "":
		found = "The body is a " + phrase.Quote(c.root.Type()) + ". "
	case t.Method == "PATCH" && strings.HasPrefix(strings.TrimSpace(c.Value), "["):
		found = "The body is a list, as a JSON Patch is. Send the elements that change. "
	}
	meant := phrase.Nearest(c.root.Type(), []string{t.operation.ResourceType()})
	r.Fault(c.atRoot(found + t.needsResource()).WithDiagnostics(t.needsResource()).With(c.Replace(c.root.Child("resourceType"), meant).SafeIf(true)))
}

// isFilled is false for an element that is absent, or is there with no value at any depth.
func isFilled(n *fhir.Node) bool {
	if n == nil {
		return false
	}
	for child := n.First; child != nil; child = child.Next {
		if isFilled(child) {
			return true
		}
	}
	return strings.TrimSpace(n.Text()) != ""
}

func findMissingElements(t *transaction, r *rule.Report) {
	c, name := t.content, t.operation.ResourceType()
	required := resourceTypes[name].required
	if t.Method == "PUT" {
		required = append([]string{"id"}, required...)
	}
	for _, path := range required {
		if isFilled(c.root.Get(path)) {
			continue
		}
		missing := name + "." + path + " is missing."
		if i := slices.IndexFunc(c.conformance.List, func(f rule.Finding) bool { return strings.HasPrefix(f.Message, missing) }); i >= 0 {
			r.Fault(asOwn(&c.conformance.List[i]))
		} else {
			r.Fault(c.At(c.root.Nearest(path), missing+" "+t.operation.Name()+" needs it.").WithDiagnostics(missing))
		}
	}
	if hasPointer(t) {
		findMissingPointerIdentifiers(c, r)
	}
}
