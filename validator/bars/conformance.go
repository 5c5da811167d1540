package bars

import (
	"cmp"
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

var headerContentChecks = slices.Concat(resourceHeaderChecks, acceptChecks)

var resourceHeaderChecks = []check{
	{Rule: rule.Rule{
		ID: "header-resource", Title: "An NHSD header holds the wrong kind of resource", Strict: true, Ours: true,
		Answer: badRequest("value"), Source: sourceOpenAPI,
		Explanation: "NHSD-End-User-Organisation holds an Organization, NHSD-Requesting-Software a Device, and NHSD-Requesting-Practitioner a PractitionerRole.",
	}, Find: eachResource(func(v *encodedValue, name, wanted string, r *rule.Report) {
		if v.object.Type() != wanted {
			needs := name + " must hold a resource of type " + wanted + "."
			r.Fault(rule.AtHeader(v.Header, name, "Its resourceType "+is(v.object.Child("resourceType"))+". "+needs).WithDiagnostics(needs))
		}
	})},
	{Rule: rule.Rule{
		ID: "header-identifier", Title: "An NHSD header does not identify anyone", Strict: true, Ours: true,
		Answer: badRequest("required"), Source: sourceOpenAPI,
		Explanation: "Access control and audit rest on the identifier in each of these headers: an ODS code, a product's id, an SDS role profile.",
	}, Find: eachResource(func(v *encodedValue, name, wanted string, r *rule.Report) {
		for identifier := range v.object.All("identifier") {
			if identifier.Child("system").Text() != "" && identifier.Child("value").Text() != "" {
				return
			}
		}
		if v.object.Type() == wanted {
			fault := "The " + wanted + " in " + name + " has no identifier with a system and a value."
			r.Fault(rule.AtHeader(v.Header, name, fault).WithDiagnostics(fault))
		}
	})},
	{Rule: rule.Rule{
		ID: "header-detail", Title: "An NHSD header lacks a name, an ODS code, a version or a role", Severity: rule.Warning, Ours: true, Source: sourceOpenAPI,
		Explanation: "The OpenAPI description's examples give the organisation's name and ODS code, the product's name and version, and the practitioner's role. A receiver may decide access by them.",
	}, Find: eachResource(func(v *encodedValue, name, wanted string, r *rule.Report) {
		for _, detail := range [][2]string{{"Organization", "name"}, {"Device", "deviceName.name"}, {"Device", "version.value"}, {"PractitionerRole", "code.coding.code"}} {
			if detail[0] == wanted && v.object.Type() == wanted && v.object.Get(detail[1]).Text() == "" {
				r.Fault(rule.AtHeader(v.Header, name, "The "+wanted+" in "+name+" has no "+detail[1]+"."))
			}
		}
		if wanted == "Organization" && v.object.Get("identifier.value") != nil && !hasODSCode(v.object) {
			r.Fault(rule.AtHeader(v.Header, name, "The Organization in "+name+" has no ODS code: letters and digits, in the system "+odsSystem+"."))
		}
	})},
	{Rule: rule.Rule{
		ID: "header-structure", Title: "The resource in an NHSD header is not valid FHIR", Severity: rule.Warning, Ours: true, Source: sourceOpenAPI,
		Explanation: "A receiver may read these headers with a FHIR library. It is only a warning, because the OpenAPI description's own Device has one deviceName where FHIR has a list.",
	}, Find: eachResource(func(v *encodedValue, name, wanted string, r *rule.Report) {
		var findings rule.Findings
		if v.object.Type() == wanted {
			r4.Check(v.object, rule.Body{Text: paste.Text{Value: v.text}}, fhir.JSON, &findings)
		}
		for _, f := range findings.List {
			r.Fault(rule.AtHeader(v.Header, name, "In "+name+": "+f.Message))
		}
	})},
}

const odsSystem = "https://fhir.nhs.uk/Id/ods-organization-code"

func hasODSCode(organisation *fhir.Node) bool {
	for identifier := range organisation.All("identifier") {
		if code := identifier.Child("value").Text(); identifier.Child("system").Text() == odsSystem && fhir.IsID(code) && !strings.ContainsAny(code, ".-") {
			return true
		}
	}
	return false
}

// eachResource makes a check of every header that decodes and that should hold a resource.
func eachResource(find func(v *encodedValue, name, wanted string, r *rule.Report)) func(*transaction, *rule.Report) {
	return func(t *transaction, r *rule.Report) {
		if !r.HeadersShown() {
			return
		}
		for i, v := range t.encoded {
			if h := encodedHeaders[i]; v != nil && v.object != nil && h.resourceType != "" {
				find(v, h.name, h.resourceType, r)
			}
		}
	}
}

func hasHeadersAndBundle(t *transaction) bool { return hasBundle(t) && !t.HeadersUnknown }

var messageHeaderChecks = []check{
	{Rule: rule.Rule{
		ID: "header-destination", Title: "The target is not the message's destination", Strict: true, Ours: true,
		Answer: badRequest("invariant"), Source: "BaRS Applications, MessageHeader.destination",
		Explanation: "The API routes by the target header, and the receiver files by MessageHeader.destination. When they differ, a referral can land with a service that is not expecting it.",
	}, Applies: hasHeadersAndBundle, Find: findOtherDestination},
	{Rule: rule.Rule{
		ID: "header-use-context", Title: "use-context is missing, or does not describe the message", Severity: rule.Warning, Source: "BaRS Core, Logging",
		Explanation: "use-context is the use case, the category (for a booking, the Appointment's status), the event and the reason, separated by pipes. A sender must send it and get it right, but a receiver must ignore it, so it never changes the answer.",
	}, Applies: func(t *transaction) bool { return isMessage(t) && showsHeaders(t) }, Find: findUseContext},
}

func findOtherDestination(t *transaction, r *rule.Report) {
	target := t.target()
	if target == nil || target.misshapen(targetHeader) != "" {
		return
	}
	named := target.object.Child("system").Text() + "|" + target.object.Child("value").Text()
	var other *fhir.Node
	for endpoint := range t.content.header.All("destination.endpoint") {
		if endpoint.Text() == named {
			return
		}
		if strings.Contains(endpoint.Text(), "|") {
			other = cmp.Or(other, endpoint)
		}
	}
	if other == nil {
		return
	}
	f := t.content.At(other, "MessageHeader.destination.endpoint "+is(other)+", but "+targetHeader+" names "+phrase.Quote(named)+".")
	if strings.HasSuffix(other.Text(), "|"+target.object.Child("value").Text()) {
		f.Severity = rule.Warning // The same service, under another spelling of the system.
	}
	r.Fault(f)
}

// useContext is what the header should say. It is empty when the message lacks one of its parts.
func (c *content) useContext() string {
	kind := c.category(func(code string) bool { return code == referral || code == validation })
	if c.isBooking() {
		kind = c.focus().Child("status")
	}
	var parts []string
	for _, part := range []*fhir.Node{c.useCase(), kind, c.event, c.reason} {
		if !fhir.IsID(part.Text()) {
			return ""
		}
		parts = append(parts, part.Text())
	}
	return strings.Join(parts, "|")
}

func findUseContext(t *transaction, r *rule.Report) {
	const name = "use-context"
	h, wanted := t.Header(name), ""
	if hasBundle(t) {
		wanted = t.content.useContext()
	}
	var f rule.Finding
	switch {
	case h == nil && wanted == "":
		r.Fault(rule.Absent(t.Message, name, "use-context is missing. It must give the use case, category, event and reason, separated by pipes."))
		return
	case h == nil:
		f = rule.Absent(t.Message, name, "use-context is missing. For this message it is "+phrase.Quote(wanted)+".")
	case h.Placeholder:
		return
	case wanted != "" && !strings.EqualFold(strings.ReplaceAll(h.Value, " ", ""), wanted):
		f = rule.AtHeader(h, name, "use-context is "+phrase.Quote(h.Value)+", but the message is "+phrase.Quote(wanted)+".")
	case wanted == "" && strings.Count(h.Value, "|") != 3:
		r.Fault(rule.AtHeader(h, name, "use-context is "+phrase.Quote(h.Value)+". It must have four parts, separated by pipes."))
		return
	case wanted == "" && hasBundle(t) && !strings.HasSuffix(strings.ReplaceAll(h.Value, " ", ""), "|"+t.content.event.Text()+"|"+t.content.reason.Text()):
		r.Fault(rule.AtHeader(h, name, "use-context is "+phrase.Quote(h.Value)+", which does not end in the message's event and reason."))
		return
	default:
		return
	}
	// Where the two disagree, either may be right. A message that is refused may have the wrong codes to copy.
	r.Fault(f.With(rule.SetHeader(t.Message, "Set it to "+wanted, name, wanted).SafeIf(h == nil && !r.Failed())))
}

// payloadStep stands in the order for all of the payload package's rules, whose first error decides for a
// validating receiver. Their findings are listed after every other, so that they cannot crowd those out.
// Its id is the anchor at which those rules start on the site, since the trace links there.
var payloadStep = []check{{
	Rule:    rule.Rule{ID: "group-payload-structure", Title: "The payload breaks FHIR, or a BaRS definition", Strict: true},
	Applies: func(t *transaction) bool { return t.Strict && hasBundle(t) },
	Find: func(t *transaction, r *rule.Report) {
		if first := t.content.payloadFindings().FirstError(); first != nil {
			r.Fault(*first)
		}
	},
}}
