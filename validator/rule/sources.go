package rule

import "strings"

// The repositories are pinned, so that a link shows the words that its rule was written from. Their published
// sites move a page with each version.
const (
	guideCommit  = "0cf8fdaa341d8e5591a8faa1cb2cc00cc4b3a8ff"
	guideFiles   = "https://github.com/NHSDigital/NHSDigital-FHIR-BookingAndReferrals/blob/" + guideCommit + "/"
	guideFolders = "https://github.com/NHSDigital/NHSDigital-FHIR-BookingAndReferrals/tree/" + guideCommit + "/"
	apiFiles     = "https://github.com/NHSDigital/booking-and-referral-fhir-api/blob/0c9714b03041706cc3d3c2c02f995a20dd127fe9/"
	bookingAPI   = "https://github.com/nhsconnect/NHS-Booking-API/blob/c71b41761a445a180f04404186752804d20a09ab/pages/explore/"
	bookingGuide = "https://github.com/nhsd-a2si/docs-uec-appts/blob/d167ce6e70dceab1ba7ea7ece73b208e9e10898e/_pages/functional_spec/"
	fhirR4       = "https://hl7.org/fhir/R4/"

	core         = "guides/Live-ImplementationGuide-BaRS/Home/Core/1-5-0/"
	failures     = core + "Error-Handling/Failure-Scenarios-1-1-x"
	applications = "guides/Live-ImplementationGuide-BaRS/Home/Applications/BaRS-Applications/Applications"
)

// sources gives the address of each page that a rule's Source names. Where two names start at the same place in a
// Source, the longer wins. It holds only constants, so the linker leaves it out of the WebAssembly file.
var sources = [...]struct{ name, url string }{
	{"BaRS failure scenarios, General", guideFiles + failures + "/General-Failure-Scenarios.page.md"},
	{"BaRS failure scenarios, Message routing", guideFiles + failures + "/Message-Routing.page.md"},
	{"BaRS failure scenarios, GET /Slots", guideFiles + failures + "/GET--Slots.page.md"},
	{"BaRS failure scenarios, GET /MessageDefinition", guideFiles + failures + "/GET--MessageDefinition.page.md"},
	{"BaRS failure scenarios, GET /Appointment", guideFiles + failures + "/GET--Appointment.page.md"},
	{"GET /ServiceRequest", guideFiles + failures + "/GET--ServiceRequest.page.md"},
	{"BaRS failure scenarios, POST /$process-message", guideFiles + failures + "/Bundle-Processing.page.md"},
	{"BaRS failure scenarios, the receiver's pseudo-code", guideFiles + failures + "/Bundle-Processing.page.md#full-pseudo-code-example"},
	{"BaRS failure scenarios, each endpoint's table", guideFolders + failures},
	{"BaRS error handling", guideFolders + core + "Error-Handling"},
	{"BaRS sender responsibilities", guideFiles + core + "Transactional-integrity/Sender-responsibilities.page.md"},
	{"BaRS transactional integrity", guideFiles + core + "Transactional-integrity/Failure-Scenarios.page.md"},
	{"BaRS Core, Logging", guideFiles + core + "End-to-end-workflow/Logging.page.md"},
	{"Core, Cancellation", guideFiles + core + "Standard-Pattern-Composite-Messages/Cancellation.page.md"},
	{"BaRS Core, Appointment pattern", guideFolders + core + "Appointment-StandardPattern"},
	{"BaRS Core, DocumentReference pattern", guideFolders + core + "DocumentReference-StandardPattern"},
	{"BaRS Core, Endpoint Catalogue pattern", guideFolders + core + "EndpointCatalogue-StandardPattern"},

	// A rule that several Applications share leads to the list of them.
	{"BaRS Applications", guideFolders + applications},
	{"BaRS Applications, use case categories", guideFiles + core + "Standard-Pattern-Composite-Messages/Use-Case-Categories.page.md"},
	{"BaRS Applications, MessageHeader.destination", guideFiles + applications + "/BaRS-APP1/Referral-Payload.page.md"},
	{"BaRS Applications, Scope and Requirements", guideFiles + applications + "/BaRS-APP1/Scope-and-Requirements.page.md"},
	{"BaRS Applications 3, 4 and 6, Scope and Requirements", guideFiles + applications + "/BaRS-APP3/Scope-and-Requirements.page.md"},
	{"BaRS CodeSystem usecases-categories-bars", guideFiles + "CodeSystem/usecases-categories-bars.xml"},
	{"BaRS CodeSystems", guideFolders + "CodeSystem"},
	{"BaRS MessageDefinitions", guideFolders + "MessageDefinition"},
	{"BaRS StructureDefinitions", guideFolders + "StructureDefinition"},

	{"The OpenAPI description of the Booking and Referral API", apiFiles + "specification/booking-and-referral-1.4.0.yaml"},
	{"The API's published proxy", apiFiles + "proxies/live/apiproxy/proxies/default.xml"},
	{"The API's published proxy, ValidateRequest.js", apiFiles + "proxies/live/apiproxy/resources/jsc/ValidateRequest.js"},
	{"The API's published proxy, HandleErrors.js", apiFiles + "proxies/live/apiproxy/resources/jsc/HandleErrors.js"},
	{"NHS England's test tool, TKW", "https://github.com/nhsdigitalmait/FHIR_BaRS/tree/6485d3363b0e1b2c5e319c0f34dbdbb9aa9c2752"},

	{"Care Connect error handling", bookingGuide + "error/er_overview.md"},
	{"NHS Booking, Authentication", bookingGuide + "fs_authentication.md"},
	{"NHS Booking, Patient contact details", bookingGuide + "fs_patientcontact.md"},
	{"NHS Booking API, Search for free slots", bookingAPI + "search_free_slots.md"},
	{"NHS Booking API, Book an appointment", bookingAPI + "book_an_appointment.md"},
	{"NHS Booking API, Cancel an appointment", bookingAPI + "cancel_an_appointment.md"},

	{"FHIR R4, Appointment", fhirR4 + "appointment.html"},
	{"FHIR R4, Bundle", fhirR4 + "bundle.html"},
	{"FHIR R4, Bundle: resolving references in bundles", fhirR4 + "bundle.html#references"},
	{"FHIR R4, Datatypes", fhirR4 + "datatypes.html"},
	{"FHIR R4, Extensibility", fhirR4 + "extensibility.html"},
	{"FHIR R4, Formats: choice of data types", fhirR4 + "formats.html#choice"},
	{"FHIR R4, JSON", fhirR4 + "json.html"},
	{"FHIR R4, Messaging", fhirR4 + "messaging.html"},
	{"FHIR R4, Narrative", fhirR4 + "narrative.html"},
	{"FHIR R4, OperationOutcome", fhirR4 + "operationoutcome.html"},
	{"FHIR R4, Profiling", fhirR4 + "profiling.html"},
	{"FHIR R4, RESTful API", fhirR4 + "http.html"},
	{"FHIR R4, References", fhirR4 + "references.html"},
	{"FHIR R4, Resource list", fhirR4 + "resourcelist.html"},
	{"FHIR R4, Terminologies", fhirR4 + "terminologies.html"},
	{"FHIR R4, Using SNOMED CT", fhirR4 + "snomedct.html"},
	{"FHIR R4, XML", fhirR4 + "xml.html"},
	{"FHIR R4, the constraints", fhirR4 + "conformance-rules.html#constraints"},
	{"FHIR R4, the definition of the resource", fhirR4 + "resourcelist.html"},
	{"FHIR STU3, RESTful API", "https://hl7.org/fhir/STU3/http.html"},

	{"NHS Data Model and Dictionary, NHS number", "https://www.datadictionary.nhs.uk/attributes/nhs_number.html"},
}

// SourcePart is a run of words in a rule's Source. URL is the address of the page that they name, if they name one.
type SourcePart struct{ Text, URL string }

// SourceParts splits Source at the names of the pages that it cites. Joined, the parts are Source again.
func (r *Rule) SourceParts() []SourcePart {
	var parts []SourcePart
	for rest := r.Source; rest != ""; {
		at, link := len(rest), SourcePart{}
		for _, s := range &sources {
			if i := strings.Index(rest, s.name); i >= 0 && (i < at || i == at && len(s.name) > len(link.Text)) {
				at, link = i, SourcePart{s.name, s.url}
			}
		}
		if at > 0 {
			parts = append(parts, SourcePart{Text: rest[:at]})
		}
		if link.URL != "" {
			parts = append(parts, link)
		}
		rest = rest[at+len(link.Text):]
	}
	return parts
}

// SourceURLs lists the addresses of the pages that Source cites, in its order.
func (r *Rule) SourceURLs() []string {
	var urls []string
	for _, part := range r.SourceParts() {
		if part.URL != "" {
			urls = append(urls, part.URL)
		}
	}
	return urls
}
