package payload

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/rule"
)

const requirementsSource = "BaRS Applications, Scope and Requirements"

var firstContact = rule.Rule{
	ID: "payload-contact-rank", Title: "The patient has no contact of rank 1, or more than one",
	Explanation: "The contact of rank 1 is the person whom the receiver calls back, so there must be exactly one. The " +
		"rank is the valuePositiveInt of the UK Core ContactRank extension on Patient.contact.",
	Source: requirementsSource + ": contacts", Answer: r4.Refusal("invariant"), Strict: true,
}

var firstTelecom = rule.Rule{
	ID: "payload-telecom-rank", Title: "The first contact has no telecom of rank 1, or more than one",
	Explanation: "The telecom of rank 1, of the contact of rank 1, is the number that the receiver calls back. Where " +
		"the Application's own examples have two, the finding is a warning.",
	Source: requirementsSource + ": contacts", Answer: r4.Refusal("invariant"), Strict: true,
}

var noConsent = rule.Rule{
	ID: "payload-consent", Title: "Consent is missing, or is not for direct care",
	Explanation: "BaRS shares a patient's details for direct care only. A referral or a validation carries a Consent " +
		"whose category is DRC in the BaRS consent categories.",
	Source: requirementsSource + ": consent; payload tables", Answer: r4.Refusal("invariant"), Strict: true,
}

var noIncidentLocation = rule.Rule{
	ID: "payload-incident-location", Title: "There is no usable incident location",
	Explanation: "An ambulance may have to be sent, so ServiceRequest.locationReference points to a Location that can " +
		"be found: by a position, a postcode, a UPRN, a PAF key, eastings and northings, or what3words.",
	Source: "BaRS Applications 3, 4 and 6, Scope and Requirements; payload tables", Answer: r4.Refusal("invariant"), Strict: true,
}

// checkWholeMessage runs messageChecks.
func (m *message) checkWholeMessage() {
	for i := range messageChecks {
		check := &messageChecks[i]
		if !m.covers(check.errors | check.warnings) {
			continue
		}
		if f := check.find(m); f.Node != nil {
			s := m.Source(&check.row)
			f.Severity, f.Message = s.Severity, f.Message+s.Note
			m.out.Add(check.rule, f)
		}
	}
}

// messageChecks are the requirements that have a rule of their own, or that span resources and so fit no line of
// applications.txt. Each gives a zero Finding when all is well.
var messageChecks = [...]struct {
	rule *rule.Rule
	find func(*message) rule.Finding
	row
}{
	{&firstContact, (*message).findFirstContact, row{errors: apps1To7}},
	{&firstTelecom, (*message).findFirstTelecom, row{
		errors:   app3Referral | app5Referral | app6Referral | app6Response,
		warnings: bookings | cancellations | app1Referral | app2Referral | validations, why: "BOOKREQ01 VALREQ02 SERVREQ01",
	}},
	{&noConsent, (*message).findConsent, row{errors: withCarePlan | didNotAttend}},
	{&noIncidentLocation, (*message).findIncidentLocation, row{errors: app3Referral | app4Request | app4Full | app6Referral}},
	{&applicationRequired, (*message).findSceneSafety, row{errors: app4Request | app4Full, warnings: app3Referral | app6Referral, why: "REFREQ02 REFREQ05"}},
	{&applicationValue, (*message).findOtherScene, row{errors: app3Referral | app6Referral}},
	{&applicationValue, (*message).findMisplacedInformation, row{errors: app1Referral}},
	{&applicationRequired, (*message).findPhone, row{errors: requests & apps1To7}},
	{&applicationRequired, carries("Condition"), row{errors: app5Referral | app6Referral | app8Referral}},
	{&applicationRequired, carries("Task"), row{errors: app5Referral | app8Referral}},
	{&applicationRequired, carries("Device"), row{errors: app8Referral}},
}

func carries(name string) func(*message) rule.Finding {
	return func(m *message) rule.Finding {
		if m.First(name) != nil || m.isExplained(name) || m.ReportedWithin(m.First("CarePlan")) {
			return rule.Finding{}
		}
		return m.plain(m.place(), "The message has no "+name+". "+m.payloads.title()+" needs one.")
	}
}

// plain makes a finding whose text repeats nothing that was pasted.
func (m *message) plain(n *fhir.Node, text string) rule.Finding {
	return m.body.At(n, text).WithDiagnostics(text)
}

const (
	contactRank = "https://fhir.hl7.org.uk/StructureDefinition/Extension-UKCore-ContactRank"
	// The tables of Applications 3, 4 and 6 give this URL for the rank, though their examples do not.
	contactRankMisprint = "https://fhir.hl7.org.uk/StructureDefinition/Extension-UKCore-ContactPreference"
)

func rankOf(contact *fhir.Node) *fhir.Node {
	for extension := contact.Child("extension"); extension != nil; extension = extension.Sibling() {
		url, rank := extension.Child("url").Text(), extension.Child("valuePositiveInt")
		if rank != nil && (url == contactRank || url == contactRankMisprint) {
			return rank
		}
	}
	return nil
}

// rankedFirst gives the first two of some siblings that have the rank 1, as the nodes of their ranks.
func rankedFirst(siblings *fhir.Node, rank func(*fhir.Node) *fhir.Node) (one, another *fhir.Node) {
	for n := siblings; n != nil && another == nil; n = n.Sibling() {
		if r := rank(n); r.Text() == "1" && one == nil {
			one = r
		} else if r.Text() == "1" {
			another = r
		}
	}
	return one, another
}

func (m *message) findFirstContact() rule.Finding {
	patient := m.First("Patient")
	contacts := patient.Child("contact")
	one, another := rankedFirst(contacts, rankOf)
	switch {
	case another != nil:
		return m.plain(another, "A second Patient.contact has the rank 1. Exactly one must have it.")
	case one != nil || patient == nil || m.AbsenceReported(patient, "contact") || contacts == nil && m.payloads == didNotAttend:
		return rule.Finding{}
	case contacts == nil:
		m.MarkAbsenceReported(patient, "contact")
		return m.plain(patient, "Patient.contact is missing. Add one with a telecom, and the rank 1 in the extension "+contactRank+".")
	}
	const text = "No Patient.contact has the rank 1. Exactly one must have it, as the valuePositiveInt of the extension " + contactRank + "."
	var highest, unranked *fhir.Node
	for contact := contacts; contact != nil; contact = contact.Sibling() {
		for extension := contact.Child("extension"); extension != nil; extension = extension.Sibling() {
			if m.ReportedWithin(extension) {
				return rule.Finding{}
			}
			if url := extension.Child("url"); url.Text() != contactRank && nearest(url.Text(), contactRank) != "" {
				m.MarkReported(url)
				return m.plain(url, text).With(m.body.Replace(url, contactRank))
			}
		}
		switch rank := rankOf(contact); {
		case m.AbsenceReported(contact, "extension"):
			return rule.Finding{}
		case rank == nil && unranked == nil:
			unranked = contact
		case rank != nil && highest == nil:
			highest = rank
		}
	}
	if highest == nil || unranked == contacts {
		m.MarkAbsenceReported(unranked, "extension")
		return m.plain(unranked.Nearest("extension"), text)
	}
	return m.plain(highest, text)
}

func (m *message) findFirstTelecom() rule.Finding {
	rank, another := rankedFirst(m.First("Patient").Child("contact"), rankOf)
	if rank == nil || another != nil {
		return rule.Finding{}
	}
	contact := rank.Parent.Parent
	telecoms := contact.Child("telecom")
	one, another := rankedFirst(telecoms, func(n *fhir.Node) *fhir.Node { return n.Child("rank") })
	switch {
	case another != nil:
		return m.plain(another, "A second telecom of the first Patient.contact has the rank 1. Exactly one must have it.")
	case one != nil || m.ReportedOnPath(contact, "telecom.rank"):
		return rule.Finding{}
	}
	for telecom := telecoms; telecom != nil; telecom = telecom.Sibling() {
		if telecom.Child("rank") == nil { // The table's own row reports this.
			return rule.Finding{}
		}
	}
	if telecoms == nil {
		return rule.Finding{}
	}
	return m.plain(telecoms.Child("rank"), "No telecom of the first Patient.contact has the rank 1. Exactly one must have it.")
}

func (m *message) findPhone() rule.Finding {
	patient := m.First("Patient")
	if patient.Child("contact") == nil || m.ReportedOnPath(patient, "contact.telecom.system") {
		return rule.Finding{}
	}
	for contact := range patient.All("contact") {
		telecoms := contact.Child("telecom")
		// The tables' own rows report a telecom with no system and, except in a booking, a contact with no telecom.
		if where(telecoms, "system", "phone") != nil || where(telecoms, "system", "") != nil || telecoms == nil && m.payloads&bookings == 0 {
			return rule.Finding{}
		}
	}
	return m.plain(patient.Nearest("contact.telecom.system"), `No Patient.contact has a telecom whose system is "phone". `+m.payloads.title()+" needs one.")
}

const consentSystem = codeSystemBase + "consent-categories-bars"

func (m *message) findConsent() rule.Finding {
	const needs = `a category with the system ` + consentSystem + ` and the code "DRC", for direct care.`
	for _, resource := range m.Resources {
		if resource.Type() == "Consent" && (findCoding(resource, "category", consentSystem, "DRC") != nil || m.ReportedOnPath(resource, "category.coding.code") || m.ReportedOnPath(resource, "category.coding.system")) {
			// A denial with provisions beneath it may have exceptions.
			if kind := resource.Get("provision.type"); kind.Text() == "deny" && kind.Parent.Child("provision") == nil {
				return m.plain(kind, `Consent.provision.type is "deny", so the Consent refuses what its category names.`)
			}
			return rule.Finding{}
		}
	}
	consent := m.First("Consent")
	if consent == nil {
		if m.isExplained("Consent") {
			return rule.Finding{}
		}
		m.explain("Consent")
		return m.plain(m.place(), "The message has no Consent. It needs one that has "+needs)
	}
	at, meant := consent.Nearest("category.coding.code"), ""
	for coding := range consent.All("category.coding") {
		// Another purpose is not mended by a click: the sender must know that it has this consent.
		system, code := coding.Child("system"), coding.Child("code")
		if code.Text() == "DRC" {
			at, meant = coding.Nearest("system"), consentSystem
		} else if system.Text() == consentSystem && strings.EqualFold(code.Text(), "DRC") {
			at, meant = code, "DRC"
		}
	}
	m.MarkReported(at)
	return m.plain(at, "The Consent is not for direct care. It needs "+needs).With(m.body.Replace(at, meant))
}

// findCoding looks through the CodeableConcepts of one name. An empty system fits any.
func findCoding(resource *fhir.Node, name, system, code string) *fhir.Node {
	for concept := resource.Child(name); concept != nil; concept = concept.Sibling() {
		for coding := concept.Child("coding"); coding != nil; coding = coding.Sibling() {
			if coding.Child("code").Text() == code && (system == "" || coding.Child("system").Text() == system) {
				return coding
			}
		}
	}
	return nil
}

func (m *message) findIncidentLocation() rule.Finding {
	references := m.request.Child("locationReference")
	for reference := references; reference != nil; reference = reference.Sibling() {
		target := m.target(reference)
		if reference == references && target == nil {
			target = m.Resolve(reference)
		}
		if target.Type() == "Location" && (m.incident == nil || findCoding(target, "type", "", "ILOC") != nil) {
			if m.incident = target; reference != references {
				break
			}
		}
	}
	switch {
	case m.request == nil || m.ReportedOnPath(m.request, "locationReference.reference"):
	case m.incident == nil:
		at := m.request.Nearest("locationReference.reference")
		m.MarkAbsenceReported(m.request, "locationReference")
		m.MarkAbsenceReported(references, "reference")
		m.explain("Location")
		return m.plain(at, "The ServiceRequest has no incident location. Its locationReference must refer to a Location in the message.")
	case !isFindable(m.incident) && !m.ReportedOnPath(m.incident, "address.postalCode") && !m.AbsenceReported(m.incident, "position") && !m.ReportedWithin(m.incident.Child("position")) &&
		!m.ReportedOnPath(m.incident, "extension.extension.valueString") && !m.ReportedOnPath(m.incident, "extension.extension.url"):
		return m.plain(m.incident, "The incident Location does not say where it is. It needs a real position, an address with a "+
			"whole postalCode, or a LocationExtension with a UPRN, a PAF key, eastings and northings, or what3words.")
	}
	return rule.Finding{}
}

func isFindable(location *fhir.Node) bool {
	if isOnEarth(location.Child("position")) || isPostcode(location.Child("address").Child("postalCode").Text()) {
		return true
	}
	var east, north bool
	for part := range location.All("extension.extension") {
		// The tables and the examples differ in the case of these names.
		switch name := strings.ToLower(part.Child("url").Text()); {
		case part.Child("valueString") == nil:
		case name == "uprn" || name == "paf" || name == "what3words":
			return true
		default:
			east, north = east || name == "eastings", north || name == "northings"
		}
	}
	return east && north
}

// isOnEarth is false too for 0, 0, which is what a system sends when it has no position.
func isOnEarth(position *fhir.Node) bool {
	latitude, _ := strconv.ParseFloat(position.Child("latitude").Text(), 64) // One that is not a number is 0.
	longitude, _ := strconv.ParseFloat(position.Child("longitude").Text(), 64)
	return math.Abs(latitude) <= 90 && math.Abs(longitude) <= 180 && (latitude != 0 || longitude != 0)
}

// isPostcode looks only at the shape: a whole one ends in a digit and two letters.
func isPostcode(text string) bool {
	code := strings.ReplaceAll(text, " ", "")
	n := len(code)
	return n >= 5 && n <= 7 && fhir.IsDigits(code[n-3:n-2]) && !strings.ContainsAny(code[:1]+code[n-2:], "0123456789")
}

func isSceneSafety(flag *fhir.Node) bool {
	return findCoding(flag, "category", codeSystemBase+"flag-categories-bars", "SS") != nil
}

func (m *message) findSceneSafety() rule.Finding {
	for _, resource := range m.Resources {
		if resource.Type() == "Flag" && (isAboutSceneSafety(resource) || m.ReportedWithin(resource)) {
			return rule.Finding{}
		}
	}
	if m.unreadable > 0 {
		return rule.Finding{}
	}
	return m.plain(m.place(), `The message has no Flag of the category "SS", for scene safety. `+m.payloads.title()+" needs one.")
}

func (m *message) findMisplacedInformation() rule.Finding {
	for link := m.First("CarePlan").Child("supportingInfo"); link != nil; link = link.Sibling() {
		target, url := m.Resolve(link), link.Child("reference")
		if cmp.Or(target.Type(), r4.NamedType(url.Text())) == "Appointment" || findCoding(target, "category", "", "RS") != nil ||
			where(target.Child("item"), "linkId", "RejectedServices") != nil {
			return m.plain(url, "CarePlan.supportingInfo refers to a booking or to rejected services. "+m.payloads.title()+" needs those in ServiceRequest.supportingInfo.")
		}
	}
	return rule.Finding{}
}

// findOtherScene leaves a subject that is no Location to the profile.
func (m *message) findOtherScene() rule.Finding {
	for _, flag := range m.Resources {
		if flag.Type() != "Flag" || m.incident == nil || !isSceneSafety(flag) {
			continue
		}
		if scene := m.target(flag.Child("subject")); scene.Type() == "Location" && scene != m.incident && !m.ReportedWithin(flag.Child("subject")) {
			return m.plain(flag.Get("subject.reference"), "The scene safety Flag is about another Location. "+m.payloads.title()+" needs it to refer to the incident location.")
		}
	}
	return rule.Finding{}
}
