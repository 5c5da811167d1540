package profile

import (
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
)

const snomedSystem = "http://snomed.info/sct"

// checkCodings checks the form of SNOMED CT's ids, and the codes of the user's own code systems.
func (c *Checker) checkCodings() {
	for _, coding := range c.Survey.Codings {
		system := coding.Child("system").Text()
		snomed := system == snomedSystem
		if !snomed && !c.Set.Defines(system) {
			continue
		}
		code := coding.Child("code")
		fault := conceptIDFault(code.Text())
		switch {
		case code.Text() == "" || c.Survey.Reported(code):
		case !snomed && c.Set.valueSet(system).has(coding) == no:
			c.Survey.MarkReported(code)
			demand := " The code system " + system + " does not have it."
			c.Out.Add(&wrongValue, c.Body.At(code, quoted(code)+demand).WithDiagnostics(r4.Label(code)+" is not a known code."+demand))
		case snomed && fault != "":
			c.Out.Add(&badConceptID, c.Body.At(code, quoted(code)+" "+fault+
				" Only the form of an id is checked, and not whether SNOMED CT has it."))
		}
	}
}

func conceptIDFault(id string) string {
	switch {
	case !fhir.IsDigits(id) && strings.ContainsAny(id, ":+|="): // An expression, which is made of several ids.
		return ""
	case !fhir.IsDigits(id) || len(id) < 6 || len(id) > 18 || id[0] == '0':
		return "A SNOMED CT id is 6 to 18 digits, and does not start with 0."
	case !passesVerhoeff(id):
		return "That has the wrong check digit for a SNOMED CT id, so look for a mistyped digit."
	case id[len(id)-2] != '0' || id[len(id)-3] > '1':
		return "That is not the id of a SNOMED CT concept, which has 00 or 10 before its last digit. It may be a description's."
	}
	return ""
}

// passesVerhoeff multiplies the permuted digits in the group of a pentagon's symmetries.
func passesVerhoeff(digits string) bool {
	permutations := [...]string{"0123456789", "1576283094", "5803796142", "8916043527", "9453126870", "4286573901", "2793806415", "7046913258"}
	product := byte(0)
	for i := range len(digits) {
		digit := permutations[i%8][digits[len(digits)-1-i]-'0'] - '0'
		turn := digit % 5
		if product >= 5 {
			turn = 5 - turn
		}
		product = (product+turn)%5 + 5*(product/5^digit/5)
	}
	return product == 0
}
