package payload

import (
	"slices"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

var noFullURL = rule.Rule{
	ID: "payload-full-url-missing", Title: "An entry has no fullUrl",
	Explanation: "References inside a message find a resource by its entry's fullUrl. Give each entry urn:uuid: and a new UUID.",
	Source:      "FHIR R4, Bundle: entry.fullUrl; " + applicationSource, Answer: r4.Refusal("required"), Strict: true,
}

var danglingReference = rule.Rule{
	ID: "payload-reference", Title: "A reference finds no resource in the message",
	Explanation: "A receiver has only the message, so a reference must match the fullUrl of one of its entries. Add " +
		"the resource, or correct the reference.",
	Source: "FHIR R4, Bundle: resolving references in bundles", Answer: r4.Refusal("invariant"), Strict: true,
}

var outsideReference = rule.Rule{
	ID: "payload-reference-outside", Title: "A reference points outside the message",
	Explanation: "FHIR allows this, but a BaRS receiver has no way to fetch the resource. The journey's EpisodeOfCare " +
		"and the link between a booking and its referral are meant to be outside, and get no finding. A cancellation may " +
		"refer to what its first message carried.",
	Source: "FHIR R4, Bundle: resolving references in bundles", Severity: rule.Warning, Strict: true,
}

var wrongFocus = rule.Rule{
	ID: "payload-focus", Title: "The focus of the message does not suit its event",
	Explanation: "A receiver starts reading at MessageHeader.focus. It points to the Appointment of a booking, to the " +
		"ServiceRequest of a request, and to the ServiceRequest or an Encounter in a response.",
	Source: applicationSource, Answer: r4.Refusal("invariant"), Strict: true,
}

// outsideByDesign are the references that the payload tables want as a type and an id, with no entry.
var outsideByDesign = [...]struct{ element, resource string }{
	{"Encounter.episodeOfCare", "EpisodeOfCare"},
	{"ServiceRequest.supportingInfo", "Appointment"},
	{"Appointment.basedOn", "ServiceRequest"},
}

func (m *message) checkReferences() {
	// A resource whose fullUrl is at fault accounts for one URL that finds nothing.
	var lost []string
	for _, resource := range m.Resources {
		switch entry, url := resource.Parent, resource.Parent.Child("fullUrl"); {
		case m.AbsenceReported(entry, "fullUrl"):
			lost = append(lost, resource.Type())
		case url == nil:
			const text = "Bundle.entry.fullUrl is missing. Each entry of a message needs one."
			m.out.Add(&noFullURL, m.body.At(entry, text).WithDiagnostics(text))
			lost = append(lost, resource.Type())
		}
	}
	var unresolved []r4.Link
	for _, link := range m.References {
		target := m.ByURL(link.URL.Text())
		if target == nil {
			if m.meantToBeOutside(link) {
				continue
			}
			if target = m.Resolve(link.URL.Parent); target != nil {
				m.checkVersion(link, target)
			}
		}
		if target == nil {
			unresolved = append(unresolved, link)
		} else if stated := link.URL.Parent.Child("type").Text(); stated != "" || !link.Targets.Allow(target.Type()) {
			m.checkTarget(link, target, stated, lost != nil)
		}
	}
	if unresolved != nil {
		m.reportUnresolved(unresolved, lost)
	}
}

func (m *message) checkTarget(link r4.Link, target *fhir.Node, stated string, urlsAtFault bool) {
	if link.Targets.Allow(target.Type()) {
		if !r4.IsResourceType(stated) || stated == target.Type() {
			return
		}
		link.Targets = r4.Targets(stated)
	}
	// Of two entries with one fullUrl, the reference may be meant for the other.
	if !m.Reported(target) && (!urlsAtFault || !m.isRepeated(link.URL.Text())) {
		m.out.Add(&r4.WrongTarget, link.WrongType(m.body, target.Type()))
	}
	m.MarkReported(link.URL)
}

// checkVersion reports a reference to a version, if the message has the resource but not that version of it.
func (m *message) checkVersion(link r4.Link, target *fhir.Node) {
	_, version, versioned := strings.Cut(link.URL.Text(), "/_history/")
	held := target.Get("meta.versionId").Text()
	if !versioned || held == version || m.ReportedOnPath(target, "meta.versionId") {
		return
	}
	if m.isRepeated(fhir.FullURL(target)) && m.hasVersion(fhir.FullURL(target), version) {
		return
	}
	name := r4.Label(link.URL.Parent)
	r, has := &danglingReference, "has version "+phrase.Quote(held)
	if held == "" {
		has = "has no meta.versionId"
	}
	if held == "" || m.mayBeInFirstMessage(link) || m.mayBeOutside(link) {
		r = &outsideReference
	}
	text := name + " refers to version " + phrase.Quote(version) + ", but the resource in the message " + has +
		". Make them agree, or remove /_history/ and what follows."
	m.out.Add(r, m.body.At(link.URL, text).WithDiagnostics(name+" refers to a version that is not in the Bundle."))
}

func (m *message) hasVersion(url, version string) bool {
	if m.versions == nil {
		m.versions = map[string]bool{}
		for _, resource := range m.Resources {
			m.versions[fhir.FullURL(resource)+" "+resource.Get("meta.versionId").Text()] = true
		}
	}
	return m.versions[url+" "+version]
}

func (m *message) isRepeated(url string) bool {
	if m.repeated == nil {
		m.repeated = map[string]bool{}
		for _, resource := range m.Resources {
			if own := fhir.FullURL(resource); m.ByURL(own) != resource {
				m.repeated[own] = true
			}
		}
	}
	return m.repeated[url]
}

func (m *message) meantToBeOutside(link r4.Link) bool {
	resourceType, id, relative := strings.Cut(link.URL.Text(), "/")
	if !relative || id == "" {
		return false
	}
	element := link.URL.Parent
	for _, o := range outsideByDesign {
		if o.resource == resourceType && strings.HasSuffix(o.element, element.Name) && strings.HasPrefix(o.element, element.Parent.Type()) {
			return true
		}
	}
	// A message that ends a booking or a request may point to what the first message carried. One whose event
	// is at fault may be such a message.
	ends := m.cancelled || m.event.code == "booking-response" || m.event.code == ""
	return ends && (element.Parent == m.request || m.request == nil) && m.definition.index(resourceType) < 0 && r4.IsResourceType(resourceType) &&
		resourceType != "Patient"
}

// reportUnresolved makes one finding for each URL, at its first use. Lost has the type of each resource
// that no reference can find, or "" where that is not known.
func (m *message) reportUnresolved(links []r4.Link, lost []string) {
	lost = append(lost, make([]string, m.unreadable)...)
	uses := map[string]int{}
	for _, link := range links {
		uses[link.URL.Text()]++
	}
	for _, link := range links {
		url := link.URL.Text()
		count := uses[url]
		delete(uses, url)
		m.MarkReported(link.URL)
		if count == 0 {
			continue
		}
		fits := func(resourceType string) bool { return resourceType == "" || link.Targets.Allow(resourceType) }
		// The search is bounded, so that a message with no fullUrls at all takes linear time.
		if i := slices.IndexFunc(lost[:min(len(lost), 100)], fits); i >= 0 {
			lost[i], lost = lost[0], lost[1:]
			continue
		}
		m.dangling(link, count)
	}
}

func (m *message) dangling(link r4.Link, uses int) {
	if m.out.Full() && m.out.Errors > 0 {
		m.countDangling(link)
		return
	}
	url, name := link.URL.Text(), r4.Label(link.URL.Parent)
	r, text := &danglingReference, name+" refers to "+phrase.Quote(url)+", but no entry has that fullUrl."
	if m.mayBeInFirstMessage(link) {
		r, text = &outsideReference, name+" refers to "+phrase.Quote(url)+", which is not in this cancellation. The receiver can follow it only if the first message carried it."
	} else if m.mayBeOutside(link) {
		r, text = &outsideReference, name+" refers to "+phrase.Quote(url)+", which is not in the message. Add it as an entry if the receiver needs it."
	}
	if holder, _, inside := strings.Cut(url, "#"); inside && m.ByURL(holder) != nil {
		text = name + " refers to " + phrase.Quote(url) + ", which is inside another entry. A contained resource can be " +
			"referred to only from its container. Give it an entry of its own."
	}
	if uses > 1 {
		text += " The message has " + phrase.Count(uses, "reference") + " to it."
	}
	f := m.body.At(link.URL, text).WithDiagnostics(name + " refers to a resource that is not in the Bundle.")
	if meant := m.likelyTarget(link); meant != "" && !strings.Contains(url, "#") {
		f.Message += phrase.Suggestion(meant)
		if uses == 1 {
			// The fullUrl may be the one that is at fault, unless it is well made and the reference only spells it another way.
			id, isURN := strings.CutPrefix(meant, "urn:uuid:")
			isSame := strings.EqualFold(url, meant) || strings.EqualFold(url, id)
			f.Fix = m.body.Replace(link.URL, meant).SafeIf(isURN && isSame && id == strings.ToLower(id))
		}
	}
	if r == &danglingReference {
		f.Message += m.explainDangling(link)
	}
	m.out.Add(r, f)
}

// countDangling is dangling for a finding that will not be listed.
func (m *message) countDangling(link r4.Link) {
	if m.mayBeInFirstMessage(link) || m.mayBeOutside(link) {
		m.out.Add(&outsideReference, rule.Finding{})
		return
	}
	m.explainDangling(link)
	m.out.Add(&danglingReference, rule.Finding{})
}

// explainDangling tells of a type that the link could refer to, and of which the message has too few.
func (m *message) explainDangling(link r4.Link) string {
	for i := 0; m.definition != nil && i < len(m.definition.counts); i++ {
		if c := m.definition.counts[i]; m.counts[i] < c.least && link.Targets.Allow(c.resource) && !slices.Contains(m.explained, c.resource) {
			m.explain(c.resource)
			return " " + m.lack(i)
		}
	}
	return ""
}

// mayBeInFirstMessage is true for a cancellation's links, except those to what it must carry itself: the
// header's targets and the patient.
func (m *message) mayBeInFirstMessage(link r4.Link) bool {
	element := link.URL.Parent
	for n := element; n != nil; n = n.Parent {
		if n == m.header {
			return false
		}
	}
	if element.Name != "actor" {
		return m.cancelled && element.Name != "subject" && element.Name != "patient"
	}
	for actor := range m.request.All("participant.actor") {
		if m.target(actor).Type() == "Patient" {
			return m.cancelled
		}
	}
	return false
}

// mayBeOutside is true for a type that the message has no place for, and for a whole URL unless the
// message must carry the very resource.
func (m *message) mayBeOutside(link r4.Link) bool {
	url := link.URL.Text()
	named := r4.NamedType(url)
	i := m.definition.index(named)
	switch {
	case link.URL.Parent.Parent == m.header:
		return false
	case strings.Contains(url, "://"):
		return i < 0 || m.definition.counts[i].least != 1 || m.definition.counts[i].most != 1
	}
	return named != "" && i < 0
}

// likelyTarget is the one fullUrl that a reference is a slip for, or the whole of a bare UUID.
func (m *message) likelyTarget(link r4.Link) string {
	// Each comparison is dear, so a long list of faults or of entries gets no suggestions.
	const mostFindings, mostEntries = 20, 200
	if len(m.out.List) > mostFindings || len(m.Resources) > mostEntries {
		return ""
	}
	var urls []string
	for _, resource := range m.Resources {
		if url := fhir.FullURL(resource); link.Targets.Allow(resource.Type()) && strings.HasPrefix(url, "urn:uuid:") && fhir.IsUUID(fhir.Tail(url)) {
			if strings.EqualFold(fhir.Tail(url), fhir.Tail(link.URL.Text())) {
				return url
			}
			urls = append(urls, url)
		}
	}
	return nearest(link.URL.Text(), urls...)
}

func (m *message) checkFocus() {
	var wrong *fhir.Node
	for focus := m.header.Child("focus"); focus != nil; focus = focus.Sibling() {
		target := m.target(focus)
		if target == nil || m.Reported(target) || m.ReportedWithin(focus) || m.event.focus.Allow(target.Type()) || m.isRepeated(fhir.FullURL(target)) {
			return
		}
		if wrong == nil {
			wrong = focus
		}
	}
	if wrong == nil {
		return
	}
	needs := " The event " + m.event.code + " needs " + strings.ReplaceAll(string(m.event.focus), ",", " or ") + "."
	url := wrong.Child("reference")
	f := m.body.At(url, "MessageHeader.focus refers to a resource of type "+m.target(wrong).Type()+"."+needs)
	if meant := fhir.FullURL(m.request); string(m.event.focus) == m.event.subject && fhir.IsUUID(strings.TrimPrefix(meant, "urn:uuid:")) {
		f.Fix = m.body.Replace(url, meant)
	}
	m.out.Add(&wrongFocus, f.WithDiagnostics("MessageHeader.focus refers to the wrong type of resource."+needs))
}
