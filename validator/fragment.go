package validator

import (
	"cmp"
	"encoding/base64"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"barscheck/validator/bars"
	"barscheck/validator/fhir"
	"barscheck/validator/internal/fragment"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

// explainFragment decodes or explains a part of a message. It is no verdict on any request.
func explainFragment(m *paste.Message, f *fragment.Fragment, s *rule.Settings) (*Verdict, *rule.Refusal) {
	v := &Verdict{
		Kind: m.Kind, Fragment: true, Standard: bars.Name, Form: f.Form, Span: m.Span, Via: rule.Direct, Edition: s.Edition,
		Source: outcome.Receiver, Retry: outcome.DoNotRetry, Passed: true, Detail: &rule.Detail{},
	}
	if f.Parts == nil {
		if fault := explainCodes(v, f); fault != "" {
			return nil, &rule.Refusal{Offset: m.Span.Start, Message: fault}
		}
		return v, nil
	}
	var names, faults []string
	if v.Status, v.Request = 200, "a token"; f.Form == fragment.FormJWT {
		names, faults = []string{"The JWT's header", "The JWT's claims"}, jwtFaults(f, s.Now)
		v.Summary, v.Why = "A JWT, decoded", "Its signature and its claims are not checked."
	} else {
		name := headerHolding(f.Parts[0])
		names, faults = []string{cmp.Or(name, "The value")}, base64Faults(f, name)
		v.Request, v.Summary, v.Why = "a header's value", cmp.Or(name, "Base64")+", decoded", "Its contents are not checked."
	}
	for i, part := range f.Parts {
		if !gjson.Valid(part) {
			faults = append(faults, names[i]+" is not well-formed JSON.")
		}
		v.Detail.Decoded = append(v.Detail.Decoded, rule.Decoded{Name: names[i], Value: part, Span: m.Span})
	}
	v.Passed, v.Why = faults == nil, strings.Join(append(faults, v.Why, "Paste the whole request for a verdict."), " ")
	return v, nil
}

// headerHolding names the header that holds JSON of this shape, if there is one.
func headerHolding(json string) string {
	switch gjson.Get(json, "resourceType").Str {
	case "Organization":
		return "NHSD-End-User-Organisation"
	case "Device":
		return "NHSD-Requesting-Software"
	case "PractitionerRole":
		return "NHSD-Requesting-Practitioner"
	}
	if gjson.Get(json, "system").Str != "" && gjson.Get(json, "value").Str != "" {
		return "NHSD-Target-Identifier"
	}
	return ""
}

func base64Faults(f *fragment.Fragment, header string) (faults []string) {
	if f.Encoded != base64.StdEncoding.EncodeToString([]byte(f.Parts[0])) {
		faults = append(faults, "A header needs standard Base64 on one line, with + and / and its padding.")
	}
	if header == "" {
		faults = append(faults, `No BaRS header holds this. They hold an Organization, a Device, a PractitionerRole, or a "system" and a "value".`)
	}
	return faults
}

func jwtFaults(f *fragment.Fragment, now time.Time) (faults []string) {
	if strings.Count(f.Encoded, ".") < 2 {
		faults = append(faults, "It has two parts. It needs a last dot, even if its signature is empty.")
	}
	if expiry := gjson.Get(f.Parts[1], "exp"); expiry.Type == gjson.Number && expiry.Int() <= now.Unix() {
		faults = append(faults, "It expired at "+fhir.FormatTime(time.Unix(max(expiry.Int(), 0), 0))+".")
	}
	return faults
}

// explainCodes lists the faults that get an answer of which only a part is known. It returns why it cannot, if so.
func explainCodes(v *Verdict, f *fragment.Fragment) string {
	var names []string
	code := outcome.Code{Meaning: "Only the error code, in the response's OperationOutcome, says who answered and why."}
	for _, known := range Codes() {
		if names = append(names, known.Name); known.Name == f.Code {
			code = known
		}
	}
	if code.Name != f.Code {
		return phrase.Quote(f.Code) + " is not a BaRS error code." + phrase.Suggestion(phrase.Nearest(f.Code, names))
	}
	v.Triple = outcome.Triple{Status: f.Status, Code: f.Code}
	if last := len(f.Words) - 1; f.Code != "" && last >= 0 && slices.Contains(outcome.IssueCodes(), f.Words[last]) {
		v.IssueCode = f.Words[last]
	}
	scenarios, answers := rulesGiving(v.Triple)
	reading := &rule.Reading{Producer: code.Meaning, Scenarios: scenarios}
	v.Status, v.Source, v.Reading = cmp.Or(f.Status, code.Status), cmp.Or(code.Party, outcome.Receiver), reading
	switch {
	case f.Code != "" && !code.Allows(v.Status):
		v.Passed, reading.Producer = false, f.Code+" goes with status "+strconv.Itoa(code.Status)+", not "+strconv.Itoa(f.Status)+". "+code.Meaning
	case v.OK():
		reading.Producer = "This is a success. It confirms a request only if the response echoes both of its IDs."
	case scenarios == nil && f.Code == "":
		reading.Producer = "No rule of the standard gives this status. It often comes from a gateway or another network device."
	}
	if answers == nil || !v.Passed {
		answers = []outcome.Triple{v.Triple}
	}
	// A 409 can mean that a referral was delivered or that it was refused, so a part of the answer may not be enough.
	if f.Code == "" && !v.OK() || slices.ContainsFunc(answers, func(t outcome.Triple) bool { return t.Retry() != answers[0].Retry() }) {
		reading.Next = "That depends on the error code and the issue code. Paste the whole response, or its OperationOutcome."
	} else {
		v.Retry, reading.Next = answers[0].Retry(), answers[0].Retry().Advice()
	}
	v.Request, v.Summary, v.Why = "a response", "What "+v.Triple.String()+" means", reading.Producer+" "+reading.Next
	return ""
}

// rulesGiving finds the rules with an answer that fits a triple, any of whose parts may be unknown.
func rulesGiving(part outcome.Triple) (rules []*rule.Rule, answers []outcome.Triple) {
	for _, r := range Rules() {
		all := r.Answers()
		for _, other := range r.Others(r.Answer, "") {
			all = append(all, other.Triple)
		}
		all = slices.DeleteFunc(all, func(t outcome.Triple) bool {
			return t.OK() || t != outcome.Triple{Status: cmp.Or(part.Status, t.Status), Code: cmp.Or(part.Code, t.Code), IssueCode: cmp.Or(part.IssueCode, t.IssueCode)}
		})
		if len(all) > 0 {
			rules, answers = append(rules, r), append(answers, all...)
		}
	}
	return rules, answers
}
