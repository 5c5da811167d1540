package profile

import (
	"barscheck/validator/fhir/r4"
	"barscheck/validator/rule"
)

const profileSource = "BaRS StructureDefinitions; FHIR R4, Profiling"

// Rules lists the rules of Check.
func Rules() []*rule.Rule {
	return []*rule.Rule{&lacksElement, &wrongValue, &looseCode, &badExtension, &badConceptID, &notChecked}
}

var lacksElement = rule.Rule{
	ID: "payload-profile-required", Title: "An element that a profile requires is missing",
	Explanation: "UK Core and the BaRS profiles make some of FHIR's optional elements mandatory. A profile holds when the " +
		"resource names it in meta.profile, when the message's event or category implies it, or when another profile asks for it.",
	Source: profileSource, Answer: r4.Refusal("required"), Strict: true,
}

var wrongValue = rule.Rule{
	ID: "payload-profile-value", Title: "An element is not as a profile fixes it",
	Explanation: "Profiles and the definitions of extensions fix some values, such as the intent of a ServiceRequest. " +
		"They also narrow the types, the codes and the repeats of some elements.",
	Source: profileSource, Answer: r4.Refusal("value"), Strict: true,
}

var looseCode = rule.Rule{
	ID: "payload-profile-binding", Title: "A code is not in the value set that a profile prefers",
	Explanation: "The binding is extensible: a code from elsewhere is allowed only when none in the value set fits. " +
		"Only a person can judge that, so this is a warning.",
	Source: "FHIR R4, Terminologies: extensible bindings", Severity: rule.Warning, Strict: true,
}

var badExtension = rule.Rule{
	ID: "payload-extension", Title: "An extension is not used as its definition says",
	Explanation: "An extension's definition says which elements may carry it, what its parts are called, and whether it " +
		"is a modifier. A receiver may ignore an extension that it does not know, but not a modifierExtension.",
	Source: "FHIR R4, Extensibility", Answer: r4.Refusal("value"), Strict: true,
}

var badConceptID = rule.Rule{
	ID: "payload-snomed-id", Title: "A SNOMED CT code is not a well-formed concept id",
	Explanation: "A concept id is 6 to 18 digits, and the last is a Verhoeff check digit. barscheck has no copy of " +
		"SNOMED CT, so it does not check that a well-formed id exists, or that a value set has it.",
	Source: "FHIR R4, Using SNOMED CT", Severity: rule.Warning, Strict: true,
}

var notChecked = rule.Rule{
	ID: "payload-profile-not-checked", Title: "A profile, or a part of one, was not checked",
	Explanation: "barscheck has UK Core, the BaRS profiles and HL7's extensions, and fetches nothing. Give it any other " +
		"definitions with --profile. What it could not check has neither passed nor failed.",
	Source: "FHIR R4, Profiling", Severity: rule.Info, Strict: true,
}
