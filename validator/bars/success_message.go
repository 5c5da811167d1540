package bars

import (
	"strings"

	"barscheck/validator/fhir"
	"barscheck/validator/internal/phrase"
	"barscheck/validator/internal/success"
	"barscheck/validator/paste"
	"barscheck/validator/rule"
)

var successMessageChecks = []successCheck{
	{Rule: rule.Rule{
		ID: "success-message-header", Title: "The answer to a message is not a message, or reports a failure", Source: "FHIR R4, Messaging",
		Explanation: "It is a Bundle of type message that starts with a MessageHeader. A receiver that refuses a message does so with a 4xx or a 5xx, and not in MessageHeader.response.",
	}, Find: findBadAnswerHeader},
	{Rule: rule.Rule{
		ID: "success-message-id", Title: "Bundle.id is not the request's", Source: "BaRS Applications",
		Explanation: "The first sender makes the Bundle.id, and every later message keeps it. A sender matches the answer to its request by it.",
	}, Applies: func(a *answered) bool { return a.sentMessage() != nil }, Find: func(a *answered, r *rule.Report) {
		sent, id := a.sentMessage().root.Child("id").Text(), a.Root.Child("id")
		if fhir.IsID(sent) && !success.IsSame(id.Text(), sent) && !paste.IsPlaceholder(id.Text()) {
			r.Fault(a.Body.At(a.Root.Nearest("id"), "Bundle.id "+success.Is(id)+", but the request's is "+phrase.Quote(sent)+".").With(a.Body.Replace(id, sent)))
		}
	}},
	{Rule: rule.Rule{
		ID: "success-message-record", Title: "The answer lacks the Appointment or the ServiceRequest, or its id", Source: "BaRS Applications",
		Explanation: "This is the sender's one chance to learn the id by which it reads, links, updates or cancels the new record. For any later message it knows the id already, so this is a warning.",
	}, Find: findNoRecord},
	{Rule: rule.Rule{
		ID: "success-message-echo", Title: "The new record has the sender's id", Severity: rule.Warning, Source: sourceTKW,
		Explanation: "A receiver makes its own ids, since two senders may choose the same one. The tool with which NHS England assures a receiver sends ids, and checks that they do not come back.",
	}, Applies: (*answered).isNew, Find: func(a *answered, r *rule.Report) {
		if id := a.Record.Child("id"); id.Text() != "" && id.Text() == a.Sent.Child("id").Text() {
			r.Fault(a.Body.At(id, a.Record.Type()+".id is the one that the sender gave. "+sourceTKW+", wants the receiver's own."))
		}
	}},
}

func isMessageRequest(a *answered) bool { return a.request.isAt(MessagePath) }

func (a *answered) isMessage() bool { return a.Is("Bundle") && a.Lists == "" }

// sentMessage is nil unless the request shows a message.
func (a *answered) sentMessage() *content {
	if c := a.request.content; c != nil && c.bundle != nil {
		return c
	}
	return nil
}

// isNew reports whether the request makes a record.
func (a *answered) isNew() bool {
	return a.Asked != nil && strings.HasSuffix(a.Request.Workflow, ".new")
}

// findFocus picks out the Appointment or the ServiceRequest of both messages.
func (a *answered) findFocus() {
	wanted := "ServiceRequest"
	header := a.Bundle.First("MessageHeader")
	if a.Sent = nil; a.sentMessage() != nil {
		a.Sent = a.sentMessage().focus()
	}
	if a.Sent != nil {
		wanted = a.Sent.Type()
	} else if strings.HasPrefix(header.Get("eventCoding.code").Text(), "booking-") {
		wanted = "Appointment"
	}
	a.Record = (&content{bundle: a.Bundle}).follow(header, "focus", wanted, nil)
}

func findBadAnswerHeader(a *answered, r *rule.Report) {
	// FHIR's own checks report a Bundle of type message that does not start with its header.
	if kind := a.Root.Child("type"); kind != nil && kind.Text() != "message" {
		r.Fault(a.Body.At(kind, "Bundle.type "+success.Is(kind)+`. The answer to a message is a "message".`))
	}
	if code := a.Bundle.First("MessageHeader").Get("response.code"); strings.HasSuffix(code.Text(), "-error") {
		r.Fault(a.Body.At(code, "MessageHeader.response.code "+success.Is(code)+`, but the status is a success. It must be "ok".`))
	}
}

func findNoRecord(a *answered, r *rule.Report) {
	switch {
	case a.Record == nil && a.Sent != nil:
		r.Fault(success.Warning(a.Body.At(a.Root, "The Bundle has no "+a.Sent.Type()+". It must give back the one that was sent, with the receiver's id."), !a.isNew()))
	case a.Record != nil && a.Record.Child("id").Text() == "":
		r.Fault(success.Warning(a.Body.At(a.Record, "The "+a.Record.Type()+" has no id. The receiver must give it one."), !a.isNew()))
	}
}
