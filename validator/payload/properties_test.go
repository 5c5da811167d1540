package payload

import (
	"slices"
	"strings"
	"testing"

	"barscheck/validator/fhir"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

func asXML(t testing.TB, text string) string {
	_, _, root := read(t, text)
	return fhir.WriteXML(root)
}

// summary is what must be the same in JSON and XML. XML marks the second of two, where JSON marks their list.
func (c *checked) summary() []string {
	var lines []string
	for _, f := range c.List {
		lines = append(lines, string(f.Severity)+" "+f.Rule.ID+" "+f.Node.Label())
	}
	return lines
}

func TestSamplesHaveNoFindings(t *testing.T) {
	for _, name := range sampleNames(t) {
		for _, text := range []string{sample(t, name), asXML(t, sample(t, name))} {
			if c := check(t, text); len(c.List) > 0 {
				t.Errorf("%s as %s:%v", name, fhir.Sniff(text), c)
			}
		}
	}
}

func TestMutations(t *testing.T) {
	fixes := 0
	for _, m := range mutations(t, 60) {
		inJSON := check(t, m.text)
		both := []*checked{inJSON}
		if m.inXML && !strings.HasSuffix(m.path, ".url") {
			inXML := check(t, asXML(t, m.text))
			both = append(both, inXML)
			if !slices.Equal(inJSON.summary(), inXML.summary()) {
				t.Errorf("%v: the formats differ. JSON:%v\nXML:%v", m, inJSON, inXML)
			}
		}
		if m.certain && len(inJSON.List) != 1 {
			t.Errorf("%v: one fault needs one finding:%v", m, inJSON)
		}
		for _, c := range both {
			c.wantNothingPasted(t)
			fixes += c.wantFixesToWork(t)
		}
	}
	if fixes < 500 {
		t.Errorf("only %d fixes were tried", fixes)
	}
}

// wantNothingPasted looks at the two parts of a finding that go into an OperationOutcome.
func (c *checked) wantNothingPasted(t *testing.T) {
	t.Helper()
	for _, f := range c.List {
		at := f.Node
		if f.PastedName {
			at = at.Parent
		}
		if strings.Contains(f.Diagnostics+at.Path(), planted) {
			t.Errorf("the outcome would repeat pasted text: %s at %s", f.Diagnostics, at.Path())
		}
	}
}

// wantFixesToWork applies each fix alone, and gives how many there were.
func (c *checked) wantFixesToWork(t *testing.T) (fixes int) {
	t.Helper()
	ofRule := func(c *checked, r *rule.Rule) int {
		return len(slices.DeleteFunc(slices.Clone(c.List), func(f rule.Finding) bool { return f.Rule != r }))
	}
	for _, f := range c.List {
		if f.Fix != nil {
			fixes++
			if after := check(t, c.fixed(f)); ofRule(after, f.Rule) >= ofRule(c, f.Rule) {
				t.Errorf("%q does not remove %q. After it:%v", f.Fix.Title, f.Message, after)
			}
		}
	}
	return fixes
}

func TestFindingsPastTheLimitAreCounted(t *testing.T) {
	const extra = 3 * rule.MaxFindings
	text := strings.Replace(sample(t, "referral.new"), `"intent"`, strings.Repeat(`"colour": "red", `, extra)+`"intent"`, 1)
	if c := check(t, text); c.Errors != extra || len(c.List) != rule.MaxFindings {
		t.Errorf("got %d errors and %d listed, want %d and %d", c.Errors, len(c.List), extra, rule.MaxFindings)
	}
}

func TestACleanMessageAllocatesLittle(t *testing.T) {
	_, body, root := read(t, sample(t, "large"))
	bundle := fhir.NewBundle(root)
	if got := testing.AllocsPerRun(10, func() { Check(bundle, body, fhir.JSON, &rule.Findings{}) }); got > 50 {
		t.Errorf("got %v allocations, want at most 50", got)
	}
}

func FuzzCheck(f *testing.F) {
	for _, name := range []string{"booking.cancel", "validation.new"} {
		f.Add(sample(f, name))
		f.Add(asXML(f, sample(f, name)))
	}
	f.Fuzz(func(t *testing.T, text string) {
		body := rule.Body{Text: paste.FromHTTP("POST", "", "/$process-message", nil, text).Messages[0].Body}
		root, err := fhir.Parse(body.Value)
		if err != nil {
			return
		}
		var out rule.Findings
		Check(fhir.NewBundle(root), body, fhir.Sniff(body.Value), &out)
		for _, finding := range out.List {
			if finding.Node == nil || finding.Message == "" {
				t.Errorf("a finding of %s has no place or no message", finding.Rule.ID)
			}
		}
	})
}

func BenchmarkCheck(b *testing.B) {
	for _, text := range []string{sample(b, "large"), asXML(b, sample(b, "large"))} {
		_, body, root := read(b, text)
		bundle, format := fhir.NewBundle(root), fhir.Sniff(text)
		b.Run(string(format), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				Check(bundle, body, format, &rule.Findings{})
			}
		})
	}
}
