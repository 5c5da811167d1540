package validator_test

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode"

	"barscheck/validator"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
	"barscheck/validator/scenario"
)

func texts() []string {
	var all []string
	for _, s := range append(scenario.All(), scenario.Gallery()...) {
		all = append(all, s.Text())
	}
	return all
}

func pick[T any](random *rand.Rand, from ...T) T { return from[random.IntN(len(from))] }

func gist(verdicts []*validator.Verdict) (text string) {
	for _, v := range verdicts {
		text += v.Summary + "\n"
		for _, f := range v.Findings {
			text += f.Rule.ID + " " + f.Expression + "\n"
		}
	}
	return text
}

func TestJSONAndXMLGetTheSameVerdict(t *testing.T) {
	random, refused := rand.New(rand.NewPCG(1, 2)), 0
	changes := [][]string{
		{"MessageHeader.reason.coding.code", "new", "update", "delete", "other"},
		{"MessageHeader.eventCoding.code", "servicerequest-request", "servicerequest-response", "booking-request", "other"},
		{"ServiceRequest.status", "active", "revoked", "completed", "on-hold", "entered-in-error", "Active"},
		{"ServiceRequest.category.coding.code", "referral", "Validation", "other"},
		{"Encounter.status", "triaged", "finished", "in-progress", "cancelled"},
		{"Bundle.meta.versionId", "1.0.0-alpha", "2.0.0"},
	}
	const runs = 150
	for range runs {
		recipe := "from " + pick(random, "referral.new", "referral.update", "validation.new", "validation-response.final", "referral-response.dna")
		for range 1 + random.IntN(2) {
			change := pick(random, changes...)
			recipe += "\nset " + change[0] + ` "` + pick(random, change[1:]...) + `"`
		}
		options := validator.Options{Edition: pick(random, "2023", "2026"), CoreOnly: pick(random, true, false), Strict: pick(random, true, false)}
		asJSON, asXML := check(t, expand(t, recipe), options), check(t, expand(t, recipe+"\nformat xml"), options)
		if gist(asJSON) != gist(asXML) {
			t.Fatalf("%s\nJSON: %s\nXML: %s", recipe, gist(asJSON), gist(asXML))
		}
		if !asJSON[0].OK() {
			refused++
		}
	}
	if refused < runs/10 || refused > runs*9/10 {
		t.Errorf("%d of %d were refused, which leaves one side untested", refused, runs)
	}
}

// holdsTogether is what must be true of any input at all.
func holdsTogether(t *testing.T, text string, options validator.Options) []*validator.Verdict {
	verdicts, err := validator.Check(text, options)
	if fault := (*validator.InputError)(nil); err != nil && (!errors.As(err, &fault) || fault.Message == "") || err == nil && len(verdicts) == 0 {
		t.Fatalf("%q: no verdict, and no clear error: %v", text, err)
	}
	for _, v := range verdicts {
		isRefusal := v.Kind == paste.Request && !v.OK()
		if !json.Valid(v.AppendJSON(nil)) || isRefusal && (v.Outcome == nil || v.Findings[0].Rule != v.Rule) {
			t.Fatalf("%q: the verdict is not whole", text)
		}
		for _, f := range v.Findings {
			if f.Line < 1 || f.Column < 1 || f.EndLine < f.Line || f.Message == "" {
				t.Fatalf("%q: %+v", text, f)
			}
		}
	}
	return verdicts
}

func TestNoInputPanics(t *testing.T) {
	random, all := rand.New(rand.NewPCG(3, 4)), texts()
	for range 1500 {
		text := pick(random, all...)
		for range 1 + random.IntN(3) {
			from := random.IntN(min(len(text), pick(random, 300, 1500, len(text))) + 1)
			to := min(len(text), from+pick(random, 0, 1, 5, 40, 400))
			text = text[:from] + pick(random, "", "\n", "\n\n", `"`, "{", "]", "null", "\x00", "é", "%", "&", "=", "|", "\n###\n", "{{x}}", " ") + text[to:]
		}
		holdsTogether(t, text, validator.Options{Strict: pick(random, true, false), Detail: true, Standard: pick(random, "", "", "bars", "careconnect")})
	}
}

func FuzzCheck(f *testing.F) {
	for _, text := range texts() {
		if len(text) < 3000 {
			f.Add(text, false)
		}
	}
	f.Add(expand(f, "from booking.cancel\nformat xml"), true)
	f.Add(expand(f, "from referral.cancel\nbare"), true)
	f.Fuzz(func(t *testing.T, text string, strict bool) {
		holdsTogether(t, text, validator.Options{Strict: strict, Detail: true})
	})
}

func TestNoOutcomeRepeatsAPastedValue(t *testing.T) {
	const secret = "Quillfeather"
	random, all, refusals := rand.New(rand.NewPCG(5, 6)), texts(), 0
	inWord := func(c rune) bool { return c == '-' || unicode.IsLetter(c) || unicode.IsDigit(c) }
	for range 1200 {
		text := pick(random, all...)
		from := random.IntN(min(len(text), pick(random, 400, 4000, 20000)))
		before, after := strings.TrimRightFunc(text[:from], inWord), strings.TrimLeftFunc(text[from:], inWord)
		for _, v := range holdsTogether(t, before+secret+after, validator.Options{Strict: true}) {
			if v.Outcome != nil {
				refusals++
				if strings.Contains(strings.ToLower(v.Outcome.JSON()+v.Request), strings.ToLower(secret)) {
					t.Fatalf("%s repeats what was pasted:\n%s", v.Rule.ID, v.Outcome.JSON())
				}
			}
		}
	}
	if refusals < 500 {
		t.Errorf("only %d outcomes were looked at", refusals)
	}
}

func TestAnotherEncodingGetsTheSameVerdict(t *testing.T) {
	for _, s := range scenario.Gallery() {
		text := strings.ReplaceAll(s.Text(), "Testpatient", "Téstpatient")
		want := gist(check(t, text, fixed))
		for name, other := range map[string]string{
			"a byte-order mark": "\uFEFF" + text,
			"UTF-16":            inUTF16(binary.LittleEndian, "\uFEFF"+text),
			"Windows-1252":      strings.ReplaceAll(text, "é", "\xE9"),
			"CRLF":              strings.ReplaceAll(text, "\n", "\r\n"),
			"CR":                strings.ReplaceAll(text, "\n", "\r"),
			"stray white space": "\n \n" + strings.ReplaceAll(text, "\n", " \t\n") + "\n\n",
		} {
			if got := gist(check(t, other, fixed)); got != want {
				t.Errorf("%s, with %s:\n%s\nwant:\n%s", s.Title, name, got, want)
			}
		}
	}
}

func TestAFixRemovesItsFinding(t *testing.T) {
	fixedRules := map[string]bool{}
	findings := func(text string) (all []rule.Finding) {
		for _, v := range check(t, text, validator.Options{Now: fixed.Now}) {
			all = append(all, v.Findings...)
		}
		return all
	}
	for _, text := range texts() {
		before := findings(text)
		for _, f := range before {
			if f.Fix == nil {
				continue
			}
			fixedRules[f.Rule.ID] = true
			after := findings(text[:f.Fix.Span.Start] + f.Fix.Text + text[f.Fix.Span.End:])
			if slices.ContainsFunc(after, func(other rule.Finding) bool { return other.Message == f.Message && other.Line == f.Line }) {
				t.Errorf("%s: %q does not mend %q", f.Rule.ID, f.Fix.Title, f.Message)
			}
		}
	}
	for _, id := range []string{"payload-unknown-element", "workflow-unknown", "receiver-id-missing", "receiver-id-malformed", "slot-start-plus", "slot-include"} {
		if !fixedRules[id] {
			t.Errorf("%s offers no fix", id)
		}
	}
}

func TestAnotherSettingsAnswerIsAnAlternative(t *testing.T) {
	differences := 0
	for _, text := range texts() {
		for _, other := range []validator.Options{{Edition: "2026"}, {CoreOnly: true}, {Strict: true}, {Via: "direct"}} {
			other.Now = fixed.Now
			if v, answer := check(t, text, fixed)[0], check(t, text, other)[0].Triple; answer != v.Triple {
				differences++
				if !slices.ContainsFunc(v.Alternatives, func(a rule.Alternative) bool { return a.Triple == answer }) {
					t.Errorf("%s does not list %s, which %+v gives", v.Summary, answer, other)
				}
			}
		}
	}
	if differences < 20 {
		t.Errorf("only %d differences were met", differences)
	}
}
