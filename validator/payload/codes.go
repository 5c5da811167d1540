package payload

import (
	"slices"
	"strings"
	"sync"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/rule"
)

var unknownCode = rule.Rule{
	ID: "payload-code", Title: "A code is not in the BaRS code system that it names",
	Explanation: "A receiver acts on these codes, and cannot act on one that the code system does not have. Codes are case-sensitive.",
	Source:      "BaRS CodeSystems", Answer: r4.Refusal("value"), Strict: true,
}

var misspeltSystem = rule.Rule{
	ID: "payload-system", Title: "A system looks like a slip for one of the NHS's",
	Explanation: "Systems are compared letter for letter, so a receiver will not recognise the code or the NHS " +
		"number under this one, and will most likely ignore it.",
	Source: "BaRS CodeSystems; FHIR R4, Terminologies", Severity: rule.Warning, Strict: true,
}

var badNHSNumber = rule.Rule{
	ID: "payload-nhs-number", Title: "An NHS number in the message fails its check",
	Explanation: "An NHS number is ten digits with no spaces, and the last is a modulus 11 check digit. One that fails " +
		"was probably mistyped. It is a warning, since the standard's own examples have such numbers.",
	Source: "NHS Data Model and Dictionary, NHS number", Severity: rule.Warning, Strict: true,
}

func codeSystemNamed(name string) *codeSystem {
	for i := range codeSystems {
		if codeSystems[i].name == name {
			return &codeSystems[i]
		}
	}
	return nil
}

func (m *message) checkCodes() {
	for _, coding := range m.Codings {
		system := coding.Child("system")
		if m.profiles.Defines(system.Text()) {
			continue
		}
		name, ours := strings.CutPrefix(system.Text(), codeSystemBase)
		if s := codeSystemNamed(name); s != nil && ours {
			if code := coding.Child("code"); code.Text() != "" && !slices.Contains(s.codes, code.Text()) && s.codes != nil {
				m.strangeCode(code, s)
			}
		} else if hasNHSHost(system.Text()) && !m.Reported(system) {
			m.nearMiss(system, codeSystemURLs()...)
		}
	}
}

var codeSystemURLs = sync.OnceValue(func() (urls []string) {
	for i := range codeSystems {
		urls = append(urls, codeSystemBase+codeSystems[i].name)
	}
	return urls
})

// hasNHSHost spares the search for a near miss on the many systems of SNOMED CT and HL7.
func hasNHSHost(url string) bool {
	start := url[:min(len(url), len("https://fhir.nhs.uk"))]
	return strings.Contains(start, ".nhs") || strings.Contains(start, ".NHS")
}

func (m *message) nearMiss(system *fhir.Node, urls ...string) {
	if meant := nearest(system.Text(), urls...); meant != "" {
		text := r4.Label(system) + " is " + phrase.Quote(system.Text()) + "." + phrase.Suggestion(meant)
		m.out.Add(&misspeltSystem, m.body.At(system, text).With(m.body.Replace(system, meant)))
	}
}

func (m *message) strangeCode(code *fhir.Node, s *codeSystem) {
	var meant, choice string
	if !m.out.Full() {
		meant = phrase.Nearest(code.Text(), s.codes)
		if len(s.codes) <= 10 {
			choice = " It has " + phrase.List(s.codes, "and") + "."
		}
	}
	if m.Reported(code) || s.open && meant == "" {
		return
	}
	f := m.body.At(code, r4.Label(code)+" is "+phrase.Quote(code.Text())+", which is not in "+s.name+"."+choice)
	if slices.Contains(s.disputed, code.Text()) {
		f.Severity = rule.Warning
		f.Message += " The guide and an official example use it too, so a receiver may accept it."
	} else {
		f.Message += phrase.Suggestion(meant)
		f.Fix = m.body.Replace(code, meant)
	}
	m.out.Add(&unknownCode, f.WithDiagnostics(r4.Label(code)+" is not a code of "+codeSystemBase+s.name+"."))
}

func (m *message) checkNHSNumbers() {
	for _, identifier := range m.Identifiers {
		system := identifier.Child("system")
		if system.Text() != fhir.NHSNumberSystem {
			if identifier.Parent.Type() == "Patient" && !m.Reported(system) {
				m.nearMiss(system, fhir.NHSNumberSystem)
			}
			continue
		}
		value := identifier.Child("value")
		if value.Text() == "" || fhir.IsNHSNumber(value.Text()) || m.Reported(value) {
			continue
		}
		if m.out.Full() {
			m.out.Add(&badNHSNumber, rule.Finding{})
			continue
		}
		f := m.body.At(value, "The NHS number "+phrase.Quote(value.Text())+" has the wrong check digit. Look for a mistyped digit.")
		if digits := strings.ReplaceAll(strings.ReplaceAll(value.Text(), " ", ""), "-", ""); digits != value.Text() || len(digits) != 10 || !fhir.IsDigits(digits) {
			f.Message = "The NHS number " + phrase.Quote(value.Text()) + " is not ten digits with nothing between them."
			if fhir.IsNHSNumber(digits) {
				f.Fix = m.body.Replace(value, digits).SafeIf(true)
			}
		}
		m.out.Add(&badNHSNumber, f)
	}
}
