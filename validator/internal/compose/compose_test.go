package compose

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"barscheck/validator"
	"barscheck/validator/bars"
	"barscheck/validator/fhir"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

var (
	now    = time.Date(2026, 3, 2, 9, 0, 0, 0, time.UTC)
	strict = validator.Options{Strict: true, Now: now}
)

func compose(t *testing.T, o Order) string {
	t.Helper()
	o.Now = now
	text, err := New(o)
	if err != nil {
		t.Fatalf("%+v: %v", o, err)
	}
	return text
}

// isUnavoidable is true of a warning about the order itself: a workflow that Core lacks, XML where the API lists only
// JSON, or Application 8, whose table asks one activity for two elements that FHIR forbids together.
func isUnavoidable(f rule.Finding) bool {
	return f.Rule.ID == "workflow-application" || f.Rule.ID == "resource-format" || strings.HasPrefix(f.Message, "CarePlan.activity.detail is missing. An Application 8")
}

// passes gives the last verdict.
func passes(t *testing.T, label, text, workflow string) *validator.Verdict {
	t.Helper()
	verdicts, err := validator.Check(text, strict)
	if err != nil {
		t.Fatalf("%s: %v", label, err)
	}
	v := verdicts[len(verdicts)-1]
	if !v.OK() || v.Workflow != workflow {
		t.Errorf("%s: %s, as %q", label, v.Triple, v.Workflow)
	}
	for _, f := range v.Findings {
		if f.Severity == rule.Error || f.Severity == rule.Warning && !isUnavoidable(f) {
			t.Errorf("%s: %s %s: %s", label, f.Severity, f.Rule.ID, f.Message)
		}
	}
	return v
}

func TestEveryCombinationPasses(t *testing.T) {
	t.Parallel()
	count := 0
	for _, c := range Choices() {
		workflow := c.Name
		switch {
		case c.Operation == "POST "+bars.MessagePath:
			workflow = "referral.new"
		case c.Operation != "":
			workflow = ""
		case len(c.UseCases()) == 0:
			t.Errorf("%s has no use case", c.Name)
		}
		for _, useCase := range append([]string{""}, c.UseCases()...) {
			for _, form := range []string{"http", "curl", "powershell"} {
				for _, body := range []string{"json", "xml"} {
					label := strings.Join([]string{c.Name, useCase, form, body}, " ")
					v := passes(t, label, compose(t, Order{Name: c.Name, UseCase: useCase, As: form, Body: body}), workflow)
					if want := cmp.Or(c.Operation, "POST "+bars.MessagePath); v.Request != want {
						t.Errorf("%s is read as %s", label, v.Request)
					}
					if sent := v.Message.Body.Value; v.Message.BodyUnknown || sent != "" && string(fhir.Sniff(sent)) != body || workflow != "" && !strings.Contains(sent, useCase) {
						t.Errorf("%s has another body", label)
					}
					count++
				}
			}
		}
	}
	t.Log(count, "combinations")
}

func TestEveryWorkflowAndOperationIsAChoice(t *testing.T) {
	for _, w := range bars.Workflows() {
		compose(t, Order{Name: w.Name})
	}
	for _, o := range bars.Operations() {
		compose(t, Order{Name: o.Name()})
		compose(t, Order{Name: cmp.Or(o.Sample, o.Name())})
	}
}

func TestRequestsAreFresh(t *testing.T) {
	order := Order{Name: "booking.new", Service: "111222333"}
	first := compose(t, order)
	passes(t, "a second booking", first+"\n###\n"+compose(t, order), "booking.new")
	if !strings.Contains(first, "dos-service-id|111222333") || strings.Contains(first, defaultService) || !strings.Contains(first, `"start": "2026-03-03T`) {
		t.Errorf("the service or the day is wrong:\n%s", first)
	}
}

func TestImpossibleOrders(t *testing.T) {
	for want, o := range map[string]Order{
		`Did you mean "booking.new"? The choices are booking.new, booking.update`: {Name: "boking.new"},
		"must be a4t1, a4t2, a4t3 or a4t4":                                        {Name: "validation.new", UseCase: "a1t1"},
		"must be a3t1, a6t1, a6t2 or a6t3":                                        {Name: "referral.update", UseCase: "a1t1"},
		"must be a6t2 or a6t3":                                                    {Name: "referral-response.rejected", UseCase: "a6t1"},
		"must be a1t1, a1t2":                                                      {Name: "slot", UseCase: "a9t9"},
		"must be http, curl or powershell":                                        {Name: "slot", As: "wget"},
		"must be json or xml":                                                     {Name: "slot", Body: "yaml"},
		"must be an id":                                                           {Name: "slot", Service: "1' 2"},
		"must be a base URL":                                                      {Name: "slot", To: "localhost"},
	} {
		if _, err := New(o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gives %v, and not %q", o, err, want)
		}
	}
}

// follow adds each step that can come after the last message of a text.
func follow(t *testing.T, text string, options validator.Options, each func(name, whole string)) {
	t.Helper()
	c, err := Open(text, -1, options)
	if err != nil {
		t.Fatal(err)
	}
	for _, step := range c.Steps() {
		_, whole, err := c.Next(Order{Name: step.Name, Now: now})
		if err != nil {
			t.Fatalf("%s: %v", step.Name, err)
		}
		each(step.Name, whole)
	}
}

func TestEveryStepPassesAsAConversation(t *testing.T) {
	t.Parallel()
	reached, n := map[string]bool{}, 0
	for _, first := range []string{"booking.new", "referral.new", "validation.new"} {
		reached[first] = true
		for _, useCase := range useCasesOf(first) {
			n++
			text := compose(t, Order{Name: first, UseCase: useCase, As: []string{"http", "curl", "powershell"}[n%3], Body: []string{"json", "xml"}[n%2]})
			follow(t, text, strict, func(second, pair string) {
				reached[second] = true
				label := useCase + " " + first + " " + second
				carriesOver(t, label, pair, isResponse(second))
				passes(t, label, pair, second)
				follow(t, pair, strict, func(third, all string) { passes(t, label+" "+third, all, third) })
			})
		}
	}
	for _, w := range bars.Workflows() {
		if !reached[w.Name] {
			t.Errorf("no step is %s", w.Name)
		}
	}
}

func carriesOver(t *testing.T, label, pair string, turns bool) {
	t.Helper()
	d, _ := paste.Read(pair)
	facts := func(m *paste.Message, turned bool) []string {
		b := fhir.NewBundle(parse(m.Body.Value))
		header, subject := b.Resources[0], cmp.Or(b.First("Appointment"), b.First("ServiceRequest"))
		ends := []string{header.Get("source.endpoint").Text(), header.Get("sender.reference").Text(), header.Get("destination.receiver.reference").Text(), header.Get("destination.endpoint").Text()}
		id := b.Root.Child("id").Text()
		if turned {
			slices.Reverse(ends)
			if header.Get("response.identifier").Text() != id {
				t.Errorf("%s does not answer its request", label)
			}
		}
		return append(ends, m.Form, string(fhir.Sniff(m.Body.Value)), m.Header("X-Correlation-Id").Value, id, subject.Child("id").Text(),
			fhir.FullURL(b.First("Patient")), fhir.Tail(subject.Get("slot.reference").Text()))
	}
	before, after := d.Messages[0], d.Messages[1]
	if a, b := facts(before, false), facts(after, turns); !slices.Equal(a, b) {
		t.Errorf("%s:\n%q\n%q", label, a, b)
	}
	same := func(name string) bool { return before.Header(name).Value == after.Header(name).Value }
	if same("X-Request-Id") || same(targetHeader) == turns || same(organisationHeader) == turns {
		t.Errorf("%s has the wrong request ID, target or organisation", label)
	}
}

func TestACancellationFreesItsSlot(t *testing.T) {
	booking := compose(t, Order{Name: "booking.new"})
	d, _ := paste.Read(booking)
	slot := fhir.NewBundle(parse(d.Messages[0].Body.Value)).First("Slot").Child("id").Text()
	rival := compose(t, Order{Name: "booking.new"})
	d, _ = paste.Read(rival)
	rival = strings.ReplaceAll(rival, fhir.NewBundle(parse(d.Messages[0].Body.Value)).First("Slot").Child("id").Text(), slot)
	if verdicts, _ := validator.Check(booking+"\n###\n"+rival, strict); verdicts[1].Status != 409 {
		t.Fatalf("the rival gets %s", verdicts[1].Triple)
	}
	c, _ := Open(booking, 0, strict)
	_, pair, _ := c.Next(Order{Name: "booking.cancel", Now: now})
	passes(t, "the rival", pair+"\n###\n"+rival, "booking.new")
}

func TestAStepUsesTheIDThatTheReceiverGave(t *testing.T) {
	const id = "0b6c3e91-8d47-4c2a-a5f0-7e19b4d8c263"
	answer := "\n###\nHTTP/1.1 200 OK\n\n" + `{"resourceType":"Bundle","type":"message","entry":[{"resource":{"resourceType":"Appointment","id":"` + id + `"}}]}`
	c, err := Open(compose(t, Order{Name: "booking.new", As: "curl", To: "http://localhost:8080/fhir"})+answer, -1, strict)
	if err != nil {
		t.Fatal(err)
	}
	if step, _, err := c.Next(Order{Name: "booking.cancel"}); !strings.Contains(step, `"id": "`+id) || !strings.Contains(step, "'http://localhost:8080/fhir/$process-message'") {
		t.Errorf("%v\n%s", err, step)
	}
}

func TestImpossibleSteps(t *testing.T) {
	if _, err := Open("GET /metadata", -1, strict); err == nil {
		t.Error("a read has a next step")
	}
	for from, want := range map[string]string{"booking.new": "must be booking.update, booking.cancel or booking-response.dna", "booking.cancel": "nothing follows"} {
		c, _ := Open(compose(t, Order{Name: from}), 0, strict)
		if _, _, err := c.Next(Order{Name: "referral.cancel"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("after %s: %v", from, err)
		}
	}
}

func TestANarrativeCannotEndTheBodyOfACommand(t *testing.T) {
	for _, line := range []string{"BODY", "'@", "‘@"} {
		narrative := `<text><status value="generated"/><div xmlns="http://www.w3.org/1999/xhtml">a` + "\n" + line + "\nb</div></text><identifier>"
		c, err := Open(strings.Replace(compose(t, Order{Name: "booking.new", Body: "xml"}), "<identifier>", narrative, 1), 0, validator.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if _, _, err := c.Next(Order{Name: "booking.update", As: "curl"}); err == nil {
			t.Errorf("the line %s is written", line)
		}
		if _, _, err := c.Next(Order{Name: "booking.update", As: "curl", Body: "json"}); err != nil {
			t.Error(err)
		}
	}
}

// A receiver that is not strict accepts messages that lack almost anything.
func TestAStepFollowsAMessageWithAnElementMissing(t *testing.T) {
	t.Parallel()
	for _, first := range []string{"booking.new", "validation.new"} {
		_, body, _ := strings.Cut(compose(t, Order{Name: first}), "\n\n")
		for i := 0; ; i++ {
			root := parse(body)
			elements := slices.Collect(root.All("entry.fullUrl"))
			for _, resource := range append(fhir.NewBundle(root).Resources[:4], root) {
				for n := resource.First; n != nil; n = n.Next {
					elements = append(elements, n)
				}
			}
			if i == len(elements) {
				break
			}
			detach(elements[i])
			text := written(root, fhir.JSON)
			if _, err := Open(text, 0, validator.Options{}); err != nil {
				continue
			}
			follow(t, text, validator.Options{}, func(name, pair string) {
				if verdicts, _ := validator.Check(pair, validator.Options{}); verdicts[1].Workflow != name {
					t.Errorf("%s with no %s, then %s: %s", first, elements[i].Label(), name, verdicts[1].Why)
				}
			})
		}
	}
}

// A step is accepted as what it is meant for, and passes a strict receiver if the message before it does.
func followsEach(t *testing.T, pattern string) {
	t.Helper()
	files, _ := filepath.Glob(pattern)
	if files == nil {
		t.Skip("there is no " + pattern)
	}
	steps := 0
	for _, file := range files {
		text, _ := os.ReadFile(file)
		for _, options := range []validator.Options{{Now: now}, strict} {
			if _, err := Open(string(text), -1, options); err != nil {
				continue
			}
			follow(t, string(text), options, func(name, pair string) {
				steps++
				verdicts, _ := validator.Check(pair, options)
				if v := verdicts[1]; !v.OK() || v.Workflow != name {
					t.Errorf("%s, then %s: %s as %q. %s", filepath.Base(file), name, v.Triple, v.Workflow, v.Why)
				}
			})
		}
	}
	if t.Log(steps, "steps"); steps == 0 {
		t.Error("no message has a step")
	}
}

func TestStepsAfterOurSamples(t *testing.T) { followsEach(t, "../../scenario/samples/*.json") }

func TestStepsAfterOfficialMessages(t *testing.T) {
	followsEach(t, "../../../../shared/standard/messages/*")
}
