package bars

import (
	"cmp"
	"strconv"
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/internal/success"
	"barscheck/validator/outcome"
	"barscheck/validator/paste"
	"barscheck/validator/reply"
	"barscheck/validator/rule"
)

// isRefusal is false for the informational outcome that a success may carry.
func isRefusal(p *reply.Reply) bool { return p.Issue != nil && (!p.OK() || reply.IsFailure(p.Issue)) }

var responseChecks = []rule.Check[*reply.Reply]{
	{Rule: rule.Rule{
		ID: "response-ids", Title: "The response does not echo both IDs", Source: sourceSender,
		Explanation: "Every response repeats the request's X-Request-Id and X-Correlation-Id. A sender takes one that does not for a network fault, and retries, whatever its status. The API's own errors are the exception: its proxy puts no IDs on them.",
	}, Applies: func(p *reply.Reply) bool { return p.Message.Status != 0 && !p.HeadersUnknown }, Find: findUnechoed},
	{Rule: rule.Rule{
		ID: "response-outcome", Title: "The response has no OperationOutcome, or its body is not FHIR", Source: sourceHandling,
		Explanation: "A failure comes with an OperationOutcome whenever one can be made. A sender takes a failure without one for a network fault, and retries.",
	}, Find: reply.FindNoOutcome},
	{Rule: rule.Rule{
		ID: "response-media-type", Title: "Content-Type is not the format of the body", Source: "FHIR R4, RESTful API",
		Explanation: "A sender's FHIR library picks its parser by Content-Type. With the wrong one it sees no OperationOutcome, and retries.",
	}, Applies: func(p *reply.Reply) bool { return p.Root.Type() != "" }, Find: func(p *reply.Reply, r *rule.Report) {
		if h, format := p.Header("Content-Type"), fhir.Sniff(p.Body.Value); h != nil && !h.Placeholder && fhir.FormatOf(h.Value) != format && !p.Root.Is(fhir.Foreign) {
			r.Fault(rule.AtHeader(h, "Content-Type", "Content-Type is "+phrase.Quote(h.Value)+", but the body is "+format.MediaType()+"."))
		}
	}},
	{Rule: rule.Rule{
		ID: "response-issue", Title: "An issue lacks a real severity or a real issue code", Source: "FHIR R4, OperationOutcome",
		Explanation: "Both come from fixed FHIR lists. A sender needs the issue code to tell a duplicate, which was delivered, from a conflict, which was not.",
	}, Applies: reply.HasOutcome, Find: func(p *reply.Reply, r *rule.Report) {
		if statusAsIssueCode(p) == 0 {
			reply.FindBadIssue(p, r)
		}
	}},
	{Rule: rule.Rule{
		ID: "response-proxy-form", Title: "The outcome has the published proxy's own issue code or system", Severity: rule.Warning, Source: "The API's published proxy",
		Explanation: "For PROXY_BAD_REQUEST and PROXY_TOO_MANY_REQUESTS the proxy uses another system, and may give the status as the issue code. A sender cannot change that, so it should read the error code all the same.",
	}, Applies: isRefusal, Find: findProxysForm},
	{Rule: rule.Rule{
		ID: "response-code", Title: "The outcome has no BaRS error code", Source: sourceHandling,
		Explanation: "The code goes in issue.details.coding. It tells the sender who failed, and whether to retry.",
	}, Applies: isRefusal, Find: findUnknownCode},
	{Rule: rule.Rule{
		ID: "response-status", Title: "The HTTP status and the error code disagree", Source: sourceHandling,
		Explanation: "Each error code belongs to a status. A sender that reads only one of them would act wrongly.",
	}, Applies: isRefusal, Find: findDisagreement},
	{Rule: rule.Rule{
		ID: "response-pairing", Title: "No table pairs the issue code with the error code", Source: "BaRS failure scenarios, each endpoint's table",
		Explanation: "The standard gives each error code a few issue codes, and a sender tells one fault from another by the pair. Where only barscheck's rulings pair a code, this is a warning.",
	}, Applies: func(p *reply.Reply) bool { return p.Code != "" && isRefusal(p) }, Find: findUnpaired},
	{Rule: rule.Rule{
		ID: "response-coding", Title: "The error code's system or display is not the usual one", Severity: rule.Warning, Source: sourceHandling,
		Explanation: "The system is " + outcome.System + ", and the display is the status and the code. The spelling Codesystem is accepted, since the standard's own examples have it.",
	}, Applies: func(p *reply.Reply) bool { return p.Code != "" && isRefusal(p) }, Find: findOddCoding},
	{Rule: rule.Rule{
		ID: "response-diagnostics", Title: "The outcome has no diagnostics", Source: sourceHandling,
		Explanation: "The codes say only what kind of fault it was. The diagnostics must give its exact cause.",
	}, Applies: isRefusal, Find: func(p *reply.Reply, r *rule.Report) {
		if strings.TrimSpace(p.Issue.Child("diagnostics").Text()) == "" {
			r.Fault(p.Body.At(p.Issue.Nearest("diagnostics"), "The issue has no diagnostics. They must say what went wrong."))
		}
	}},
	{Rule: rule.Rule{
		ID: "response-nhs-number", Title: "The diagnostics hold an NHS number", Source: sourceHandling,
		Explanation: "Diagnostics end up in logs and support tickets, so they must never identify a patient. Name the element at fault, not its value.",
	}, Applies: reply.HasOutcome, Find: reply.FindInDiagnostics(outcome.NHSNumber)},
	{Rule: rule.Rule{
		ID: "response-personal-detail", Title: "The diagnostics seem to hold a patient's details", Severity: rule.Warning, Source: sourceHandling,
		Explanation: "barscheck looks for dates of birth, postcodes, email addresses and mobile numbers. It cannot recognise a name, nor tell a patient's details from a help desk's.",
	}, Applies: reply.HasOutcome, Find: reply.FindInDiagnostics(outcome.PersonalDetail)},
	{Rule: rule.Rule{
		ID: "response-stack-trace", Title: "The diagnostics hold a stack trace", Source: sourceHandling,
		Explanation: "An error's message helps the sender. A stack trace only shows strangers how the receiver is built.",
	}, Applies: reply.HasOutcome, Find: reply.FindInDiagnostics(outcome.StackTrace)},
	{Rule: rule.Rule{
		ID: "response-unexpected", Title: "The response is not an answer that the standard gives to that request", Source: "The rule that decided the request",
		Explanation: "When a request is pasted before its response, the two triples are compared. A listed alternative passes, and so does an answer that some given would explain.",
	}, Applies: reply.HasRequest, Find: reply.FindUnexpected},
}

// sent is the ID that the request had, and "" when it had none. Without the request, it is a placeholder.
func sent(p *reply.Reply, name string) string {
	if p.Request == nil {
		return "{{unknown}}"
	}
	for _, header := range p.Request.Response.Headers {
		if header[0] == name {
			return header[1]
		}
	}
	return ""
}

func echoes(p *reply.Reply, name string) bool {
	value, wanted := rule.HeaderValue(p.Message, name), sent(p, name)
	return value != "" && (!fhir.IsUUID(wanted) || strings.EqualFold(value, wanted) || p.Header(name).Placeholder)
}

func findUnechoed(p *reply.Reply, r *rule.Report) {
	for _, name := range idHeaders {
		switch wanted := sent(p, name); {
		case echoes(p, name), !fhir.IsUUID(wanted) && !paste.IsPlaceholder(wanted):
		case rule.HeaderValue(p.Message, name) == "" && isAPIsOwnError(p):
		case p.Header(name) == nil:
			r.Fault(rule.Absent(p.Message, name, name+" is not echoed."))
		default:
			r.Fault(rule.AtHeader(p.Header(name), name, name+" is not the request's own."))
		}
	}
}

func findUnknownCode(p *reply.Reply, r *rule.Report) {
	if _, known := outcome.Lookup(p.Code); known {
		return
	}
	code := p.Coding.Child("code")
	if code == nil {
		r.Fault(p.Body.At(p.Issue.Nearest("details.coding"), "The issue has no error code in details.coding."))
		return
	}
	var names []string
	for _, c := range outcome.Codes() {
		names = append(names, c.Name)
	}
	meant := phrase.Nearest(p.Code, names)
	r.Fault(p.Body.At(code, phrase.Quote(p.Code)+" is not a BaRS error code."+phrase.Suggestion(meant)).With(p.Body.Replace(code, meant)))
}

func findDisagreement(p *reply.Reply, r *rule.Report) {
	if code, known := outcome.Lookup(p.Code); known && !code.Allows(p.Triple.Status) {
		r.Fault(p.Body.At(p.Coding.Child("code"), p.Code+" goes with status "+strconv.Itoa(code.Status)+", but the status is "+strconv.Itoa(p.Triple.Status)+"."))
	}
}

func findOddCoding(p *reply.Reply, r *rule.Report) {
	if !reply.HasSystem(p.Coding, outcome.System) && !hasProxysSystem(p) {
		system := p.Coding.Child("system")
		r.Fault(p.Body.At(cmp.Or(system, p.Coding), "The system "+is(system)+". It should be "+outcome.System+".").With(p.Body.Replace(system, outcome.System)))
	}
	if shown := displayedStatus(p); shown != 0 && shown != p.Triple.Status {
		r.Fault(p.Body.At(p.Coding.Child("display"), "The display says "+strconv.Itoa(shown)+", but the status is "+strconv.Itoa(p.Triple.Status)+"."))
	}
}

// displayedStatus reads the 400 of "400 - REC_BAD_REQUEST". It is 0 when the display has none.
func displayedStatus(p *reply.Reply) int {
	first, _, _ := strings.Cut(strings.ReplaceAll(p.Coding.Child("display").Text(), "-", " "), " ")
	if status, err := strconv.Atoi(first); err == nil && status >= 200 && status < 600 {
		return status
	}
	return 0
}

// inferStatus finds the status of an outcome that was pasted alone.
func inferStatus(p *reply.Reply, r *rule.Report) {
	code, _ := outcome.Lookup(p.Code)
	p.Triple.Status = cmp.Or(displayedStatus(p), statusAsIssueCode(p), code.Status)
	switch severity := p.Issue.Child("severity").Text(); {
	case p.Triple.Status != 0:
		r.Assume("The text shows no status line. The status is taken from the error code, and both IDs are taken to be echoed.")
	case severity == "information" || severity == "warning":
		p.Triple.Status = 200
		r.Assume("The outcome reports no error, so it is taken to have come with a 200.")
	default:
		r.Assume("The text shows neither a status nor a BaRS error code, so the status is unknown.")
	}
}

func explain(m *paste.Message, s *rule.Settings, request *rule.Verdict) (*rule.Verdict, *rule.Refusal) {
	p, refusal := reply.Read(m, request, outcome.System)
	if refusal != nil {
		return nil, refusal
	}
	r := rule.NewReport(m, s, "")
	if m.Status == 0 {
		inferStatus(p, r)
	}
	rule.Run(r, "", p, responseChecks)
	if success.Applies(p) {
		checkSuccess(p, r)
	}
	unechoed := m.Status != 0 && !m.HeadersUnknown && !isAPIsOwnError(p) && (!echoes(p, outcome.RequestID) || !echoes(p, outcome.CorrelationID))
	retry := p.NextStep()
	if unechoed {
		retry = outcome.RetryUnchanged
	}
	v := p.Verdict(r, Name, retry, advise(p, retry, unechoed))
	code, _ := outcome.Lookup(p.Code)
	v.Source = cmp.Or(code.Party, outcome.Receiver)
	v.RequestID, v.CorrelationID = uuidIn(m, outcome.RequestID), uuidIn(m, outcome.CorrelationID)
	if v.Via == rule.Auto {
		v.Via = rule.Direct
		if v.Source == outcome.API {
			v.Via = rule.API
		}
	}
	return v, nil
}
