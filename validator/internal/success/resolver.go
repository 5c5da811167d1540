package success

import "barscheck/validator/fhir"

// Resolver follows the references in the results of a search, as the checks of an answer do.
func Resolver(bundle *fhir.Bundle) func(reference *fhir.Node) *fhir.Node {
	return (&Answer{Bundle: bundle}).resolve
}
