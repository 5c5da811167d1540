// This program was written against release 0.1.0, and uses each of its importable packages. output.txt is what
// it printed there. If it stops building or prints something else, mend barscheck, and leave these files alone.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"net/http/httptest"
	"slices"
	"strings"
	"testing/fstest"
	"time"

	"github.com/evanw/esbuild/pkg/api"

	"barscheck/build/diagram"
	"barscheck/build/website"
	"barscheck/site/server"
	"barscheck/validator"
	"barscheck/validator/bars"
	"barscheck/validator/bridge"
	"barscheck/validator/careconnect"
	"barscheck/validator/fhir"
	"barscheck/validator/fhir/r4"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/payload"
	"barscheck/validator/reply"
	"barscheck/validator/rule"
	"barscheck/validator/sandbox"
	"barscheck/validator/scenario"
	"barscheck/validator/state"
)

var options = validator.Options{Now: time.Date(2026, 3, 2, 9, 0, 0, 0, time.UTC), NewID: outcome.NewID}

func main() {
	booking := must(scenario.Expand("from booking.new"))
	check(booking)
	buildAnOutcome()
	readAPayload(booking)
	writeARule()
	receive(booking)
	serveAPage()
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func check(booking string) {
	v := must(validator.Check("GET "+bars.AppointmentPath+"/1042", options))[0]
	fmt.Println("check:", v.Triple, v.Retry, v.Source, v.Rule.ID, v.Findings[0].Line, v.Findings[0].Column)

	var conversation validator.Conversation
	for range 2 {
		v := must(conversation.Check(booking, options))[0]
		fmt.Println("conversation:", v.Status, v.IssueCode, v.Retry == outcome.Delivered)
	}

	_, err := validator.Check("GET /metadata\n###\ngood morning", options)
	var unusable *validator.InputError
	var same *paste.Error
	fmt.Println("unusable:", errors.As(err, &unusable), errors.As(err, &same), unusable.Line)

	older := options
	must(0, older.Set("standard", careconnect.Name))
	v = must(validator.Check("GET /Bookings", older))[0]
	fmt.Println("careconnect:", v.Standard == careconnect.Standard.Name, v.OK(), len(careconnect.Groups()) > 0)

	fmt.Println("workflows:", slices.ContainsFunc(bars.Workflows(), func(w bars.Workflow) bool { return w.Gate == bars.Core && w.Event == "booking-request" }))

	var verdicts []struct{ Status int }
	must(0, json.Unmarshal(bridge.Call(nil, "check", `{"given": "tls-failure"}`, "GET /metadata"), &verdicts))
	fmt.Println("bridge:", verdicts)
}

func buildAnOutcome() {
	o := must(outcome.New(outcome.Triple{Code: "REC_CONFLICT", IssueCode: "conflict"}, "The slot has been taken."))
	response := o.Response(fhir.XML, outcome.NewID(), outcome.NewID())
	fmt.Println("outcome:", response.Status, fhir.Sniff(response.Body), outcome.Review("NHS number 999 054 8609")[0].Kind)

	p, refusal := reply.Read(paste.FromResponse(response.Status, response.Headers, response.Body).Messages[0], nil, outcome.System)
	fmt.Println("reply:", refusal == nil, reply.HasOutcome(p), p.Triple)
}

func readAPayload(booking string) {
	document := must(paste.Read(strings.Replace(booking, `"birthDate"`, `"birthday"`, 1)))
	body := rule.Body{Text: document.Messages[0].Body}
	root, syntax := fhir.Parse(body.Value)
	if syntax != nil {
		log.Fatal(syntax)
	}
	bundle := fhir.NewBundle(root)
	fmt.Println("fhir:", root.Type(), bundle.First("Appointment").Get("status").Text())

	var structure, all rule.Findings
	r4.Check(root, body, fhir.JSON, &structure)
	payload.Check(bundle, body, fhir.JSON, &all)
	line, _ := document.Position(structure.FirstError().Span.Start)
	fmt.Println("payload:", strings.Contains(document.Line(line), "birthday"), all.FirstError().Rule.ID)
}

func writeARule() {
	document := must(paste.Read(`curl https://receiver.example/metadata -H 'X-Team: blue'`))
	m := document.Messages[0]
	checks := []rule.Check[*paste.Message]{{
		Rule: rule.Rule{ID: "team", Answer: outcome.Triple{Status: 400, Code: "REC_BAD_REQUEST", IssueCode: "value"}},
		Find: func(m *paste.Message, r *rule.Report) {
			finding := rule.AtHeader(m.Header("X-Team"), "X-Team", "The team is not red.")
			r.Fault(finding.Telling("Wrong team.").With(rule.SetHeader(m, "Join red", "X-Team", "red")))
		},
	}}
	report := rule.NewReport(m, &rule.Settings{Edition: rule.Edition2023, Now: options.Now, NewID: outcome.NewID}, m.Path())
	rule.Run(report, rule.AtReceiver, m, checks)
	finding := report.FirstError()
	var edit paste.Edit = finding.Fix.Edit
	fmt.Println("rule:", report.Answer(outcome.Triple{Status: 200}), finding.Diagnostics)
	fmt.Println("fix:", document.Text[:edit.Span.Start]+edit.Text+document.Text[edit.Span.End:])
}

func receive(booking string) {
	m := must(paste.Read(booking)).Messages[0]
	request := sandbox.Request{Method: m.Method, Host: m.Host, Target: m.Target.Value, Body: m.Body.Value}
	for _, h := range m.Headers {
		request.Headers = append(request.Headers, [2]string{h.Name, h.Value})
	}
	first := sandbox.Receiver{Options: options}
	answer := first.Answer(request)

	var memory state.Memory
	must(0, json.Unmarshal(must(json.Marshal(&first.Memory)), &memory))
	second := sandbox.Receiver{Conversation: validator.Conversation{Memory: memory}, Options: options}
	fmt.Println("sandbox:", answer.Status, answer.Changed, second.Answer(request).Status)
}

func serveAPage() {
	flow := diagram.Flow{Title: "A booking", Steps: []diagram.Step{{Box: diagram.Box{Name: "Sender"}}, {Box: diagram.Box{Name: "Receiver"}}}}
	script := must(website.Bundle(api.BuildOptions{Stdin: &api.StdinOptions{Contents: "console.log(1042)"}}))
	page := httptest.NewRecorder()
	server.Handler(fstest.MapFS{"index.html": {Data: []byte(flow.SVG())}}).ServeHTTP(page, httptest.NewRequest("GET", "http://localhost/", nil))
	fmt.Println("site:", page.Code, strings.Contains(page.Body.String(), "Receiver"), strings.Contains(string(script), "1042"))
}
