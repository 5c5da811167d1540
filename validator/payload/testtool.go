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

// A warner reports for one row of advice.txt.
type warner struct {
	*message
	row *constraint
	inForce
}

// at takes an element, a sentence on what was found, and what the tool needs.
func (w warner) at(n *fhir.Node, found, needs string) {
	w.reportAdvice(w.row, w.inForce, n, found, needs, nil)
}

// adviceChecks are the rows of advice.txt that no path can state.
var adviceChecks = [...]struct {
	name string
	find func(*message, warner)
}{
	{"birth-sex", (*message).adviseBirthSex},
	{"official-name", (*message).adviseOfficialName},
	{"contact-ranks", (*message).adviseContactRanks},
	{"home-address", (*message).adviseHomeAddress},
	{"phone-digits", (*message).advisePhoneDigits},
	{"displays", (*message).adviseDisplays},
	{"use-case-display", (*message).adviseUseCaseDisplay},
	{"listed-profiles", (*message).adviseListedProfiles},
	{"one-scene-safety", (*message).adviseOneSceneSafety},
	{"location-numbers", (*message).adviseLocationNumbers},
	{"incident-address", (*message).adviseIncidentAddress},
	{"care-plan-start", (*message).adviseCarePlanStart},
	{"call-questionnaires", (*message).adviseCallQuestionnaires},
	{"out-of-area-profiles", (*message).adviseOutOfAreaProfiles},
	{"encounter-identifier", (*message).adviseEncounterIdentifier},
	{"only-one", (*message).adviseOnlyOne},
	{"decimal-places", (*message).adviseDecimalPlaces},
}

const (
	ukProfileBase   = "https://fhir.hl7.org.uk/StructureDefinition/"
	barsProfileBase = "https://fhir.nhs.uk/StructureDefinition/"
	flagProfile     = "http://hl7.org/fhir/StructureDefinition/Flag"
	digits          = "0123456789"
)

func quoted(n *fhir.Node) string { return r4.Label(n) + " is " + phrase.Quote(n.Text()) + "." }

// where gives the first of an element and its later siblings whose child of some name has a value.
func where(from *fhir.Node, name, value string) *fhir.Node {
	for from != nil && from.Child(name).Text() != value {
		from = from.Sibling()
	}
	return from
}

// strays reports whether a value that has no finding yet holds a character outside a set.
func (m *message) strays(n *fhir.Node, set string) bool {
	return strings.Trim(n.Text(), set) != "" && !m.Reported(n)
}

// onlyUse gives the Patient's one name or address of a use, and warns if there are others but not exactly one such.
func (m *message) onlyUse(name, use string, warn warner) *fhir.Node {
	patient := m.First("Patient")
	first := where(patient.Child(name), "use", use)
	if first != nil && where(first.Sibling(), "use", use) == nil {
		return first
	}
	switch needs := `needs exactly one whose use is "` + use + `"`; {
	case first != nil:
		warn.at(where(first.Sibling(), "use", use).Child("use"), "A second Patient."+name+` has the use "`+use+`".`, needs)
	case patient.Child(name) != nil && !m.ReportedWithin(patient.Child(name)) && !m.ReportedOnPath(patient, name+".use"):
		warn.at(patient.Nearest(name+".use"), "No Patient."+name+` has the use "`+use+`".`, needs)
	}
	return nil
}

func (m *message) adviseBirthSex(warn warner) {
	if url := m.birthSex(); url != nil {
		warn.at(url, "The Patient has the birth sex extension.", "needs an Observation in its place")
	}
}

func (m *message) adviseOfficialName(warn warner) {
	name := m.onlyUse("name", "official", warn)
	for _, part := range [...]string{"family", "given"} {
		if m.lacks(name, part) {
			warn.at(name, missing(name, part), "needs it in the official name")
		}
	}
}

func (m *message) adviseContactRanks(warn warner) {
	for contact := range m.First("Patient").All("contact") {
		if contact.Child("extension") != nil && where(contact.Child("extension"), "url", contactRank) == nil && !m.ReportedOnPath(contact, "extension.url") {
			warn.at(contact, "A Patient.contact has no extension "+contactRank+".", "needs it on every contact")
		}
	}
}

func (m *message) adviseHomeAddress(warn warner) {
	home := m.onlyUse("address", "home", warn)
	if code := home.Child("postalCode"); m.strays(code, " "+digits+"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz") {
		warn.at(code, quoted(code), "allows only letters, digits and spaces")
	} else if m.lacks(home, "postalCode") {
		warn.at(home, missing(home, "postalCode"), "needs it in the home address")
	}
}

func (m *message) advisePhoneDigits(warn warner) {
	for telecom := range m.First("Patient").All("contact.telecom") {
		if number := telecom.Child("value"); telecom.Child("system").Text() == "phone" && m.strays(number, " "+digits) {
			warn.at(number, quoted(number), "allows only digits and spaces in a booking's phone number")
		}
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

// toolDisplays are not always those of the code system.
var toolDisplays = [...]struct{ useCase, display string }{
	{"referraltopharmacy", "Referral to Pharmacy - Deprecated"},
	{"a5t1", "Primary Care to Pharmacy CPCS Minor Illness"},
	{"a5t2", "Primary Care to Pharmacy Oral Contraception"},
	{"a5t3", "Primary Care to Pharmacy Blood Pressure"},
	{"a6t1", "CAD to CAD Out of Area Referral"},
}

func (m *message) adviseUseCaseDisplay(warn warner) {
	display := m.useCase.Child("display")
	for _, d := range toolDisplays {
		if d.useCase == m.useCase.Child("code").Text() && display.Text() != "" && display.Text() != d.display && !m.ReportedWithin(m.useCase) {
			warn.at(display, quoted(display), `needs "`+d.display+`"`)
		}
	}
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

func (m *message) adviseLocationNumbers(warn warner) {
	for _, resource := range m.Resources {
		if resource.Type() == "Location" {
			extension := where(resource.Child("extension"), "url", barsProfileBase+"LocationExtension")
			for part := range extension.All("extension") {
				value := part.Child("valueString")
				whole, fraction, hasPoint := strings.Cut(strings.TrimPrefix(value.Text(), "-"), ".")
				switch name := part.Child("url").Text(); {
				case value.Text() == "" || m.Reported(value):
				case name == "UPRN" && (!fhir.IsDigits(value.Text()) || len(value.Text()) > 12):
					warn.at(value, "The UPRN is "+phrase.Quote(value.Text())+".", "needs 1 to 12 digits")
				case (name == "eastings" || name == "northings") && (!fhir.IsDigits(whole+fraction) || hasPoint && fraction == ""):
					warn.at(value, "The "+name+" are "+phrase.Quote(value.Text())+".", "needs a number")
				}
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
