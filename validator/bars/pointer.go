package bars

import (
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/rule"
)

const (
	barsIdentifierSystem = "https://fhir.nhs.uk/Id/BaRS-Identifier"
	productSystem        = "https://fhir.nhs.uk/Id/product-id"
	// The SNOMED CT codes of the two types of pointer.
	bookingPointer, referralPointer = "749001000000101", "736253002"
)

func hasPointer(t *transaction) bool { return t.resource().Type() == "DocumentReference" }

// isProductSystem ignores case, since NHS England's examples have both /Id/ and /id/.
func isProductSystem(system string) bool { return strings.EqualFold(system, productSystem) }

func hasIdentifier(resource *fhir.Node, inSystem func(string) bool) bool {
	for identifier := range resource.All("identifier") {
		if inSystem(identifier.Child("system").Text()) && isFilled(identifier.Child("value")) {
			return true
		}
	}
	return false
}

func findMissingPointerIdentifiers(c *content, r *rule.Report) {
	lacks := func(what string) {
		text := "DocumentReference.identifier has none for " + what + "."
		r.Fault(c.At(c.root.Nearest("identifier"), text).WithDiagnostics(text))
	}
	if !hasIdentifier(c.root, func(system string) bool { return system == barsIdentifierSystem }) {
		lacks("the booking or referral, in the system " + barsIdentifierSystem)
	}
	isService := func(system string) bool {
		return system != "" && !strings.EqualFold(system, barsIdentifierSystem) && !isProductSystem(system)
	}
	if !hasIdentifier(c.root, isService) {
		lacks("the service, in a system such as https://fhir.nhs.uk/Id/dos-service-id")
	}
}

func findBadPointerValues(t *transaction, r *rule.Report) {
	c := t.content
	// An element that is missing altogether has been reported already.
	expect := func(parent, path string, holds bool, needs string) {
		if name := "DocumentReference." + parent + path; !holds && isFilled(c.root.Get(parent)) {
			r.Fault(c.At(c.root.Nearest(parent+path), name+" "+is(c.root.Get(parent+path))+". It must be "+needs+".").WithDiagnostics(name + " must be " + needs + "."))
		}
	}
	subject, custodian := c.root.Get("subject.identifier"), c.root.Get("custodian.identifier")
	expect("subject.identifier", ".system", subject.Child("system").Text() == fhir.NHSNumberSystem, fhir.NHSNumberSystem)
	expect("subject.identifier", ".value", fhir.IsNHSNumber(subject.Child("value").Text()), "an NHS number with the right check digit")
	expect("custodian.identifier", ".system", custodian.Child("system").Text() == odsSystem, odsSystem)
	expect("custodian.identifier", ".value", isFilled(custodian.Child("value")), "an ODS code")
	isKnownType := false
	for code := range c.root.All("type.coding.code") {
		isKnownType = isKnownType || code.Text() == bookingPointer || code.Text() == referralPointer
	}
	expect("type", ".coding.code", isKnownType, bookingPointer+" for a booking, or "+referralPointer+" for a referral")
}
