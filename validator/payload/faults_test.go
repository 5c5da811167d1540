package payload

import (
	"bytes"
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"testing"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/sections"
	"barscheck/validator/rule"
)

// TestFaults runs testdata/faults.txt, whose format is in docs/formats.md.
func TestFaults(t *testing.T) {
	seen := map[*rule.Rule]bool{}
	for heading, steps := range sections.All(readFile(t, "testdata/faults.txt")) {
		head, title, _ := strings.Cut(heading, ": ")
		name, format, _ := strings.Cut(head, " ")
		t.Run(title, func(t *testing.T) {
			changed, wants := change(t, name, format, strings.Split(strings.TrimSpace(steps), "\n"))
			texts := []string{changed}
			if format == "both" {
				texts = append(texts, asXML(t, changed))
			}
			for _, text := range texts {
				c := check(t, text)
				c.want(t, wants)
				for _, f := range c.List {
					seen[f.Rule] = true
				}
			}
		})
	}
	for _, group := range Groups() {
		for _, r := range group.Rules {
			if !seen[r] {
				t.Errorf("no case has a finding of %s", r.ID)
			}
			delete(seen, r)
		}
	}
	for r := range seen {
		t.Errorf("%s is in no group", r.ID)
	}
}

type wanted struct{ severity, rule, marked, fix string }

var betweenTags = regexp.MustCompile(`>\s+<`)

func change(t *testing.T, name, format string, lines []string) (string, []wanted) {
	var compact bytes.Buffer
	if err := json.Compact(&compact, []byte(sample(t, name))); err != nil {
		t.Fatal(err)
	}
	text := compact.String()
	ids := idsOf(t, text)
	if format == "xml" {
		text = betweenTags.ReplaceAllString(asXML(t, text), "><")
	}
	var wants []wanted
	for _, line := range lines {
		switch word, rest, _ := strings.Cut(line, " "); word {
		case "":
		case "want":
			if fix, isFix := strings.CutPrefix(rest, "fix "); isFix {
				wants[len(wants)-1].fix = fix
			} else {
				parts := strings.SplitN(rest, " ", 3)
				wants = append(wants, wanted{parts[0], parts[1], parts[2], ""})
			}
		case "remove":
			_, _, root := read(t, text)
			entry := fhir.NewBundle(root).OfType(rest)[0].Parent
			text = text[:entry.Start-1] + text[entry.End:]
		case "replace":
			old, replacement, _ := strings.Cut(ids.Replace(rest), " =>")
			if !strings.Contains(text, old) {
				t.Fatalf("the sample has no %s", old)
			}
			text = strings.Replace(text, old, strings.TrimSpace(replacement), 1)
		default:
			t.Fatalf("there is no step %q", word)
		}
	}
	return text, wants
}

// idsOf fills in names such as $patient with the UUIDs of a sample.
func idsOf(t *testing.T, text string) *strings.Replacer {
	_, _, root := read(t, text)
	var pairs []string
	for name, path := range map[string]string{
		"$patient": "subject", "$sender": "sender", "$receiver": "destination.receiver", "$request": "focus",
		"$service": "performer", "$scene": "locationReference",
	} {
		pairs = append(pairs, name, fhir.Tail(root.Get("entry.resource."+path+".reference").Text()))
	}
	return strings.NewReplacer(pairs...)
}

func (c *checked) want(t *testing.T, wants []wanted) {
	t.Helper()
	if !slices.EqualFunc(c.List, wants, func(f rule.Finding, w wanted) bool {
		return string(f.Severity) == w.severity && f.Rule.ID == w.rule && (w.marked == "*" || strings.HasPrefix(c.Text[f.Span.Start:], w.marked))
	}) {
		t.Fatalf("%s: want %q, got:%v", fhir.Sniff(c.Text), wants, c)
	}
	for i, f := range c.List {
		switch want := wants[i].fix; {
		case f.Fix == nil && want == "":
		case f.Fix == nil || want != "*" && want != f.Fix.Title:
			t.Errorf("%s: want the fix %q, got %+v", fhir.Sniff(c.Text), want, f.Fix)
		default:
			if after := check(t, c.fixed(f)); len(after.List) > 0 {
				t.Errorf("%s: after the fix:%v", fhir.Sniff(c.Text), after)
			}
		}
	}
}

func TestRulesAreDeclaredInFull(t *testing.T) {
	for _, group := range Groups() {
		for _, r := range group.Rules {
			answers := r.Answer.Status == 400 && slices.Contains([]string{"structure", "required", "value", "invariant"}, r.Answer.IssueCode)
			if !strings.HasPrefix(r.ID, "payload-") || r.Title == "" || r.Explanation == "" || r.Source == "" || !r.Strict || answers != (r.Level() == rule.Error) {
				t.Errorf("%+v", r)
			}
		}
	}
}
