package payload_test

import (
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"barscheck/validator"
	"barscheck/validator/internal/sections"
	"barscheck/validator/scenario"
)

// starts has a recipe for a message of each payload table, by the Application's number and the table's name.
var starts = map[string]string{
	"1-booking":  "from booking.new",
	"2-booking":  "from booking.new\nreplace \"a1t1\" => \"a2t1\"",
	"7-booking":  "from booking.new\nreplace \"a1t1\" => \"a7t1\"",
	"1-referral": "from referral.new",
	"2-referral": "from referral.new\nreplace \"a1t1\" => \"a2t1\"",
	"3-referral": "from referral.ambulance\nreplace \"a6t1\" => \"a3t1\"",
	"5-referral": "from referral.new\nreplace \"a1t1\" => \"a5t1\"",
	"6-referral": "from referral.ambulance",
	"8-referral": "from referral.new\nreplace \"a1t1\" => \"a8t1\"",
	"4-request":  "from validation.new",
	"4-interim":  "from validation-response.interim",
	"4-full":     "from validation-response.final",
	"6-response": "from referral-response.rejected",
}

// TestConditionalRows runs testdata/conditional.txt, whose format is in docs/formats.md.
func TestConditionalRows(t *testing.T) {
	rows := 0
	for heading, body := range sections.All(read(t, "testdata/conditional.txt")) {
		title, tables, _ := strings.Cut(heading, " | ")
		shared, cases, _ := strings.Cut(body, "case\n")
		for table := range strings.FieldsSeq(tables) {
			t.Run(title+" "+table, func(t *testing.T) {
				broken := false
				for steps := range strings.SplitSeq(cases, "case\n") {
					broken = runCase(t, starts[table], shared, steps) || broken
				}
				if strings.HasPrefix(title, "also ") {
					return
				}
				if rows++; !broken {
					t.Error("no case breaks the row")
				}
			})
		}
	}

	checked, unchecked, _ := strings.Cut(read(t, "../../content/docs/conditions.md"), "\n## Rows that are not checked")
	sum := func(text string) (total int) {
		for _, row := range regexp.MustCompile(`(?m)\| (\d+) \|$`).FindAllStringSubmatch(text, -1) {
			n, _ := strconv.Atoi(row[1])
			total += n
		}
		return total
	}
	claim := "have " + strconv.Itoa(rows+sum(unchecked)) + " such rows. barscheck checks " + strconv.Itoa(rows) + " of them. The other " + strconv.Itoa(sum(unchecked))
	if sum(checked) != rows || !strings.Contains(strings.ReplaceAll(checked, "\n", " "), claim) {
		t.Errorf("the manual's table has %d rows that are checked, and the page should say %q", sum(checked), claim)
	}
}

// runCase reports whether the case wants a finding.
func runCase(t *testing.T, start, shared, steps string) (breaks bool) {
	t.Helper()
	steps, want, _ := strings.Cut(steps, "want ")
	want, _, _ = strings.Cut(want, "\n")
	severity, text, _ := strings.Cut(want, " ")
	matches := func(f string) bool {
		return (severity == "no" || strings.HasPrefix(f, severity+" ")) && strings.Contains(f, text)
	}
	if before := findings(t, start, shared); slices.ContainsFunc(before, matches) {
		t.Errorf("%q is found before the change", text)
	}
	if after := findings(t, start, shared+steps); slices.ContainsFunc(after, matches) == (severity == "no") {
		t.Errorf("want %s, got:\n%s", want, strings.Join(after, "\n"))
	}
	return severity != "no"
}

func findings(t *testing.T, start, steps string) (list []string) {
	t.Helper()
	var bundle struct {
		Entry []struct {
			FullURL  string
			Resource struct{ ResourceType string }
		}
	}
	if err := json.Unmarshal([]byte(read(t, "../scenario/samples/"+strings.Fields(start)[1]+".json")), &bundle); err != nil {
		t.Fatal(err)
	}
	recipe, names := start+"\n", []string{"$bars/", "https://fhir.nhs.uk/CodeSystem/", "$uk/", "https://fhir.hl7.org.uk/"}
	for i, line := range strings.Split(steps, "\n") {
		if rest, adds := strings.CutPrefix(line, "add "); adds {
			name, elements, _ := strings.Cut(rest, " {")
			url := "urn:uuid:00000000-0000-4000-8000-" + strconv.Itoa(100000000000+i)
			names = append(names, "$"+name+`"`, url+`"`)
			line = `set Bundle.entry[-1] {"fullUrl":"` + url + `","resource":{"resourceType":"` + name + `",` + elements + "}"
		}
		if !strings.HasPrefix(line, "#") {
			recipe += line + "\n"
		}
	}
	for _, entry := range bundle.Entry {
		names = append(names, "$"+entry.Resource.ResourceType+`"`, entry.FullURL+`"`)
	}
	text, err := scenario.Expand(strings.NewReplacer(names...).Replace(recipe))
	if err != nil {
		t.Fatal(err)
	}
	verdicts, err := validator.Check(text, validator.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for _, f := range verdicts[0].Findings {
		list = append(list, string(f.Severity)+" "+f.Rule.ID+": "+f.Message)
	}
	return list
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
