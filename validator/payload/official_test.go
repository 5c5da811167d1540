package payload

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"barscheck/validator/fhir"
	"barscheck/validator/rule"
)

func TestErrorsOnOfficialMessagesArePinned(t *testing.T) {
	paths := official(t, "messages/*")
	if len(paths) != 36 {
		t.Errorf("there are %d official messages, not 36", len(paths))
	}
	var got, want []string
	for _, path := range paths {
		c := check(t, readFile(t, path))
		c.wantFixesToWork(t)
		for _, f := range c.List {
			if f.Severity == rule.Error {
				got = append(got, stem(path)+" "+f.Rule.ID+" "+f.Node.Path()+"\n")
			}
		}
	}
	for line := range strings.Lines(readFile(t, "testdata/official-errors.txt")) {
		if line != "\n" && line[0] != '#' {
			want = append(want, line)
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("testdata/official-errors.txt does not match:\n%s", strings.Join(got, ""))
	}
}

func TestEachWarningNamesExamplesThatBreakIt(t *testing.T) {
	findings := map[string]string{}
	for _, path := range official(t, "messages/*") {
		findings[stem(path)] = check(t, readFile(t, path)).String()
	}
	verify := func(r *row, want string) {
		if (r.warnings == 0) != (r.why == "") || r.warnings&r.errors != 0 {
			t.Errorf("%s: a warning needs a reason, and a scope of its own", want)
		}
		for example := range strings.FieldsSeq(r.why) {
			if example != "TKW" && !regexp.MustCompile(want+".*Official examples").MatchString(findings[example]) {
				t.Errorf("%s does not break %s", example, want)
			}
		}
	}
	for _, r := range rowsOf(t, applicationTable) {
		verify(r.row, r.resource+"."+r.path+" ")
	}
	for _, check := range messageChecks {
		verify(&check.row, check.rule.ID+": (The message has no|A second|No )")
	}
}

// Each of the faults that NHS assurance sends is planted in every official message that it applies to.
func TestAssuranceFaultsInOfficialMessages(t *testing.T) {
	notApplication8 := func(name string) bool { return name != "REFREQ11" }
	faults := []struct {
		name    string
		want    *rule.Rule
		applies func(name string) bool
		// nodes are what to replace with the value or, when that is empty, to remove from XML.
		nodes func(*fhir.Bundle) []*fhir.Node
		value string
		count int
	}{
		{"unknown use case", &wrongUseCase, nil, useCaseCodes, "a9t9", 33},
		{"no use case", &noUseCase, func(name string) bool { return name != "BOOKREQ02" }, func(b *fhir.Bundle) (nodes []*fhir.Node) {
			for _, code := range useCaseCodes(b) {
				if nodes = append(nodes, code.Parent); code.Parent.Parent.Name == "serviceCategory" {
					nodes[0] = code.Parent.Parent
				}
			}
			return nodes
		}, "", 32},
		{"no contact of rank 1", &firstContact, notApplication8, at("Patient", "contact.extension.valuePositiveInt", "1"), "3", 35},
		{"two contacts of rank 1", &firstContact, notApplication8, at("Patient", "contact.extension.valuePositiveInt", "2"), "1", 23},
		{"consent for something else", &noConsent, nil, at("Consent", "category.coding.code", "DRC"), "RESEARCH", 27},
		{"no consent", &noConsent, nil, func(b *fhir.Bundle) (entries []*fhir.Node) {
			for _, consent := range b.OfType("Consent") {
				entries = append(entries, consent.Parent)
			}
			return entries
		}, "", 25},
		{"no incident location", &noIncidentLocation, nil, at("ServiceRequest", "locationReference", ""), "", 19},
		{"incident location with nothing in it", &noIncidentLocation, nil, func(b *fhir.Bundle) (nodes []*fhir.Node) {
			location := b.Resolve(b.Root.Get("entry.resource.locationReference"))
			for _, name := range []string{"extension", "address", "position"} {
				nodes = slices.AppendSeq(nodes, location.All(name))
			}
			return nodes
		}, "", 19},
	}
	for _, fault := range faults {
		count := 0
		for _, path := range official(t, "messages/*") {
			_, body, root := read(t, readFile(t, path))
			text, nodes := body.Value, fault.nodes(fhir.NewBundle(root))
			if len(nodes) == 0 || fault.applies != nil && !fault.applies(stem(path)) || fault.value == "" && fhir.Sniff(text) != fhir.XML {
				continue
			}
			before := check(t, text).Errors
			for _, n := range slices.Backward(nodes) {
				text = text[:n.Start] + fault.value + text[n.End:]
			}
			count++
			c := check(t, text)
			if c.Errors != before+1 || !slices.ContainsFunc(c.List, func(f rule.Finding) bool { return f.Rule == fault.want && f.Severity == rule.Error }) {
				t.Errorf("%s, %s: want one more error, of %s:%v", stem(path), fault.name, fault.want.ID, c)
			}
		}
		if count != fault.count {
			t.Errorf("%s was planted %d times, want %d", fault.name, count, fault.count)
		}
	}
}

func at(resourceType, path, value string) func(*fhir.Bundle) []*fhir.Node {
	return func(b *fhir.Bundle) (nodes []*fhir.Node) {
		for _, resource := range b.OfType(resourceType) {
			nodes = slices.AppendSeq(nodes, resource.All(path))
		}
		return slices.DeleteFunc(nodes, func(n *fhir.Node) bool { return n.Text() != value })
	}
}

func useCaseCodes(b *fhir.Bundle) (codes []*fhir.Node) {
	for _, resource := range b.Resources {
		for coding := range resource.All(categoryName(resource) + ".coding") {
			if coding.Child("system").Text() == useCaseSystem {
				codes = append(codes, coding.Child("code"))
			}
		}
	}
	return codes
}

func TestDefinitionsMatchThePublishedOnes(t *testing.T) {
	paths := official(t, "definitions/MessageDefinition/*")
	if len(paths) != len(definitions) {
		t.Errorf("%d definitions are published, and %d are listed", len(paths), len(definitions))
	}
	for _, path := range paths {
		_, _, root := read(t, readFile(t, path))
		var want []count
		for focus := range root.All("focus") {
			c := count{resource: focus.Child("code").Text(), most: many}
			c.least, _ = strconv.Atoi(focus.Child("min").Text())
			if most, err := strconv.Atoi(focus.Child("max").Text()); err == nil {
				c.most = most
			}
			if i := slices.IndexFunc(want, func(w count) bool { return w.resource == c.resource }); i >= 0 {
				want[i].least, want[i].most = want[i].least+c.least, min(many, want[i].most+c.most)
			} else if c.resource != "Bundle" {
				want = append(want, c)
			}
		}
		d := definitionNamed(strings.TrimPrefix(root.Child("url").Text(), definitionBase))
		if d == nil || d.event != root.Get("eventCoding.code").Text() || !slices.Equal(d.counts, want) {
			t.Errorf("%s: got %+v, want %+v", stem(path), d, want)
		}
	}
}

func TestCodeSystemsMatchThePublishedOnes(t *testing.T) {
	for _, path := range official(t, "definitions/CodeSystem/*") {
		_, _, root := read(t, readFile(t, path))
		var want []string
		for code := range root.All("concept.code") {
			want = append(want, code.Text())
		}
		url := root.Child("url").Text()
		if s := codeSystemNamed(strings.TrimPrefix(url, codeSystemBase)); s == nil || !s.open && !slices.Equal(s.codes, want) {
			t.Errorf("%s: got %+v, want %q", url, s, want)
		}
		for _, code := range want {
			if url == useCaseSystem && applicationOf(code) == nil {
				t.Errorf("the use case %s has no Application", code)
			}
		}
	}
}
