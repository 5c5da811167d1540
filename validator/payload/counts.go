package payload

import (
	"slices"
	"strconv"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

const definitionSource = "BaRS MessageDefinitions"

var unknownDefinition = rule.Rule{
	ID: "payload-definition-unknown", Title: "The message names a MessageDefinition that BaRS does not publish",
	Explanation: "A receiver may publish definitions of its own, and two official examples name one that does not " +
		"exist, so this is a warning. The message is checked against the definition that its event and category imply.",
	Source: definitionSource, Severity: rule.Warning, Strict: true,
}

var wrongDefinition = rule.Rule{
	ID: "payload-definition", Title: "The MessageDefinition is for another kind of message",
	Explanation: "A receiver validates a message against MessageHeader.definition. Each definition is for one event, " +
		"and for referrals, validations, bookings or cancellations.",
	Source: definitionSource, Answer: r4.Refusal("invariant"), Strict: true,
}

var resourceCount = rule.Rule{
	ID: "payload-resource-count", Title: "The message has too few or too many resources of a type",
	Explanation: "The MessageDefinition says how many resources of each type a message has: one Patient and at least " +
		"two Organizations, for example. Cancellations and short responses have smaller definitions of their own.",
	Source: definitionSource, Answer: r4.Refusal("invariant"), Strict: true,
}

var unlistedResource = rule.Rule{
	ID: "payload-resource-unlisted", Title: "The message has a type of resource that its MessageDefinition does not list",
	Explanation: "A receiver lists in its MessageDefinition the resources that it reads. It may ignore any other, so " +
		"do not rely on one to carry what matters.",
	Source: definitionSource, Severity: rule.Warning, Strict: true,
}

func definitionNamed(name string) *definition {
	for i := range definitions {
		if definitions[i].name == name {
			return &definitions[i]
		}
	}
	return nil
}

func (m *message) namedDefinition() *definition {
	url, _, _ := strings.Cut(m.header.Child("definition").Text(), "|")
	if name, ok := strings.CutPrefix(url, definitionBase); ok {
		return definitionNamed(name)
	}
	return nil
}

// suits gives the definition the benefit of the doubt where the message is unclear, since that is reported elsewhere.
func (m *message) suits(d *definition) bool {
	return d.event == m.event.code && (d.category == "" || m.category == "" || d.category == m.category) &&
		(!d.cancels || m.cancelled || m.request == nil)
}

func (m *message) chooseDefinition() *definition {
	if named := m.namedDefinition(); named != nil && m.suits(named) {
		return named
	}
	name := m.event.code
	switch {
	case m.ReportedOnPath(m.request, "status"):
		return nil
	case m.cancelled:
		name += "-cancelled"
	case m.category == "":
	case name == "servicerequest-request":
		name += "-" + m.category
	case m.category == "validation" && m.First("CarePlan") != nil:
		name += "-validation-full"
	case m.category == "validation":
		name += "-validation-interim"
	// Application 6 rejects a referral with this status too, and has only the short response.
	case m.request.Child("status").Text() == "revoked" && (m.application == nil || m.application.payloads&app6Response == 0):
		name += "-referral"
	default:
		name += "-referral-short"
	}
	return definitionNamed(name)
}

func (m *message) checkDefinition() {
	given, named := m.header.Child("definition"), m.namedDefinition()
	if given.Text() == "" || named != nil && named == m.definition || m.Reported(given) {
		return
	}
	f, r := m.body.At(given, "MessageHeader.definition is not one that BaRS publishes."), &unknownDefinition
	if named != nil {
		f.Message, r = "MessageHeader.definition is for "+named.purpose()+", which this message is not.", &wrongDefinition
	}
	if m.definition != nil {
		f.Message += " This one fits bars-message-" + m.definition.name + "."
		f.Fix = m.body.Replace(given, definitionBase+m.definition.name)
	}
	m.out.Add(r, f.WithDiagnostics(f.Message))
}

func (d *definition) purpose() string {
	kind := strings.ReplaceAll(d.event, "-", " ")
	if d.category != "" {
		kind = d.category + strings.TrimPrefix(kind, "servicerequest")
	}
	if d.cancels {
		return "the cancellation of a " + strings.ReplaceAll(strings.TrimSuffix(kind, " request"), "servicerequest", "ServiceRequest")
	}
	return "a " + kind
}

func (d *definition) title() string {
	if d.url != "" {
		return d.url[strings.LastIndexByte(d.url, '/')+1:]
	}
	return "bars-message-" + d.name
}

// index gives -1 for a type that the definition does not list.
func (d *definition) index(resourceType string) int {
	for i := 0; d != nil && i < len(d.counts); i++ {
		if d.counts[i].resource == resourceType {
			return i
		}
	}
	return -1
}

func (m *message) countResources() {
	if m.definition == nil {
		return
	}
	m.counts = make([]int, len(m.definition.counts))
	for _, resource := range m.Resources {
		if i := m.definition.index(resource.Type()); i >= 0 {
			m.counts[i]++
		}
	}
}

// explain notes that a finding has told of the lack of a type of resource.
func (m *message) explain(resourceType string) {
	if !slices.Contains(m.explained, resourceType) {
		m.explained = append(m.explained, resourceType)
	}
}

// isExplained reports whether a finding already accounts for the lack of a type of resource.
func (m *message) isExplained(resourceType string) bool {
	return slices.Contains(m.explained, resourceType) || m.unreadable > 0
}

// lack words the shortfall against one count of the definition.
func (m *message) lack(i int) string {
	c := m.definition.counts[i]
	return m.tally(i) + " needs at least " + strconv.Itoa(c.least) + "."
}

func (m *message) tally(i int) string {
	return "The message has " + phrase.Count(m.counts[i], m.definition.counts[i].resource+" resource") +
		". Its definition, " + m.definition.title() + ","
}

// place is where to mark something that the whole message lacks.
func (m *message) place() *fhir.Node { return m.header.Nearest("definition") }

func (m *message) checkCounts() {
	if m.definition == nil {
		return
	}
	for i, c := range m.definition.counts {
		if m.counts[i] < c.least && !m.isExplained(c.resource) {
			m.out.Add(&resourceCount, m.body.At(m.place(), m.lack(i)).WithDiagnostics(m.lack(i)))
		}
	}
	seen := make([]int, len(m.counts))
	var unlisted []string
	for _, resource := range m.Resources {
		i := m.definition.index(resource.Type())
		if i >= 0 {
			if seen[i]++; seen[i]-1 == m.definition.counts[i].most {
				m.surplus(resource, i)
			}
		} else if r4.IsResourceType(resource.Type()) && !slices.Contains(unlisted, resource.Type()) {
			unlisted = append(unlisted, resource.Type())
			text := "The definition " + m.definition.title() + " does not list " + resource.Type() + ". A receiver may ignore it."
			m.out.Add(&unlistedResource, m.body.At(resource, text))
		}
	}
}

func (m *message) surplus(resource *fhir.Node, i int) {
	text := m.tally(i) + " allows at most " + strconv.Itoa(m.definition.counts[i].most) + "."
	f := m.body.At(resource, text).WithDiagnostics(text)
	// REFREQ8B and four more official updates carry the receiver's Encounter back beside the sender's.
	if resource.Type() == "Encounter" && m.counts[i] == 2 && (m.own == nil || m.namedDefinition() != nil) && m.event.header == requestHeader && m.header.Get("reason.coding.code").Text() != "new" {
		f.Severity = rule.Warning
		f.Message += " Official updates add the receiver's Encounter too, so a receiver is unlikely to enforce this."
	}
	m.out.Add(&resourceCount, f)
}
