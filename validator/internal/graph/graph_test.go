package graph_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"barscheck/validator"
	"barscheck/validator/bridge"
	"barscheck/validator/rule"
)

type graph struct {
	ResourceCount, ReferenceCount int
	Resources                     []struct {
		rule.Range
		Type, Label string
		Focus       bool
		Uses        int
		Container   *int
	}
	References []struct {
		rule.Range
		Path, URL string
		From      int
		To        *int
	}
}

func graphOf(t *testing.T, text string, index int) (g graph) {
	t.Helper()
	out := bridge.Call(nil, "graph", fmt.Sprintf(`{"index":%d}`, index), text)
	if err := json.Unmarshal(out, &g); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return g
}

func (g graph) describe() (lines []string) {
	for _, r := range g.Resources {
		line := fmt.Sprintf("%s %q used %d", r.Type, r.Label, r.Uses)
		if r.Focus {
			line += " focus"
		}
		if r.Container != nil {
			line += fmt.Sprint(" in ", *r.Container)
		}
		lines = append(lines, line)
	}
	for _, r := range g.References {
		to := "nowhere"
		if r.To != nil {
			to = fmt.Sprint(*r.To)
		}
		lines = append(lines, fmt.Sprint(r.From, " ", r.Path, " ", to))
	}
	return lines
}

const inJSON = `{"resourceType":"Bundle","type":"message","entry":[
{"fullUrl":"urn:uuid:1","resource":{"resourceType":"MessageHeader","focus":[{"reference":"urn:uuid:2"}]}},
{"fullUrl":"urn:uuid:2","resource":{"resourceType":"Appointment","contained":[{"resourceType":"Location","id":"a","name":"Café 🏥"}],
 "participant":[{"actor":{"reference":"#a"}},{"actor":{"reference":"Patient/p/_history/1"}},{"actor":{"reference":"urn:uuid:9"}}]}},
{"resource":{"resourceType":"Patient","id":"p","name":[{"family":"Test"}],"link":[{"other":{"reference":"#a"}}]}},
{"resource":{"resourceType":"DetectedIssue","reference":"https://example.org"}}]}`

const inXML = `<Bundle xmlns="http://hl7.org/fhir"><type value="message"/>
<entry><fullUrl value="urn:uuid:1"/><resource><MessageHeader><focus><reference value="urn:uuid:2"/></focus></MessageHeader></resource></entry>
<entry><fullUrl value="urn:uuid:2"/><resource><Appointment><contained><Location><id value="a"/><name value="Café 🏥"/></Location></contained>
<participant><actor><reference value="#a"/></actor></participant><participant><actor><reference value="Patient/p/_history/1"/></actor></participant>
<participant><actor><reference value="urn:uuid:9"/></actor></participant></Appointment></resource></entry>
<entry><resource><Patient><id value="p"/><name><family value="Test"/></name><link><other><reference value="#a"/></other></link></Patient></resource></entry>
<entry><resource><DetectedIssue><reference value="https://example.org"/></DetectedIssue></resource></entry></Bundle>`

func TestEveryFormGivesTheSameGraph(t *testing.T) {
	want := []string{
		`MessageHeader "" used 0`, `Appointment "" used 1 focus`, `Location "Café 🏥" used 1 in 1`, `Patient "Test" used 1`, `DetectedIssue "" used 0`,
		"0 focus 1", "1 participant.actor 2", "1 participant.actor 3", "1 participant.actor nowhere", "3 link.other nowhere",
	}
	quoted := strings.NewReplacer(`"`, `\"`, "\n", "").Replace(inJSON)
	for name, c := range map[string]struct {
		text  string
		index int
	}{
		"JSON":     {inJSON, 0},
		"XML":      {inXML, 0},
		"curl":     {`curl https://example.org/ -d "` + quoted + `"`, 0},
		"response": {"GET /metadata HTTP/1.1\n\n###\nHTTP/1.1 200 OK\n\n" + inXML, 1},
	} {
		g := graphOf(t, c.text, c.index)
		if got := g.describe(); !slices.Equal(got, want) {
			t.Errorf("%s: got %q", name, got)
		}
		lines := strings.Split(c.text, "\n")
		for _, r := range g.References {
			if got := string([]rune(lines[r.Line-1])[r.Column-1 : r.EndColumn-1]); got != r.URL {
				t.Errorf("%s: the range of %s holds %q", name, r.URL, got)
			}
		}
		if r := g.Resources[1]; !strings.Contains(string([]rune(lines[r.Line-1])[r.Column-1:][:35]), "urn:uuid:2") {
			t.Errorf("%s: the Appointment's range does not start at its entry: %v", name, r.Range)
		}
	}
}

func TestOtherBodies(t *testing.T) {
	const slot = `{"resource":{"resourceType":"Slot","schedule":{"reference":"https://example.org/Schedule/1"}}}`
	const schedule = `{"resource":{"resourceType":"Schedule","id":"1"}}`
	for text, want := range map[string][]string{
		"GET /metadata HTTP/1.1\n":                  nil,
		"POST /Slot HTTP/1.1\n\n{\"resourceType\":": nil,
		`{"resourceType":"Patient","contained":[{"resourceType":"Organization","id":"o"}],"managingOrganization":{"reference":"#o"}}`: {
			`Patient "" used 0`, `Organization "o" used 1 in 0`, "0 managingOrganization 1",
		},
		`{"resourceType":"Bundle","type":"searchset","entry":[` + slot + "," + schedule + `]}`: {`Slot "" used 0`, `Schedule "1" used 1`, "0 schedule 1"},
		`{"resourceType":"Bundle","type":"searchset","entry":[{"resource":{"resourceType":"Bundle","entry":[` + slot + "]}}," + schedule + `]}`: {
			`Bundle "" used 0`, `Slot "" used 0 in 0`, `Schedule "1" used 0`, "1 schedule nowhere",
		},
	} {
		if got := graphOf(t, text, 0).describe(); !slices.Equal(got, want) {
			t.Errorf("%s: got %q", text, got)
		}
	}
	if out := string(bridge.Call(nil, "graph", `{"index":1}`, inJSON)); !strings.Contains(out, "no such message") {
		t.Errorf("an index past the end gave %s", out)
	}
}

func TestAHugeBundleIsCutAndCounted(t *testing.T) {
	entry := `{"resource":{"resourceType":"Group","member":[` + strings.Repeat(`{"entity":{"reference":"Patient/p"}},`, 9) + `{}]}},`
	g := graphOf(t, `{"resourceType":"Bundle","entry":[{"resource":{"resourceType":"Patient","id":"p"}},`+strings.Repeat(entry, 500)+`{}]}`, 0)
	got := []int{len(g.Resources), g.ResourceCount, len(g.References), g.ReferenceCount, g.Resources[0].Uses}
	if want := []int{200, 501, 1000, 4500, 4500}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// A UUID finds nothing on the map exactly when the checks say so.
func TestOfficialMessagesAgreeWithTheChecks(t *testing.T) {
	files, _ := filepath.Glob("../../../../shared/standard/messages/*.xml")
	if len(files) == 0 {
		t.Skip("the standard's messages are not here")
	}
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		verdicts, err := validator.Check(string(text), validator.Options{})
		if err != nil {
			t.Fatal(err)
		}
		seen := map[string]bool{}
		for _, r := range graphOf(t, string(text), 0).References {
			told := slices.ContainsFunc(verdicts[0].Findings, func(f rule.Finding) bool {
				return f.Range == r.Range && (f.Rule.ID == "payload-reference" || f.Rule.ID == "payload-reference-outside")
			})
			if !seen[r.URL] && strings.HasPrefix(r.URL, "urn:uuid:") && told != (r.To == nil) {
				t.Errorf("%s:%d: the checks and the map differ on %s", filepath.Base(file), r.Line, r.URL)
			}
			seen[r.URL] = true
		}
	}
}
