package bars

import (
	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/own"
	"barscheck/validator/rule"
)

func profilesIn(s *rule.Settings) *own.Set {
	profiles, _ := s.Profiles.(*own.Set)
	return profiles
}

// validate holds a body that is not a message to FHIR R4, and to the profiles that its resources claim.
func validate(profiles *own.Set, root *fhir.Node, body rule.Body, out *rule.Findings) {
	var survey r4.Survey
	survey.Check(root, body, fhir.Sniff(body.Value), out)
	profiles.Profiles().Check(root, &survey, body, out)
}
