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

// A warner reports for one of adviceChecks.
type warner struct {
	*message
	row row
}

// at takes an element, a sentence on what was found, and what the tool needs.
func (w warner) at(n *fhir.Node, found, needs string) {
	s := w.Source(&w.row)
	w.out.Add(s.Value, w.body.At(n, found+" "+s.Name+" "+needs+"."+s.Note))
}

// adviceChecks are the advice that no line of advice.txt can state. Their scopes are as in its columns.
var adviceChecks = [...]struct {
	find         func(*message, warner)
	should, tool scope
}{
	{(*message).adviseBirthSex, withCarePlan &^ (app5Referral | app8Referral), apps1To7},
	{(*message).adviseOfficialName, 0, (requests | cancellations) & apps1To7},
	{(*message).adviseHomeAddress, 0, bookings},
	{(*message).adviseDisplays, 0, apps1To7 &^ (bookings | cancelledBooking)},
	{(*message).adviseListedProfiles, 0, newReferral},
	{(*message).adviseOneSceneSafety, 0, outOfArea | validations},
	{(*message).adviseIncidentAddress, 0, app4Request},
	{(*message).adviseCarePlanStart, 0, outOfArea},
	{(*message).adviseCallQuestionnaires, 0, outOfArea},
	{(*message).adviseOutOfAreaProfiles, 0, outOfArea},
	{(*message).adviseEncounterIdentifier, 0, outOfArea},
	{(*message).adviseOnlyOne, 0, outOfArea},
	{(*message).adviseDecimalPlaces, 0, apps1To7},
}

const (
	ukProfileBase   = "https://fhir.hl7.org.uk/StructureDefinition/"
	barsProfileBase = "https://fhir.nhs.uk/StructureDefinition/"
	flagProfile     = "http://hl7.org/fhir/StructureDefinition/Flag"
)

func quoted(n *fhir.Node) string { return r4.Label(n) + " is " + phrase.Quote(n.Text()) + "." }

// where gives the first of an element and its later siblings whose child of some name has a value.
func where(from *fhir.Node, name, value string) *fhir.Node {
	for from != nil && from.Child(name).Text() != value {
		from = from.Sibling()
	}
	return from
}

// onlyUse warns if the Patient has names or addresses, but not exactly one of a use.
func (m *message) onlyUse(name, use string, warn warner) {
	patient := m.First("Patient")
	first := where(patient.Child(name), "use", use)
	switch needs := `needs exactly one whose use is "` + use + `"`; {
	case first == nil && patient.Child(name) != nil && !m.ReportedWithin(patient.Child(name)) && !m.ReportedOnPath(patient, name+".use"):
		warn.at(patient.Nearest(name+".use"), "No Patient."+name+` has the use "`+use+`".`, needs)
	case first != nil && where(first.Sibling(), "use", use) != nil:
		warn.at(where(first.Sibling(), "use", use).Child("use"), "A second Patient."+name+` has the use "`+use+`".`, needs)
	}
}

func (m *message) adviseOfficialName(warn warner) { m.onlyUse("name", "official", warn) }

func (m *message) adviseHomeAddress(warn warner) { m.onlyUse("address", "home", warn) }

func (m *message) adviseBirthSex(warn warner) {
	url := where(m.First("Patient").Child("extension"), "url", ukProfileBase+"Extension-UKCore-BirthSex").Child("url")
	if url != nil && !m.Reported(url) {
		warn.at(url, "The Patient has the birth sex extension.", "needs an Observation in its place")
	}
}

// adviseDisplays makes one finding, since a sender that leaves out one display often leaves out dozens.
func (m *message) adviseDisplays(warn warner) {
	var bare []*fhir.Node
	for _, coding := range m.Codings {
		if coding.Name == "coding" && !m.ReportedWithin(coding) && m.lacks(coding, "display") {
			bare = append(bare, coding)
		}
	}
	if len(bare) == 0 {
		return
	}
	found := missing(bare[0], "display")
	if len(bare) > 1 {
		found += " The message has " + phrase.Count(len(bare), "coding") + " without one."
	}
	warn.at(bare[0], found, "needs a display in every coding")
}

// isListedProfile follows the referral MessageDefinition that the tool's own receiver publishes.
func isListedProfile(url string) bool {
	if resource, ok := strings.CutPrefix(url, ukProfileBase+"UKCore-"); ok {
		return r4.Targets("AllergyIntolerance,Bundle,CarePlan,Communication,Condition,Consent,Encounter,HealthcareService," +
			"Location,MedicationStatement,Observation,Organization,Patient,Practitioner,PractitionerRole,Procedure," +
			"Questionnaire,QuestionnaireResponse,Task").Allow(resource)
	}
	return slices.Contains([]string{
		flagProfile, ukProfileBase + "BARSLocation-incident-location", barsProfileBase + "BARSBundleMessage",
		barsProfileBase + "BARSFlag-scene-safety", barsProfileBase + "BARSMessageHeader-servicerequest-request",
		barsProfileBase + "BARSServiceRequest-request-referral",
	}, url)
}

func (m *message) adviseListedProfiles(warn warner) {
	told := map[string]bool{}
	for _, resource := range append([]*fhir.Node{m.Root}, m.Resources...) {
		for profile := range resource.All("meta.profile") {
			if url := profile.Text(); url != "" && !isListedProfile(url) && !told[url] && !m.Reported(profile) && !m.Reported(resource) {
				told[url] = true
				warn.at(profile, quoted(profile), "allows a new referral only the profiles that its MessageDefinition lists, with no version")
			}
		}
	}
}

func (m *message) adviseOneSceneSafety(warn warner) {
	count := 0
	for _, resource := range m.Resources {
		if resource.Type() == "Flag" && isSceneSafety(resource) {
			if count++; count == 2 {
				warn.at(resource, "This is a second Flag for scene safety.", "allows one")
			}
		}
	}
}

// adviseIncidentAddress follows two of the tool's receiver tests, which expect a 400 where Application 4 takes any one locator.
func (m *message) adviseIncidentAddress(warn warner) {
	if m.incident == nil || m.ReportedWithin(m.incident) {
		return
	}
	parts := where(m.incident.Child("extension"), "url", barsProfileBase+"LocationExtension").Child("extension")
	const refuses = "expects a receiver to refuse a validation request without "
	switch {
	case where(parts, "url", "UPRN") == nil && isFindable(m.incident):
		warn.at(m.incident, "The incident Location has no UPRN.", refuses+"one")
	case m.incident.Get("address.postalCode") == nil && where(parts, "url", "eastings") == nil && isFindable(m.incident):
		warn.at(m.incident, "The incident Location has neither a postcode nor eastings and northings.", refuses+"either")
	}
}

// adviseCarePlanStart takes the message's own timestamp for the present, so that a saved message keeps its findings.
func (m *message) adviseCarePlanStart(warn warner) {
	node := m.First("CarePlan").Get("period.start")
	start, precision := fhir.ParseTime(node.Text())
	sent, sentPrecision := fhir.ParseTime(m.Root.Child("timestamp").Text())
	switch {
	case node.Text() == "" || m.Reported(node):
	case precision != fhir.Instant:
		warn.at(node, quoted(node), "needs a time as well as a date")
	case sentPrecision == fhir.Instant && start.After(sent):
		warn.at(node, "CarePlan.period.start is later than Bundle.timestamp.", "needs it to be in the past when the message arrives")
	}
}

func (m *message) adviseCallQuestionnaires(warn warner) {
	const base = "https://fhir.nhs.uk/Questionnaire/"
	at, found := m.place(), false
	for _, response := range m.OfType("QuestionnaireResponse") {
		at = response.Nearest("questionnaire")
		found = found || m.ReportedOnPath(response, "questionnaire")
		for _, q := range [...]struct{ code, title string }{{"PTS", "Pre Triage Sieve"}, {"NOC", "Nature of Call"}} {
			if response.Child("questionnaire").Text() != base+q.code {
				continue
			}
			found = true
			isNamed := m.ReportedOnPath(response, "extension.valueCodeableConcept.text")
			for text := range response.All("extension.valueCodeableConcept.text") {
				isNamed = isNamed || strings.Contains(text.Text(), q.code) || strings.Contains(text.Text(), q.title)
			}
			if !isNamed {
				warn.at(response.Nearest("extension.valueCodeableConcept.text"), "The QuestionnaireResponse's reason does not name its questionnaire.",
					`needs "`+q.title+`" or "`+q.code+`" in the extension's text`)
			}
		}
	}
	if !found && m.unreadable == 0 {
		warn.at(at, "No QuestionnaireResponse is for the Pre Triage Sieve or the Nature of Call.", "needs one whose questionnaire is "+base+"PTS or "+base+"NOC")
	}
}

func claims(resource *fhir.Node, url string) bool {
	for profile := range resource.All("meta.profile") {
		if profile.Text() == url {
			return true
		}
	}
	return false
}

func (m *message) adviseOutOfAreaProfiles(warn warner) {
	needBoth := func(resource *fhir.Node, name, general, own string) {
		if resource != nil && (!claims(resource, general) || !claims(resource, own)) && !m.ReportedOnPath(resource, "meta.profile") {
			warn.at(resource.Nearest("meta.profile"), "The "+name+" does not name both of its profiles.", "needs "+general+" and "+own)
		}
	}
	needBoth(m.incident, "incident Location", ukProfileBase+"UKCore-Location", ukProfileBase+"BARSLocation-incident-location")
	flags := m.OfType("Flag")
	if i := slices.IndexFunc(flags, isSceneSafety); i >= 0 {
		needBoth(flags[i], "scene safety Flag", flagProfile, barsProfileBase+"BARSFlag-scene-safety")
	}
}

func (m *message) adviseEncounterIdentifier(warn warner) {
	count := 0
	for _, encounter := range m.OfType("Encounter") {
		if m.AbsenceReported(encounter, "identifier") {
			return
		}
		for identifier := range encounter.All("identifier") {
			if count++; count == 3 {
				warn.at(identifier, "This is a third Encounter.identifier.", "allows two in the whole message")
			}
		}
	}
	if first := m.First("Encounter"); count == 0 && first != nil {
		warn.at(first, missing(first, "identifier"), "needs it")
	}
}

func (m *message) adviseOnlyOne(warn warner) {
	for _, name := range [...]string{"Condition", "Practitioner", "PractitionerRole", "Consent", "HealthcareService", "Location"} {
		resources := m.OfType(name)
		if name == "Location" {
			name = "incident Location"
			resources = slices.DeleteFunc(resources, func(n *fhir.Node) bool { return !m.isIncident(n) })
		}
		if len(resources) > 1 {
			warn.at(resources[1], "The message has "+strconv.Itoa(len(resources))+" "+name+" resources.", "allows one in an Out of Area referral")
		}
	}
}

// adviseDecimalPlaces is only a remark, since few clocks give seven places and FHIR asks for none.
func (m *message) adviseDecimalPlaces(warner) {
	settles := func(resource *fhir.Node) bool {
		_, fraction, _ := strings.Cut(resource.Get("meta.lastUpdated").Text(), ".")
		return len(fraction) >= 7 && fhir.IsDigits(fraction[:7]) || m.ReportedOnPath(resource, "meta.lastUpdated")
	}
	if settles(m.Root) || slices.ContainsFunc(m.Resources, settles) {
		return
	}
	f := m.body.At(m.Root.Nearest("meta.lastUpdated"), "No meta.lastUpdated has seven decimal places. "+testTool+", needs one that does, such as 2026-03-02T09:00:00.0000000Z.")
	f.Severity = rule.Info
	m.out.Add(&toolWants, f)
}
