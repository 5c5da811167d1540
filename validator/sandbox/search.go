package sandbox

import (
	"slices"
	"strings"
	"time"

	"barscheck/validator/bars"
	"barscheck/validator/fhir"
	"barscheck/validator/state"
)

// A test reports whether a record has what one value of a search parameter asks for.
type test func(key string, resource *fhir.Node) bool

// filters makes the test for each search parameter of the OpenAPI description. Any other is ignored, as FHIR allows.
var filters = map[string]func(x *exchange, value string) test{
	bars.PatientParams[0]:        byPatient,
	bars.PatientParams[1]:        byPatient,
	"patient:name":               byName,
	"patient:birthdate":          byBirthDate,
	"patient:address-postalcode": byPostcode,
	"ServiceRequest.identifier":  byToken("identifier"),

	"subject:identifier":   byToken("subject.identifier"),
	"custodian:identifier": byToken("custodian.identifier"),
	"type":                 byToken("type.coding"),

	"HealthcareService.identifier": byToken("identifier"),
	"HealthcareService.providedBy": byToken("providedBy.identifier"),
	"Endpoint.identifier":          byToken("identifier"),
	// R4 has a Coding here, and the OpenAPI description's examples have a CodeableConcept.
	"ConnectionType":                    byToken("connectionType", "connectionType.coding"),
	"PayloadType":                       byToken("payloadType.coding"),
	"_has:HealthcareService.Identifier": byService(byToken("identifier")),
	"_has:HealthcareService.Id": byService(func(_ *exchange, id string) test {
		return func(key string, _ *fhir.Node) bool { return fhir.Tail(key) == state.UUID(id) }
	}),
}

// writeSearch finds the records that match every parameter. A comma in a value means "or".
func (x *exchange) writeSearch() {
	keys := slices.DeleteFunc(x.keys(x.operation.ResourceType()), func(key string) bool {
		_, _, suffix := splitKey(key)
		return suffix != x.suffix()
	})
	resources := map[string]*fhir.Node{}
	// The outlines of one type differ in nothing that a filter reads, so one stands for them all.
	outline, _ := fhir.Parse(x.outline(x.operation.ResourceType()+"/any", state.Record{}))
	for _, key := range keys {
		resources[key] = outline
		if stored, isWhole := x.memory.Resources.Get(key); isWhole {
			resources[key], _ = fhir.Parse(stored)
		}
	}
	for _, p := range x.Query() {
		if filter := filters[p.Name]; filter != nil && strings.TrimSpace(p.Value) != "" {
			var tests []test
			for value := range strings.SplitSeq(p.Value, ",") {
				tests = append(tests, filter(x, strings.TrimSpace(value)))
			}
			keys = slices.DeleteFunc(keys, func(key string) bool {
				return !slices.ContainsFunc(tests, func(matches test) bool { return matches(key, resources[key]) })
			})
		}
	}
	var entries []func()
	for _, key := range keys {
		_, id, _ := splitKey(key)
		entries = append(entries, x.entryOf(id, "match", func() { x.writeRecord(key) }))
	}
	x.searchSet(len(entries), entries)
}

// byToken matches system|value, or a value alone, with an Identifier or a Coding at one of the paths.
func byToken(paths ...string) func(*exchange, string) test {
	return func(_ *exchange, token string) test {
		system, value, hasSystem := strings.Cut(token, "|")
		if !hasSystem {
			value = token
		}
		return func(_ string, resource *fhir.Node) bool {
			for _, path := range paths {
				for n := range resource.All(path) {
					// NHS England's examples have both /Id/ and /id/.
					inSystem := !hasSystem || strings.EqualFold(n.Child("system").Text(), system)
					if inSystem && value != "" && (n.Child("value").Text() == value || n.Child("code").Text() == value) {
						return true
					}
				}
			}
			return false
		}
	}
}

// byPatient goes by the check value for a record that does not show its patient's identifier.
func byPatient(x *exchange, token string) test {
	system, value, _ := strings.Cut(token, "|")
	shown, contained := byToken("subject.identifier", "participant.actor.identifier")(x, token), byToken("identifier")(x, token)
	return func(key string, resource *fhir.Node) bool {
		if shown(key, resource) || contained(key, patientIn(resource)) {
			return true
		}
		for _, path := range []string{"subject.identifier.system", "participant.actor.identifier.system"} {
			for other := range resource.All(path) {
				if other.Text() == system {
					return false
				}
			}
		}
		r, _ := x.memory.Records.Get(key)
		return r.Patient == state.Fingerprint(system, value)
	}
}

// patientIn is the Patient that a resource contains, or nil. No other place has a name, birth date or postcode.
func patientIn(resource *fhir.Node) *fhir.Node {
	for contained := range resource.All("contained") {
		if contained.Type() == "Patient" {
			return contained
		}
	}
	return nil
}

// patientTexts lists the contained Patient's values at some paths, in lower case.
func patientTexts(resource *fhir.Node, paths ...string) (texts []string) {
	for _, path := range paths {
		for n := range patientIn(resource).All(path) {
			texts = append(texts, strings.ToLower(n.Text()))
		}
	}
	return texts
}

// byName needs each word to start some word of the name.
func byName(_ *exchange, name string) test {
	words := strings.Fields(strings.ToLower(name))
	return func(_ string, resource *fhir.Node) bool {
		known := " " + strings.Join(patientTexts(resource, "name.text", "name.family", "name.given", "name.prefix", "name.suffix"), " ")
		return len(words) > 0 && !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(known, " "+word) })
	}
}

// byBirthDate takes FHIR's form of date, and the day/month/year of the OpenAPI description's example.
func byBirthDate(_ *exchange, date string) test {
	date = strings.TrimPrefix(date, "eq")
	if day, err := time.Parse("02/01/2006", date); err == nil {
		date = day.Format(time.DateOnly)
	}
	return func(_ string, resource *fhir.Node) bool {
		return slices.Contains(patientTexts(resource, "birthDate"), date)
	}
}

func byPostcode(_ *exchange, postcode string) test {
	isSame := func(other string) bool {
		return strings.EqualFold(strings.ReplaceAll(other, " ", ""), strings.ReplaceAll(postcode, " ", ""))
	}
	return func(_ string, resource *fhir.Node) bool {
		return slices.ContainsFunc(patientTexts(resource, "address.postalCode"), isSame)
	}
}

// byService matches the Endpoints that are listed by a HealthcareService which passes a filter.
func byService(filter func(*exchange, string) test) func(*exchange, string) test {
	return func(x *exchange, value string) test {
		matches, listed := filter(x, value), map[string]bool{}
		for _, key := range x.keys("HealthcareService") {
			if service, _ := fhir.Parse(x.read(key)); matches(key, service) {
				for reference := range service.All("endpoint.reference") {
					listed[state.UUID(fhir.Tail(reference.Text()))] = true
				}
			}
		}
		return func(key string, _ *fhir.Node) bool {
			_, id, _ := splitKey(key)
			return listed[id]
		}
	}
}
