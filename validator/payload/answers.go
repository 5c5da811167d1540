package payload

import (
	"cmp"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/internal/phrase"
)

// choice is a code that may answer a question, by the last part of the Questionnaire's URL.
type choice struct{ questionnaire, linkID, code string }

// checkAnswers holds Application 6's coded answers to the options of a Questionnaire in the same message.
func (m *message) checkAnswers() {
	if !m.covers(app6Referral) || m.First("Questionnaire") == nil {
		return
	}
	options := map[choice]*fhir.Node{}
	for _, q := range m.OfType("Questionnaire") {
		// The official Questionnaires have no url, and a response's canonical URL ends in their name.
		name := fhir.Tail(cmp.Or(q.Child("url").Text(), q.Child("name").Text()))
		eachCoding(q, name, "answerOption.valueCoding", func(c choice, option *fhir.Node) {
			if _, twice := options[c]; twice {
				option = nil // The code alone does not say which is meant.
			}
			options[c] = option
		})
	}
	for _, response := range m.OfType("QuestionnaireResponse") {
		url, _, _ := strings.Cut(response.Child("questionnaire").Text(), "|")
		eachCoding(response, fhir.Tail(url), "answer.valueCoding", func(c choice, answer *fhir.Node) {
			m.repeatOption(answer, options[c].Child("system"))
			m.repeatOption(answer, options[c].Child("display"))
		})
	}
}

// eachCoding visits the codings on a path from each item, at any depth.
func eachCoding(parent *fhir.Node, questionnaire, path string, visit func(choice, *fhir.Node)) {
	for _, items := range [...]string{"item", "answer.item"} {
		for item := range parent.All(items) {
			for coding := range item.All(path) {
				if code := coding.Child("code").Text(); code != "" && questionnaire != "" {
					visit(choice{questionnaire, item.Child("linkId").Text(), code}, coding)
				}
			}
			eachCoding(item, questionnaire, path, visit)
		}
	}
}

func (m *message) repeatOption(answer, want *fhir.Node) {
	if want.Text() == "" || m.Reported(want) {
		return
	}
	demand := " " + m.payloads.title() + " needs the " + want.Name + " that the Questionnaire gives this answer"
	switch got := answer.Child(want.Name); {
	case m.lacks(answer, want.Name):
		m.out.Add(&applicationRequired, m.plain(answer, missing(answer, want.Name)+demand+"."))
	case got.Text() != "" && got.Text() != want.Text() && !m.Reported(got):
		m.MarkReported(got)
		f := m.body.At(got, quoted(got)+demand+", which is "+phrase.Quote(want.Text())+".")
		m.out.Add(&applicationValue, f.WithDiagnostics(r4.Label(got)+" does not conform."+demand+"."))
	}
}
