package rule

import "strings"

// exampleWarnings has the warnings that NHS England's example messages earn, by the rule and the start of the message.
// Where the fault is in a value, a row has the examples' own value, so that a sender's own slip is not passed over.
//
// workflow-application is left out, although they earn it too: it says that some receivers refuse the message.
var exampleWarnings = [...]struct{ rule, start string }{
	{"payload-code", `Flag.code.coding.code is "UT"`},
	{"payload-nhs-number", `The NHS number "3478526985"`},
	{"payload-nhs-number", `The NHS number "7778521234"`},
	{"payload-profile-binding", "Condition.category has no code from UKCore-ConditionCategory."},
	{"payload-profile-binding", "Patient.contact.relationship has no code from UKCore-PersonRelationshipType."},
	{"payload-snomed-id", `Task.code.coding.code is "1659111000000100"`},
	{"payload-snomed-id", `Task.code.coding.code is "1659121000000100"`},
	{"payload-system", `CarePlan.activity.outcomeCodeableConcept.coding.system is "https://fhir.nhs.uk/CodeSystem/arp-priority-code"`},
	{"payload-test-tool", `Encounter.status is "triaged"`},
	{"payload-test-tool", `Flag.meta.profile is "https://fhir.hl7.org.uk/StructureDefinition/UKCore-Flag"`},
	{"payload-test-tool", `HealthcareService.meta.profile is "http://hl7.org/fhir/StructureDefinition/HealthcareService"`},
	{"payload-test-tool", `MessageHeader.destination.endpoint is "http://fhir.nhs.uk/Id/dos-service-id|`},
	{"payload-test-tool", `MessageHeader.source.endpoint is "http://fhir.nhs.uk/Id/dos-service-id|`},
	{"payload-test-tool", "MessageHeader.reason.coding.display is missing."},
	{"payload-test-tool", "No meta.lastUpdated has seven decimal places."},
	{"payload-test-tool", "Schedule.id is missing."},
	{"payload-test-tool", "Slot.id is missing."},
	{"payload-test-tool", `ServiceRequest.category.coding.display is "Primary Care to Pharmacy Contraception"`},
	{"payload-test-tool", "The message has 2 Practitioner resources."},
	{"payload-test-tool", "The message has 2 PractitionerRole resources."},
}

// brokenByExamples ends the finding of each line of the Applications' tables that names the examples that break it.
const brokenByExamples = ", break this rule too, so a receiver is unlikely to enforce it."

// InExamples reports whether NHS England's own example messages earn the same warning or note, which makes it
// less pressing than the others. It is never true of an error.
func (f *Finding) InExamples() bool {
	if f.Severity == Error || f.Rule == nil {
		return false
	}
	for i := range exampleWarnings {
		if w := &exampleWarnings[i]; w.rule == f.Rule.ID && strings.HasPrefix(f.Message, w.start) {
			return true
		}
	}
	return strings.HasSuffix(f.Message, brokenByExamples)
}
